"""Calls a UDF through xlwings's real COM entry point. Away from Windows, mocks stand in for pywin32."""

import ctypes
import sys
from functools import cache
from importlib import import_module
from types import SimpleNamespace
from unittest import mock

import xlwings

from warm_xl.hosts.excel import udfs

MISSING = -2147352572  # what VBA passes for an argument that is left out
ERRORS = {
    "#DIV/0!": -2146826281,
    "#N/A": -2146826246,
    "#NUM!": -2146826252,
    "#REF!": -2146826265,
    "#VALUE!": -2146826273,
}


@cache
def server():
    """xlwings's COM server object, whose CallUDF is what a VBA wrapper calls."""
    real_udfs = udfs.xlwings_udfs()
    if sys.platform != "win32":
        names = "pythoncom pywintypes win32api win32con win32event win32gui win32process win32timezone win32com"
        inside = ["client", "server", "server.dispatcher", "server.policy", "server.util"]
        modules = {name: mock.MagicMock() for name in [*names.split(), *(f"win32com.{name}" for name in inside)]}
        modules["pythoncom"].__file__ = ""
        modules["pywintypes"].TimeType = type("TimeType", (), {})
        sys.modules.update(modules)
        with mock.patch.multiple(ctypes, create=True, oledll=mock.DEFAULT, windll=mock.DEFAULT, PyDLL=mock.DEFAULT):
            windows = import_module("xlwings._xlwindows")
        xlwings.engines.add(xlwings.Engine(impl=windows.engine))
        real_udfs.xlwings._xlwindows = windows
        # Like pywin32's, this fails for what is not a COM object. Unlike a mock, it adds nothing to a benchmark.
        util = SimpleNamespace(unwrap=lambda value: value._oleobj_)
        import_module("xlwings.com_server").win32com = SimpleNamespace(server=SimpleNamespace(util=util))
    return import_module("xlwings.com_server").XLPython()


def call(module, name, *arguments):
    return server().CallUDF(module, name, arguments)
