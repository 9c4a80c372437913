"""Splits a formula into tokens. Nothing is lost, and no text is refused: joined up, the tokens are the formula."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import count, islice
from typing import Literal, NamedTuple, TypeAlias

from warm_xl.spreadsheet.addresses import LAST_COLUMN, LAST_ROW, Area, column_letters, column_number

Kind: TypeAlias = Literal["reference", "name", "table", "function", "number", "text", "error", "space", "symbol"]

_COLUMN, _ROW = r"\$?(?:[A-W]?[A-Z]{1,2}|X[A-E][A-Z]|XF[A-D])", r"\$?[1-9][0-9]{0,6}"
_NAME = r"(?:[^\W\d]|\\)[\w.\\?]*+"
_SHEET = r"(?:'(?:[^']++|'')++'|(?:\[[^\[\]]*+\])?[\w.]*+(?::[\w.]++)?|\#REF)!"
_BRACKETS = r"\[(?:'.|[^\[\]']|\[(?:'.|[^\[\]'])*+\])*+\]"
_OPERANDS: dict[Kind, str] = {
    "reference": rf"(?:{_COLUMN}{_ROW}(?::{_COLUMN}{_ROW})?|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW})(?![\w.(\[!])",
    "function": rf"{_NAME}\(",
    "table": rf"(?:{_NAME})?{_BRACKETS}",
    "name": _NAME,
    "error": r"\#(?:N/A|DIV/0!|[A-Z_]++[!?])",
}
_OTHERS: dict[Kind, str] = {
    "number": r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:E[+-]?[0-9]+)?",
    "text": r'"(?:[^"]++|"")*+"?',
    "space": r"\s+",
    "symbol": r"<[>=]|>=|.",
}
_MOST_KEPT = 2**16
_FLAGS = re.IGNORECASE | re.DOTALL
_ANY = re.compile(
    rf"[(),*/+\-=&^]|(?:{_SHEET})?(?:{'|'.join(_OPERANDS.values())})|{'|'.join(_OTHERS.values())}", _FLAGS
)
_OPERAND = re.compile(f"({_SHEET})?(?:{'|'.join(f'(?P<{kind}>{form})' for kind, form in _OPERANDS.items())})", _FLAGS)
_OTHER = re.compile("|".join(f"(?P<{kind}>{form})" for kind, form in _OTHERS.items()), _FLAGS)
_CORNER = re.compile(r"(?:(\$?)([A-Z]+))?(?:(\$?)([0-9]+))?")
_MOVING_ROW = re.compile(r"(?<![$0-9])[0-9]+")
_FILE_PREFIX = re.compile(r"^(?:_XL(?:FN|WS|UDF)\.)+")


class Reference(NamedTuple):
    """Cells in A1 form. `fixed` says which of the area's four edges have a dollar sign."""

    area: Area
    fixed: tuple[bool, bool, bool, bool]

    def moved(self, down: int, across: int) -> "Reference":
        """The reference in a copy of its formula. It may lie off the sheet."""
        (top, left, bottom, right), fixed = self
        edges = top + down * (not fixed[0]), left + across * (not fixed[1])
        return Reference(Area(*edges, bottom + down * (not fixed[2]), right + across * (not fixed[3])), fixed)

    def filled_down(self, rows: int) -> list[Area]:
        """Its cells in each of so many rows of copies."""
        top, left, bottom, right = self.area
        edges = islice(zip(count(top, not self.fixed[0]), count(bottom, not self.fixed[2])), rows)
        return [Area(a, left, b, right) if a <= b else Area(b, left, a, right) for a, b in edges]

    def wrapped(self) -> "Reference":
        """The same reference, with any edge that lies off the sheet brought in from the other side."""
        edges = zip(self.area, (LAST_ROW, LAST_COLUMN) * 2, strict=True)
        return Reference(Area(*((edge - 1) % last + 1 for edge, last in edges)), self.fixed)

    def with_open_rows(self) -> tuple[str, list[int]]:
        """Its address with %d for each row that moves, and those rows."""
        address = str(self)
        return _MOVING_ROW.sub("%d", address), list(map(int, _MOVING_ROW.findall(address)))

    def __str__(self) -> str:
        top, left, bottom, right = self.area
        if min(self.area) < 1 or max(top, bottom) > LAST_ROW or max(left, right) > LAST_COLUMN:
            return "#REF!"
        edges = str(top), column_letters(left), str(bottom), column_letters(right)
        first_row, first, last_row, last = ["$" * fixed + edge for fixed, edge in zip(self.fixed, edges, strict=True)]
        if (top, bottom) == (1, LAST_ROW):
            return f"{first}:{last}"
        if (left, right) == (1, LAST_COLUMN):
            return f"{first_row}:{last_row}"
        return first + first_row if (first, first_row) == (last, last_row) else f"{first}{first_row}:{last}{last_row}"


class Token(NamedTuple):
    """A piece of a formula.

    `prefix` is the sheet or workbook as written, with its "!". `word` is the rest in upper case: for a function, its
    name alone, though its `text` ends in the opening bracket. TRUE and FALSE are names.
    """

    kind: Kind
    text: str
    word: str
    prefix: str = ""
    reference: Reference | None = None

    @property
    def sheet(self) -> str:
        """The prefix without its quotes: "", "Data", "Jan:Dec" or, for another workbook, "[1]Data"."""
        return self.prefix[1:-2].replace("''", "'") if self.prefix.startswith("'") else self.prefix[:-1]

    @property
    def is_external(self) -> bool:
        """Whether it points into another workbook."""
        return "[" in self.prefix and not self.prefix.startswith("[0]")

    def pointed_at(self, reference: Reference) -> "Token":
        """The token for other cells of the same sheet."""
        return _token(f"{self.prefix}{reference}")


@lru_cache(maxsize=_MOST_KEPT)
def _reference(cells: str) -> Reference:
    first, _, last = cells.partition(":")
    (top, left), (bottom, right) = _corner(first, 1, 1), _corner(last or first, LAST_ROW, LAST_COLUMN)
    if top[0] > bottom[0]:
        top, bottom = bottom, top
    if left[0] > right[0]:
        left, right = right, left
    return Reference(Area(top[0], left[0], bottom[0], right[0]), (top[1], left[1], bottom[1], right[1]))


def _corner(text: str, row: int, column: int) -> tuple[tuple[int, bool], tuple[int, bool]]:
    """A row and a column, each with whether it is fixed. A whole column or row has the ones given."""
    column_sign, letters, row_sign, digits = _CORNER.findall(text)[0]
    return (
        (min(int(digits), LAST_ROW), bool(row_sign)) if digits else (row, True),
        (column_number(letters), bool(column_sign)) if letters else (column, True),
    )


@lru_cache(maxsize=_MOST_KEPT)
def _token(text: str) -> Token:
    match = _OPERAND.fullmatch(text) or _OTHER.match(text)
    kind: Kind = match.lastgroup  # type: ignore[assignment, union-attr]
    prefix = (match and match.re is _OPERAND and match[1]) or ""
    word = text[len(prefix) :].upper()
    if prefix.upper() == "#REF!":  # cells of a sheet that has been deleted
        return Token("error", text, "#REF!")
    if kind == "function":
        word = _FILE_PREFIX.sub("", word[:-1])
    if kind == "reference" and not text[len(prefix) :].isascii():
        kind = "name"
    return Token(kind, text, word, prefix, _reference(word) if kind == "reference" else None)


def tokens(formula: str) -> tuple[Token, ...]:
    """The tokens of a formula without its "=".

    >>> [token.kind for token in tokens("SUM('My data'!B2:B9)*1.1")]
    ['function', 'reference', 'symbol', 'symbol', 'number']
    """
    return tuple(map(_token, _ANY.findall(formula)))


def moved(formula: Iterable[Token], down: int, across: int) -> str:
    """A formula as Excel would copy it to another cell.

    >>> moved(tokens("A1*$B$1"), 2, 0)
    'A3*$B$1'
    """
    return "".join([f"{t.prefix}{t.reference.moved(down, across)}" if t.reference else t.text for t in formula])


def arguments(formula: Sequence[Token]) -> Iterator[tuple[str, int, Token]]:
    """Each token that is a whole argument, after its function's name and its position from 0.

    >>> [(name, position, token.text) for name, position, token in arguments(tokens("SUMIF(A:A, B1+1, C:C)"))]
    [('SUMIF', 0, 'A:A'), ('SUMIF', 2, 'C:C')]
    """
    calls: list[tuple[str, int]] = []
    since: list[Token] | None = None  # the tokens of the present argument, while it has no brackets
    for token in formula:
        if token.kind == "function" or token.text in "({":
            calls.append((token.word, 0))
            since = []
        elif token.text in ",)}" and calls:
            name, position = calls.pop()
            if since and len(since) == 1:
                yield name, position, since[0]
            since = [] if token.text == "," else None
            if token.text == ",":
                calls.append((name, position + 1))
        elif since is not None and token.kind != "space":
            since.append(token)
