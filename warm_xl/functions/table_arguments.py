"""Arguments that take a user's own table as a range: a ledger, or factors in place of an edition."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import chain
from typing import Any

from warm_xl.core import editions
from warm_xl.functions.arguments import Arg, WholeRange, attempt
from warm_xl.inputs import own_factors, user_table
from warm_xl.inputs.user_table import UserTable
from warm_xl.ledger import header_rows
from warm_xl.spreadsheet.cell_values import Grid, first_error

_OWN = "your range"


@lru_cache(maxsize=32)
def _own_edition(rows: tuple[tuple[Any, ...], ...], types: tuple[type, ...]) -> Any:
    """A range's edition, read once however many cells name it. The types tell TRUE from 1."""
    cells = UserTable.of_rows("The range of factors", rows)
    return attempt(lambda: own_factors.edition_of(user_table.headed(cells, own_factors.WANTED), _OWN))


@dataclass(frozen=True)
class _EditionArg(Arg):
    """Names of editions broadcast. A block with none along its top or its left is a table of factors."""

    def read(self, grid: Grid) -> Grid:
        if min(len(grid), len(grid[0])) < 2 or any(map(editions.NAMES.find, [*grid[0], *(row[0] for row in grid)])):
            return grid
        types = tuple(map(type, chain.from_iterable(grid)))
        return [[first_error(grid) or _own_edition(tuple(map(tuple, grid)), types)]]


EDITION = _EditionArg(
    "edition",
    f"{editions.NAMES.allowed}, or a range of your own factors with its header. It is always required, so that an "
    "answer never changes by itself.",
)
LEDGER = WholeRange(
    "ledger",
    "A range with its header: material, tons, baseline and alternative; or any other shape that compare reads.",
    reader=lambda grid, name: user_table.headed(UserTable.of_rows(f"The {name}", grid), header_rows.WANTED),
)
EXAMPLE_LEDGER = [
    ["material", "tons", "baseline", "alternative"],
    ["Food Discards", 1200, "landfilling", "composting"],
    ["Yard Trimmings", 800, "landfilling", "composting"],
]
