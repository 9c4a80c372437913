"""A formula that takes off stored carbon or oxidation that its factor already holds."""

import re
from collections.abc import Iterator

from warm_xl.auditing import rule_list
from warm_xl.auditing.factors.double_counting import DoubleOxidation, DoubleStorage, Tracer, is_usual_oxidation
from warm_xl.auditing.factors.formula_terms import NOWHERE, Atom, rewritten
from warm_xl.auditing.factors.grouped_faults import Fault, Mistake, findings
from warm_xl.auditing.factors.label_reading import label
from warm_xl.auditing.factors.nearby_texts import Page
from warm_xl.auditing.factors.phrases import address, origin, subject
from warm_xl.auditing.factors.survey import Survey
from warm_xl.auditing.finding import Finding
from warm_xl.spreadsheet.addresses import Location
from warm_xl.spreadsheet.formulas.lexer import Token
from warm_xl.spreadsheet.model import Workbook

_STORAGE_WORDS = re.compile("stor|seque|csf|sink|soil|humus")
_STORAGE = Mistake(
    rule_list.STORAGE_TWICE,
    "error",
    "Stored carbon is taken off a net factor that already counts it.",
    "Remove the separate credit for storage, or use a factor with storage=false.",
)
_OXIDATION = Mistake(
    rule_list.OXIDATION_TWICE,
    "error",
    "Oxidation in the cover soil is applied to a figure that already allows for it.",
    "Apply oxidation once. Every edition's landfill factor already does.",
    0.85,
)


def _may_oxidise(formula: tuple[Token, ...]) -> bool:
    per = 100 if any(token.text == "%" for token in formula) else 1
    numbers = (float(token.text) / per for token in formula if token.kind == "number")
    return any(is_usual_oxidation(number) or is_usual_oxidation(1 - number) for number in numbers)


def _rates(page: Page) -> Iterator[Location]:
    """The typed numbers whose labels speak of oxidation."""
    rows = {row for (row, _), text in page.grid.texts.items() if "ox" in text.lower() and label(text).oxidation}
    for place in page.grid.numbers if rows else ():
        is_near_label = place[0] in rows or page.grid.header(place).bottom in rows
        if is_near_label and place not in page.sheet.formulas and page.meaning(place).said.oxidation:
            yield page.sheet.name, place


def _candidates(survey: Survey) -> set[Location]:
    """The formulas in which either could come in twice."""
    pages = survey.pages.relevant.values()
    found = survey.downstream((rate for page in pages if "oxid" in page.words for rate in _rates(page)), depth=4)
    found.update((page.sheet.name, place) for page in pages for place in page.formulas(_may_oxidise))
    return found | set(survey.users) if any(_STORAGE_WORDS.search(page.words) for page in pages) else found


def _zeroed(book: Workbook, location: Location, atom: Atom | None) -> str | None:
    return rewritten(book, location, {atom.span: "0"}) if atom and atom.span != NOWHERE else None


def _oxidation(book: Workbook, found: DoubleOxidation) -> Fault:
    location, sheet = found.location, found.location[0]
    first, second = ("its own formula" if cell == location else address(cell, sheet) for cell in found.origins)
    origins = f"{first} twice" if first == second else f"both {first} and {second}"
    evidence = f"{address(location, sheet)} has oxidation from {origins}."
    return Fault(_OXIDATION, location, evidence, _zeroed(book, location, found.rate))


def _storage(survey: Survey, found: DoubleStorage) -> Iterator[Fault]:
    """The formula that takes the credit off; or the credit, where it is a line of its own in a total."""
    location, credit, net = found
    assert net.source
    sheet = location[0]
    evidence = (
        f"{address(location, sheet)} takes the credit in {address(credit, sheet)} off "
        f"{address(net.claim.location, sheet)}, which is the net factor for {subject(net.source)} "
        f"in {origin(net.source)}."
    )
    atom = next((atom for term in survey.terms(location) for atom in term.atoms if atom.location == credit), None)
    if atom:
        yield Fault(_STORAGE, location, evidence, _zeroed(survey.book, location, atom))
    is_above = credit[0] == sheet and credit[1][1] == location[1][1]
    if not atom or (is_above and survey.pages.meaning(credit).said.role != "factor"):
        yield Fault(_STORAGE, credit, evidence, None if atom else 0.0)


def check(book: Workbook) -> Iterator[Finding]:
    """Each formula that counts storage or oxidation a second time."""
    survey = Survey.of(book)
    tracer = Tracer(survey)
    for location in sorted(_candidates(survey)):
        tracer.at(location)
    stored = (fault for found in tracer.double_storage for fault in _storage(survey, found))
    return findings([*stored, *(_oxidation(book, found) for found in tracer.double_oxidation)])
