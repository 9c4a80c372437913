"""Recalculates a workbook in the embedded engine, and stores the results as its cached values.

Each formula is wrapped in a function that catches its whole result, so arrays are laid out here and never by
the engine. A pass that changes the size of a spill, or finds a formula that cannot be evaluated, is followed by
another.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from warm_xl.book.calc import mending, scratch, syntax
from warm_xl.book.calc.references import CannotEvaluateError
from warm_xl.book.calc.report import Note, Report
from warm_xl.book.calc.resolving import UNREADABLE, Resolver, tree
from warm_xl.book.calc.rewriting import Rewriter
from warm_xl.book.xlsx.addresses import LAST_COLUMN, LAST_ROW, Area, Place, a1
from warm_xl.book.xlsx.text import Live
from warm_xl.book.xlsx.workbook import Workbook
from warm_xl.book.xlsx.worksheet import Formula, Worksheet
from warm_xl.core.errors import WarmError
from warm_xl.core.names import Names
from warm_xl.functions import CATALOGUE
from warm_xl.functions.cells import Cell, CellError, Grid, as_grid, first_error
from warm_xl.hosts import embedded

_MOST_PASSES = 30
_MOST_ARRAY_CELLS = 5_000_000
_CATCH, _PART = "WARMXL.CATCH", "WARMXL.PART"
_ENGINE_LIMITS = {
    embedded.CIRCULAR: "is part of a circular reference, or depends on one",
    embedded.UNSUPPORTED: "uses something that the engine does not support, or depends on a cell that does",
}
_NOT_FORMULAS = {"data_table": "is a what-if data table", "unreadable": UNREADABLE}
_BLOCKED = CellError("#SPILL!", "Its result needs cells that are not empty.")


@dataclass
class _Task:
    """One formula on its way through the engine."""

    tag: int
    sheet: Worksheet
    place: Place
    formula: Formula
    area: Area
    text: str = ""
    calls_warm: bool = False
    kept: str = ""
    failure: CellError | None = None
    result: Grid | None = None

    def at(self, down: int, across: int) -> Cell:
        """The result's value for one cell of its area."""
        value = mending.spread(self.result or [[None]], down, across)
        if isinstance(value, float) and not math.isfinite(value):
            return CellError("#NUM!")
        return 0.0 if value is None else value

    def cells(self) -> Iterator[tuple[Place, int, int]]:
        """Each cell of its area, and how far down and across that is."""
        return (((r, c), r - self.area.top, c - self.area.left) for r, c in self.area.places())


class _Recalculation:
    def __init__(self, book: Workbook) -> None:
        self.book = book
        found = [(sheet, *item) for sheet in book.sheets.values() for item in sorted(sheet.formulas.items())]
        self.tasks = [_Task(tag, *where, where[2].area) for tag, where in enumerate(found)]
        if sum(task.area.size for task in self.tasks) > _MOST_ARRAY_CELLS:
            raise WarmError(f"{book.package.name} has formulas in more than 5 million cells, which is past the limit.")
        self.reasons: dict[int, str] = {}

    def run(self) -> None:
        for _ in range(_MOST_PASSES):
            self._rewrite()
            self._evaluate()
            unsettled = [self._reconsider(task) for task in self.tasks if not task.kept]
            if not any(unsettled):
                return
        raise WarmError(f"{self.book.package.name} has spilled ranges whose sizes do not settle.")

    def _rewrite(self) -> None:
        spills = {(t.sheet.name, t.place): t.area for t in self.tasks if t.formula.kind != "plain" and not t.failure}
        for task in self.tasks:
            try:
                if not task.kept:
                    self._prepare(task, Resolver(self.book, task.sheet.name, task.place, spills))
            except CannotEvaluateError as reason:
                task.kept = str(reason)

    def _prepare(self, task: _Task, resolver: Resolver) -> None:
        if task.formula.kind in _NOT_FORMULAS:
            raise CannotEvaluateError(_NOT_FORMULAS[task.formula.kind])
        written = tree(task.formula.text)
        task.calls_warm = bool(syntax.warm_calls(written))
        nodes = resolver.resolve(written)
        calls = [call.name for call in syntax.warm_calls(nodes)]
        task.calls_warm = bool(calls)
        if unknown := next((name for name in calls if name not in CATALOGUE), ""):
            advice = Names("function", CATALOGUE).advice(unknown)
            task.failure = CellError("#NAME?", f"There is no function {unknown}. {advice}")
            return
        task.text = Rewriter(self.book, task.sheet.name, task.tag).text(nodes, task.formula.kind == "plain")
        if not embedded.can_parse(task.text):
            raise CannotEvaluateError(UNREADABLE)

    def _scratch(self) -> bytes:
        sheets = {name: dict(sheet.values) for name, sheet in self.book.sheets.items()}
        live = [task for task in self.tasks if not task.kept]
        for task in live:
            sheets[task.sheet.name].update(dict.fromkeys(task.formula.area.places()))
        for task in self.tasks:
            cells = sheets[task.sheet.name]
            for place, down, across in task.cells():
                if task.kept:  # with no saved value it must not count as a blank, which is 0 to a total
                    cells.setdefault(place, CellError("#N/A"))
                elif task.failure:
                    cells[place] = task.failure
                elif place == task.place:
                    cells[place] = Live(f"{_CATCH}({task.tag},{task.text})")
                else:
                    cells[place] = Live(f"{_PART}({task.tag},{down},{across},{a1(task.place)})")
        return scratch.build(self.book, sheets)

    def _evaluate(self) -> None:
        def catch(tag: float, result: Any) -> Cell:
            self.tasks[int(tag)].result = as_grid(result)
            return self.tasks[int(tag)].at(0, 0)

        def part(tag: float, down: float, across: float, first: Cell) -> Cell:
            task = self.tasks[int(tag)]
            return task.at(int(down), int(across)) if task.result else first

        for task in self.tasks:
            task.result = None
        try:
            engine = embedded.Engine(self._scratch())
            engine.register(_CATCH, catch)
            engine.register(_PART, part)
            for name, function in mending.FUNCTIONS.items():
                engine.register(name, function)
            engine.calculate()
        except embedded.FAILURES as error:
            raise WarmError(f"The embedded engine cannot calculate {self.book.package.name}: {error}") from None
        for task in self.tasks:
            value = None if task.kept else task.failure or engine.value(task.sheet.name, *task.place)
            if task.result is None or value == embedded.CIRCULAR:  # some errors stop a formula before it is caught
                task.result = [[value]]
        self.reasons = engine.reasons

    def _reconsider(self, task: _Task) -> bool:
        """Act on what a pass showed of a formula, and say whether that calls for another pass."""
        grid = task.result or [[None]]
        limits = (_ENGINE_LIMITS.get(cell) for row in grid for cell in row if isinstance(cell, CellError))
        wanted = Area.at(task.place, len(grid), len(grid[0]))
        task.kept = next(filter(None, limits), "")
        if task.formula.kind == "plain" and wanted.size > 1 and not task.calls_warm:
            task.kept = task.kept or "gives several values in one cell, where Excel would pick one by position"
        if task.kept:
            task.area = task.formula.area
            return True
        if task.formula.kind != "dynamic" or wanted == task.area:
            return False
        if self._is_blocked(task, wanted):
            task.failure, wanted = _BLOCKED, Area.at(task.place)
        task.area = wanted
        return True

    def _is_blocked(self, task: _Task, wanted: Area) -> bool:
        sheet = task.sheet
        if wanted.bottom > LAST_ROW or wanted.right > LAST_COLUMN:
            return True
        others = [other for other in self.tasks if other.sheet is sheet]
        if any(map(wanted.overlaps, [*sheet.merged, *(other.area for other in others if other is not task)])):
            return True
        spilled = [other.formula.area for other in others if other.formula.kind == "dynamic"]
        return any(at in sheet.values and not any(area.holds(at) for area in spilled) for at in wanted.places())

    def store(self) -> None:
        live = [task for task in self.tasks if not task.kept]
        for task in live:
            for place in task.formula.area.places():
                if not task.area.holds(place):
                    task.sheet.set_value(place, None)
        for task in live:
            task.sheet.set_area(task.place, task.area)
            for place, down, across in task.cells():
                task.sheet.set_value(place, task.at(down, across))

    def report(self) -> Report:
        report = Report()
        for task in self.tasks:
            where = task.sheet.name, str(task.area)
            if task.kept:
                saved = "" if task.place in task.sheet.values else " It has no saved value, so it counts as #N/A."
                report.kept.append(Note(*where, f"It {task.kept}.{saved}"))
            else:
                report.calculated += 1
            if task.calls_warm:
                self._report_warm(task, report)
        return report

    def _report_warm(self, task: _Task, report: Report) -> None:
        grid = [[task.sheet.values.get(task.place)]] if task.kept else task.result or [[None]]
        shown = [[grid[0][0]]] if task.formula.kind == "plain" else grid
        report.warm_cells += not task.kept
        if error := first_error(shown):
            passed_on = (
                "That is its saved value."
                if task.kept
                else "It comes from elsewhere in the formula, or from a cell that it uses."
            )
            reason = error.reason or self.reasons.get(task.tag, passed_on)
            report.errors.append(Note(task.sheet.name, str(task.area), f"{error.code} {reason}"))
        size = Area.at(task.place, len(grid), len(grid[0]))
        if size.bottom > task.area.bottom or size.right > task.area.right:
            reason = f"Its result needs {size}, and only part of it is shown. Enter it as an array formula there."
            report.cut_short.append(Note(task.sheet.name, str(task.area), reason))


def recalculate(book: Workbook) -> Report:
    """Bring a workbook's cached values up to date, and say what failed and what was left as it was."""
    recalculation = _Recalculation(book)
    recalculation.run()
    recalculation.store()
    return recalculation.report()
