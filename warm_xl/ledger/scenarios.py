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
from warm_xl.ledger.shapes import Shape

_MOST_NAMES = 20  # a column with more values than this is not one of scenarios


def _side(cell: object) -> str:
    if not (side := side_of(text(cell))):
        raise WarmError(f"The scenario is {shown(cell)}, but must be baseline or alternative.")
    return side


def are_alternative(table: UserTable, index: int, problems: Problems) -> NDArray[np.bool_]:
    """Which rows are the alternative's. Two scenarios on one side would be added up, so they are refused."""
    column = table.columns[index]
    sides, first = problems.parsed(column, _side), dict[str, str]()
    for code, side in enumerate(sides.values[:_MOST_NAMES]):
        if side and fold(first.setdefault(side, name := text(column.values[code]))) != fold(name):
            problem = f'"{name}" is a second {side}, beside "{first[side]}". Compare one at a time.'
            problems.add(problem, column.codes == code)
    return sides.array(lambda side: side == SIDES[1], bool)


def _sides(column: Coded) -> set[str]:
    return {side_of(text(cell)) for cell in column.values} if len(column.values) <= _MOST_NAMES else set()


def with_sections(table: UserTable) -> UserTable:
    """A table in which each row that says only "Baseline" or "Alternative" has become a column of scenarios."""
    lone = np.flatnonzero(table.filled() == 1)[:1000].tolist()
    starts = {row: name for row in lone if side_of(name := "".join(table.texts(row)))}
    if not starts:
        return table
    first = table.captions[-1] if table.captions else ""
    column = Coded([first, *starts.values()], np.searchsorted(list(starts), np.arange(len(table)), "right"))
    whole = replace(table, columns=[*table.columns, column], headers=[*table.headers, "Scenario"])
    return whole.take(np.setdiff1d(np.arange(len(table)), list(starts)))


def column_of(table: UserTable, shape: Shape, by: Sequence[str]) -> int | None:
    """The column of scenarios: one headed so, unless it is only there to be grouped by; or one that names both."""
    if shape.scenario is not None:
        is_label = fold(table.headers[shape.scenario]) in map(fold, by) and not any(
            _sides(table.columns[shape.scenario])
        )
        return None if is_label else shape.scenario
    return next((index for index in shape.unused if _sides(table.columns[index]) >= set(SIDES)), None)
