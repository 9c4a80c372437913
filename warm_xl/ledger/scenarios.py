"""Ledgers in which each row belongs to one scenario, by a column or by the heading of its section."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from warm_xl.core.coded import Coded
from warm_xl.core.errors import WarmError
from warm_xl.core.names import fold, shown
from warm_xl.ledger.headers import side_of
from warm_xl.ledger.headings import SIDES
from warm_xl.ledger.shapes import Shape
from warm_xl.ledger.table import Table, text

_MOST_NAMES = 20  # a column with more values than this is not one of scenarios


def is_alternative(cell: object) -> bool:
    """Whether a row's scenario is the alternative."""
    if not (side := side_of(text(cell))):
        raise WarmError(f"The scenario is {shown(cell)}, but must be baseline or alternative.")
    return side == SIDES[1]


def _sides(column: Coded) -> set[str]:
    return {side_of(text(cell)) for cell in column.values} if len(column.values) <= _MOST_NAMES else set()


def with_sections(table: Table) -> Table:
    """A table in which each row that says only "Baseline" or "Alternative" has become a column of scenarios."""
    lone = np.flatnonzero(table.filled() == 1)[:1000].tolist()
    starts = {row: side for row in lone if (side := side_of("".join(table.texts(row))))}
    if not starts:
        return table
    first = side_of(table.captions[-1]) if table.captions else ""
    column = Coded([first, *starts.values()], np.searchsorted(list(starts), np.arange(len(table)), "right"))
    whole = replace(table, columns=[*table.columns, column], headers=[*table.headers, "Scenario"])
    return whole.take(np.setdiff1d(np.arange(len(table)), list(starts)))


def column_of(table: Table, shape: Shape, by: Sequence[str]) -> int | None:
    """The column of scenarios: one headed so, unless it is only there to be grouped by; or one that names both."""
    if shape.scenario is not None:
        is_label = fold(table.headers[shape.scenario]) in map(fold, by) and not any(
            _sides(table.columns[shape.scenario])
        )
        return None if is_label else shape.scenario
    return next((index for index in shape.unused if _sides(table.columns[index]) >= set(SIDES)), None)
