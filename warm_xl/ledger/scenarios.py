"""Ledgers in which each row belongs to one scenario, by a column or by the heading of its section."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from warm_xl.core.plumbing.coded_columns import Coded
from warm_xl.core.plumbing.names import fold, shown
from warm_xl.errors import WarmError
from warm_xl.inputs.headings import SIDES
from warm_xl.inputs.row_problems import Problems
from warm_xl.inputs.user_table import UserTable, text
from warm_xl.ledger.header_rows import side_of
from warm_xl.ledger.shapes import ALTERNATIVE, Shape

_MOST_NAMES = 20  # a column with more values than this is not one of scenarios
_MOST_LONE_TEXTS = 1000


def with_sections(table: UserTable) -> UserTable:
    """A table in which each row that says only "Baseline" or "Alternative" has become a column of scenarios."""
    starts = []
    names = []
    for row in np.flatnonzero(table.filled() == 1)[:_MOST_LONE_TEXTS].tolist():
        name = table.lone_text(row)
        if side_of(name):
            starts.append(row)
            names.append(name)
    if not starts:
        return table
    first_name = table.captions[-1] if table.captions else ""  # the first section's heading is above the header
    rows = np.arange(len(table))
    scenarios = Coded([first_name, *names], np.searchsorted(starts, rows, "right"))
    widened = replace(table, columns=[*table.columns, scenarios], headers=[*table.headers, "Scenario"])
    return widened.take(np.setdiff1d(rows, starts))


def _sides_named(column: Coded) -> set[str]:
    if len(column.values) > _MOST_NAMES:
        return set()
    return {side_of(text(cell)) for cell in column.values} - {""}


def column_of(table: UserTable, shape: Shape, by: Sequence[str]) -> int | None:
    """The column of scenarios: one headed so, unless it is only there to be grouped by; or one that names both."""
    if shape.scenario is not None:
        is_grouped_by = fold(table.headers[shape.scenario]) in map(fold, by)
        if is_grouped_by and not _sides_named(table.columns[shape.scenario]):
            return None
        return shape.scenario
    for index in shape.unused:
        if _sides_named(table.columns[index]) >= set(SIDES):
            return index
    return None


def _side(cell: object) -> str:
    side = side_of(text(cell))
    if not side:
        raise WarmError(f"The scenario is {shown(cell)}, but must be baseline or alternative.")
    return side


def are_alternative(table: UserTable, index: int, problems: Problems) -> NDArray[np.bool_]:
    """Which rows are the alternative's. Two scenarios on one side would be added up, so they are refused."""
    column = table.columns[index]
    sides = problems.parsed(column, _side)
    first_names: dict[str, str] = {}
    for code, side in enumerate(sides.values[:_MOST_NAMES]):
        if not side:
            continue
        name = text(column.values[code])
        first = first_names.setdefault(side, name)
        if fold(name) != fold(first):
            problems.add(f'"{name}" is a second {side}, beside "{first}". Compare one at a time.', column.codes == code)
    return sides.array(lambda side: side == ALTERNATIVE, bool)
