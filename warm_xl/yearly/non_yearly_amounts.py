"""Guards against amounts that are not each one year's waste: columns of totals, and daily or running figures."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from warm_xl.core.plumbing.names import shown
from warm_xl.core.plumbing.valid_values import Floats
from warm_xl.inputs import captions, headings, number_columns
from warm_xl.inputs.mapping import NOT_COUNTED
from warm_xl.inputs.row_problems import Problems
from warm_xl.inputs.total_rows import is_near_total
from warm_xl.inputs.user_table import UserTable, rows_in_words
from warm_xl.yearly.layout import Layout

_NOT_YEARLY = re.compile(
    r"(?:\bper |/ ?)(?:day|week)|\b(?:daily(?! cover)|weekly|tpd|cumulative|in.place|running total)\b"
)
_RATE_OF_A_QUANTITY = re.compile(r" x +(?:per |/)")  # what is left of "500 tons per day", which is not the table's unit


def check(table: UserTable, layout: Layout, amounts: Sequence[Floats], problems: Problems) -> None:
    """Note what is doubtful. A total that names a waste, and is not the sum of the columns beside it, is a problem."""
    for caption in table.captions:
        words = _RATE_OF_A_QUANTITY.sub("", captions.without_quantities(caption).lower())
        if _NOT_YEARLY.search(words):
            table.warn(f"a caption says {shown(caption)}, but each amount is taken as a year's waste.")
    counted = {}
    for place, numbers in zip(layout.amounts, amounts, strict=True):
        counted[place.column] = np.nan_to_num(numbers)
    for column in layout.totals:
        differs = _rows_that_differ(table, column, counted)
        if not differs.any():
            continue
        heading = table.headers[column]
        if headings.parse(heading).rest and layout.years:
            advice = f'Head it with a material, or map it to "{NOT_COUNTED}".'
            problems.add(f'"{heading}" is not the sum of other columns. {advice}', np.flatnonzero(differs)[0])
        else:
            where = rows_in_words(table.rows[differs], most=20)
            table.warn(f'"{heading}" is not the sum of the columns that are counted, in {where}.')


def _rows_that_differ(table: UserTable, total_column: int, counted: Mapping[int, Floats]) -> NDArray[np.bool_]:
    """Where a column of totals differs from the sum that fits it best: of all the columns, or of a run next to it."""
    (stated,) = number_columns.numbers(table, [total_column], Problems(table), np.nan)
    leftwards = [counted[column] for column in reversed(list(counted)) if column < total_column]
    rightwards = [counted[column] for column in counted if column > total_column]
    sums = [sum(leftwards + rightwards), *np.cumsum(leftwards, axis=0), *np.cumsum(rightwards, axis=0)]
    return min((~is_near_total(stated, added) for added in sums), key=np.count_nonzero)
