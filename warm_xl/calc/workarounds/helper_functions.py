"""Functions that the rewritten formulas call where the engine, left alone, would differ from Excel.

Alone, it applies most functions to an array's first value only, lets SUMIF pass over error cells, counts text in
SUMPRODUCT, cannot read "1,250", and compares 17 digits where Excel compares 15.
"""

import re
from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

from warm_xl.calc.workarounds import argument_kinds, lookups, stand_ins
from warm_xl.calc.workarounds.stand_ins import formatted_number, spread
from warm_xl.hosts.embedded import Probe
from warm_xl.spreadsheet.addresses import Area
from warm_xl.spreadsheet.cell_values import Cell, CellError, Grid, as_grid, first_error

EACH, NUMBERS, DIGITS = "WARMXL.EACH", "WARMXL.NUMBERS", "WARMXL.DIGITS"
READ, CRITERION, BLANK = "WARMXL.READ", "WARMXL.CRITERION", "WARMXL.BLANK"
CANCEL = "WARMXL.CANCEL"
_IN_PYTHON = lookups.FUNCTIONS | stand_ins.ELEMENTWISE
_REMEMBERED = 65536


def _cellwise(function: Callable[[Cell], Cell]) -> Callable[[Any], Any]:
    return lambda value: [[*map(function, row)] for row in value] if isinstance(value, list) else function(value)


def _read(cell: Cell) -> Cell:
    number = formatted_number(cell)
    return cell if number is None else number


def _digits(cell: Cell) -> Cell:
    return float(f"{cell:.15g}") if isinstance(cell, float) else cell


def _cancel(result: Any, last_term: Any) -> Any:
    """Excel gives exactly 0 where a formula's last addition or subtraction leaves only rounding noise."""
    is_noise = isinstance(result, float) and isinstance(last_term, float) and abs(result) < abs(last_term) * 1e-15
    return 0.0 if is_noise else result


def _criterion(cell: Cell) -> Cell:
    test, text = re.findall(r"^([<>=]{0,2})(.*)", cell, re.DOTALL)[0] if isinstance(cell, str) else ("", "")
    number = formatted_number(text)
    return _digits(cell) if number is None else f"{test}{number}"


class _Call:
    """One built-in function on a sheet of its own, with its ranges in place, ready for each set of single values."""

    def __init__(self, name: str, grids: list[Grid], date1904: bool) -> None:
        self._probe = Probe(date1904)
        self._rows = [index + 1 for index in range(len(grids)) if index in argument_kinds.SINGLE_VALUES[name]]
        self._next_column = 3
        # A whole column arrives cut off at its last value, and a conditional function needs ranges of one size.
        height = max(map(len, grids)) if name in argument_kinds.CONDITIONALS else 0
        places = [f"A{row}" if row in self._rows else self._lay(grid, height) for row, grid in enumerate(grids, 1)]
        self._probe.set_formula(1, 2, f"{name}({','.join(places)})")
        self._error = None
        if name in argument_kinds.CONDITIONAL_TOTALS:
            summed = argument_kinds.summed_argument(name, len(grids))
            self._error = first_error(grids[summed])
            flags = self._lay([[float(isinstance(cell, CellError)) for cell in row] for row in grids[summed]], height)
            tests = places[1:] if name.endswith("IFS") else places[:2]
            self._probe.set_formula(2, 2, f"SUMIFS({flags},{','.join(tests)})")
        self.result = lru_cache(_REMEMBERED, typed=True)(self._result)

    def _lay(self, grid: Grid, height: int) -> str:
        area = Area.at((1, self._next_column), max(height, len(grid)), len(grid[0]))
        self._probe.set_values(1, area.left, grid)
        self._next_column = area.right + 1
        return str(area)

    def _result(self, *values: Cell) -> Cell:
        for row, value in zip(self._rows, values, strict=True):
            self._probe.set_values(row, 1, [[value]])
        return self._error if self._error and self._probe.value(2, 2) else self._probe.value(1, 2)


@cache
def _elementwise(name: str, count: int, date1904: bool) -> _Call:
    return _Call(name, [[[None]]] * count, date1904)


def _in_python(function: Callable[..., Any], *arguments: Any) -> Any:
    try:
        return function(*arguments)
    except (TypeError, ValueError, ArithmeticError):  # an argument of the wrong kind, or too many or too few
        return CellError("#VALUE!")


def _for_single_values(name: str, grids: list[Grid], singles: list[int], date1904: bool) -> Callable[..., Any]:
    """A function with its ranges given, as a function of its single values."""
    if name not in _IN_PYTHON:
        only_singles = len(singles) == len(grids)
        return (_elementwise(name, len(grids), date1904) if only_singles else _Call(name, grids, date1904)).result

    def result(*values: Cell) -> Any:
        given = dict(enumerate(grids)) | dict(zip(singles, values, strict=True))
        return first_error([list(values)]) or _in_python(_IN_PYTHON[name], *given.values())

    return lru_cache(None, typed=True)(result)


def _each(date1904: bool, name: str, *arguments: Any) -> Any:
    """A built-in function, applied to each value of the arrays that it got where it expects one."""
    grids = [as_grid(argument) for argument in arguments]
    if name in stand_ins.WHOLE:
        return _in_python(stand_ins.WHOLE[name], *grids)
    singles = [index for index in range(len(grids)) if index in argument_kinds.SINGLE_VALUES[name]]
    if not (arrays := [grids[index] for index in singles]):  # too few arguments
        return CellError("#VALUE!")
    height, width = max(map(len, arrays)), max(len(grid[0]) for grid in arrays)
    function = _for_single_values(name, grids, singles, date1904)
    if height == width == 1:
        result = as_grid(function(*(grid[0][0] for grid in arrays)))
        return result if len(result) * len(result[0]) > 1 else result[0][0]
    return [
        [as_grid(function(*(spread(grid, row, column) for grid in arrays)))[0][0] for column in range(width)]
        for row in range(height)
    ]


def functions(date1904: bool) -> dict[str, Callable[..., Any]]:
    """The functions by name, for a workbook in either date system."""
    return {
        EACH: lambda *arguments: _each(date1904, *arguments),
        NUMBERS: _cellwise(lambda cell: cell if isinstance(cell, float | CellError) else 0.0),
        DIGITS: _cellwise(_digits),
        CANCEL: _cancel,
        READ: _cellwise(_read),
        CRITERION: _cellwise(_criterion),
        BLANK: lambda _: None,
    }
