"""Writes out what a formula refers to: defined names, table columns and spilled ranges all become plain ranges."""

import re
from collections.abc import Mapping

from warm_xl.calc import references
from warm_xl.calc.references import RANGE, CannotEvaluateError
from warm_xl.spreadsheet.addresses import Area, Place, place_of, quoted
from warm_xl.spreadsheet.formulas import syntax_tree
from warm_xl.spreadsheet.formulas.syntax_tree import Group, Nodes, Token
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile

UNREADABLE = "is a formula that the engine cannot read"
_RELATIVE = re.compile(r"(?<![$A-Z\d])[A-Z\d]|[A-Z]\d", re.IGNORECASE)
_NEEDS_THE_FILE = {"CELL", "INFO", "FORMULATEXT", "ISFORMULA", "SHEET", "SHEETS", "GETPIVOTDATA"}
_REACHES_OUT = {"WEBSERVICE", "DDE", "RTD", "CALL", "STOCKHISTORY", "IMAGE"}
_MOST_NAMES, _DEEPEST_NAME = 2000, 20


def tree(formula: str) -> Nodes:
    """A formula's tree."""
    try:
        return syntax_tree.parse(formula)
    except ValueError:
        raise CannotEvaluateError(UNREADABLE) from None


class Resolver:
    """Resolves the references of one cell. `spills` gives each array's present area, by sheet and first cell."""

    def __init__(self, book: XlsxFile, sheet: str, place: Place, spills: Mapping[tuple[str, Place], Area]) -> None:
        self._book, self._sheet, self._place, self._spills = book, sheet, place, spills
        self._names_met = 0

    def resolve(self, nodes: Nodes, inside: tuple[str, ...] = ()) -> Nodes:
        """The same expression in plain ranges. `inside` lists the names being written out."""
        result: Nodes = []
        for node in nodes:
            if isinstance(node, Group):
                group = node._replace(args=[self.resolve(arg, inside) for arg in node.args])
                self._check(group)
                result.append(self._spill(group.args[0]) if group.name == "ANCHORARRAY" else group)
            elif node.text == "#" and result:
                result.append(self._spill([result.pop()]))
            else:
                result.append(self._reference(node, inside) if node.kind == "Range" else node)
        return result

    def _check(self, group: Group) -> None:
        """Refuse what a scratch copy cannot answer, since it has no formats, hidden rows or links."""
        if group.name in _NEEDS_THE_FILE or (group.name in _REACHES_OUT):
            why = "reaches outside the workbook" if group.name in _REACHES_OUT else "only Excel can answer"
            raise CannotEvaluateError(f"uses {group.name}, which {why}")
        if group.name in ("SUBTOTAL", "AGGREGATE") and any(map(self._has_hidden_rows, group.args)):
            raise CannotEvaluateError("is a subtotal over hidden or filtered rows")

    def _has_hidden_rows(self, arg: Nodes) -> bool:
        sheet = self._book.sheet(references.split(syntax_tree.only(arg, "Range"))[0] or self._sheet)
        if not sheet or syntax_tree.only(arg, "Number"):
            return False
        area = references.area_of(arg)
        return any(area is None or area.top <= row <= area.bottom for row in sheet.hidden_rows)

    def _reference(self, token: Token, inside: tuple[str, ...]) -> Token | Group:
        sheet, rest = references.split(token.text)
        if "|" in rest or ("|" in sheet and not self._book.sheet(sheet)):
            raise CannotEvaluateError("is a link to another program")
        names, key = self._book.names, rest.casefold()
        meaning = names.get(((sheet or self._sheet).casefold(), key), names.get(("", key)))
        if meaning is not None:
            self._names_met += 1
            if key in inside or len(inside) > _DEEPEST_NAME or self._names_met > _MOST_NAMES:
                raise CannotEvaluateError(f"uses the name {rest}, which refers to itself or to too many others")
            nodes = self.resolve(tree(meaning), (*inside, key))
            return nodes[0] if len(nodes) == 1 else Group("", "(", [nodes])
        if "[" in rest or key in self._book.tables:
            found = references.in_table(self._book.tables, rest, self._sheet, self._place)
            return Token(found, "Error" if found.startswith("#") else "Range")
        if not RANGE.fullmatch(rest) and ":" in rest:
            raise CannotEvaluateError(f"refers to {token.text}, which the engine cannot follow")
        if inside and RANGE.fullmatch(rest) and _RELATIVE.search(rest):
            raise CannotEvaluateError(f"uses the name {inside[-1]}, which holds a relative reference")
        return token

    def _spill(self, anchor: Nodes) -> Token:
        name, cell = references.split(syntax_tree.only(anchor, "Range"))
        sheet = self._book.sheet(name or self._sheet)
        if not sheet or ":" in cell or not RANGE.fullmatch(cell):
            raise CannotEvaluateError("refers to a spilled range in a way that the engine cannot follow")
        area = self._spills.get((sheet.name, place_of(cell)))
        return Token(f"{quoted(sheet.name)}!{area}", "Range") if area else Token("#REF!", "Error")
