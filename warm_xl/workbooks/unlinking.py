"""Points a workbook's calls at its own functions, where Excel saved them as calls to the add-in or to nothing."""

import re
from collections.abc import Iterable

from warm_xl.hosts.excel.vba import ADD_IN_NAME
from warm_xl.spreadsheet.formulas import PREFIX, syntax_tree
from warm_xl.spreadsheet.formulas.syntax_tree import Node
from warm_xl.spreadsheet.package import Element
from warm_xl.spreadsheet.patching import workbook_edits
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile, column_formulas

_LINKED_CALL = re.compile(rf"[!.]{PREFIX}\w+\(", re.IGNORECASE)


def unlink(book: XlsxFile) -> None:
    """Make each call bare: in cells, names, tables, conditional formats and validations.

    A formula that cannot be read is a ValueError.
    """
    for sheet in book.sheets.values():
        editor = book.editor(sheet.name)
        for place, formula in sheet.formulas.items():
            if _LINKED_CALL.search(formula):
                editor.set_formula(place, _bare(formula))
        if _make_bare(editor.rule_formulas()):
            editor.changed = True
    for part in book.table_parts():
        table = book.package.xml(part)
        if _make_bare(column_formulas(table)):
            book.package.put_xml(part, table)
    if _make_bare(book.root.iterfind("{*}definedNames/{*}definedName")):
        book.package.put_xml(book.part, book.root)
    workbook_edits.drop_link_to(book, ADD_IN_NAME)


def _make_bare(formulas: Iterable[Element]) -> bool:
    """Rewrite the elements that hold a linked call, and say whether there were any."""
    linked = [formula for formula in formulas if _LINKED_CALL.search(formula.text or "")]
    for formula in linked:
        formula.text = _bare(formula.text.removeprefix("="))
    return bool(linked)


def _bare(formula: str) -> str:
    def without_link(node: Node) -> Node:
        if syntax_tree.is_warm_call(node):
            return node._replace(opener=f"{node.name}(")
        return node

    return syntax_tree.unparse(syntax_tree.mapped(syntax_tree.parse(formula), without_link))
