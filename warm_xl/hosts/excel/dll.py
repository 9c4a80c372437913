"""Starts the server through xlwings's DLL, as the VBA does, so that a set-up can be tried without Excel."""

import ctypes
import struct
import sys
import time
from importlib import import_module
from pathlib import Path
from typing import Any

from warm_xl.errors import WarmError
from warm_xl.hosts.excel import launch

START, STOP = 1, -1  # the DLL's activation modes


class _Variant(ctypes.Structure):
    """A COM VARIANT that holds a pointer: to the server, or to a message."""

    _fields_ = (("header", ctypes.c_uint64), ("pointer", ctypes.c_void_p), ("padding", ctypes.c_void_p))


def load(path: str) -> Any:
    """The DLL at a path, loaded with the same call as VBA's. None if that fails."""
    if sys.platform == "win32":
        load_library = ctypes.WinDLL("kernel32").LoadLibraryA
        load_library.restype = ctypes.c_void_p
        if handle := load_library(path.encode("mbcs", "replace")):
            return ctypes.WinDLL(path, handle=handle)
    return None


def activate(dll: Any, command: str, mode: int) -> int:
    """Start or stop the server of a command. Starting gives the address of its IDispatch."""
    result = _Variant()
    if dll.XLPyDLLActivateAuto(ctypes.byref(result), command.encode("mbcs", "replace"), mode):
        raise WarmError(ctypes.wstring_at(result.pointer).partition("\nCommand:")[0].strip())
    return int(result.pointer or 0)


def call_once(settings: dict[str, str], module: str, function: str, arguments: list[Any]) -> Any:
    """Start the server that a settings sheet names, make one call over COM, and stop it."""
    bits = 8 * struct.calcsize("P")
    path = str(Path(settings[launch.DLL_FOLDER], launch.dll_name(bits)))
    dll = load(path)
    if not dll:
        raise WarmError(f"{path} cannot be loaded.")
    try:
        pythoncom = import_module("pythoncom")
    except ImportError as error:
        raise WarmError(f"pywin32 cannot be loaded: {error}") from None
    command = " ".join([f'"{settings[launch.INTERPRETER]}"', *launch.SERVER_ARGUMENTS, launch.CLASS_ID])
    command += f" {time.time_ns()}"  # for a new class id, as in the VBA
    try:
        server = pythoncom.ObjectFromAddress(activate(dll, command, START), pythoncom.IID_IDispatch)
        method = server.GetIDsOfNames("CallUDF")
        return server.Invoke(method, 0, pythoncom.DISPATCH_METHOD, True, module, function, arguments)
    except pythoncom.com_error as error:
        raise WarmError(f"The call failed: {error}") from None
    finally:
        activate(dll, command, STOP)
