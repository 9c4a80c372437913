"""One pass in a real LibreOffice.

It never sees the user's file, only a scratch copy of the values and formulas, so no macro or link can run. An extra
sheet asks it which functions it has, how large each array is, and which errors are circular references.
"""

from collections.abc import Sequence

from warm_xl.calc import scratch_copy
from warm_xl.calc.scratch_copy import LiveArray
from warm_xl.calc.tasks import IN_A_CIRCLE, Task, constants
from warm_xl.errors import WarmError
from warm_xl.hosts.libreoffice.office import Throwaway
from warm_xl.spreadsheet.addresses import Area, a1, quoted
from warm_xl.spreadsheet.cell_text import Live
from warm_xl.spreadsheet.cell_values import Cell, CellError, Grid
from warm_xl.spreadsheet.formulas import PREFIX, syntax_tree
from warm_xl.spreadsheet.formulas.lexer import Token, token_of
from warm_xl.spreadsheet.formulas.syntax_tree import Group, Node
from warm_xl.spreadsheet.model import Workbook, unused_name
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile
from warm_xl.version import __version__

_CIRCULAR = (522, 523)  # LibreOffice's numbers for these errors
_VERSION_QUESTION = "WARM_VERSION()"


def calculate(office: Throwaway, book: Workbook, tasks: Sequence[Task]) -> bool:
    """Calculate the live tasks. With its first argument given, this is a `Host`."""
    for task in tasks:
        if task.is_live and any(map(_is_in_another_workbook, _builtin_calls(task))):
            task.kept = "calls a function in another workbook"
    live = [task for task in tasks if task.is_live]

    trial_calls = {}  # by function: a call that gives #NAME? if LibreOffice lacks it
    task_questions = []
    for task in live:
        for call in _builtin_calls(task):
            trial_calls[call.name] = f"{call.opener}1)"
        task_questions += [_error_question(task), *_size_questions(task)]
    calculated, answers = _ask(office, book, tasks, [_VERSION_QUESTION, *trial_calls.values(), *task_questions])
    if answers[_VERSION_QUESTION] != __version__:
        raise WarmError(
            "LibreOffice could not load the WARM_ functions. It needs its Python support (python3-uno on Linux)."
        )

    lacking = {name for name, trial in trial_calls.items() if answers[trial] == CellError("#NAME?")}
    for task in live:
        unknown = [call.name for call in _builtin_calls(task) if call.name in lacking]
        if unknown:
            task.kept = f"uses {unknown[0]}, which this LibreOffice does not have"
        elif answers[_error_question(task)] in _CIRCULAR:
            task.kept = IN_A_CIRCLE
        task.result = _result(task, _result_area(task, answers), calculated)
    return any(task.kept for task in live)


def _builtin_calls(task: Task) -> list[Group]:
    """Its calls, but for those to `WARM_` functions and to the variables of LET and LAMBDA."""
    groups = syntax_tree.groups(task.nodes)
    return [group for group in groups if group.name and not group.name.startswith((PREFIX, "_XLPM."))]


def _is_in_another_workbook(call: Group) -> bool:
    """Whether something such as [1]! stands before a function's name."""
    name = call.opener.removesuffix("(")
    return not name.replace(".", "").replace("_", "").isalnum()


def _formula_text(task: Task) -> str:
    """A task's formula with plain `WARM_` names. Every reference names its sheet, so that questions can quote it."""

    def plain(node: Node) -> Node:
        if syntax_tree.is_warm_call(node):
            args = node.args
            if args != [[]]:
                args = [arg or [token_of('""')] for arg in args]
            return Group(node.name, f"{node.name}(", args)
        if isinstance(node, Token) and node.reference and not node.prefix:
            return token_of(f"{quoted(task.sheet.name)}!{node.text}")
        return node

    return syntax_tree.unparse(syntax_tree.mapped(task.nodes, plain))


def _error_question(task: Task) -> str:
    return f"_xlfn.ORG.OPENOFFICE.ERRORTYPE({quoted(task.sheet.name)}!{a1(task.place)})"


def _size_questions(task: Task) -> list[str]:
    if task.formula.kind != "dynamic":
        return []
    text = _formula_text(task)
    return [f"ROWS({text})", f"COLUMNS({text})"]


def _ask(
    office: Throwaway, book: Workbook, tasks: Sequence[Task], questions: list[str]
) -> tuple[Workbook, dict[str, Cell]]:
    """The calculated scratch copy, and the answer to each question, which is a formula."""
    sheets = constants(book, tasks)
    for task in tasks:
        if not task.is_live:
            continue
        cells = sheets[task.sheet.name]
        if task.formula.kind == "plain":
            cells[task.place] = Live(_formula_text(task))
        else:
            cells[task.place] = LiveArray.over(task.area, _formula_text(task))

    question_sheet = unused_name("warm-xl", book.sheets)
    asked = {(row, 1): question for row, question in enumerate(questions, 1)}
    sheets[question_sheet] = {place: LiveArray.over(Area.at(place), question) for place, question in asked.items()}
    calculated = XlsxFile(office.recalculated(scratch_copy.build(book, sheets)), "LibreOffice's result")
    answers = calculated.sheets[question_sheet].values
    return calculated, {question: answers.get(place) for place, question in asked.items()}


def _result_area(task: Task, answers: dict[str, Cell]) -> Area:
    """The cells that a task's result needs."""
    lengths = []
    for question in _size_questions(task):
        answer = answers[question]
        lengths.append(int(answer) if isinstance(answer, float) else 1)  # a result that is one error has no size
    return Area.at(task.place, *lengths) if lengths else task.area


def _result(task: Task, area: Area, calculated: Workbook) -> Grid:
    """A result of the right size. Past the cells that the task had in this pass, it is #N/A until the next."""
    values = calculated.sheets[task.sheet.name].values
    rows = []
    for row in range(area.top, area.bottom + 1):
        cells: list[Cell] = []
        for column in range(area.left, area.right + 1):
            if task.area.holds((row, column)):
                cells.append(values.get((row, column), ""))
            else:
                cells.append(CellError("#N/A"))
        rows.append(cells)
    return rows
