"""References and defined names whose cells have been deleted."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from warm_xl.auditing import rule_list
from warm_xl.auditing.finding import Finding
from warm_xl.auditing.general import phrases
from warm_xl.auditing.general.copied_runs import ACROSS, DOWN, by_shape, step
from warm_xl.auditing.general.error_spread import is_error, spread
from warm_xl.spreadsheet.addresses import Place, a1
from warm_xl.spreadsheet.formulas.dependencies import Index
from warm_xl.spreadsheet.formulas.lexer import Token, moved, tokens
from warm_xl.spreadsheet.model import Workbook

RULE, NAME_RULE = rule_list.BROKEN_REFERENCE, rule_list.BROKEN_NAME


def _is_lost(book: Workbook, token: Token, sheet: str) -> bool:
    is_on_no_sheet = token.reference and not token.is_external and not Index.of(book).sheets_of(token, sheet)
    return token.word == "#REF!" or bool(is_on_no_sheet and not book.is_partial)


def breaks(book: Workbook) -> dict[str, dict[Place, Token]]:
    """For each sheet, the formulas with a reference or a name that leads nowhere, and the first such token."""
    found: dict[str, dict[Place, Token]] = {name: {} for name in book.sheets}
    for sheet, formula, places in by_shape(book):
        for token in reversed(formula):
            if any(_is_lost(book, part, sheet) for part in Index.of(book).expanded([token], sheet)):
                found[sheet].update(dict.fromkeys(places, token))
    return found


def check(book: Workbook) -> Iterator[Finding]:
    """For each sheet, one finding for each broken name and one for its other breaks. Then the unused names."""
    used = set()
    for name, broken in book.derived(breaks).items():
        causes = defaultdict(list)
        for place, token in sorted(broken.items()):
            causes[token.word if token.kind == "name" else "", is_error(book, (name, place))].append(place)
        used |= {word for word, _ in causes}
        yield from (_finding(book, name, places, broken[places[0]]) for places in causes.values())
    idle = [name for (_, name), text in book.names.items() if "#REF!" in text and name.upper() not in used]
    if idle := sorted({name for name in idle if not name.startswith("_xl")}):
        message = (
            f"Some defined names point at deleted cells (#REF!), though no formula uses them: {phrases.some(idle)}."
        )
        yield Finding(
            NAME_RULE.name, "info", "", [], message, fix="Delete them in Formulas > Name Manager.", confidence=0.2
        )


def _finding(book: Workbook, sheet: str, places: Sequence[Place], token: Token) -> Finding:
    first, is_name = places[0], token.kind == "name"
    is_hidden = first in book.sheets[sheet].values and not is_error(book, (sheet, first))
    what = f"uses the name {token.text}, whose cells have" if is_name else "refers to cells that have"
    return Finding(
        NAME_RULE.name if is_name else RULE.name,
        "warning" if is_hidden else "error",
        sheet,
        phrases.addresses(places),
        f"{a1(first)} {what} been deleted (#REF!).",
        [
            f"It is {phrases.formula(book.sheets[sheet].formulas[first])}.",
            *(["No error shows: the formula hides it, or does not reach it with these inputs."] * is_hidden),
            *spread(book, sheet, places),
            *phrases.likewise(places),
        ],
        "Point the name at the right cells, in Formulas > Name Manager." if is_name else "Point it at the right cells.",
        0.7 if is_hidden else 0.95,
        {place: f"={copy}" for place in places if (copy := _sound_copy(book, sheet, place))},
    )


def _sound_copy(book: Workbook, sheet: str, place: Place) -> str:
    """What a neighbour would be in this cell, if that differs from the cell's formula only where it is broken."""
    formulas = Index.of(book).tokens[sheet]
    for source in (step(place, axis, by) for axis in (DOWN, ACROSS) for by in (-1, 1)):
        copy = moved(formulas.get(source, ()), place[0] - source[0], place[1] - source[1])
        pairs = zip_longest(formulas[place], tokens(copy))
        if "#REF!" not in copy and all(own and other and own.word in (other.word, "#REF!") for own, other in pairs):
            return "" if source in book.derived(breaks)[sheet] else copy
    return ""
