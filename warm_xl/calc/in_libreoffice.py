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
from warm_xl.spreadsheet.cell_values import Cell, CellError
from warm_xl.spreadsheet.formulas import PREFIX, syntax_tree
from warm_xl.spreadsheet.formulas.lexer import Token, token_of
from warm_xl.spreadsheet.formulas.syntax_tree import Group, Node
from warm_xl.spreadsheet.model import Workbook, unused_name
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile
from warm_xl.version import __version__

_CIRCULAR = (522, 523)  # LibreOffice's numbers for these errors


def _text(task: Task) -> str:
    """A task's formula with plain `WARM_` names, in which every reference names its sheet."""

    def plain(node: Node) -> Node:
        if syntax_tree.is_warm_call(node):
            args = node.args if node.args == [[]] else [arg or [token_of('""')] for arg in node.args]
            return Group(node.name, f"{node.name}(", args)
        if isinstance(node, Token) and node.reference and not node.prefix:
            return token_of(f"{quoted(task.sheet.name)}!{node.text}")
        return node

    return syntax_tree.unparse(syntax_tree.mapped(task.nodes, plain))


def _own_functions(task: Task) -> list[Group]:
    return [
        group
        for group in syntax_tree.groups(task.nodes)
        if group.name and not group.name.startswith((PREFIX, "_XLPM."))
    ]


def _ask(
    office: Throwaway, book: Workbook, tasks: Sequence[Task], questions: list[str]
) -> tuple[Workbook, dict[str, Cell]]:
    """The calculated scratch copy, and the answer to each question."""
    sheets = constants(book, tasks)
    for task in tasks:
        if task.is_live:
            is_plain = task.formula.kind == "plain"
            sheets[task.sheet.name][task.place] = (
                Live(_text(task)) if is_plain else LiveArray.over(task.area, _text(task))
            )
    extra = unused_name("warm-xl", book.sheets)
    sheets[extra] = {(row, 1): LiveArray.over(Area.at((row, 1)), text) for row, text in enumerate(questions, 1)}
    result = XlsxFile(office.recalculated(scratch_copy.build(book, sheets)), "LibreOffice's result")
    return result, {text: result.sheets[extra].values.get((row, 1)) for row, text in enumerate(questions, 1)}


def _size(task: Task) -> list[str]:
    return [f"ROWS({_text(task)})", f"COLUMNS({_text(task)})"] if task.formula.kind == "dynamic" else []


def _state(task: Task) -> str:
    return f"_xlfn.ORG.OPENOFFICE.ERRORTYPE({quoted(task.sheet.name)}!{a1(task.place)})"


def calculate(office: Throwaway, book: Workbook, tasks: Sequence[Task]) -> bool:
    """Calculate the live tasks."""
    live = [task for task in tasks if task.is_live]
    for task in live:
        if not all(group.opener[:-1].replace(".", "").replace("_", "").isalnum() for group in _own_functions(task)):
            task.kept = "calls a function in another workbook"
    live = [task for task in live if task.is_live]
    known = {group.name: f"{group.opener}1)" for task in live for group in _own_functions(task)}
    questions = ["WARM_VERSION()", *known.values(), *(text for task in live for text in (_state(task), *_size(task)))]
    result, answers = _ask(office, book, tasks, questions)
    if answers["WARM_VERSION()"] != __version__:
        raise WarmError(
            "LibreOffice could not load the WARM_ functions. It needs its Python support (python3-uno on Linux)."
        )
    for task in live:
        if unknown := [
            group.name for group in _own_functions(task) if answers[known[group.name]] == CellError("#NAME?")
        ]:
            task.kept = f"uses {unknown[0]}, which this LibreOffice does not have"
        elif answers[_state(task)] in _CIRCULAR:
            task.kept = IN_A_CIRCLE
        size = [answers[question] for question in _size(task)]
        area = task.area
        if size:  # a result that is one error has no size
            area = Area.at(task.place, *(int(length) if isinstance(length, float) else 1 for length in size))
        values = result.sheets[task.sheet.name].values
        task.result = [
            [
                values.get((row, column), "") if task.area.holds((row, column)) else CellError("#N/A")
                for column in range(area.left, area.right + 1)
            ]
            for row in range(area.top, area.bottom + 1)
        ]
    return any(task.kept for task in live)
