"""A formula filled without a $, so that its factor slides off on to empty cells.

Mistake: only the first copy reads the rate.

      | A  | B      | C    | D
    1 | 10 | =A1*D1 | Rate | 0.5
    2 | 25 | =A2*D2 |      |
    3 | 40 | =A3*D3 |      |

Mended:

      | B
    1 | =A1*$D$1
    2 | =A2*$D$1
    3 | =A3*$D$1
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from warm_xl.auditing import rule_list
from warm_xl.auditing.finding import Finding
from warm_xl.auditing.general import phrases
from warm_xl.auditing.general.copied_runs import ACROSS, DOWN, copied, lines
from warm_xl.spreadsheet.addresses import Place, Reference, a1
from warm_xl.spreadsheet.formulas.dependencies import Index
from warm_xl.spreadsheet.formulas.lexer import Token
from warm_xl.spreadsheet.model import Workbook

RULE = rule_list.LOST_ANCHOR
_FEWEST_COPIES = 3


class _Factor(NamedTuple):
    """A single cell that a formula multiplies or divides by."""

    token: Token
    reference: Reference


def check(book: Workbook) -> Iterator[Finding]:
    """One finding for each run of such copies."""
    index = Index.of(book)
    for sheet, sheet_lines in book.derived(lines).items():
        is_product = [_is_product(copies.formula) for copies in index.copies[sheet]]  # by shape
        for line in sheet_lines:
            for shape, places in line.runs:
                if len(places) < _FEWEST_COPIES or not is_product[shape]:
                    continue
                factor = _sliding_factor(book, sheet, places, line.axis)
                if factor:
                    yield _finding(book, sheet, places, factor)


def _is_product(formula: Sequence[Token]) -> bool:
    return len(_factors(formula, DOWN)) > 1 or len(_factors(formula, ACROSS)) > 1


def _factors(formula: Sequence[Token], axis: int) -> list[_Factor]:
    """Those that are free to move along an axis."""
    kept = [token for token in formula if token.kind != "space"]
    factors = []
    for position, token in enumerate(kept):
        if not token.reference or token.reference.area.size != 1 or token.reference.fixed[axis]:
            continue
        around = kept[max(position - 1, 0) : position + 2]
        if around[0].text in ("*", "/") or around[-1].text in ("*", "/"):
            factors.append(_Factor(token, token.reference))
    return factors


def _sliding_factor(book: Workbook, sheet: str, places: Sequence[Place], axis: int) -> _Factor | None:
    """A factor from elsewhere that is a number in the first copy and not in most, while each row has its amount."""
    index = Index.of(book)
    first = places[0]

    def is_number(factor: _Factor, place: Place) -> bool:
        """Whether a factor is a number in the copy at a place."""
        cell = factor.reference.moved(place[0] - first[0], place[1] - first[1]).area[:2]
        sheets = index.sheets_of(factor.token, sheet)
        return any(isinstance(book.sheets[name].values.get(cell), float) for name in sheets)

    # Amounts stand before the formula in its own row. A factor beyond it is in a box of assumptions.
    amounts, suspects = [], []
    for factor in _factors(index.tokens[sheet][first], axis):
        cell = factor.reference.area[:2]
        if not factor.token.prefix and cell[axis] == first[axis] and cell < first:
            amounts.append(factor)
        else:
            suspects.append(factor)
    if not any(is_number(amount, places[-1]) for amount in amounts):
        return None
    for factor in suspects:
        if is_number(factor, first):
            misses = sum(not is_number(factor, place) for place in places)
            if 2 * misses > len(places):
                return factor
    return None


def _finding(book: Workbook, sheet: str, places: Sequence[Place], factor: _Factor) -> Finding:
    first, *copies = places
    last = places[-1]
    formulas = book.sheets[sheet].formulas
    loose = factor.token
    anchored = loose.pointed_at(factor.reference._replace(fixed=(True, True, True, True)))
    mended = [anchored if token == loose else token for token in Index.of(book).tokens[sheet][first]]
    return Finding(
        RULE.name,
        RULE.severity,
        sheet,
        phrases.addresses(copies),
        f"{a1(first)} was copied without a $ on {loose.text}, so its copies slide off on to cells with no number.",
        evidence=[
            f"{a1(first)} is {phrases.formula(formulas[first])}.",
            f"{a1(last)} is {phrases.formula(formulas[last])}.",
        ],
        fix=f"Write {anchored.text} in {a1(first)}, and fill it again.",
        confidence=0.8,
        corrections={place: f"={copied(mended, first, place)}" for place in copies},
    )
