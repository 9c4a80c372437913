"""What a recalculation has to tell the user."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from warm_xl.calc.tasks import Task
from warm_xl.spreadsheet.addresses import Area
from warm_xl.spreadsheet.cell_values import CellError, as_grid, first_error

_PASSED_ON = "It comes from elsewhere in the formula, or from a cell that it uses."


class CellNote(NamedTuple):
    """Something about a cell or a range."""

    sheet: str
    cells: str
    text: str

    def __str__(self) -> str:
        return f"{self.sheet}!{self.cells}: {self.text}"


def _note(task: Task, text: str) -> CellNote:
    return CellNote(task.sheet.name, str(task.area), text)


def kept(tasks: Sequence[Task]) -> list[CellNote]:
    """The formulas that keep their saved values."""
    notes = []
    for task in tasks:
        if task.kept:
            text = f"It {task.kept}."
            if task.place not in task.sheet.values:
                text += " It has no saved value, so it counts as #N/A."
            notes.append(_note(task, text))
    return notes


def errors(tasks: Sequence[Task]) -> list[CellNote]:
    """The `WARM_` cells that end in an error, each with its reason."""
    notes = []
    for task in tasks:
        if task.calls_warm and (error := _error_of(task)):
            notes.append(_note(task, f"{error.code} {_reason(task, error)}"))
    return notes


def _error_of(task: Task) -> CellError | None:
    """The first error among the cells that a formula fills."""
    if task.kept:
        return first_error([[task.sheet.values.get(task.place)]])
    if not task.result:
        return None
    return first_error([row[: task.area.width] for row in task.result[: task.area.height]])


def _reason(task: Task, error: CellError) -> str:
    """A host drops an error's reason, so it is looked for among the results of the formula's own calls."""
    if task.kept:
        return "That is its saved value."
    if error.reason:
        return error.reason
    for evaluation in chain.from_iterable(task.calls):
        for cell in chain.from_iterable(as_grid(evaluation.result)):
            if isinstance(cell, CellError) and cell == error and cell.reason:
                return cell.reason
    return _PASSED_ON


def cut_short(tasks: Sequence[Task]) -> list[CellNote]:
    """The `WARM_` cells whose results are larger than the cells that they have."""
    notes = []
    for task in tasks:
        if task.calls_warm and task.result and not task.kept:
            needed = Area.at(task.place, len(task.result), len(task.result[0]))
            if needed.bottom > task.area.bottom or needed.right > task.area.right:
                notes.append(_note(task, f"Its result needs {needed}. Enter it as an array formula there."))
    return notes
