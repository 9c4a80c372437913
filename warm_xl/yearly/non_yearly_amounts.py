"""Guards against amounts that are not each one year's waste: columns of totals, and daily or running figures."""

import re
from collections.abc import Sequence

import numpy as np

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


def check(table: UserTable, layout: Layout, amounts: Sequence[Floats], problems: Problems) -> None:
    """Note what is doubtful. A total that names a waste, and is not the sum of the columns beside it, is a problem."""
    for caption in table.captions:
        if _NOT_YEARLY.search(re.sub(r" x +(?:per |/)", "", captions.without_quantities(caption).lower())):
            table.notes.append(f"Warning: a caption says {shown(caption)}, but each amount is taken as a year's waste.")
    by_column = {one.column: np.nan_to_num(found) for one, found in zip(layout.amounts, amounts, strict=True)}
    for column in layout.totals:
        heading, (stated,) = table.headers[column], number_columns.numbers(table, [column], Problems(table), np.nan)
        before = [found for at, found in reversed(by_column.items()) if at < column]
        after = [found for at, found in by_column.items() if at > column]
        sums = [sum(before + after), *(run for side in (before, after) for run in np.cumsum(side, axis=0))]
        differs = min((~is_near_total(stated, one) for one in sums), key=np.count_nonzero)
        if differs.any() and headings.parse(heading).rest and layout.years:
            problem = (
                f'"{heading}" is not the sum of other columns. Head it with a material, or map it to "{NOT_COUNTED}".'
            )
            problems.add(problem, np.flatnonzero(differs)[0])
        elif differs.any():
            rows = rows_in_words(table.rows[differs], 20)
            table.notes.append(f'Warning: "{heading}" is not the sum of the columns that are counted, in {rows}.')
