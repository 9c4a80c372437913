"""One pass in the embedded engine.

Each formula is wrapped in a function that catches its whole result, so arrays are laid out here and never by the
engine, which would refuse to spill over their own saved values.
"""

from collections.abc import Sequence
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
from warm_xl.spreadsheet.cell_values import Cell, CellError, as_grid
from warm_xl.spreadsheet.model import Workbook

_CATCH, _PART = "WARMXL.CATCH", "WARMXL.PART"
_LIMITS = {
    embedded.CIRCULAR: IN_A_CIRCLE,
    embedded.UNSUPPORTED: "uses something that the engine does not support, or depends on a cell that does",
}


def _scratch(book: Workbook, tasks: Sequence[Task], callers: list[Task], every_call: bool) -> bytes:
    """The file for the engine. `callers` gains the task of each `WARM_` call, at the index that tags the call."""
    texts = {}
    around = Surroundings(book, max((task.area.bottom for task in tasks), default=1))
    for index, task in enumerate(tasks):

        def tag(task: Task = task) -> int:
            callers.append(task)
            return len(callers) - 1

        try:
            if task.is_live:
                rewriter = Rewriter(around, task.sheet.name, index, tag)
                text = rewriter.formula(task.nodes, task.formula.kind != "plain")
                if not embedded.can_parse(text):
                    raise CannotEvaluateError(UNREADABLE)
                if rewriter.has_whole_column and task.formula.kind == "dynamic":
                    text = f'{untrusted_values.DOUBT}({index},"tall",{around.last_row},{text})'
                own = [call for call in rewriter.warm_calls if every_call and "_xlpm." not in call.lower()]
                texts[index] = ",".join([text, *(f"ISERROR({call})" for call in own if call != text)])
        except CannotEvaluateError as reason:
            task.kept, task.area = str(reason), task.formula.area
    sheets = constants(book, tasks)
    for index, text in texts.items():
        task, cells = tasks[index], sheets[tasks[index].sheet.name]
        for place, down, across in task.cells():
            cells[place] = Live(f"{_PART}({index},{down},{across},{a1(task.place)})")
        cells[task.place] = Live(f"{_CATCH}({index},{text})")
    return scratch_copy.build(book, sheets)


def calculate(book: Workbook, tasks: Sequence[Task], every_call: bool = False) -> bool:
    """Calculate the live tasks and, if asked, also the `WARM_` calls in branches that are not taken."""
    doubted: dict[int, str] = {}

    def doubt(index: float, kind: str, subject: str | float, value: Any) -> Any:
        is_doubtful, what = untrusted_values.TESTS[kind]
        if is_doubtful(value, subject):
            doubted[int(index)] = what.format(subject)
        return value

    def catch(index: float, result: Any, *_: Any) -> Cell:
        tasks[int(index)].result = as_grid(result)
        return tasks[int(index)].at(0, 0)

    def part(index: float, down: float, across: float, first: Cell) -> Cell:
        task = tasks[int(index)]
        return task.at(int(down), int(across)) if task.result else first

    callers: list[Task] = []
    try:
        engine = embedded.Engine(_scratch(book, tasks, callers, every_call), book.date1904)
        engine.register(_CATCH, catch)
        engine.register(_PART, part)
        engine.register(untrusted_values.DOUBT, doubt)
        for name, function in helper_functions.functions(book.date1904).items():
            engine.register(name, function)
        engine.calculate()
    except embedded.FAILURES as error:
        raise WarmError(f"The embedded engine cannot calculate {book.path}: {error}") from None
    for tag, task in enumerate(callers):
        task.calls.append(engine.calls.get(tag, []))
    live = [task for task in tasks if task.is_live]
    for task in live:
        value = engine.value(task.sheet.name, *task.place)
        if task.result is None or value == embedded.CIRCULAR:  # some errors stop a formula before it is caught
            task.result = [[value]]
        limits = (_LIMITS.get(cell) for row in task.result for cell in row if isinstance(cell, CellError))
        task.kept = next(filter(None, limits), "")
    for index, reason in doubted.items():
        tasks[index].kept = reason
    return any(task.kept for task in live)
