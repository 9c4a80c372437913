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

from warm_xl.functions import CATALOGUE, category_of
from warm_xl.functions.declaration import Function
from warm_xl.spreadsheet.cell_values import CellError, as_grid, first_error, is_plain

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
    "#SPILL!": 2045,
    "#CALC!": 2050,
}
_LAST_ERROR = _ERROR_BASE + 0xFFFF
_ERRORS = {_ERROR_BASE + number: CellError(code) for code, number in _NUMBERS.items()}
_DAY_ZERO = datetime(1899, 12, 30)
_PYWIN32_MODULES = ("pythoncom", "pywintypes", "win32com", "win32com.client")


@cache
def xlwings_udfs() -> Any:
    """xlwings's own UDF machinery. Away from Windows it needs pywin32's names, though not to make wrappers."""
    import_module("xlwings")
    stand_ins: dict[str, Any] = {}
    if sys.platform != "win32":
        for name in _PYWIN32_MODULES:
            if name not in sys.modules:
                stand_ins[name] = SimpleNamespace(CoInitialize=None, Dispatch=None)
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
    if isinstance(value, int) and _ERROR_BASE <= value <= _LAST_ERROR:
        return _ERRORS.get(value, CellError("#VALUE!"))
    if isinstance(value, datetime):
        return (value.replace(tzinfo=None) - _DAY_ZERO) / timedelta(days=1)
    if isinstance(value, int | Decimal):
        return float(value)
    return CellError("#VALUE!")


def _from_excel(value: Any) -> Any:
    """An argument as COM delivers it, as a cell value or a list of rows. A single row may come flat."""
    if not isinstance(value, tuple | list):
        return _cell(value)
    has_rows = bool(value) and isinstance(value[0], tuple | list)
    rows = value if has_rows else [value]
    if is_plain(rows):
        return list(map(list, rows))
    return [list(map(_cell, row)) for row in rows]


def _signature(function: Function) -> inspect.Signature:
    """What xlwings reads the arguments from."""
    parameters = []
    for arg in function.args:
        default = None if arg.optional else inspect.Parameter.empty
        parameters.append(inspect.Parameter(arg.name, inspect.Parameter.POSITIONAL_OR_KEYWORD, default=default))
    return inspect.Signature(parameters)


def _udf(function: Function, failure: Callable[[CellError], Any]) -> Any:
    def udf(*arguments: Any) -> list[list[Any]]:
        grid = as_grid(function(*map(_from_excel, arguments)))
        if not first_error(grid):
            return grid
        rows = []
        for row in grid:
            rows.append([failure(cell) if isinstance(cell, CellError) else cell for cell in row])
        return rows

    udf.__name__ = function.name
    udf.__doc__ = function.help
    udf.__annotations__ = {}
    udf.__signature__ = _signature(function)  # type: ignore[attr-defined]
    # The usual converter makes blanks of error cells on the way in, and text of Null on the way out.
    xw = xlwings_udfs()
    for arg in function.args:
        xw.xlarg(arg.name, "raw", doc=arg.help)(udf)
    return xw.xlfunc(category=category_of(function))(xw.xlret("raw")(udf))


def build(failure: Callable[[CellError], Any]) -> dict[str, Any]:
    """The UDFs by name. `failure` gives what is returned in place of an error value."""
    return {name: _udf(function, failure) for name, function in CATALOGUE.items()}
