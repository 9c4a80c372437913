"""Rewrites a user's formula for the engine, or says why the engine must not be trusted with it.

The rewritten formulas go only into a scratch copy. The user's own are never changed.
"""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from warm_xl.book.calc import references
from warm_xl.book.calc.references import RANGE, CannotEvaluateError
from warm_xl.book.xlsx.addresses import Area, Place, place_of, quoted
from warm_xl.book.xlsx.workbook import Workbook
from warm_xl.book.xlsx.worksheet import Formula
from warm_xl.functions import CATALOGUE, PREFIX
from warm_xl.hosts import embedded

# Excel puts the add-in's path, or _xludf., before a function that it could not find when it saved.
WARM_CALL = re.compile(rf"(?:^|[!.])({PREFIX}\w+)\($", re.IGNORECASE)
_FILE_PREFIX = re.compile(r"^(_xlfn\.|_xlws\.)+", re.IGNORECASE)
_NEEDS_EXCEL = {"CELL", "INFO", "FORMULATEXT", "ISFORMULA", "SHEET", "SHEETS"}
_SKIPS_ROWS = {"SUBTOTAL", "AGGREGATE"}
_RELATIVE = re.compile(r"(?<![$A-Z\d])[A-Z\d]|[A-Z]\d", re.IGNORECASE)
_MOST_TOKENS = 50_000


class Token(NamedTuple):
    text: str
    type: str
    subtype: str = "None"


class Rewritten(NamedTuple):
    """A formula for the engine, and the unknown `WARM_` function in it, if there is one."""

    text: str
    unknown: str


class Rewriter:
    """Rewrites the formula of one cell. `spills` gives the present area of each array, by sheet and first cell."""

    def __init__(self, book: Workbook, sheet: str, place: Place, spills: Mapping[tuple[str, Place], Area]) -> None:
        self._book, self._sheet, self._place, self._spills = book, sheet, place, spills
        self.calls: list[str] = []

    def rewrite(self, formula: Formula, tag: int) -> Rewritten:
        """The formula with names written out, and with `tag` as the first argument of each `WARM_` call."""
        if formula.kind == "data_table":
            raise CannotEvaluateError("is a what-if data table")
        tokens = []
        for token in self._expand(formula.text, ()):
            tokens.append(token)
            if len(tokens) > _MOST_TOKENS:
                raise CannotEvaluateError("is too long once its names are written out")
        self.calls = [
            match[1].upper() for token in tokens if token.type == "Func" and (match := WARM_CALL.search(token.text))
        ]
        text = "".join(self._pieces(self._with_spills(tokens), formula.kind == "plain", tag))
        if formula.kind == "unreadable" or not embedded.can_parse(text):
            raise CannotEvaluateError("is a formula that the engine cannot read")
        return Rewritten(text, next((name for name in self.calls if name not in CATALOGUE), ""))

    def _expand(self, formula: str, inside: tuple[str, ...]) -> Iterator[Token]:
        """The tokens, with each defined name replaced by what it stands for."""
        try:
            tokens = [Token(*token) for token in embedded.tokens(formula) if token[1] != "Whitespace"]
        except ValueError:
            raise CannotEvaluateError("is a formula that the engine cannot read") from None
        for token in tokens:
            if token.subtype != "Range":
                yield token
                continue
            sheet, rest = references.split(token.text)
            names, key = self._book.names, rest.casefold()
            meaning = names.get(((sheet or self._sheet).casefold(), key), names.get(("", key)))
            if meaning is None:
                if inside and RANGE.fullmatch(rest) and _RELATIVE.search(rest):
                    raise CannotEvaluateError(f"uses the name {inside[-1]}, which holds a relative reference")
                is_table = "[" in rest or key in self._book.tables
                yield (
                    token._replace(text=references.in_table(self._book, rest, self._sheet, self._place))
                    if is_table
                    else token
                )
            elif key in inside or len(inside) > 50:
                raise CannotEvaluateError(f"uses the name {rest}, which refers to itself")
            else:
                parts = [*self._expand(meaning, (*inside, key))]
                yield from (
                    parts if len(parts) == 1 else [Token("(", "Paren", "Open"), *parts, Token(")", "Paren", "Close")]
                )

    def _with_spills(self, tokens: list[Token]) -> list[Token]:
        """The tokens, with each reference to a spilled array (A1# or ANCHORARRAY(A1)) as its present range."""
        result: list[Token] = []
        for token in tokens:
            if token.text == "#" and result and result[-1].subtype == "Range":
                result.append(self._spill(result.pop()))
            elif token.text == ")" and len(result) > 1 and _name(result[-2]) == "ANCHORARRAY":
                result[-2:] = [self._spill(result[-1])]
            else:
                result.append(token)
        return result

    def _spill(self, anchor: Token) -> Token:
        name, cell = references.split(anchor.text)
        sheet = self._book.sheet(name or self._sheet)
        if not sheet or ":" in cell or not RANGE.fullmatch(cell):
            raise CannotEvaluateError("refers to a spilled range in a way that the engine cannot follow")
        area = self._spills.get((sheet.name, place_of(cell)))
        return anchor._replace(text=f"{quoted(sheet.name)}!{area}") if area else Token("#REF!", "Operand", "Error")

    def _pieces(self, tokens: list[Token], plain: bool, tag: int) -> Iterator[str]:
        opened: list[str] = []  # a function's name, "(" or "{" for each bracket that is open
        edge = Token("", "")
        for before, token, after in zip([edge, *tokens], tokens, [*tokens[1:], edge], strict=False):
            ends_argument = token.subtype == "Arg" or token.subtype == "Close"
            follows_gap = before.subtype == "Arg" or (before.subtype == "Open" and token.subtype == "Arg")
            if opened and opened[-1] in CATALOGUE and ends_argument and follows_gap:
                yield '""'  # the engine would pass 0 for an argument that is left out
            if (token.text == "," and opened[-1:] in ([], ["("])) or (token.type == "OpInfix" and token.text.isspace()):
                raise CannotEvaluateError("uses a union or an intersection of ranges")
            if token.subtype == "Open":
                opened.append(_name(token) if token.type == "Func" else token.text)
                yield self._function(token, after, tag) if token.type == "Func" else token.text
            elif token.subtype == "Range":
                alone = plain and set(opened) <= {"("} and not {before.text, after.text} & {":", "@"}
                yield self._range(token.text, alone, opened)
            else:
                if token.subtype == "Close" and opened:
                    opened.pop()
                yield token.text

    def _function(self, token: Token, after: Token, tag: int) -> str:
        name = _name(token)
        if name.startswith(PREFIX):
            return f"{name}({tag}" + ("" if after.subtype == "Close" else ",")
        if name == "SINGLE":
            return "@("
        if not name.startswith("_XLPM.") and (name in _NEEDS_EXCEL or not embedded.has_function(name)):
            raise CannotEvaluateError(f"uses {name}, which the engine does not have")
        return token.text

    def _range(self, reference: str, alone: bool, opened: list[str]) -> str:
        sheet, cells = references.split(reference)
        if not RANGE.fullmatch(cells):
            if ":" in cells:
                raise CannotEvaluateError(f"refers to {reference}, which the engine cannot follow")
            return reference
        if ":" in sheet:
            return references.across_sheets(self._book, sheet, cells)
        if _SKIPS_ROWS.intersection(opened):
            self._check_no_hidden_rows(sheet, cells)
        # Outside any function, an ordinary formula takes from a range the one cell in its own row or column.
        return f"@{reference}" if alone and ":" in cells else reference

    def _check_no_hidden_rows(self, name: str, cells: str) -> None:
        sheet, area = self._book.sheet(name or self._sheet), Area.parse(cells)
        if sheet and any(area.top <= row <= area.bottom for row in sheet.hidden_rows):
            raise CannotEvaluateError("is a subtotal over hidden or filtered rows")


def _name(token: Token) -> str:
    """The function that a token opens, without the prefixes that files put before names."""
    if (token.type, token.subtype) != ("Func", "Open"):
        return ""
    match = WARM_CALL.search(token.text)
    return (match[1] if match else _FILE_PREFIX.sub("", token.text[:-1])).upper()
