"""The ranges that formulas add up, average or count."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from warm_xl.spreadsheet.addresses import Place
from warm_xl.spreadsheet.formulas.dependencies import Index, Range
from warm_xl.spreadsheet.formulas.lexer import Token, arguments
from warm_xl.spreadsheet.model import Workbook

# The argument that holds the amounts, or None if they all do.
_AMOUNTS = {
    **dict.fromkeys(("SUM", "AVERAGE", "MIN", "MAX", "MEDIAN", "COUNT", "COUNTA", "STDEV", "SUBTOTAL", "SUMPRODUCT")),
    "SUMIF": 2,
    "SUMIFS": 0,
    "AVERAGEIF": 2,
    "AVERAGEIFS": 0,
}
_PLACEHOLDER = re.compile(r"[\s\-\u2013\u2014.]*|n/?a|nil", re.IGNORECASE)


class Total(NamedTuple):
    """A range that the formula in a cell hands, whole, to a function."""

    sheet: str
    place: Place
    function: str
    token: Token  # as the top copy of the formula has it
    cells: Range


def totals(book: Workbook) -> list[Total]:
    """All those of a workbook."""
    index = Index.of(book)
    return [
        Total(block.sheet, place, function, token, cells)
        for blocks in index.blocks.values()
        for block in blocks
        if any(token.word in _AMOUNTS for token in block.formula)
        for function, token in _amounts(block.formula)
        for place, ranges in zip(block.places, index.each(token, block), strict=True)
        for cells in ranges
    ]


def _amounts(formula: Sequence[Token]) -> Iterator[tuple[str, Token]]:
    for function, position, token in arguments(formula):
        if _AMOUNTS.get(function, -1) in (None, position):
            yield function, token


def is_empty(value: object) -> bool:
    """Whether a cell is blank, or holds a dash or the like in place of a number."""
    return value is None or (isinstance(value, str) and bool(_PLACEHOLDER.fullmatch(value)))
