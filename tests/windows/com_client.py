"""Plays VBA's part towards xlwings's real DLL and COM server.

It fills each VARIANT itself and calls IDispatch through ctypes, so no conversion of pywin32's stands on this side.
"""

import ctypes
from ctypes import POINTER, byref, c_long, c_uint, c_ulong, c_ushort, c_void_p, c_wchar_p
from typing import NamedTuple

from pyopenvba.interpreter._values import EMPTY, MISSING, VBAArray, VBAErrorValue, VBAInt

from tests.hosts import com
from tests.hosts.vba_host import ERROR_BASE, ComError
from warm_xl import WarmError
from warm_xl.hosts.excel import dll

VT_EMPTY, VT_I4, VT_R8, VT_BSTR, VT_DISPATCH, VT_ERROR, VT_BOOL, VT_VARIANT = 0, 3, 5, 8, 9, 10, 11, 12
ARRAY_OF_VARIANTS = 0x2000 | VT_VARIANT
METHOD_OR_GET, NO_INTERFACE = 3, bytes(16)
GET_IDS_OF_NAMES, INVOKE = 5, 6  # their places in IDispatch's table

ole = ctypes.WinDLL("oleaut32")
ole.SysAllocString.restype = ole.SafeArrayCreate.restype = c_void_p


class Content(ctypes.Union):
    _fields_ = (("short", ctypes.c_short), ("long", c_long), ("double", ctypes.c_double), ("pointers", c_void_p * 2))


class Variant(ctypes.Structure):
    _anonymous_ = ("content",)
    _fields_ = (("type", c_ushort), ("reserved", c_ushort * 3), ("content", Content))


class Bound(ctypes.Structure):
    _fields_ = (("count", c_ulong), ("lowest", c_long))


class Parameters(ctypes.Structure):
    _fields_ = (("values", c_void_p), ("named", c_void_p), ("count", c_uint), ("named_count", c_uint))


class ExceptionInfo(ctypes.Structure):
    _fields_ = (("codes", c_ushort * 2), ("source", c_wchar_p), ("text", c_wchar_p), ("rest", c_void_p * 5))


class ComObject(NamedTuple):
    """The address of an IDispatch, to pass as an argument."""

    address: int


def elements(array, count):
    """The VARIANTs of a SAFEARRAY, which like VBA's own arrays run down each column in turn."""
    data = c_void_p()
    ole.SafeArrayAccessData(c_void_p(array), byref(data))
    ole.SafeArrayUnaccessData(c_void_p(array))
    return (Variant * count).from_address(data.value) if count else []


def fill(variant, value):
    if value is EMPTY:
        variant.type = VT_EMPTY
    elif value is MISSING:
        variant.type, variant.long = VT_ERROR, com.MISSING
    elif isinstance(value, VBAErrorValue):
        variant.type, variant.long = VT_ERROR, ERROR_BASE + value.number
    elif isinstance(value, bool):
        variant.type, variant.short = VT_BOOL, -value
    elif isinstance(value, int | float):
        variant.type, variant.double = VT_R8, value
    elif isinstance(value, str):
        variant.type, variant.pointers[0] = VT_BSTR, ole.SysAllocString(c_wchar_p(value))
    elif isinstance(value, ComObject):
        variant.type, variant.pointers[0] = VT_DISPATCH, value.address
    else:
        bounds = (Bound * value.dimensions)(*((high - low + 1, low) for low, high in value.bounds))
        variant.type, variant.pointers[0] = ARRAY_OF_VARIANTS, ole.SafeArrayCreate(VT_VARIANT, len(bounds), bounds)
        for element, item in zip(elements(variant.pointers[0], len(value.items)), value.items, strict=True):
            fill(element, item)


def read(variant):
    """A VARIANT's value. Any type that the VBA does not expect is a KeyError."""
    pointer = variant.pointers[0]
    if variant.type == ARRAY_OF_VARIANTS:
        bounds, count = [], 1
        for dimension in range(1, ole.SafeArrayGetDim(c_void_p(pointer)) + 1):
            low, high = c_long(), c_long()
            ole.SafeArrayGetLBound(c_void_p(pointer), dimension, byref(low))
            ole.SafeArrayGetUBound(c_void_p(pointer), dimension, byref(high))
            bounds.append((low.value, high.value))
            count *= high.value - low.value + 1
        return VBAArray(bounds, items=list(map(read, elements(pointer, count))))
    if variant.type == VT_BSTR:
        return ctypes.wstring_at(pointer, ole.SysStringLen(c_void_p(pointer))) if pointer else ""
    return {VT_R8: variant.double, VT_I4: VBAInt(variant.long), VT_BOOL: bool(variant.short)}[variant.type]


class Connection:
    """A running server."""

    def __init__(self, address):
        self._this = c_void_p(address)
        table = ctypes.cast(address, POINTER(POINTER(c_void_p)))[0]
        start = c_long, c_void_p
        self._ids = ctypes.WINFUNCTYPE(*start, c_void_p, c_void_p, c_uint, c_ulong, c_void_p)(table[GET_IDS_OF_NAMES])
        self._invoke = ctypes.WINFUNCTYPE(*start, c_long, c_void_p, c_ulong, c_ushort, *[c_void_p] * 4)(table[INVOKE])

    def invoke(self, name, arguments):
        """Call a method. Like late-bound VBA, this asks for its id each time."""
        method, result, info = c_long(), Variant(), ExceptionInfo()
        code = self._ids(self._this, NO_INTERFACE, byref(c_wchar_p(name)), 1, 0, byref(method))
        if code:
            raise ComError(f"{code & 0xFFFFFFFF:#x}")
        variants = (Variant * len(arguments))()
        for variant, value in zip(variants, reversed(arguments), strict=True):
            fill(variant, value)
        parameters = Parameters(ctypes.addressof(variants), None, len(arguments), 0)
        outputs = byref(result), byref(info), byref(c_uint())
        code = self._invoke(self._this, method, NO_INTERFACE, 0, METHOD_OR_GET, byref(parameters), *outputs)
        for variant in variants:
            if variant.type != VT_DISPATCH:
                ole.VariantClear(byref(variant))
        if code:
            raise ComError(f"{code & 0xFFFFFFFF:#x} {info.text or ''}")
        value = read(result)
        ole.VariantClear(byref(result))
        return value


class RealDll:
    """Answers the VBA's declarations with xlwings's DLL. `refusals` has what it said each time that a start failed."""

    def __init__(self):
        self._library = None
        self.commands = []
        self.refusals = []
        self.connection = None

    def load(self, path):
        self._library = dll.load(path)
        return self._library is not None

    def activate(self, command, mode):
        try:
            address = dll.activate(self._library, command, mode)
        except WarmError as refusal:
            self.refusals.append(str(refusal))
            raise ComError(str(refusal)) from None
        if mode == dll.START:
            self.commands.append(command)
            self.connection = Connection(address)
        return self.connection

    def stop(self):
        for command in self.commands:
            dll.activate(self._library, command, dll.STOP)
