"""Recalculates a workbook, and stores the results as its cached values.

A pass that changes the size of a spill, or finds a formula that cannot be evaluated, is followed by another.
"""

from warm_xl.calc import in_embedded
from warm_xl.calc.resolving import UNREADABLE, Resolver, tree
from warm_xl.calc.tasks import CannotEvaluateError, Host, Task
from warm_xl.core.plumbing.names import Names
from warm_xl.errors import WarmError
from warm_xl.functions import CATALOGUE
from warm_xl.spreadsheet.addresses import LAST_COLUMN, LAST_ROW, Area, Place
from warm_xl.spreadsheet.cell_values import CellError
from warm_xl.spreadsheet.formulas import syntax_tree
from warm_xl.spreadsheet.model import Sheet, Workbook
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile

_MOST_PASSES = 30
_MOST_CELLS = 5_000_000
_NOT_FORMULAS = {"data_table": "is a what-if data table", "unreadable": UNREADABLE}
_BLOCKED = CellError("#SPILL!", "Its result needs cells that are not empty.")


def recalculate(book: XlsxFile, host: Host = in_embedded.calculate) -> list[Task]:
    """Bring a workbook's cached values up to date, and return its formulas with their results."""
    tasks = evaluate(book, host)
    calculated = [task for task in tasks if not task.kept]
    for task in calculated:  # first clear the cells that a spill has left, since another may now fill them
        for place in task.formula.area.places():
            if not task.area.holds(place):
                book.editor(task.sheet.name).set_value(place, None)
    for task in calculated:
        editor = book.editor(task.sheet.name)
        editor.set_area(task.place, task.area)
        for place, down, across in task.cells():
            editor.set_value(place, task.at(down, across))
    return tasks


def evaluate(book: Workbook, host: Host = in_embedded.calculate) -> list[Task]:
    """Every formula of a workbook with its result. The workbook is not changed."""
    tasks = _tasks(book)
    _settle(book, tasks, host)
    return tasks


def evaluate_one(book: Workbook, sheet: Sheet, place: Place) -> Task:
    """One formula with its result, from the values that all the others were saved with."""
    tasks = _tasks(book)
    (wanted,) = [task for task in tasks if task.sheet is sheet and task.place == place]
    for task in tasks:
        if task is not wanted:
            task.kept = "was not asked for"
    _settle(book, tasks, in_embedded.calculate)
    return wanted


def _tasks(book: Workbook) -> list[Task]:
    tasks = []
    for sheet in book.sheets.values():
        for place, formula in sheet.all_formulas():
            tasks.append(Task(sheet, place, formula, formula.area))
    return tasks


def _settle(book: Workbook, tasks: list[Task], host: Host) -> None:
    """Make passes until one changes nothing that a result may have rested on."""
    if sum(task.area.size for task in tasks) > _MOST_CELLS:
        raise WarmError(f"{book.path} has formulas in more than 5 million cells, which is past the limit.")
    for _ in range(_MOST_PASSES):
        _start_pass(book, tasks)
        needs_another_pass = host(book, tasks)
        for task in tasks:
            if _lay_out(task, tasks):
                needs_another_pass = True
        if not needs_another_pass:
            return
    raise WarmError(f"{book.path} has spilled ranges whose sizes do not settle.")


def _start_pass(book: Workbook, tasks: list[Task]) -> None:
    """Resolve the live tasks with the spills as they now lie, and forget the results of the last pass."""
    spills = {task.location: task.area for task in tasks if task.formula.kind != "plain" and not task.failure}
    for task in tasks:
        if task.is_live:
            try:
                _resolve(task, Resolver(book, task.sheet.name, task.place, spills))
            except CannotEvaluateError as reason:
                task.kept = str(reason)
        task.result = [[task.failure]] if task.failure else None
        task.calls = []


def _resolve(task: Task, resolver: Resolver) -> None:
    task.calls_warm = syntax_tree.mentions_warm(task.formula.text)  # this stands if it cannot be resolved
    if task.formula.kind in _NOT_FORMULAS:
        raise CannotEvaluateError(_NOT_FORMULAS[task.formula.kind])
    task.nodes = resolver.resolve(tree(task.formula.text))
    calls = syntax_tree.warm_calls(task.nodes)
    task.calls_warm = bool(calls)
    for call in calls:
        if call.name not in CATALOGUE:
            advice = Names("function", CATALOGUE).advice(call.name)
            task.failure = CellError("#NAME?", f"There is no function {call.name}. {advice}")
            return


def _lay_out(task: Task, tasks: list[Task]) -> bool:
    """Fit a task's area to its result, and say whether that calls for another pass."""
    if task.kept or not task.result:
        task.area = task.formula.area
        return False
    wanted = Area.at(task.place, len(task.result), len(task.result[0]))
    if task.formula.kind == "plain" and wanted.size > 1 and not task.calls_warm:
        task.kept = "gives several values in one cell, where Excel would pick one by position"
        return True
    if task.formula.kind != "dynamic" or wanted == task.area:
        return False
    if _is_blocked(task, wanted, tasks):
        task.failure = _BLOCKED
        task.area = Area.at(task.place)
    else:
        task.area = wanted
    return True


def _is_blocked(task: Task, wanted: Area, tasks: list[Task]) -> bool:
    """Whether a spill would run off the sheet, or into merged cells, another formula or a typed value."""
    if wanted.bottom > LAST_ROW or wanted.right > LAST_COLUMN:
        return True
    if any(map(wanted.overlaps, task.sheet.merged)):
        return True
    saved_spills = []  # their values are old results, and are in nobody's way
    for other in tasks:
        if other.sheet is not task.sheet:
            continue
        if other is not task and wanted.overlaps(other.area):
            return True
        if other.formula.kind == "dynamic":
            saved_spills.append(other.formula.area)
    for place in wanted.places():
        if place in task.sheet.values and not any(area.holds(place) for area in saved_spills):
            return True
    return False
