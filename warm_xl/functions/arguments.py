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
        return self.domain.parse(cell, self.name) if self.domain else cell


@dataclass(frozen=True)
class WholeRange(Arg):
    """An argument whose whole range goes into each result."""

    reader: Callable[[Grid, str], Any] = lambda grid, name: grid

    def read(self, grid: Grid) -> Grid:
        if self.optional and all(is_blank(cell) for row in grid for cell in row) and len(grid) * len(grid[0]) == 1:
            return [[self.default]]
        return [[first_error(grid) or attempt(self.reader, grid, self.name)]]


@dataclass(frozen=True)
class Options(Arg):
    """Options as text, or as a two-column range of keys and values. A range of texts gives a result for each."""

    default: Any = ()

    def read(self, grid: Grid) -> Grid:
        if len(grid[0]) == 2 and not any(isinstance(key, str) and "=" in key for key, _ in grid):
            return [[first_error(grid) or attempt(_pairs, grid)]]
        read = lru_cache(None, typed=True)(self.read_cell)
        texts = [[read(cell) for cell in row] for row in grid]
        if len(grid) * len(grid[0]) > 1 and (problem := self._not_alternatives(texts)):
            return [[first_error(grid) or CellError("#VALUE!", problem)]]
        return texts

    def _parse(self, cell: Any) -> Any:
        if not isinstance(cell, str):
            raise WarmError(f'{self.name} is {shown(cell)}, but must be text such as "gas=flaring", or a range.')
        return _pairs(options.split_text(cell))

    def _not_alternatives(self, texts: Grid) -> str:
        """Why these cells cannot each stand for a result. A list of settings would silently lose all but one."""
        keys = [set(dict(cell)) for row in texts for cell in row if cell and isinstance(cell, tuple)]
        if keys and not set.intersection(*keys):
            return (
                f"The cells of {self.name} set different options. To apply them all, use two columns of keys and "
                "values. For a result from each cell, give the cells an option in common."
            )
        if not keys and first_error(texts):
            return f'{self.name} must be text such as "gas=flaring", or a range with two columns: keys and values.'
        return ""


def _pairs(rows: Any) -> tuple[tuple[str, object], ...]:
    # Booleans become words, because TRUE and 1 are the same key to a cache and not the same to an option.
    given = options.collect(rows)
    return tuple((key, options.as_text(value) if isinstance(value, bool) else value) for key, value in given.items())


def attempt(function: Callable[..., Any], *arguments: Any) -> Any:
    """A function's result, or the error value for the bad input that it met."""
    try:
        return function(*arguments)
    except WarmError as error:
        return CellError.of(error)


def numbers(domain: Number) -> Callable[[Grid, str], Floats]:
    """A reader for a range in which every cell must be a number."""
    return lambda grid, name: np.array([[domain.parse(cell, f"A cell of {name}") for cell in row] for row in grid])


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
