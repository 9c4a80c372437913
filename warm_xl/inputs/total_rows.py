"""The rows of a table that are not data: totals and footnotes. Each one that is left out is noted."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from warm_xl.core.plumbing.coded_columns import Coded
from warm_xl.core.plumbing.names import fold
from warm_xl.core.plumbing.valid_values import Floats
from warm_xl.inputs import number_columns
from warm_xl.inputs.row_problems import Problems
from warm_xl.inputs.user_table import UserTable, rows_in_words, text

_TOTAL = re.compile(r"\W*(grand|sub|overall)?[\s-]*(totals?|sum)\W*", re.IGNORECASE)
_ALL = r"^all( (sites|facilities|landfills|locations|years|materials|streams))?$"
_NAMED_TOTAL = re.compile(rf"\b(sub-?)?totals?\b|{_ALL}", re.IGNORECASE)
_ENDS_IN_TOTAL = re.compile(rf"\b(sub-?)?totals?\W*$|^\W*(sub-?)?totals? (for|of|all)\b|{_ALL}", re.IGNORECASE)
_PROSE = re.compile(r".*: |[*†(]|(notes?|sources?)\b|(\S+ ){4}", re.IGNORECASE)
_ROUNDING = 0.005  # how far a stated total may be from the sum, as a share of it; a whole number may be 0.5 off too
_Mask = NDArray[np.bool_]
_IsKnown = Callable[[object], object]


def _matching(column: Coded, test: Callable[[str], object]) -> _Mask:
    return column.array(lambda cell: isinstance(cell, str) and len(cell) < 200 and bool(test(cell)), bool)


def _without_footnotes(table: UserTable, is_known: _IsKnown) -> UserTable:
    """Lone texts at the end are footnotes, from the first that reads as prose or follows a gap or a total."""
    filled, end = table.filled(), len(table)
    while end > 1 and filled[end - 1] == 1:
        words = "".join(table.texts(end - 1))
        if not any(map(str.isalpha, words)) or is_known(re.split("[,;]", words)[0]):
            break
        end -= 1
    while end < len(table) and not (
        _PROSE.match("".join(table.texts(end)))
        or table.rows[end] > table.rows[end - 1] + 1
        or any(map(_TOTAL.fullmatch, table.texts(end - 1)))
    ):
        end += 1
    if not (notes := ["".join(table.texts(row)) for row in range(end, len(table))]):
        return table
    table.notes.append(f'Taken as a footnote, and not counted: {rows_in_words(table.rows[end:])}, "{notes[0][:80]}".')
    return replace(table.take(slice(end)), captions=[*table.captions, *notes])


def is_near_total(stated: Floats, added: Any) -> _Mask:
    """Which stated totals are the sums but for rounding, or are blank."""
    near: _Mask = abs(stated - added) <= np.where(stated % 1 == 0, 0.5, 0) + _ROUNDING * stated
    return near | np.isnan(stated)


def _adding_up(table: UserTable, key: int, amounts: Sequence[int], totals: _Mask) -> _Mask:
    """Which total rows equal the rows since the last total, all the rows, or those with the same key."""
    stated = np.array(number_columns.numbers(table, amounts, Problems(table), blank=np.nan))
    counted = np.where(totals, 0, np.nan_to_num(stated))
    running, stated = np.cumsum(counted, axis=1), stated[:, totals]
    keys = table.columns[key].map(lambda cell: fold(text(cell))).tidied().codes
    by_key = np.array([np.bincount(keys, column)[keys[totals]] for column in counted])
    sums = np.diff(running[:, totals], prepend=0), running[:, totals], running[:, -1:], by_key
    agrees = np.zeros(len(table), bool)
    agrees[totals] = np.any([is_near_total(stated, one).all(axis=0) for one in sums], axis=0)
    return agrees


def without_extras(table: UserTable, key: int, amounts: Sequence[int], is_known: _IsKnown) -> UserTable:
    """A table without its totals and footnotes. `is_known` says whether a `key` cell is that of a row of data.

    A row that says only "Total" is one whatever it holds, unless its key is known. Any other must add up.
    """
    table = _without_footnotes(table, is_known)
    known = table.columns[key].array(lambda cell: bool(is_known(cell)), bool)
    plain, named = np.zeros((2, len(table)), bool)
    for index, column in enumerate(table.columns):
        if (
            index not in amounts
            and (mentions := _matching(column, _NAMED_TOTAL.search) | _matching(column, _TOTAL.fullmatch)).any()
        ):
            is_label = index != key and mentions.all()  # a column that says it of every row marks none out
            plain |= _matching(column, _TOTAL.fullmatch) & (not is_label)
            named |= np.where(known, _matching(column, _ENDS_IN_TOTAL.search), mentions) & (not is_label)
    if not (plain | named).any():
        return table
    agrees = _adding_up(table, key, amounts, plain | named)
    problems = Problems(table)
    problems.add(
        "This looks like a total, but is not the sum of other rows. Delete it, or rename it.", plain & known & ~agrees
    )
    problems.stop_if_any()
    if agrees.any():
        table.notes.append(f"Taken as a total, and not counted again: {rows_in_words(table.rows[agrees])}.")
    for row in np.flatnonzero(plain & ~agrees)[:20].tolist():
        stated = ", ".join(filter(None, (text(table.columns[index].at(row)) for index in amounts)))
        table.notes.append(
            f"Warning: the total in row {table.rows[row]} ({stated}) is not the sum of the rows above it. "
            "It is not counted."
        )
    if (doubtful := named & known & ~agrees).any():
        table.notes.append(f"Warning: {rows_in_words(table.rows[doubtful])} may hold a total, but was counted.")
    return table.take(~(plain | agrees))
