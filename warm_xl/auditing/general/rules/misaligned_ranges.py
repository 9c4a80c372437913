"""Ranges that are read row for row, but start in different rows, so that each amount goes with the wrong label."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from warm_xl.auditing import rule_list
from warm_xl.auditing.finding import Finding
from warm_xl.auditing.general import phrases
from warm_xl.auditing.general.copied_runs import by_shape
from warm_xl.spreadsheet.addresses import a1
from warm_xl.spreadsheet.formulas.lexer import Token, arguments
from warm_xl.spreadsheet.model import Workbook

RULE = rule_list.MISALIGNED_RANGES
_ROW_FOR_ROW = {"SUMIF", "SUMIFS", "AVERAGEIF", "AVERAGEIFS", "COUNTIFS", "SUMPRODUCT", "XLOOKUP", "LOOKUP"}
_FARTHEST = 2  # ranges further apart are taken to be in different tables


def check(book: Workbook) -> Iterator[Finding]:
    """One finding for a formula and its copies."""
    for sheet, formula, places in by_shape(book):
        if pair := out_of_step(formula):
            yield Finding(
                RULE.name,
                RULE.severity,
                sheet,
                phrases.addresses(places),
                f"{a1(places[0])} pairs {pair[0].text} with {pair[1].text}, which starts in another row.",
                [
                    f"It is {phrases.formula(book.sheets[sheet].formulas[places[0]])}.",
                    *phrases.likewise(places),
                ],
                "Make both ranges cover the same rows.",
                0.7,
            )


def out_of_step(formula: Sequence[Token]) -> tuple[Token, Token] | None:
    """Two such ranges of a formula that has one such function."""
    if sum(token.kind == "function" and token.word in _ROW_FOR_ROW for token in formula) != 1:
        return None
    ranges = [(t, t.reference.area) for name, _, t in arguments(formula) if name in _ROW_FOR_ROW and t.reference]
    columns = [(token, area) for token, area in ranges if area.width == 1 and area.height > 2 * _FARTHEST]
    for (one, a), (other, b) in combinations(columns, 2):
        if one.sheet == other.sheet and a.left != b.left and 0 < abs(a.top - b.top) <= _FARTHEST:
            return one, other
    return None
