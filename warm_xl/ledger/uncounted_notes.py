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
from warm_xl.inputs.mapping import NOT_COUNTED, is_not_counted
from warm_xl.inputs.user_table import UserTable, blanks, rows_in_words, text
from warm_xl.ledger.shapes import ALTERNATIVE, Shape

BALANCE = 1e-6  # how far apart two tonnages may be, as a share of them, and still balance
_MOST_LONE_TEXTS = 100
_NUMBER = re.compile(r"\d[\d.,' ]*")
# Words that mark a column of numbers as holding no tons.
_NOT_TONS = re.compile(
    r"[$%]|costs?|fees?|price|rate|percent|share|factor|population|households|distance"
    r"|year|yr|fy|date|month|quarter|period|week|id|no|number|ref|code|zip|site|facility|ticket|row"
)


def _may_be_tons(table: UserTable, shape: Shape, index: int) -> bool:
    name = shape.names[index]
    words = {*shape.headings[index].rest, fold(name)}
    if is_not_counted(name) or any(map(_NOT_TONS.fullmatch, words)):
        return False
    return any(_NUMBER.fullmatch(text(cell)) for cell in table.columns[index].values)


def _near_option(name: str) -> str:
    """The option that a heading may have been meant as, if any."""
    if "distance" in fold(name):
        return "miles"
    matches = get_close_matches(fold(name), options.KEYS.names, n=1, cutoff=0.8)
    return matches[0] if matches else ""


def on_columns(table: UserTable, shape: Shape, grouped: Container[str]) -> None:
    """Note the columns that are not counted. In WARM's shape, refuse one that may hold tons."""
    uncounted = []
    for index in shape.unused:
        if fold(table.headers[index]) in grouped or blanks(table.columns[index]).all():
            continue
        name = shape.names[index]
        uncounted.append(name or "one with no heading")
        if shape.is_wide and _may_be_tons(table, shape, index):
            raise WarmError(
                f'{table.origin} has a column "{name}" that seems to hold tons, but its heading is not understood. '
                f"The pathways are {PATHWAYS.allowed}. "
                f'A mapping file can rename the column, or make it "{NOT_COUNTED}".'
            )
        option = shape.headings[index].option or _near_option(name)
        if option:
            table.warn(f'the column "{name}" is not an option, and has no effect. Is it {option}?')
    if shape.alternative_start:
        start = shape.names[shape.alternative_start]
        table.note(f'As in EPA\'s sheet, the pathways before "{start}" are the baseline, and the rest the alternative.')
    if uncounted:
        names = ", ".join(dict.fromkeys(uncounted))
        table.note(f"Columns that do not enter the sums: {names}.")


def on_empty_rows(table: UserTable, rows_with_tons: Places) -> None:
    """Note the rows with no tons. Refuse one such as "Tonnes from here", which would change the unit of those below."""
    empty = np.setdiff1d(np.arange(len(table)), rows_with_tons)
    if empty.size:
        table.note(f"No tons are given in {rows_in_words(table.rows[empty])}.")
    lone_texts = empty[table.filled()[empty] == 1]
    for row in lone_texts[:_MOST_LONE_TEXTS].tolist():
        words = table.lone_text(row)
        if any(kind == "mass" for kind, _, _ in headings.meanings(words)):
            raise WarmError(f'{table.origin}, row {table.rows[row]}: "{words}" names a unit. Use a column headed unit.')


def on_stated_totals(
    table: UserTable,
    shape: Shape,
    tons_by_column: Mapping[int, Floats],
    rows: Places,
    is_alternative: NDArray[np.bool_],
    tons: Floats,
) -> None:
    """Warn of the rows whose pathways do not add up to their stated total. The last three arguments are by flow."""
    for index in dict.fromkeys(shape.stated_totals):
        if shape.scenario is None:
            on_its_side = is_alternative == (shape.headings[index].side == ALTERNATIVE)
            sums = np.bincount(rows[on_its_side], tons[on_its_side], len(table))
        else:
            sums = np.bincount(rows, tons, len(table))
        stated = tons_by_column[index]
        differs = (stated > 0) & ~np.isclose(sums, stated, BALANCE)
        if differs.any():
            where = rows_in_words(table.rows[differs])
            table.warn(f'the pathways do not add up to "{shape.names[index]}" in {where}.')
