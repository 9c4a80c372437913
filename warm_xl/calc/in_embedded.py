"""One pass in the embedded engine.

The engine would refuse to spill an array over its own saved values, so arrays are laid out here. Each formula is
wrapped in CATCH, which takes its whole result, and each other cell of its array holds a PART, which gives one value.
"""

from collections.abc import Sequence
from functools import partial
from itertools import chain
from typing import Any

from warm_xl.calc import scratch_copy
from warm_xl.calc.resolving import UNREADABLE
from warm_xl.calc.tasks import IN_A_CIRCLE, CannotEvaluateError, Task, constants
from warm_xl.calc.workarounds import helper_functions, untrusted_values
from warm_xl.calc.workarounds.rewriting import Rewriter, Surroundings
from warm_xl.errors import WarmError
from warm_xl.hosts import embedded
from warm_xl.spreadsheet.addresses import a1
from warm_xl.spreadsheet.cell_text import Live
from warm_xl.spreadsheet.cell_values import Cell, CellError, Grid, as_grid
from warm_xl.spreadsheet.model import Workbook

_CATCH = "WARMXL.CATCH"
_PART = "WARMXL.PART"
_ENGINE_LIMITS = {
    embedded.CIRCULAR: IN_A_CIRCLE,
    embedded.UNSUPPORTED: "uses something that the engine does not support, or depends on a cell that does",
}


def calculate(book: Workbook, tasks: Sequence[Task], every_call: bool = False) -> bool:
    """Calculate the live tasks and, if asked, also the `WARM_` calls in branches that are not taken.

    This is a `Host`: True means that a task has turned out to be kept, after others may have used its result.
    """
    return _Pass(book, tasks, every_call).run()


class _Pass:
    """The scratch formulas name a task by its index in `tasks`, and a `WARM_` call by its tag."""

    def __init__(self, book: Workbook, tasks: Sequence[Task], every_call: bool) -> None:
        self._book = book
        self._tasks = tasks
        self._every_call = every_call
        self._surroundings = Surroundings(book, max((task.area.bottom for task in tasks), default=1))
        self._callers: list[Task] = []  # by tag
        self._doubts: dict[int, str] = {}  # by index, why a result is not to be trusted

    def run(self) -> bool:
        engine = self._calculated_engine()
        for tag, task in enumerate(self._callers):
            task.calls.append(engine.calls.get(tag, []))
        live = [task for task in self._tasks if task.is_live]
        for task in live:
            value = engine.value(task.sheet.name, *task.place)
            if task.result is None or value == embedded.CIRCULAR:  # some errors stop a formula before it is caught
                task.result = [[value]]
            task.kept = _limit_met(task.result)
        for index, reason in self._doubts.items():
            self._tasks[index].kept = reason
        return any(task.kept for task in live)

    def _calculated_engine(self) -> embedded.Engine:
        date1904 = self._book.date1904
        try:
            engine = embedded.Engine(self._scratch_file(), date1904)
            engine.register(_CATCH, self._catch)
            engine.register(_PART, self._part)
            engine.register(untrusted_values.DOUBT, self._doubt)
            for name, function in helper_functions.functions(date1904).items():
                engine.register(name, function)
            engine.calculate()
        except embedded.FAILURES as error:
            raise WarmError(f"The embedded engine cannot calculate {self._book.path}: {error}") from None
        return engine

    def _scratch_file(self) -> bytes:
        """The file for the engine. A task that cannot be rewritten for it is kept."""
        texts = {}
        for index, task in enumerate(self._tasks):
            if not task.is_live:
                continue
            try:
                texts[index] = self._rewritten(index, task)
            except CannotEvaluateError as reason:
                task.kept = str(reason)
                task.area = task.formula.area

        sheets = constants(self._book, self._tasks)
        for index, text in texts.items():
            task = self._tasks[index]
            cells = sheets[task.sheet.name]
            for place, down, across in task.cells():  # a part names the first cell, so as to be calculated after it
                cells[place] = Live(f"{_PART}({index},{down},{across},{a1(task.place)})")
            cells[task.place] = Live(f"{_CATCH}({index},{text})")
        return scratch_copy.build(self._book, sheets)

    def _rewritten(self, index: int, task: Task) -> str:
        """What a task's CATCH is given: its formula, and then any calls that are to be evaluated in any case."""
        rewriter = Rewriter(self._surroundings, task.sheet.name, index, partial(self._next_tag, task))
        text = rewriter.formula(task.nodes, is_array=task.formula.kind != "plain")
        if not embedded.can_parse(text):
            raise CannotEvaluateError(UNREADABLE)
        if rewriter.has_whole_column and task.formula.kind == "dynamic":
            text = untrusted_values.watched(index, "tall", self._surroundings.last_row, text)
        arguments = [text]
        if self._every_call:
            for call in rewriter.warm_calls:
                uses_variable = "_xlpm." in call.lower()  # which means nothing outside its LET or LAMBDA
                if call != text and not uses_variable:
                    arguments.append(f"ISERROR({call})")
        return ",".join(arguments)

    def _next_tag(self, task: Task) -> int:
        self._callers.append(task)
        return len(self._callers) - 1

    def _catch(self, index: float, result: Any, *_: Any) -> Cell:
        task = self._tasks[int(index)]
        task.result = as_grid(result)
        return task.at(0, 0)

    def _part(self, index: float, down: float, across: float, first_cell: Cell) -> Cell:
        task = self._tasks[int(index)]
        return task.at(int(down), int(across)) if task.result else first_cell

    def _doubt(self, index: float, kind: str, subject: str | float, value: Any) -> Any:
        test = untrusted_values.TESTS[kind]
        if test.is_doubtful(value, subject):
            self._doubts[int(index)] = test.reason.format(subject)
        return value


def _limit_met(result: Grid) -> str:
    """Why the engine could not evaluate a formula, if its result shows that it could not."""
    for cell in chain.from_iterable(result):
        if isinstance(cell, CellError) and cell in _ENGINE_LIMITS:
            return _ENGINE_LIMITS[cell]
    return ""
