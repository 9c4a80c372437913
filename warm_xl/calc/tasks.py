"""A formula on its way through a host, and what a host must do with it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from warm_xl.calc.workarounds.stand_ins import spread
from warm_xl.hosts.embedded import Evaluation
from warm_xl.spreadsheet.addresses import Area, Location, Place
from warm_xl.spreadsheet.cell_values import Cell, CellError, Grid
from warm_xl.spreadsheet.formulas.syntax_tree import Nodes
from warm_xl.spreadsheet.model import Formula, Sheet, Workbook

IN_A_CIRCLE = "is part of a circular reference, or depends on one"


class CannotEvaluateError(Exception):
    """A formula that the engine would get wrong, or cannot take. The message completes "It ..."."""


@dataclass
class Task:
    """One formula."""

    sheet: Sheet
    place: Place
    formula: Formula
    area: Area  # the cells that it fills, which follow the size of a spill
    nodes: Nodes = field(default_factory=list)  # its tree, once resolved
    calls_warm: bool = False
    kept: str = ""  # why it keeps its saved value, if it does, in words that complete "It ..."
    failure: CellError | None = None  # its result, where that is known without calculating
    result: Grid | None = None
    # The evaluations of each `WARM_` call in it, outer calls first, if the host can tell.
    calls: list[list[Evaluation]] = field(default_factory=list)

    @property
    def location(self) -> Location:
        return self.sheet.name, self.place

    @property
    def is_live(self) -> bool:
        """Whether a host has to calculate it."""
        return not (self.kept or self.failure)

    def at(self, down: int, across: int) -> Cell:
        """The result's value for one cell of its area."""
        value = spread(self.result or [[None]], down, across)
        if isinstance(value, float) and not math.isfinite(value):
            return CellError("#NUM!")
        return 0.0 if value is None else value

    def cells(self) -> Iterator[tuple[Place, int, int]]:
        """Each cell of its area, and how far down and across that is."""
        area = self.area
        for row, column in area.places():
            yield (row, column), row - area.top, column - area.left


class Host(Protocol):
    """Something that calculates."""

    def __call__(self, book: Workbook, tasks: Sequence[Task]) -> bool:
        """Give each live task its whole result, or keep it. True means that others have used a task now kept."""


def constants(book: Workbook, tasks: Sequence[Task]) -> dict[str, dict[Place, Cell]]:
    """Each sheet's cells that a host does not calculate."""
    sheets = {name: dict(sheet.values) for name, sheet in book.sheets.items()}
    for task in tasks:
        if not task.kept:  # blank its saved results
            sheets[task.sheet.name].update(dict.fromkeys(task.formula.area.places()))
    for task in tasks:
        cells = sheets[task.sheet.name]
        if task.kept:  # with no saved value it must not count as a blank, which is 0 to a total
            for place in task.area.places():
                cells.setdefault(place, CellError("#N/A"))
        elif task.failure:
            cells.update(dict.fromkeys(task.area.places(), task.failure))
    return sheets
