"""What a recalculation has to tell the user."""

from collections.abc import Sequence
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
    unsaved = " It has no saved value, so it counts as #N/A."
    return [_note(t, f"It {t.kept}.{unsaved * (t.place not in t.sheet.values)}") for t in tasks if t.kept]


def error_of(task: Task) -> CellError | None:
    """The first error among the cells that a formula fills."""
    if task.kept:
        return first_error([[task.sheet.values.get(task.place)]])
    rows = (task.result or [[None]])[: task.area.height]
    return first_error([row[: task.area.width] for row in rows])


def _reason(task: Task, error: CellError) -> str:
    if task.kept:
        return "That is its saved value."
    results = (cell for call in task.calls for one in call for row in as_grid(one.result) for cell in row)
    reasons = [cell for cell in results if isinstance(cell, CellError) and cell.reason]
    return error.reason or next((cell.reason for cell in reasons if cell == error), _PASSED_ON)


def errors(tasks: Sequence[Task]) -> list[CellNote]:
    """The `WARM_` cells that end in an error, each with its reason."""
    failed = [(task, error) for task in tasks if task.calls_warm and (error := error_of(task))]
    return [_note(task, f"{error.code} {_reason(task, error)}") for task, error in failed]


def cut_short(tasks: Sequence[Task]) -> list[CellNote]:
    """The `WARM_` cells whose results are larger than the cells that they have."""
    notes = []
    for task in tasks:
        if task.calls_warm and task.result and not task.kept:
            size = Area.at(task.place, len(task.result), len(task.result[0]))
            if size.bottom > task.area.bottom or size.right > task.area.right:
                notes.append(_note(task, f"Its result needs {size}. Enter it as an array formula there."))
    return notes
