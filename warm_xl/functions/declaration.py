"""One worksheet function: its declaration, and the call that broadcasts ranges and turns failures into errors."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import chain
from typing import Any

import numpy as np

from warm_xl.core import units
from warm_xl.errors import WarmError
from warm_xl.functions import long_text
from warm_xl.functions.arguments import UNIT, Arg, is_one_cell
from warm_xl.spreadsheet.cell_values import Cell, CellError, Grid, as_grid, first_error, literal

_OVERFLOW = CellError("#NUM!", "The numbers given are too large or too small to calculate with.")
_REMEMBERED_CALLS = 4096


@dataclass(frozen=True, eq=False)
class Function:
    """A worksheet function.

    `compute` gets checked values. It returns one value, or a list of rows if the function `spills`.
    `on_error` lets a function answer bad input in words.
    """

    name: str
    help: str
    args: Sequence[Arg]
    compute: Callable[..., Any]
    example: Sequence[Any]
    spills: bool = False
    on_error: Callable[[CellError], Grid] | None = None

    @property
    def required(self) -> int:
        """How many arguments must be given."""
        return sum(not arg.optional for arg in self.args)

    @property
    def signature(self) -> str:
        """The call as Excel's help would write it, with optional arguments in brackets."""
        names = []
        for arg in self.args:
            names.append(f"[{arg.name}]" if arg.optional else arg.name)
        return f"{self.name}({', '.join(names)})"

    @property
    def example_call(self) -> str:
        """Its example as a formula, without the "="."""
        arguments = ", ".join(map(literal, self.example))
        return f"{self.name}({arguments})"

    def __call__(self, *cells: Any) -> Cell | Grid:
        """The result for arguments that are each a cell value or a list of rows. It never raises on bad input."""
        if self.spills or any(isinstance(cell, list | CellError) for cell in cells):
            return self._call(*cells)
        return self._remembered(*cells)

    @cached_property
    def _remembered(self) -> Callable[..., Cell | Grid]:
        return lru_cache(_REMEMBERED_CALLS, typed=True)(self._call)

    def _call(self, *cells: Any) -> Cell | Grid:
        with np.errstate(all="ignore"):
            result: Cell | Grid = self._results([as_grid(cell) for cell in cells])
        if self.on_error and isinstance(result, CellError) and result.reason:
            result = self.on_error(result)
        if self.spills and isinstance(result, list):
            return long_text.wrapped(result)
        return result

    def _results(self, grids: list[Grid]) -> Any:
        if not self.required <= len(grids) <= len(self.args):
            return CellError("#VALUE!", f"The call has {len(grids)} arguments, but must be {self.signature}.")
        while len(grids) < len(self.args):  # an argument that is left out is a blank
            grids.append([[None]])
        values = []
        height = width = 1
        for arg, grid in zip(self.args, grids, strict=True):
            checked = arg.read(grid)
            values.append(checked)
            height = max(height, len(checked))
            width = max(width, len(checked[0]))
        if height == width == 1:
            return self._one_result([grid[0][0] for grid in values])
        if self.spills:
            return self._refuse_ranges(grids)
        return self._broadcast(values, height, width)

    def _refuse_ranges(self, grids: list[Grid]) -> CellError:
        for grid in grids:
            if error := first_error(grid):
                return error
        reason = f"{self.name} returns a table, so it takes one value for each argument, not a range."
        return CellError("#VALUE!", reason)

    def _broadcast(self, values: list[Grid], height: int, width: int) -> Grid | CellError:
        """A block of results. An argument with one row or one column is repeated across it."""
        for grid in values:
            if len(grid) not in (1, height) or len(grid[0]) not in (1, width):
                return self._misfit(values)
        columns = [_spread(grid, height, width) for grid in values]
        results = self._many_results(columns, has_errors=any(map(first_error, values)))
        return [results[start : start + width] for start in range(0, len(results), width)]

    def _misfit(self, values: list[Grid]) -> CellError:
        sizes = []
        for arg, grid in zip(self.args, values, strict=True):
            if not is_one_cell(grid):
                sizes.append(f"{arg.name} is {len(grid)} by {len(grid[0])}")
        return CellError("#VALUE!", f"The ranges do not fit together: {', '.join(sizes)}.")

    def _many_results(self, columns: list[list[Any]], has_errors: bool) -> list[Any]:
        """A result for each set of values. The usual case, in which all is well, takes a shorter way."""
        if not has_errors:
            with suppress(ValueError, ArithmeticError, TypeError):  # bad input, or results that are not numbers
                results = np.fromiter(map(self.compute, *columns), float, len(columns[0])) + 0.0
                if np.isfinite(results).all():
                    return list(results.tolist())
        return [self._one_result(values) for values in zip(*columns, strict=True)]

    def _one_result(self, values: Sequence[Any]) -> Any:
        if error := _error_among(values):
            return error
        try:
            result = self.compute(*values)
        except WarmError as refusal:
            return CellError.of(refusal)
        except ArithmeticError:
            return _OVERFLOW
        if isinstance(result, str | list | CellError):
            return result
        if not math.isfinite(result):
            return _OVERFLOW
        return float(result) + 0.0  # which turns -0.0 into 0.0


def _error_among(values: Sequence[Any]) -> CellError | None:
    """The error to show. One from another cell has no reason of its own, and passes through ahead of ours."""
    ours = None
    for value in values:
        if isinstance(value, CellError):
            if not value.reason:
                return value
            ours = ours or value
    return ours


def _spread(grid: Grid, height: int, width: int) -> list[Any]:
    """A range's cells row by row, repeated to fill the result's shape."""
    if len(grid[0]) == width:
        cells = list(chain.from_iterable(grid))
    else:
        cells = list(chain.from_iterable(row * width for row in grid))
    if len(grid) == height:
        return cells
    return cells * height


def in_unit(name: str, help: str, args: Sequence[Arg], mtce: Callable[..., Any], example: Sequence[Any]) -> Function:
    """A function whose equation gives MTCE. It gains a last argument, the unit, which is MTCO2E by default."""

    def compute(*values: Any) -> Any:
        unit = values[-1]
        return mtce(*values[:-1]) * units.PER_MTCE[unit]

    return Function(name, help, [*args, UNIT], compute, example)
