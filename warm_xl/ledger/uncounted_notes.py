"""What a ledger's owner should know about the columns and rows that add nothing to its totals."""

import re
from collections.abc import Container, Mapping
from difflib import get_close_matches

import numpy as np
from numpy.typing import NDArray

from warm_xl.core.editions import PATHWAYS
from warm_xl.core.plumbing import options
from warm_xl.core.plumbing.coded_columns import Places
from warm_xl.core.plumbing.names import fold
from warm_xl.core.plumbing.valid_values import Floats
from warm_xl.errors import WarmError
from warm_xl.inputs import headings
from warm_xl.inputs.headings import SIDES
from warm_xl.inputs.mapping import NOT_COUNTED, is_not_counted
from warm_xl.inputs.user_table import UserTable, blanks, rows_in_words, text
from warm_xl.ledger.shapes import Shape

BALANCE = 1e-6  # how far apart two tonnages may be, as a share of them, and still balance
_NUMBER = re.compile(r"\d[\d.,' ]*")
# Words that mark a column of numbers as holding no tons.
_NOT_TONS = re.compile(
    r"[$%]|costs?|fees?|price|rate|percent|share|factor|population|households|distance"
    r"|year|yr|fy|date|month|quarter|period|week|id|no|number|ref|code|zip|site|facility|ticket|row"
)


def _may_be_tons(table: UserTable, shape: Shape, index: int) -> bool:
    words = {*shape.headings[index].rest, fold(shape.names[index])}
    has_numbers = any(_NUMBER.fullmatch(text(cell)) for cell in table.columns[index].values)
    return has_numbers and not any(map(_NOT_TONS.fullmatch, words)) and not is_not_counted(shape.names[index])


def _near_option(name: str) -> str:
    return "miles" if "distance" in fold(name) else "".join(get_close_matches(fold(name), options.KEYS.names, 1, 0.8))


def on_columns(table: UserTable, shape: Shape, grouped: Container[str]) -> None:
    """Note the columns that are not counted. In WARM's shape, refuse one that may hold tons."""
    unused = [i for i in shape.unused if fold(table.headers[i]) not in grouped and not blanks(table.columns[i]).all()]
    for index in unused:
        name = shape.names[index]
        if shape.is_wide and _may_be_tons(table, shape, index):
            raise WarmError(
                f'{table.origin} has a column "{name}" that seems to hold tons, but its heading is not understood. '
                f"The pathways are {PATHWAYS.allowed}. "
                f'A mapping file can rename the column, or make it "{NOT_COUNTED}".'
            )
        if near := shape.headings[index].option or _near_option(name):
            table.notes.append(f'Warning: the column "{name}" is not an option, and has no effect. Is it {near}?')
    if shape.second_set:
        start = shape.names[shape.second_set]
        table.notes.append(
            f'As in EPA\'s sheet, the pathways before "{start}" are the baseline, and the rest the alternative.'
        )
    if unused:
        names = ", ".join(dict.fromkeys(shape.names[index] or "one with no heading" for index in unused))
        table.notes.append(f"Columns that do not enter the sums: {names}.")


def on_rows(
    table: UserTable, rows: Places, sides: NDArray[np.bool_], tons: Floats, stated: Mapping[int, Floats], shape: Shape
) -> None:
    """In WARM's shape, note the rows with no tons, and those whose pathways do not add up to their stated total."""
    if (empty := np.setdiff1d(np.arange(len(table)), rows)).size:
        table.notes.append(f"No tons are given in {rows_in_words(table.rows[empty])}.")
    for row in empty[table.filled()[empty] == 1][:100].tolist():
        words = "".join(table.texts(row))
        if any(kind == "mass" for kind, _, _ in headings.meanings(words)):
            raise WarmError(f'{table.origin}, row {table.rows[row]}: "{words}" names a unit. Use a column headed unit.')
    for index, total in stated.items():
        counted = sides == (shape.headings[index].side == SIDES[1]) if shape.scenario is None else slice(None)
        sums = np.bincount(rows[counted], tons[counted], len(table))
        if (off := (total > 0) & ~np.isclose(sums, total, BALANCE)).any():
            where = rows_in_words(table.rows[off])
            table.notes.append(f'Warning: the pathways do not add up to "{shape.names[index]}" in {where}.')
