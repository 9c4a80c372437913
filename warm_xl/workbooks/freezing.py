"""Turns `WARM_` calls into values, for a reader who has no Python, and records what they were."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from functools import partial

from lxml import etree

from warm_xl.calc import cell_notes, in_embedded
from warm_xl.calc.recalculation import recalculate
from warm_xl.calc.tasks import Task
from warm_xl.calc.workarounds import argument_kinds
from warm_xl.core import editions
from warm_xl.core.editions.edition import Edition
from warm_xl.core.plumbing import options
from warm_xl.errors import WarmError
from warm_xl.functions.arguments import Options
from warm_xl.hosts.embedded import Evaluation
from warm_xl.hosts.excel.vba import ADD_IN_NAME
from warm_xl.spreadsheet.addresses import LAST_ROW
from warm_xl.spreadsheet.cell_values import CellError, as_grid, literal
from warm_xl.spreadsheet.formulas import syntax_tree
from warm_xl.spreadsheet.formulas.lexer import Token
from warm_xl.spreadsheet.formulas.syntax_tree import Node, Nodes
from warm_xl.spreadsheet.patching import workbook_edits
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile, column_formulas
from warm_xl.version import __version__

_LONGEST_FORMULA = 8192  # Excel's limit
_MOST_LISTED = 50
_SPILL_REFERENCE = re.compile(r"ANCHORARRAY\(|\w#", re.IGNORECASE)


def _refuse(book: XlsxFile, why: str, notes: Sequence[object]) -> None:
    if notes:
        more = [f"and {len(notes) - _MOST_LISTED} more"] * (len(notes) > _MOST_LISTED)
        listed = "".join(f"\n  {note}" for note in [*notes[:_MOST_LISTED], *more])
        raise WarmError(f"{book.package.name} cannot be frozen: {why}{listed}")


def _formulas_outside_cells(book: XlsxFile) -> Iterator[tuple[str, str]]:
    """Where each name, conditional format and validation is, and its formula."""
    for (_, name), meaning in book.names.items():
        yield f"the name {name}", meaning
    for sheet in book.sheets:
        for rule in book.editor(sheet).rule_formulas():
            yield f"a conditional format or a validation on {sheet}", rule.text or ""


def _constant(evaluations: list[Evaluation]) -> str | None:
    """What a call can be replaced with, if it has one result that a formula can hold."""
    if not evaluations:
        return None
    result = evaluations[0].result
    if any(one.result != result for one in evaluations):
        return None
    text = literal(result)
    return f"({text})" if text.startswith("-") else text


def _without_calls(nodes: Nodes, task: Task) -> str | None:
    """A formula with each `WARM_` call replaced by its result, if each can be."""
    areas = [
        syntax_tree.area_of([node]) for group in syntax_tree.groups(task.nodes) for arg in group.args for node in arg
    ]
    if any(area and area.bottom == LAST_ROW for area in areas) and argument_kinds.may_be_array(
        list(syntax_tree.warm_calls(task.nodes))
    ):
        return None  # its array is only as long as the data, and would not fit the whole columns beside it
    if len(task.calls) != len(syntax_tree.warm_calls(nodes)):  # some stand in a part that never reached the engine
        return None
    constants = {
        id(call): _constant(seen) for call, seen in zip(syntax_tree.warm_calls(nodes), task.calls, strict=True)
    }
    used: list[str | None] = []

    def replace(node: Node) -> Node:
        if syntax_tree.is_warm_call(node):
            used.append(constants[id(node)])
            return Token("text", used[-1] or "", "")  # any kind will do, as the tree is only written out
        return node

    text = syntax_tree.unparse(syntax_tree.mapped(nodes, replace))
    return text if None not in used and len(text) < _LONGEST_FORMULA else None


def _freeze(book: XlsxFile, task: Task, spills_are_used: bool) -> str:
    """Freeze one formula, and return the formula that is left, if any."""
    nodes = syntax_tree.parse(task.formula.text)
    is_one_call = len(nodes) == 1 and syntax_tree.is_warm_call(nodes[0])
    must_spill = task.formula.kind == "dynamic" and task.area.size > 1 and spills_are_used
    left = None if is_one_call and not must_spill else _without_calls(nodes, task)
    if left is None and must_spill:
        raise WarmError(
            f"{task.sheet.name}!{task.area} is too large to stay a spilled range, and the workbook refers to spilled "
            "ranges with #. Refer to them as plain ranges, and freeze it again."
        )
    if left is None:
        book.editor(task.sheet.name).remove_formula(task.place)
        return ""
    book.editor(task.sheet.name).set_formula(task.place, left)
    return f"={left}"


def _settings(task: Task) -> tuple[str, str]:
    """The editions and the options that a formula's calls were given."""
    names: dict[str, None] = {}
    texts: dict[str, None] = {}
    for function, arguments, _ in (one for call in task.calls for one in call):
        given: list[list[tuple[tuple[str, object], ...]]] = []
        for arg, argument in zip(function.args, arguments, strict=False):
            cells = (
                [cell for row in arg.read(as_grid(argument)) for cell in row]
                if arg.name == "edition" or isinstance(arg, Options)
                else []
            )
            if arg.name == "edition":
                names |= dict.fromkeys(filter(None, map(_edition_name, cells)))
            elif cells:
                given.append([cell for cell in cells if not isinstance(cell, CellError)])
        texts |= dict.fromkeys(_merged(given))
    return ", ".join(names), " | ".join(filter(None, texts))


def _edition_name(cell: object) -> str | None:
    return cell.name if isinstance(cell, Edition) else editions.NAMES.find(cell)


def _merged(given: list[list[tuple[tuple[str, object], ...]]]) -> Iterator[str]:
    """The options in force for each result, where a later argument overrides an earlier one."""
    for index in range(max(map(len, given), default=0)):
        pairs = dict(pair for cells in given if cells for pair in cells[index % len(cells)])
        yield "; ".join(f"{key}={options.as_text(value)}" for key, value in pairs.items())


def _row(book: XlsxFile, task: Task, spills_are_used: bool) -> list[str | float]:
    written, value = f"={task.formula.text}", task.at(0, 0)
    shown = value if isinstance(value, float | str) else literal(value)
    edition, given = _settings(task)
    left = _freeze(book, task, spills_are_used)
    return [task.sheet.name, str(task.area), written, edition, given or "defaults" * bool(edition), shown, left]


def _forget_column_formulas(book: XlsxFile) -> None:
    """Stop Excel's tables from filling new rows with calls."""
    for part in book.table_parts():
        table = book.package.xml(part)
        formulas = [formula for formula in column_formulas(table) if syntax_tree.mentions_warm(formula.text or "")]
        for formula in formulas:
            if etree.QName(formula).localname == "totalsRowFormula":
                formula.getparent().attrib.pop("totalsRowFunction", None)
            formula.getparent().remove(formula)
        if formulas:
            book.package.put_xml(part, table)


def freeze(book: XlsxFile) -> tuple[list[Task], list[str]]:
    """Freeze a workbook. Returns its formulas as they were calculated, and anything else that the user should know."""
    workbook_edits.check_unsigned(book)
    outside = list(_formulas_outside_cells(book))
    in_rules = dict.fromkeys(where for where, formula in outside if syntax_tree.mentions_warm(formula))
    _refuse(book, "WARM_ is called outside a cell. Move each call into a cell, and refer to that.", list(in_rules))
    tasks = recalculate(book, partial(in_embedded.calculate, every_call=True))
    warm = [task for task in tasks if task.calls_warm]
    _refuse(book, "these WARM_ cells could not be recalculated.", cell_notes.kept(warm))
    _refuse(book, "these WARM_ cells end in an error.", cell_notes.errors(warm))
    formulas = [*(task.formula.text for task in tasks), *(formula for _, formula in outside)]
    spills_are_used = any(map(_SPILL_REFERENCE.search, formulas))
    kept = cell_notes.kept(tasks)
    about = [
        ["Frozen WARM_ formulas"],
        [f"Calculated by warm-xl {__version__} on {date.today().isoformat()}."],
        ["These values no longer follow their inputs. To change one, edit the original workbook and freeze it again."],
    ]
    header = ["Sheet", "Cells", "Formula", "Edition", "Options", "First value", "Formula now, if any"]
    frozen: workbook_edits.Rows = [header, *(_row(book, task, spills_are_used) for task in warm)]
    left: workbook_edits.Rows = [
        ["Not recalculated here. These keep their saved values until Excel opens the file."],
        *kept,
    ]
    workbook_edits.add_record(book, workbook_edits.FREEZE_RECORD, [about, frozen, left], [18, 11, 70, 10, 44, 14, 40])
    if kept:
        workbook_edits.calculate_on_opening(book)
    _forget_column_formulas(book)
    workbook_edits.drop_calculation_order(book)
    linked = workbook_edits.drop_link_to(book, ADD_IN_NAME)
    return tasks, [
        "An unused link to the add-in remains. In Excel, Data > Edit Links > Break Link removes it."
    ] * linked
