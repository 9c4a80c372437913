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


def _tasks(book: Workbook) -> list[Task]:
    return [
        Task(sheet, place, formula, formula.area)
        for sheet in book.sheets.values()
        for place, formula in sheet.all_formulas()
    ]


def evaluate(book: Workbook, host: Host = in_embedded.calculate) -> list[Task]:
    """Every formula of a workbook with its result. The workbook is not changed."""
    return _settled(book, _tasks(book), host)


def evaluate_one(book: Workbook, sheet: Sheet, place: Place) -> Task:
    """One formula with its result, from the values that all the others were saved with."""
    tasks = _tasks(book)
    wanted = next(task for task in tasks if task.sheet is sheet and task.place == place)
    for task in tasks:
        if task is not wanted:
            task.kept = "was not asked for"
    _settled(book, tasks, in_embedded.calculate)
    return wanted


def _settled(book: Workbook, tasks: list[Task], host: Host) -> list[Task]:
    if sum(task.area.size for task in tasks) > _MOST_CELLS:
        raise WarmError(f"{book.path} has formulas in more than 5 million cells, which is past the limit.")
    for _ in range(_MOST_PASSES):
        _resolve(book, tasks)
        unsettled = [host(book, tasks), *(_lay_out(task, tasks) for task in tasks)]
        if not any(unsettled):
            return tasks
    raise WarmError(f"{book.path} has spilled ranges whose sizes do not settle.")


def recalculate(book: XlsxFile, host: Host = in_embedded.calculate) -> list[Task]:
    """Bring a workbook's cached values up to date, and return its formulas with their results."""
    tasks = evaluate(book, host)
    calculated = [task for task in tasks if not task.kept]
    for task in calculated:
        for place in task.formula.area.places():
            if not task.area.holds(place):
                book.editor(task.sheet.name).set_value(place, None)
    for task in calculated:
        book.editor(task.sheet.name).set_area(task.place, task.area)
        for place, down, across in task.cells():
            book.editor(task.sheet.name).set_value(place, task.at(down, across))
    return tasks


def _resolve(book: Workbook, tasks: list[Task]) -> None:
    spills = {(t.sheet.name, t.place): t.area for t in tasks if t.formula.kind != "plain" and not t.failure}
    for task in tasks:
        try:
            if task.is_live:
                _resolve_one(task, Resolver(book, task.sheet.name, task.place, spills))
        except CannotEvaluateError as reason:
            task.kept = str(reason)
        task.result, task.calls = [[task.failure]] if task.failure else None, []


def _resolve_one(task: Task, resolver: Resolver) -> None:
    task.calls_warm = syntax_tree.mentions_warm(task.formula.text)
    if task.formula.kind in _NOT_FORMULAS:
        raise CannotEvaluateError(_NOT_FORMULAS[task.formula.kind])
    task.nodes = resolver.resolve(tree(task.formula.text))
    calls = [call.name for call in syntax_tree.warm_calls(task.nodes)]
    task.calls_warm = bool(calls)
    if unknown := next((name for name in calls if name not in CATALOGUE), ""):
        advice = Names("function", CATALOGUE).advice(unknown)
        task.failure = CellError("#NAME?", f"There is no function {unknown}. {advice}")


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
    if _is_blocked(task, wanted, [other for other in tasks if other.sheet is task.sheet]):
        task.failure, wanted = _BLOCKED, Area.at(task.place)
    task.area = wanted
    return True


def _is_blocked(task: Task, wanted: Area, neighbours: list[Task]) -> bool:
    if wanted.bottom > LAST_ROW or wanted.right > LAST_COLUMN:
        return True
    if any(map(wanted.overlaps, [*task.sheet.merged, *(other.area for other in neighbours if other is not task)])):
        return True
    spilled = [other.formula.area for other in neighbours if other.formula.kind == "dynamic"]
    return any(at in task.sheet.values and not any(area.holds(at) for area in spilled) for at in wanted.places())
