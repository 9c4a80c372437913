"""Functions that the rewritten formulas call where the engine, left alone, would differ from Excel."""

import re
from collections.abc import Callable
from functools import cache, lru_cache, partial
from typing import Any

from warm_xl.calc.workarounds import argument_kinds, lookups, stand_ins
from warm_xl.calc.workarounds.stand_ins import formatted_number, spread
from warm_xl.hosts.embedded import Probe
from warm_xl.spreadsheet.addresses import Area, a1
from warm_xl.spreadsheet.cell_values import Cell, CellError, Grid, as_grid, first_error

BLANK = "WARMXL.BLANK"
CANCEL = "WARMXL.CANCEL"
CRITERION = "WARMXL.CRITERION"
DIGITS = "WARMXL.DIGITS"
EACH = "WARMXL.EACH"
NUMBERS = "WARMXL.NUMBERS"
READ = "WARMXL.READ"

_IN_PYTHON = lookups.FUNCTIONS | stand_ins.ELEMENTWISE
_MOST_REMEMBERED = 2**16
_NOISE = 1e-15  # as a share of the last term
_COMPARISON = re.compile(r"^[<>=]{0,2}")


def functions(date1904: bool) -> dict[str, Callable[..., Any]]:
    """The functions by name, for a workbook in either date system."""
    return {
        BLANK: _blank,
        CANCEL: _cancel,
        CRITERION: partial(_cell_by_cell, _criterion),
        DIGITS: partial(_cell_by_cell, _digits),
        EACH: partial(_each, date1904),
        NUMBERS: partial(_cell_by_cell, _number_or_zero),
        READ: partial(_cell_by_cell, _read),
    }


def _cell_by_cell(function: Callable[[Cell], Cell], value: Any) -> Any:
    if isinstance(value, list):
        return [list(map(function, row)) for row in value]
    return function(value)


def _blank(_: Any) -> None:
    """The engine passes 0 for an argument that is left out. This passes a blank."""


def _cancel(result: Any, last_term: Any) -> Any:
    """The engine keeps the rounding noise of a formula's last addition or subtraction. Excel gives exactly 0."""
    if isinstance(result, float) and isinstance(last_term, float) and abs(result) < abs(last_term) * _NOISE:
        return 0.0
    return result


def _criterion(cell: Cell) -> Cell:
    """The engine matches nothing to ">$1,000", and matches a number to all of its 17 digits."""
    if not isinstance(cell, str):
        return _digits(cell)
    operand = _COMPARISON.sub("", cell, count=1)
    number = formatted_number(operand)
    if number is None:
        return cell
    return f"{cell.removesuffix(operand)}{number}"


def _digits(cell: Cell) -> Cell:
    """The engine finds 0.1+0.2=0.3 false. Excel compares only 15 digits."""
    return float(f"{cell:.15g}") if isinstance(cell, float) else cell


def _number_or_zero(cell: Cell) -> Cell:
    """The engine's SUMPRODUCT counts the text "3" as 3. Excel's counts all but numbers as 0."""
    return cell if isinstance(cell, float | CellError) else 0.0


def _read(cell: Cell) -> Cell:
    """The engine gives #VALUE! for arithmetic on "1,250" or "$5". Excel reads the number."""
    number = formatted_number(cell)
    return cell if number is None else number


def _each(date1904: bool, name: str, *arguments: Any) -> Any:
    """One of Excel's functions, applied to each value of the arrays that it got where it expects one.

    The engine gives most functions only an array's first value, or #VALUE!, where Excel gives a result for each.
    """
    grids = list(map(as_grid, arguments))
    if name in stand_ins.WHOLE:
        return _in_python(stand_ins.WHOLE[name], *grids)
    positions = [position for position in range(len(grids)) if position in argument_kinds.SINGLE_VALUES[name]]
    if not positions:  # too few arguments
        return CellError("#VALUE!")
    function = _of_single_values(name, grids, positions, date1904)
    arrays = [grids[position] for position in positions]

    def result_at(down: int, across: int) -> Grid:
        return as_grid(function(*[spread(array, down, across) for array in arrays]))

    height = max(map(len, arrays))
    width = max(len(array[0]) for array in arrays)
    if height == width == 1:
        result = result_at(0, 0)  # INDEX and XLOOKUP may give a whole row or column
        is_one_cell = len(result) == len(result[0]) == 1
        return result[0][0] if is_one_cell else result
    rows = []
    for down in range(height):
        rows.append([result_at(down, across)[0][0] for across in range(width)])
    return rows


def _of_single_values(name: str, grids: list[Grid], positions: list[int], date1904: bool) -> Callable[..., Any]:
    """A function with its ranges given, as a function of the single values at some positions."""
    if name not in _IN_PYTHON:
        if len(positions) == len(grids):
            return _call_without_ranges(name, len(grids), date1904).result
        return _EngineCall(name, grids, date1904).result

    @lru_cache(None, typed=True)
    def result(*values: Cell) -> Any:
        arguments: list[Any] = list(grids)
        for position, value in zip(positions, values, strict=True):
            arguments[position] = value
        return first_error([list(values)]) or _in_python(_IN_PYTHON[name], *arguments)

    return result


def _in_python(function: Callable[..., Any], *arguments: Any) -> Any:
    try:
        return function(*arguments)
    except (TypeError, ValueError, ArithmeticError):  # an argument of the wrong kind, or too many or too few
        return CellError("#VALUE!")


class _EngineCall:
    """One of the engine's functions on a sheet of its own, ready for each set of single values.

    Column A holds the single values, each in the row of its argument. Column B holds the formulas, and the ranges lie
    side by side from column C.
    """

    _RESULT = (1, 2)
    _ERRORS_SUMMED = (2, 2)

    def __init__(self, name: str, grids: list[Grid], date1904: bool) -> None:
        self._probe = Probe(date1904)
        self._single_rows: list[int] = []
        self._next_column = 3
        # A whole column arrives cut off at its last value, and a conditional function needs ranges of one size.
        self._least_height = max(map(len, grids)) if name in argument_kinds.CONDITIONALS else 0
        self._error: CellError | None = None

        addresses = []
        for position, grid in enumerate(grids):
            if position in argument_kinds.SINGLE_VALUES[name]:
                self._single_rows.append(position + 1)
                addresses.append(a1((position + 1, 1)))
            else:
                addresses.append(self._add_range(grid))
        self._probe.set_formula(*self._RESULT, f"{name}({','.join(addresses)})")
        if name in argument_kinds.CONDITIONAL_TOTALS:
            self._count_errors_summed(name, grids, addresses)
        self.result = lru_cache(_MOST_REMEMBERED, typed=True)(self._result)

    def _add_range(self, grid: Grid) -> str:
        """Put a range on the sheet, and return its address."""
        area = Area.at((1, self._next_column), max(self._least_height, len(grid)), len(grid[0]))
        self._probe.set_values(1, area.left, grid)
        self._next_column = area.right + 1
        return str(area)

    def _count_errors_summed(self, name: str, grids: list[Grid], addresses: list[str]) -> None:
        """The engine's SUMIF passes over an error cell that meets its criteria. Excel's gives the error."""
        summed = grids[argument_kinds.summed_argument(name, len(grids))]
        self._error = first_error(summed)
        flags = []
        for row in summed:
            flags.append([float(isinstance(cell, CellError)) for cell in row])
        criteria = addresses[1:] if name.endswith("IFS") else addresses[:2]
        self._probe.set_formula(*self._ERRORS_SUMMED, f"SUMIFS({self._add_range(flags)},{','.join(criteria)})")

    def _result(self, *values: Cell) -> Cell:
        for row, value in zip(self._single_rows, values, strict=True):
            self._probe.set_values(row, 1, [[value]])
        if self._error and self._probe.value(*self._ERRORS_SUMMED):
            return self._error
        return self._probe.value(*self._RESULT)


@cache
def _call_without_ranges(name: str, argument_count: int, date1904: bool) -> _EngineCall:
    """With no ranges on it, one sheet serves every call to a function."""
    return _EngineCall(name, [[[None]]] * argument_count, date1904)
