"""Points a workbook's calls at its own functions, where Excel saved them as calls to the add-in or to nothing."""

import re
from collections.abc import Iterable

from warm_xl.functions import PREFIX
from warm_xl.hosts.excel.vba import ADD_IN_NAME
from warm_xl.spreadsheet.formulas import syntax_tree
from warm_xl.spreadsheet.formulas.syntax_tree import Group, Token
from warm_xl.spreadsheet.package import Element
from warm_xl.spreadsheet.patching import workbook_edits
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile, column_formulas

_LINKED_CALL = re.compile(rf"[!.]{PREFIX}\w+\(", re.IGNORECASE)


def unlink(book: XlsxFile) -> None:
    """Make each call bare: in cells, names, tables, conditional formats and validations.

    A formula that cannot be read is a ValueError.
    """
    for sheet in book.sheets.values():
        for place, formula in sheet.formulas.items():
            if formula.kind != "unreadable" and _LINKED_CALL.search(formula.text):
                sheet.set_formula(place, _bare(formula.text))
        if _make_bare(sheet.rule_formulas()):
            sheet.changed = True
        for part in book.package.related(sheet.part, "table"):
            table = book.package.xml(part)
            if _make_bare(column_formulas(table)):
                book.package.put_xml(part, table)
    if _make_bare(book.root.iterfind("{*}definedNames/{*}definedName")):
        book.package.put_xml(book.part, book.root)
    unreadable = [f.text for sheet in book.sheets.values() for f in sheet.formulas.values() if f.kind == "unreadable"]
    if not any(map(_LINKED_CALL.search, unreadable)):  # such a formula still needs the link
        workbook_edits.drop_link_to(book, ADD_IN_NAME)


def _make_bare(formulas: Iterable[Element]) -> bool:
    """Rewrite the elements that hold a linked call, and say whether there were any."""
    linked = [formula for formula in formulas if _LINKED_CALL.search(formula.text or "")]
    for formula in linked:
        formula.text = _bare(formula.text.removeprefix("="))
    return bool(linked)


def _bare(formula: str) -> str:
    def without_link(node: Token | Group) -> Token | Group:
        return node._replace(opener=f"{node.name}(") if syntax_tree.is_warm_call(node) else node

    return syntax_tree.unparse(syntax_tree.mapped(syntax_tree.parse(formula), without_link))
