"""Splits a formula into tokens. Nothing is lost, and no text is refused: joined up, the tokens are the formula."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias, cast

from warm_xl.spreadsheet.addresses import RANGE_PATTERN, SHEET_PATTERN, Reference, name_character, unquoted

# The lexer gives the braces and items of an array constant one by one. `syntax_tree` joins them into an "array".
Kind: TypeAlias = Literal[
    "reference", "name", "table", "function", "number", "text", "error", "space", "symbol", "array"
]
POINTERS = {"reference", "name", "table"}  # the kinds that can stand for cells

_NAME = r"(?![\d.])" + name_character("\\") + name_character("\\?") + "*+"
_BRACKETS = r"\[(?:'.|[^\[\]']|\[(?:'.|[^\[\]'])*+\])*+\]"
# These may follow a sheet's name. The first to match wins.
_OPERANDS: dict[Kind, str] = {
    "reference": rf"{RANGE_PATTERN}(?!{name_character('([!')})",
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
_COMMON_SYMBOL = r"[(),*/+\-=&^]"  # tried first, for speed
_FILE_PREFIX = re.compile(r"^(?:_XL(?:FN|WS|UDF)\.)+")
_MOST_KEPT = 2**16


def _compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE | re.DOTALL)


def _named_groups(patterns: dict[Kind, str]) -> str:
    return "|".join(f"(?P<{kind}>{pattern})" for kind, pattern in patterns.items())


# One pattern cuts a formula into pieces. Two more say what a piece is, once for each distinct piece.
_PIECE = _compiled(
    f"{_COMMON_SYMBOL}|(?:{SHEET_PATTERN})?(?:{'|'.join(_OPERANDS.values())})|{'|'.join(_OTHERS.values())}"
)
_OPERAND = _compiled(f"({SHEET_PATTERN})?(?:{_named_groups(_OPERANDS)})")
_OTHER = _compiled(_named_groups(_OTHERS))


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
        return unquoted(self.prefix[:-1])

    @property
    def bare(self) -> str:
        """Its text without the prefix."""
        return self.text[len(self.prefix) :]

    @property
    def is_external(self) -> bool:
        """Whether it points into another workbook."""
        return "[" in self.prefix and not self.prefix.startswith("[0]")

    def address_of(self, reference: Reference) -> str:
        """The address of other cells, in this token's form: a range of one cell keeps both corners, as in A2:A2."""
        address = str(reference)
        if ":" in self.word and ":" not in address and address != "#REF!":
            return f"{address}:{address}"
        return address

    def pointed_at(self, reference: Reference) -> "Token":
        """The token for other cells of the same sheet."""
        return token_of(f"{self.prefix}{reference}")


@lru_cache(maxsize=_MOST_KEPT)
def token_of(text: str) -> Token:
    """The token for one piece of a formula."""
    operand = _OPERAND.fullmatch(text)
    if not operand:
        other = cast(re.Match[str], _OTHER.match(text))  # any character at all is a symbol
        return Token(cast(Kind, other.lastgroup), text, text.upper())
    kind, prefix = cast(Kind, operand.lastgroup), operand[1] or ""
    bare = text[len(prefix) :]
    word = bare.upper()
    if prefix.upper() == "#REF!":  # cells of a sheet that has been deleted
        return Token("error", text, "#REF!")
    if kind == "function":
        return Token(kind, text, _FILE_PREFIX.sub("", word[:-1]), prefix)
    if kind != "reference":
        return Token(kind, text, word, prefix)
    if not bare.isascii():  # a letter such as the Kelvin sign, which matches K in either case
        return Token("name", text, word, prefix)
    return Token(kind, text, word, prefix, Reference.parse(word))


def tokens(formula: str) -> tuple[Token, ...]:
    """The tokens of a formula without its "=".

    >>> [token.kind for token in tokens("SUM('My data'!B2:B9)*1.1")]
    ['function', 'reference', 'symbol', 'symbol', 'number']
    """
    return tuple(map(token_of, _PIECE.findall(formula)))


def moved(formula: Iterable[Token], down: int, across: int) -> str:
    """A formula as Excel would copy it to another cell.

    >>> moved(tokens("A1*$B$1"), 2, 0)
    'A3*$B$1'
    """
    pieces = []
    for token in formula:
        if token.reference:
            pieces.append(token.prefix + token.address_of(token.reference.moved(down, across)))
        else:
            pieces.append(token.text)
    return "".join(pieces)


def arguments(formula: Sequence[Token]) -> Iterator[tuple[str, int, Token]]:
    """Each token that is a whole argument, after its function's name and its position from 0.

    >>> [(name, position, token.text) for name, position, token in arguments(tokens("SUMIF(A:A, B1+1, C:C)"))]
    [('SUMIF', 0, 'A:A'), ('SUMIF', 2, 'C:C')]
    """
    open_calls: list[tuple[str, int]] = []  # each one's name, and the position of its present argument
    argument: list[Token] | None = None  # the tokens of the present argument, or None once it has brackets in it
    for token in formula:
        if token.kind == "function" or token.text in ("(", "{"):
            open_calls.append((token.word, 0))
            argument = []
        elif token.text in (",", ")", "}") and open_calls:
            name, position = open_calls.pop()
            if argument and len(argument) == 1:
                yield name, position, argument[0]
            if token.text == ",":
                open_calls.append((name, position + 1))
                argument = []
            else:
                argument = None
        elif argument is not None and token.kind != "space":
            argument.append(token)
