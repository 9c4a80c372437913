"""A formula filled without a $, so that its factor slides off on to empty cells."""

from collections.abc import Iterator, Sequence

from warm_xl.auditing import rule_list
from warm_xl.auditing.finding import Finding
from warm_xl.auditing.general import phrases
from warm_xl.auditing.general.copied_runs import ACROSS, DOWN, lines
from warm_xl.spreadsheet.addresses import Place, a1
from warm_xl.spreadsheet.formulas.dependencies import Index
from warm_xl.spreadsheet.formulas.lexer import Reference, Token, moved
from warm_xl.spreadsheet.model import Sheet, Workbook

RULE = rule_list.LOST_ANCHOR


def check(book: Workbook) -> Iterator[Finding]:
    """One finding for each run of such copies."""
    for name, found in book.derived(lines).items():
        index = Index.of(book)
        are_products = [len(_factors(f, DOWN)) > 1 or len(_factors(f, ACROSS)) > 1 for f, _ in index.copies[name]]
        for line in found:
            for shape, places in line.runs:
                if len(places) > 2 and are_products[shape]:
                    formula = index.tokens[name][places[0]]
                    if lost := _sliding_factor(book, name, _factors(formula, line.axis), line.axis, places):
                        yield _finding(book.sheets[name], places, formula, *lost)


def _factors(formula: Sequence[Token], axis: int) -> list[tuple[Token, Reference]]:
    """The single cells, free to move along an axis, that a formula multiplies or divides by."""
    kept = [token for token in formula if token.kind != "space"]
    return [
        (token, token.reference)
        for at, token in enumerate(kept)
        if token.reference and token.reference.area.size == 1 and not token.reference.fixed[axis]
        if any(other.text in "*/" for other in kept[max(at - 1, 0) : at + 2])
    ]


def _sliding_factor(
    book: Workbook, name: str, factors: Sequence[tuple[Token, Reference]], axis: int, places: Sequence[Place]
) -> tuple[Token, Reference] | None:
    """A factor from elsewhere that is a number in the first copy and not in most, while each row has its amount."""
    first = places[0]

    def is_number(token: Token, reference: Reference, place: Place) -> bool:
        cell = reference.moved(place[0] - first[0], place[1] - first[1]).area[:2]
        return any(isinstance(book.sheets[s].values.get(cell), float) for s in Index.of(book).sheets_of(token, name))

    # Amounts stand before the formula in its own row. A factor beyond it is in a box of assumptions.
    level = [(t, at) for t, at in factors if not t.prefix and at.area[axis] == first[axis] and at.area[:2] < first]
    for factor in factors if any(is_number(*amount, places[-1]) for amount in level) else ():
        is_suspect = factor not in level and is_number(*factor, first)
        if is_suspect and 2 * sum(not is_number(*factor, place) for place in places) > len(places):
            return factor
    return None


def _finding(sheet: Sheet, places: Sequence[Place], formula: Sequence[Token], lost: Token, at: Reference) -> Finding:
    first, *rest = places
    fixed = lost.pointed_at(at._replace(fixed=(True, True, True, True)))
    mended = [fixed if token == lost else token for token in formula]
    return Finding(
        RULE.name,
        RULE.severity,
        sheet.name,
        phrases.addresses(rest),
        f"{a1(first)} was copied without a $ on {lost.text}, so its copies slide off on to cells with no number.",
        [f"{a1(place)} is {phrases.formula(sheet.formulas[place])}." for place in (first, rest[-1])],
        f"Write {fixed.text} in {a1(first)}, and fill it again.",
        0.8,
        {place: f"={moved(mended, place[0] - first[0], place[1] - first[1])}" for place in rest},
    )
