"""Writes out what a formula refers to: defined names, table columns and spilled ranges all become plain ranges."""

from collections.abc import Mapping

from warm_xl.calc.tasks import CannotEvaluateError
from warm_xl.spreadsheet.addresses import Area, Location, Place, quoted
from warm_xl.spreadsheet.formulas import syntax_tree, table_references
from warm_xl.spreadsheet.formulas.lexer import POINTERS, Token, token_of
from warm_xl.spreadsheet.formulas.syntax_tree import Group, Node, Nodes
from warm_xl.spreadsheet.model import Sheet, Workbook

UNREADABLE = "is a formula that the engine cannot read"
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
    """Resolves the references of one cell. `spills` gives each array's present area, by its first cell."""

    def __init__(self, book: Workbook, sheet: str, place: Place, spills: Mapping[Location, Area]) -> None:
        self._book = book
        self._sheet = sheet
        self._place = place
        self._spills = spills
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
            elif node.text == "|":
                raise CannotEvaluateError("is a link to another program")
            elif node.kind in POINTERS:
                result.append(self._pointer(node, inside))
            else:
                result.append(node)
        return result

    def _check(self, group: Group) -> None:
        """Refuse what a scratch copy cannot answer, since it has no formats, hidden rows or links."""
        if group.name in _REACHES_OUT:
            raise CannotEvaluateError(f"uses {group.name}, which reaches outside the workbook")
        if group.name in _NEEDS_THE_FILE:
            raise CannotEvaluateError(f"uses {group.name}, which only Excel can answer")
        if group.name in ("SUBTOTAL", "AGGREGATE") and any(map(self._has_hidden_rows, group.args)):
            raise CannotEvaluateError("is a subtotal over hidden or filtered rows")

    def _has_hidden_rows(self, arg: Nodes) -> bool:
        reference = syntax_tree.only(arg, "reference")
        sheet = self._sheet_of(reference) if reference else self._book.sheet(self._sheet)
        if not sheet or syntax_tree.only(arg, "number"):
            return False
        area = syntax_tree.area_of(arg)
        if area is None:  # it may work out any range
            return bool(sheet.hidden_rows)
        return any(area.top <= row <= area.bottom for row in sheet.hidden_rows)

    def _sheet_of(self, token: Token) -> Sheet | None:
        return self._book.sheet(token.sheet or self._sheet)

    def _pointer(self, token: Token, inside: tuple[str, ...]) -> Node:
        """A reference, a name or a table's columns, written out."""
        if "[" in token.prefix:
            raise CannotEvaluateError("refers to another workbook")
        if "|" in token.prefix and not self._book.sheet(token.sheet):
            raise CannotEvaluateError("is a link to another program")
        meaning = self._book.defined_name(token.bare, token.sheet or self._sheet)
        if meaning is not None:
            return self._written_out(token.bare, meaning, inside)
        if token.kind == "table" or token.bare.casefold() in self._book.tables:
            try:
                return table_references.as_range(self._book.tables, token.bare, self._sheet, self._place)
            except table_references.TableReferenceError as reason:
                raise CannotEvaluateError(str(reason)) from None
        if inside and token.reference and not all(token.reference.fixed):
            raise CannotEvaluateError(f"uses the name {inside[-1]}, which holds a relative reference")
        return token

    def _written_out(self, name: str, meaning: str, inside: tuple[str, ...]) -> Node:
        self._names_met += 1
        if name.casefold() in inside or len(inside) > _DEEPEST_NAME or self._names_met > _MOST_NAMES:
            raise CannotEvaluateError(f"uses the name {name}, which refers to itself or to too many others")
        nodes = self.resolve(tree(meaning), (*inside, name.casefold()))
        if len(nodes) == 1:
            return nodes[0]
        return Group("", "(", [nodes])

    def _spill(self, anchor: Nodes) -> Token:
        """The cells of the array that starts in a cell."""
        cell = syntax_tree.only(anchor, "reference")
        sheet = self._sheet_of(cell) if cell else None
        if not (cell and cell.reference and sheet) or ":" in cell.bare:
            raise CannotEvaluateError("refers to a spilled range in a way that the engine cannot follow")
        first = cell.reference.area
        area = self._spills.get((sheet.name, (first.top, first.left)))
        if area is None:
            return token_of("#REF!")
        return token_of(f"{quoted(sheet.name)}!{area}")
