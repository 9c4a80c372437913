"""The kinds of argument, and how each reads its cells."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain
from typing import Any

import numpy as np

from warm_xl.core import gwp, units
from warm_xl.core.plumbing import options
from warm_xl.core.plumbing.names import is_blank, shown
from warm_xl.core.plumbing.valid_values import Domain, Floats, Number
from warm_xl.errors import WarmError
from warm_xl.spreadsheet.cell_values import CellError, Grid, first_error

REQUIRED: Any = object()
Pairs = tuple[tuple[str, object], ...]  # options as keys and values, in a form that a cache can take


def is_one_cell(grid: Grid) -> bool:
    """Whether a range is a single cell."""
    return len(grid) == 1 and len(grid[0]) == 1


@dataclass(frozen=True)
class Arg:
    """An argument that takes one value for each result. Given a range, it broadcasts."""

    name: str
    help: str
    domain: Domain | None = None
    default: Any = REQUIRED

    @property
    def optional(self) -> bool:
        """Whether it may be left out or blank."""
        return self.default is not REQUIRED

    def read(self, grid: Grid) -> Grid:
        """A value, or an error value, for each result."""
        if self.domain is None and not self.optional:
            return grid
        if len(grid) > 1 and isinstance(self.domain, Number) and self.domain.holds_all(chain.from_iterable(grid)):
            return grid
        return [[self.read_cell(cell) for cell in row] for row in grid]

    def read_cell(self, cell: Any) -> Any:
        """One cell's value, or an error value."""
        if isinstance(cell, CellError):
            return cell
        if self.optional and is_blank(cell):
            return self.default
        return attempt(self._parse, cell)

    def _parse(self, cell: Any) -> Any:
        if self.domain is None:
            return cell
        return self.domain.parse(cell, self.name)


@dataclass(frozen=True)
class WholeRange(Arg):
    """An argument whose whole range goes into each result. `reader` is given the range and the argument's name."""

    reader: Callable[[Grid, str], Any] | None = None

    def read(self, grid: Grid) -> Grid:
        if self.optional and is_one_cell(grid) and is_blank(grid[0][0]):
            return [[self.default]]
        if error := first_error(grid):
            return [[error]]
        if self.reader is None:
            return [[grid]]
        return [[attempt(self.reader, grid, self.name)]]


@dataclass(frozen=True)
class Options(Arg):
    """Options as text, or as a two-column range of keys and values. A range of texts gives a result for each."""

    default: Any = ()

    def read(self, grid: Grid) -> Grid:
        if _is_keys_and_values(grid):
            return [[first_error(grid) or attempt(_pairs, grid)]]
        read_once = lru_cache(None, typed=True)(self.read_cell)
        parsed = [list(map(read_once, row)) for row in grid]
        if is_one_cell(grid):
            return parsed
        if problem := self._why_not_a_result_each(parsed):
            return [[first_error(grid) or CellError("#VALUE!", problem)]]
        return parsed

    def _parse(self, cell: Any) -> Any:
        if not isinstance(cell, str):
            raise WarmError(f'{self.name} is {shown(cell)}, but must be text such as "gas=flaring", or a range.')
        return _pairs(options.split_text(cell))

    def _why_not_a_result_each(self, parsed: Grid) -> str:
        """Why these cells cannot each stand for a result. A list of settings would silently lose all but one."""
        keys_by_cell = []
        for pairs in chain.from_iterable(parsed):
            if pairs and isinstance(pairs, tuple):
                keys_by_cell.append(set(dict(pairs)))
        if keys_by_cell and not set.intersection(*keys_by_cell):
            return (
                f"The cells of {self.name} set different options. To apply them all, use two columns of keys and "
                "values. For a result from each cell, give the cells an option in common."
            )
        if not keys_by_cell and first_error(parsed):
            return f'{self.name} must be text such as "gas=flaring", or a range with two columns: keys and values.'
        return ""


def _is_keys_and_values(grid: Grid) -> bool:
    """Whether a range is two columns of keys and values, and not two columns of texts such as "gas=flaring"."""
    if len(grid[0]) != 2:
        return False
    return not any(isinstance(key, str) and "=" in key for key, _ in grid)


def _pairs(rows: Any) -> Pairs:
    pairs = []
    for key, value in options.collect(rows).items():
        if isinstance(value, bool):  # TRUE and 1 are the same key to a cache, and not the same to an option
            value = options.as_text(value)
        pairs.append((key, value))
    return tuple(pairs)


def attempt(function: Callable[..., Any], *arguments: Any) -> Any:
    """A function's result, or the error value for the bad input that it met."""
    try:
        return function(*arguments)
    except WarmError as error:
        return CellError.of(error)


def numbers(domain: Number) -> Callable[[Grid, str], Floats]:
    """A reader for a range in which every cell must be a number."""

    def read(grid: Grid, name: str) -> Floats:
        label = f"A cell of {name}"
        return np.array([[domain.parse(cell, label) for cell in row] for row in grid])

    return read


def line(block: Floats, name: str) -> Floats:
    """The numbers in one row or one column."""
    if min(block.shape) > 1:
        raise WarmError(f"{name} must be one row or one column, not a block.")
    return block.ravel()


@dataclass(frozen=True)
class _MethaneGwp(Arg):
    def _parse(self, cell: Any) -> Any:
        return gwp.potential(super()._parse(cell))


METHANE_GWP = _MethaneGwp("gwp", "Methane's GWP, or an IPCC set: SAR, TAR, AR4, AR5 or AR6.", gwp.GWP)
UNIT = Arg("unit", "MTCO2E (the default) or MTCE.", units.GHG_UNITS, "MTCO2E")
