"""References and defined names whose cells have been deleted.

Mistake: B2 read a cell that has since been deleted.

      | A  | B
    1 | 10 | =A1*2
    2 | 25 | =#REF!*2

Mended:

      | B
    2 | =A2*2
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from warm_xl.auditing import rule_list
from warm_xl.auditing.finding import Finding
from warm_xl.auditing.general import phrases
from warm_xl.auditing.general.copied_runs import ACROSS, DOWN, copied, either_side
from warm_xl.auditing.general.error_cells import broken_formulas, is_error, spread
from warm_xl.spreadsheet.addresses import Place, a1
from warm_xl.spreadsheet.formulas.dependencies import Index
from warm_xl.spreadsheet.formulas.lexer import Token, tokens
from warm_xl.spreadsheet.model import Workbook

RULE = rule_list.BROKEN_REFERENCE
NAME_RULE = rule_list.BROKEN_NAME


def check(book: Workbook) -> Iterator[Finding]:
    """For each sheet, one finding for each broken name and one for its other breaks. Then the unused names."""
    used_names = set()
    for sheet, broken in book.derived(broken_formulas).items():
        causes = defaultdict(list)
        for place, token in sorted(broken.items()):
            name = None
            if token.kind == "name":
                name = token.word
                used_names.add(name)
            causes[name, is_error(book, (sheet, place))].append(place)
        for places in causes.values():
            yield _finding(book, sheet, places, broken[places[0]])

    unused_names = set()
    for (_, name), formula in book.names.items():
        is_excels_own = name.startswith("_xl")
        if "#REF!" in formula and name.upper() not in used_names and not is_excels_own:
            unused_names.add(name)
    if unused_names:
        yield _note_of_unused(sorted(unused_names))


def _finding(book: Workbook, sheet: str, places: Sequence[Place], token: Token) -> Finding:
    first = places[0]
    if token.kind == "name":
        rule = NAME_RULE
        message = f"{a1(first)} uses the name {token.text}, whose cells have been deleted (#REF!)."
        fix = "Point the name at the right cells, in Formulas > Name Manager."
    else:
        rule = RULE
        message = f"{a1(first)} refers to cells that have been deleted (#REF!)."
        fix = "Point it at the right cells."

    severity, confidence = rule.severity, 0.95
    evidence = [phrases.its_formula(book.sheets[sheet], first)]
    if first in book.sheets[sheet].values and not is_error(book, (sheet, first)):
        severity, confidence = "warning", 0.7
        evidence.append("No error shows: the formula hides it, or does not reach it with these inputs.")
    evidence += spread(book, sheet, places)
    evidence += phrases.likewise(places)

    corrections: dict[Place, float | str] = {}
    for place in places:
        if copy := _sound_copy(book, sheet, place):
            corrections[place] = f"={copy}"
    cells = phrases.addresses(places)
    return Finding(rule.name, severity, sheet, cells, message, evidence, fix, confidence, corrections)


def _note_of_unused(names: Sequence[str]) -> Finding:
    return Finding(
        NAME_RULE.name,
        "info",
        sheet="",
        cells=[],
        message=(
            f"Some defined names point at deleted cells (#REF!), though no formula uses them: {phrases.some(names)}."
        ),
        fix="Delete them in Formulas > Name Manager.",
        confidence=0.2,
    )


def _sound_copy(book: Workbook, sheet: str, place: Place) -> str:
    """What a neighbour would be in this cell, if that differs from the cell's formula only where it is broken."""
    formulas = Index.of(book).tokens[sheet]
    for source in either_side(place, DOWN) + either_side(place, ACROSS):
        copy = copied(formulas.get(source, ()), source, place)
        if "#REF!" not in copy and _differs_only_where_broken(formulas[place], tokens(copy)):
            if source in book.derived(broken_formulas)[sheet]:
                return ""
            return copy
    return ""


def _differs_only_where_broken(formula: Sequence[Token], copy: Sequence[Token]) -> bool:
    if len(formula) != len(copy):
        return False
    return all(own.word in (other.word, "#REF!") for own, other in zip(formula, copy, strict=True))
