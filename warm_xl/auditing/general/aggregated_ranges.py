"""The ranges that formulas add up, average or count, and the faults that show in such a formula by itself."""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from warm_xl.auditing.general.formula_differences import bare
from warm_xl.spreadsheet.addresses import Place
from warm_xl.spreadsheet.formulas.dependencies import Index, Range
from warm_xl.spreadsheet.formulas.filled_down import Block
from warm_xl.spreadsheet.formulas.lexer import Token, arguments
from warm_xl.spreadsheet.model import Workbook

# Every argument of these holds amounts.
_PLAIN = {"SUM", "AVERAGE", "MIN", "MAX", "MEDIAN", "COUNT", "COUNTA", "STDEV", "SUBTOTAL", "SUMPRODUCT"}
# Only one argument of these does, at this position.
_CONDITIONAL = {"SUMIF": 2, "SUMIFS": 0, "AVERAGEIF": 2, "AVERAGEIFS": 0}
_AGGREGATING = {*_PLAIN, *_CONDITIONAL}
_ROW_FOR_ROW = {"SUMIF", "SUMIFS", "AVERAGEIF", "AVERAGEIFS", "COUNTIFS", "SUMPRODUCT", "XLOOKUP", "LOOKUP"}
_MOST_ROWS_APART = 2  # ranges further apart are taken to be in different tables
_CHECK_FIGURES = (0, 1, 100)  # a sum of shares less 1 or 100 is a check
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
    all_totals: list[Total] = []
    for blocks in index.blocks.values():
        for block in blocks:
            if any(token.word in _AGGREGATING for token in block.formula):
                all_totals += _totals_in(index, block)
    return all_totals


def _totals_in(index: Index, block: Block) -> Iterator[Total]:
    for function, position, token in arguments(block.formula):
        if function in _PLAIN or _CONDITIONAL.get(function) == position:
            for place, ranges in zip(block.places, index.each(token, block), strict=True):
                for cells in ranges:
                    yield Total(block.sheet, place, function, token, cells)


def is_empty(value: object) -> bool:
    """Whether a cell is blank, or holds a dash or the like in place of a number."""
    return value is None or (isinstance(value, str) and bool(_PLACEHOLDER.fullmatch(value)))


def out_of_step(formula: Sequence[Token]) -> tuple[Token, Token] | None:
    """Two ranges that are read row for row but start in different rows, as in SUMPRODUCT(A2:A9, B3:B10).

    A formula with several such calls has none, since its ranges need not belong together.
    """
    calls = sum(token.kind == "function" and token.word in _ROW_FOR_ROW for token in formula)
    if calls != 1:
        return None
    columns = []
    for function, _, token in arguments(formula):
        if function in _ROW_FOR_ROW and token.reference:
            area = token.reference.area
            if area.width == 1 and area.height > 2 * _MOST_ROWS_APART:
                columns.append((token, area))
    for (first, first_area), (second, second_area) in combinations(columns, 2):
        are_side_by_side = first.sheet == second.sheet and first_area.left != second_area.left
        if are_side_by_side and 0 < abs(first_area.top - second_area.top) <= _MOST_ROWS_APART:
            return first, second
    return None


def plug(formula: Sequence[Token]) -> str:
    """The "-500" of SUM(B2:B9)-500, or "" if the formula is not a sum with a number typed on to its end."""
    match bare(formula):
        case [call, Token("reference"), Token(text=")"), Token(text="+" | "-") as sign, Token("number") as number]:
            if call.word == "SUM" and float(number.text) not in _CHECK_FIGURES:
                return sign.text + number.text
    return ""
