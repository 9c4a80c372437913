"""The rows of a table that are not data: totals and footnotes. Each one that is left out is noted."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from warm_xl.core.coded import Coded
from warm_xl.ledger import numerals
from warm_xl.ledger.problems import Problems
from warm_xl.ledger.table import Table, blanks, rows_in_words, text

_TOTAL = re.compile(r"\W*(grand|sub|overall)?[\s-]*(totals?|sum)\W*", re.IGNORECASE)
_NAMED_TOTAL = re.compile(r"\b(sub-?)?totals?\b", re.IGNORECASE)
_ROUNDING = 0.005  # how far a stated total may be from the sum, as a share of it


def _matching(column: Coded, test: Callable[[str], object]) -> NDArray[np.bool_]:
    return column.array(lambda cell: isinstance(cell, str) and len(cell) < 200 and bool(test(cell)), bool)


def _without_footnotes(table: Table, key: int, is_known: Callable[[object], object]) -> Table:
    filled, end = table.filled(), len(table)
    while end > 1 and filled[end - 1] == 1 and not is_known(table.columns[key].at(end - 1)):
        if not any(character.isalpha() for character in "".join(table.texts(end - 1))):
            break
        end -= 1
    if end == len(table):
        return table
    words = " ".join(cell for row in range(end, len(table)) for cell in table.texts(row) if cell)
    table.notes.append(f'Taken as a footnote, and not counted: {rows_in_words(table.rows[end:])}, "{words[:80]}".')
    return replace(table.take(slice(end)), title=f"{table.title} {words}")


def _adding_up(table: Table, amounts: Sequence[int], totals: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Which total rows equal the rows since the last total, or all the rows."""
    stated = np.array(numerals.numbers(table, amounts, Problems(table), blank=np.nan))
    running = np.cumsum(np.where(totals, 0, np.nan_to_num(stated)), axis=1)
    so_far, stated = running[:, totals], stated[:, totals]
    sums = np.diff(so_far, prepend=0), so_far, running[:, -1:]
    agrees = np.zeros(len(table), bool)
    agrees[totals] = np.any([(np.isclose(stated, s, _ROUNDING) | np.isnan(stated)).all(axis=0) for s in sums], axis=0)
    return agrees


def without_extras(table: Table, key: int, amounts: Sequence[int], is_known: Callable[[object], object]) -> Table:
    """A table without its totals and footnotes. A row whose `key` cell `is_known` is always data.

    A row that says only "Total" is one whatever it holds. One such as "Total organics" must also add up.
    """
    table = _without_footnotes(table, key, is_known)
    plain, named = np.zeros((2, len(table)), bool)
    unknown, unnamed = ~table.columns[key].array(lambda cell: bool(is_known(cell)), bool), blanks(table.columns[key])
    for index, column in enumerate(table.columns):
        if index not in amounts and unknown.any():
            rows = unknown if index == key else unnamed
            plain |= rows & _matching(column, _TOTAL.fullmatch)
            named |= rows & _matching(column, _NAMED_TOTAL.search)
    if not (plain | named).any():
        return table
    agrees = _adding_up(table, amounts, plain | named)
    if agrees.any():
        table.notes.append(f"Taken as a total, and not counted again: {rows_in_words(table.rows[agrees])}.")
    for row in np.flatnonzero(plain & ~agrees)[:20].tolist():
        stated = ", ".join(filter(None, (text(table.columns[index].at(row)) for index in amounts)))
        table.notes.append(
            f"Warning: the total in row {table.rows[row]} ({stated}) is not the sum of the rows above it. "
            "It is not counted."
        )
    return table.take(~(plain | agrees))
