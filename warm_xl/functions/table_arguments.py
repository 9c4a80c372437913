"""Arguments that take a user's own table as a range: a ledger, or factors in place of an edition."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import chain
from typing import Any

from warm_xl.core import editions
from warm_xl.errors import WarmError
from warm_xl.functions.arguments import Arg, WholeRange
from warm_xl.inputs import own_factors, user_table
from warm_xl.inputs.user_table import UserTable
from warm_xl.ledger import header_rows
from warm_xl.spreadsheet.cell_values import CellError, Grid, first_error

_OWN = "your range"


@lru_cache(maxsize=32)
def _own_edition(rows: tuple[tuple[Any, ...], ...], types: tuple[type, ...]) -> Any:
    """A range's edition, read once however many cells name it. The types tell TRUE from 1."""
    cells = UserTable.of_rows("The range of factors", rows)
    try:
        return own_factors.edition_of(user_table.headed(cells, own_factors.WANTED), _OWN)
    except WarmError as error:
        return CellError.of(error)


def _is_table_of_factors(grid: Grid) -> bool:
    """Whether a range is a block with no edition's name along its top or its left."""
    if len(grid) < 2 or len(grid[0]) < 2:
        return False
    first_column = [row[0] for row in grid]
    return not any(map(editions.NAMES.find, [*grid[0], *first_column]))


@dataclass(frozen=True)
class _EditionArg(Arg):
    """Names of editions, which broadcast, or a table of the user's own factors."""

    def read(self, grid: Grid) -> Grid:
        if not _is_table_of_factors(grid):
            return grid
        if error := first_error(grid):
            return [[error]]
        rows = tuple(map(tuple, grid))
        types = tuple(map(type, chain.from_iterable(grid)))
        return [[_own_edition(rows, types)]]


def _read_ledger(grid: Grid, name: str) -> UserTable:
    return user_table.headed(UserTable.of_rows(f"The {name}", grid), header_rows.WANTED)


EDITION = _EditionArg(
    "edition",
    f"{editions.NAMES.allowed}, or a range of your own factors with its header. It is always required, so that an "
    "answer never changes by itself.",
)
LEDGER = WholeRange(
    "ledger",
    "A range with its header: material, tons, baseline and alternative; or any other shape that compare reads.",
    reader=_read_ledger,
)
EXAMPLE_LEDGER = [
    ["material", "tons", "baseline", "alternative"],
    ["Food Discards", 1200, "landfilling", "composting"],
    ["Yard Trimmings", 800, "landfilling", "composting"],
]
