"""A formula that takes off stored carbon or oxidation that its factor already holds."""

import re
from collections.abc import Iterator
from math import prod
from typing import NamedTuple

from warm_xl.auditing.field import known
from warm_xl.auditing.field.claims import number_at
from warm_xl.auditing.field.conversions import is_near
from warm_xl.auditing.field.faults import Fault, Mistake, findings
from warm_xl.auditing.field.labels import label
from warm_xl.auditing.field.pages import Page
from warm_xl.auditing.field.survey import DEPTH, Survey
from warm_xl.auditing.field.terms import NOWHERE, Atom, Term, rewritten
from warm_xl.auditing.field.verdicts import Verdict
from warm_xl.auditing.field.wording import address, origin, subject
from warm_xl.auditing.finding import Finding
from warm_xl.auditing.formulas import Token
from warm_xl.auditing.model import Book, Location
from warm_xl.core import data

_OTHER_LOSSES = re.compile(
    r"%|percent|contamin|residu|loss|reject|diver|discount|conservativ|moisture|target|uncertain"
)
_STORAGE = Mistake(
    "storage-twice",
    "error",
    "Stored carbon is taken off a net factor that already counts it.",
    "Remove the separate credit for storage, or use a factor with storage=false.",
)
_OXIDATION = Mistake(
    "oxidation-twice",
    "error",
    "Oxidation in the cover soil is applied to a figure that already allows for it.",
    "Apply oxidation once. Every edition's landfill factor already does.",
    0.85,
)


class Content(NamedTuple):
    """What a cell's value is made of. `sign` is that of a credit, or of the way in which a net factor enters."""

    net: Verdict | None = None  # a factor that holds stored carbon
    materials: frozenset[str] = frozenset()  # all that have one
    credit: Location | None = None  # the cell that gives a separate credit for storage
    sign: int = 1
    oxidised: Location | None = None  # the cell at which oxidation came in


def _sign(value: float | None) -> int:
    return -1 if value and value < 0 else 1


def _of_factor(verdict: Verdict) -> Content:
    source = verdict.source if verdict.status == "right" and verdict.claim.said.part in ("", "net") else None
    factor = known.known(source) if source else None
    if not (source and factor):
        return Content()
    stores = factor.storage or (source.edition, source.pathway) == ("v15", "composting")
    oxidised = verdict.claim.location if source.pathway == "landfilling" else None
    if not stores:
        return Content(oxidised=oxidised)
    return Content(verdict, frozenset(verdict.claim.said.materials), None, verdict.basis.sign, oxidised)


class _Tracer:
    """Follows factors, credits and oxidation through formulas, and notes where one meets its double."""

    def __init__(self, survey: Survey) -> None:
        self._survey = survey
        self._known: dict[Location, Content] = {}
        self.faults: list[Fault] = []

    def at(self, location: Location, depth: int = DEPTH) -> Content:
        if location not in self._known:
            self._known[location] = Content()
            self._known[location] = self._of_cell(location, depth) if depth else Content()
        return self._known[location]

    def _of_cell(self, location: Location, depth: int) -> Content:
        survey = self._survey
        if location[1] not in survey.pages[location[0]].grid.numbers:
            return Content()
        said, verdict, terms = (
            survey.pages.meaning(location).said,
            survey.in_cell.get(location),
            survey.terms(location),
        )
        if verdict and any((content := _of_factor(verdict))[::4]):
            return content
        if terms and not verdict:
            content = self._of_formula(location, [self._of_term(location, term, depth) for term in terms])
        else:
            content = Content(
                sign=_sign(number_at(survey.pages, location)), oxidised=location if said.oxidation else None
            )
        if said.part == "storage" and not content.net and said.role in ("factor", "emissions", ""):
            return content._replace(credit=location)
        return content

    def _of_atom(self, location: Location, atom: Atom, depth: int) -> list[Content]:
        if atom.cells:
            cells = self._survey.cells(atom.cells)
            found = [self.at(cell, depth - 1) for cell in cells]
            return found[:1] if atom.looked_up else found
        typed = (each for each in self._survey.typed.get(location, ()) if each.claim.span == atom.span)
        if verdict := next(typed, None):
            content = _of_factor(verdict)
            return [
                content._replace(sign=content.sign * verdict.claim.sign)
                if content.net
                else content._replace(sign=_sign(atom.number))
            ]
        share = 1 - (atom.number or 0) if not atom.complement else atom.number or 0
        oxidises = is_near(share, data.parameter("oxidation")) and self._is_oxidation(location, atom)
        return [Content(sign=_sign(atom.number), oxidised=location if oxidises else None)]

    def _is_oxidation(self, location: Location, atom: Atom) -> bool:
        """Whether a typed 10% is oxidation: the sheet says so, or it is written (1-0.1) and given no other reason."""
        page = self._survey.pages[location[0]]
        return "oxid" in page.words or (atom.complement and not _OTHER_LOSSES.search(page.words))

    def _of_term(self, location: Location, term: Term, depth: int) -> list[Content]:
        """A term's content, or for a lone range that of each of its cells."""
        each = [self._of_atom(location, atom, depth) for atom in term.atoms]
        if len(each) == 1:
            return [content._replace(sign=content.sign * term.sign) for content in each[0]]
        contents = [_merged(found) for found in each]
        oxidised = [(atom, found.oxidised) for atom, found in zip(term.atoms, contents, strict=True) if found.oxidised]
        if len(oxidised) > 1 and all(atom.power > 0 for atom, _ in oxidised) and not term.conditional:
            first, second = (address(cell, location[0]) for _, cell in oxidised[:2])
            evidence = f"{address(location, location[0])} has oxidation from both {first} and {second}."
            self.faults.append(Fault(_OXIDATION, location, evidence, self._without_oxidation(location, oxidised)))
        return [_merged(contents)._replace(sign=term.sign * prod(found.sign for found in contents))]

    def _without_oxidation(self, location: Location, oxidised: list[tuple[Atom, Location]]) -> str | None:
        atom = next((atom for atom, _ in reversed(oxidised) if atom.complement), None)
        return rewritten(self._survey.book, location, {atom.span: "0"}) if atom and atom.span != NOWHERE else None

    def _of_formula(self, location: Location, terms: list[list[Content]]) -> Content:
        contents = [content for term in terms for content in term]
        nets = [content for content in contents if content.net]
        for credit in (content for content in contents if content.credit and not content.net and nets):
            if net := next((net for net in nets if self._doubles(net, credit)), None):
                self._report_storage(location, net, credit)
        return _merged(contents)

    def _doubles(self, net: Content, credit: Content) -> bool:
        """Whether a credit lowers the same materials' emissions, on the same pathway, as a net factor."""
        assert credit.credit and net.net and net.net.source
        said = self._survey.pages.meaning(credit.credit).said
        soil = "soil" in said.text.lower() or "composting" in said.pathways
        same_pathway = (net.net.source.pathway == "composting") == soil
        return (
            credit.sign * net.sign < 0
            and same_pathway
            and (said.loose or not said.materials or bool(net.materials & set(said.materials)))
        )

    def _report_storage(self, location: Location, net: Content, credit: Content) -> None:
        assert credit.credit and net.net and net.net.source
        sheet, source = location[0], net.net.source
        evidence = (
            f"{address(location, sheet)} takes the credit in {address(credit.credit, sheet)} off "
            f"{address(net.net.claim.location, sheet)}, which is the net factor for {subject(source)} "
            f"in {origin(source)}."
        )
        atoms = [atom for term in self._survey.terms(location) for atom in term.atoms]
        atom = next((atom for atom in atoms if atom.location == credit.credit), None)
        if atom:
            self.faults.append(
                Fault(_STORAGE, location, evidence, rewritten(self._survey.book, location, {atom.span: "0"}))
            )
        is_line = self._survey.pages.meaning(credit.credit).said.role != "factor" and (
            credit.credit[1][1] == location[1][1]
        )
        if is_line or not atom:  # a line of its own in a total
            self.faults.append(Fault(_STORAGE, credit.credit, evidence, None if atom else 0.0))


def _merged(contents: list[Content]) -> Content:
    """Several contents as one. A credit that has met a net factor is spent."""
    net = next((content for content in contents if content.net), None)
    credit = None if net else next((content for content in contents if content.credit), None)
    return Content(
        net.net if net else None,
        frozenset().union(*(content.materials for content in contents)),
        credit.credit if credit else None,
        (net or credit or next(iter(contents), Content())).sign,
        next((content.oxidised for content in contents if content.oxidised), None),
    )


def _may_oxidise(formula: tuple[Token, ...]) -> bool:
    share = data.parameter("oxidation")
    numbers = {float(token.text) for token in formula if token.kind == "number"}
    return bool(numbers & {share, 1 - share}) or (100 * share in numbers and any(t.text == "%" for t in formula))


def _rates(page: Page) -> Iterator[Location]:
    """The typed numbers whose labels speak of oxidation."""
    rows = {row for (row, _), text in page.grid.texts.items() if "ox" in text.lower() and label(text).oxidation}
    for place in page.grid.numbers if rows else ():
        is_near_label = place[0] in rows or page.grid.header(place).bottom in rows
        if is_near_label and place not in page.sheet.formulas and page.meaning(place).said.oxidation:
            yield page.sheet.name, place


def _faults(survey: Survey) -> list[Fault]:
    pages = survey.pages.relevant.values()
    rates = [rate for page in pages if "oxid" in page.words for rate in _rates(page)]
    stores = any(re.search("stor|seque|csf|sink|soil|humus", page.words) for page in pages)
    typed = [(page.sheet.name, place) for page in pages for place in page.formulas(_may_oxidise)]
    tracer = _Tracer(survey)
    for location in sorted({*(survey.users if stores else ()), *survey.downstream(rates, depth=4), *typed}):
        tracer.at(location)
    return tracer.faults


def check(book: Book) -> Iterator[Finding]:
    """Each formula that counts storage or oxidation a second time."""
    return findings(_faults(Survey.of(book)))
