"""Functions that the rewritten formulas call where the engine, left alone, would differ from Excel.

Alone, it applies most functions to an array's first value only, lets SUMIF pass over error cells, counts text in
SUMPRODUCT, and compares 17 digits where Excel compares 15.
"""

from collections.abc import Callable
from typing import Any

from warm_xl.book.calc import builtins
from warm_xl.book.xlsx.addresses import Area
from warm_xl.functions.cells import Cell, CellError, Grid, as_grid, first_error
from warm_xl.hosts.embedded import Probe

EACH, NUMBERS, DIGITS = "WARMXL.EACH", "WARMXL.NUMBERS", "WARMXL.DIGITS"


def _cellwise(function: Callable[[Cell], Cell]) -> Callable[[Any], Any]:
    return lambda value: [[*map(function, row)] for row in value] if isinstance(value, list) else function(value)


class _Call:
    """One built-in function on a sheet of its own, with its ranges in place, ready for each set of single values."""

    def __init__(self, name: str, grids: list[Grid]) -> None:
        self._probe = Probe()
        self._singles = {i: i + 1 for i in range(len(grids)) if i in builtins.SINGLE_VALUES[name]}
        self._next_column = 3
        # A whole column arrives cut off at its last value, and a conditional function needs ranges of one size.
        height = max(map(len, grids)) if "IF" in name else 0
        places = [f"A{i + 1}" if i in self._singles else self._lay(grid, height) for i, grid in enumerate(grids)]
        self._probe.set_formula(1, 2, f"{name}({','.join(places)})")
        self._error = None
        if name in builtins.CONDITIONAL_TOTALS:
            summed = builtins.summed_argument(name, len(grids))
            self._error = first_error(grids[summed])
            flags = self._lay([[float(isinstance(cell, CellError)) for cell in row] for row in grids[summed]], height)
            tests = places[1:] if name.endswith("IFS") else places[:2]
            self._probe.set_formula(2, 2, f"SUMIFS({flags},{','.join(tests)})")

    def _lay(self, grid: Grid, height: int) -> str:
        area = Area.at((1, self._next_column), max(height, len(grid)), len(grid[0]))
        self._probe.set_values(1, area.left, grid)
        self._next_column = area.right + 1
        return str(area)

    def result(self, values: dict[int, Cell]) -> Cell:
        for index, row in self._singles.items():
            self._probe.set_values(row, 1, [[values[index]]])
        return self._error if self._error and self._probe.value(2, 2) else self._probe.value(1, 2)


def _each(name: str, *arguments: Any) -> Any:
    """A built-in function, applied to each value of the arrays that it got where it expects one."""
    grids = [as_grid(argument) for argument in arguments]
    singles = {index: grid for index, grid in enumerate(grids) if index in builtins.SINGLE_VALUES[name]}
    height, width = max(map(len, singles.values())), max(len(grid[0]) for grid in singles.values())
    call = _Call(name, grids)
    result = [
        [call.result({index: spread(grid, row, column) for index, grid in singles.items()}) for column in range(width)]
        for row in range(height)
    ]
    return result if height * width > 1 else result[0][0]


def spread(grid: Grid, down: int, across: int) -> Cell:
    """An array's value at an offset. One row or column repeats; past the end of any other is #N/A."""
    row, column = down * (len(grid) > 1), across * (len(grid[0]) > 1)
    value: Cell = grid[row][column] if row < len(grid) and column < len(grid[0]) else CellError("#N/A")
    return value


FUNCTIONS: dict[str, Callable[..., Any]] = {
    EACH: _each,
    NUMBERS: _cellwise(lambda cell: cell if isinstance(cell, float | CellError) else 0.0),
    DIGITS: _cellwise(lambda cell: float(f"{cell:.15g}") if isinstance(cell, float) else cell),
}
