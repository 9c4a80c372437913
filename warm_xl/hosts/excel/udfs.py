"""Makes an xlwings UDF of each function in the catalogue."""

import inspect
import sys
from collections.abc import Callable
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cache
from importlib import import_module
from types import SimpleNamespace
from typing import Any

from warm_xl.functions import CATALOGUE
from warm_xl.functions.declaration import Function
from warm_xl.spreadsheet.cell_values import CellError, as_grid, first_error, is_plain

CATEGORY = "warm-xl"
# COM passes an error value as this integer plus Excel's number for it. Every true number is a float.
_ERROR_BASE = -2146828288
_NUMBERS = {
    "#NULL!": 2000,
    "#DIV/0!": 2007,
    "#VALUE!": 2015,
    "#REF!": 2023,
    "#NAME?": 2029,
    "#NUM!": 2036,
    "#N/A": 2042,
}
_NUMBERS |= {"#SPILL!": 2045, "#CALC!": 2050}
_ERRORS = {_ERROR_BASE + number: CellError(code) for code, number in _NUMBERS.items()}
_DAY_ZERO = datetime(1899, 12, 30)


@cache
def xlwings_udfs() -> Any:
    """xlwings's own UDF machinery. Away from Windows it needs pywin32's names, though not to make wrappers."""
    import_module("xlwings")
    absent = ("pythoncom", "pywintypes", "win32com", "win32com.client") if sys.platform != "win32" else ()
    stand_ins: dict[str, Any] = {
        name: SimpleNamespace(CoInitialize=None, Dispatch=None) for name in absent if name not in sys.modules
    }
    sys.modules.update(stand_ins)
    try:
        return import_module("xlwings.udfs")
    finally:
        for name in stand_ins:
            del sys.modules[name]


def code_of(error: CellError) -> int:
    """The integer that stands for an error value in COM."""
    return _ERROR_BASE + _NUMBERS.get(error.code, _NUMBERS["#VALUE!"])


def _cell(value: Any) -> Any:
    if value is None or isinstance(value, float | str | bool):
        return value
    if isinstance(value, int) and _ERROR_BASE <= value <= _ERROR_BASE + 0xFFFF:
        return _ERRORS.get(value, CellError("#VALUE!"))
    if isinstance(value, datetime):
        return (value.replace(tzinfo=None) - _DAY_ZERO) / timedelta(days=1)
    return float(value) if isinstance(value, int | Decimal) else CellError("#VALUE!")


def _from_excel(value: Any) -> Any:
    if not isinstance(value, tuple | list):
        return _cell(value)
    rows = value if value and isinstance(value[0], tuple | list) else [value]
    if is_plain(rows):
        return list(map(list, rows))
    return [list(map(_cell, row)) for row in rows]


def _udf(function: Function, failure: Callable[[CellError], Any]) -> Any:
    def udf(*arguments: Any) -> list[list[Any]]:
        grid = as_grid(function(*map(_from_excel, arguments)))
        if not first_error(grid):
            return grid
        return [[failure(cell) if isinstance(cell, CellError) else cell for cell in row] for row in grid]

    parameter = inspect.Parameter
    parameters = [
        parameter(arg.name, parameter.POSITIONAL_OR_KEYWORD, default=None if arg.optional else parameter.empty)
        for arg in function.args
    ]
    udf.__name__, udf.__doc__, udf.__annotations__ = function.name, function.help, {}
    udf.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    # The usual converter makes blanks of error cells on the way in, and text of Null on the way out.
    xw = xlwings_udfs()
    for arg in function.args:
        xw.xlarg(arg.name, "raw", doc=arg.help)(udf)
    return xw.xlfunc(category=CATEGORY)(xw.xlret("raw")(udf))


def build(failure: Callable[[CellError], Any]) -> dict[str, Any]:
    """The UDFs by name. `failure` gives what is returned in place of an error value."""
    return {name: _udf(function, failure) for name, function in CATALOGUE.items()}
