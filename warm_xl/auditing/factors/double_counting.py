"""Follows net factors, credits for stored carbon and oxidation through formulas, to where one meets its double."""

import re
from itertools import islice
from math import prod
from typing import NamedTuple

from warm_xl.auditing.factors import reference_factors
from warm_xl.auditing.factors.conversion_ratios import is_near
from warm_xl.auditing.factors.factor_candidates import number_at
from warm_xl.auditing.factors.factor_verdicts import Verdict
from warm_xl.auditing.factors.formula_terms import Atom, Term
from warm_xl.auditing.factors.label_provenance import HUB
from warm_xl.auditing.factors.label_reading import Label, plain
from warm_xl.auditing.factors.survey import DEPTH, Survey
from warm_xl.core.editions import EDITIONS
from warm_xl.core.plumbing import data
from warm_xl.spreadsheet.addresses import Location

_OTHER_LOSSES = re.compile("%|percent|contamin|residu|loss|reject|diver|discount|conservativ|moisture|target|uncertain")
_ESCAPED = re.compile(r"^(?!.*oxid).*(?:\bnet (?:ch4|methane)|(?:ch4|methane) (?:emitted|released))")


class Content(NamedTuple):
    """What a cell's value is made of. `sign` is that of a credit, or of the way in which a net factor enters."""

    net: Verdict | None = None  # a factor that holds stored carbon
    materials: frozenset[str] = frozenset()  # all that have one
    credit: Location | None = None  # the cell that gives a separate credit for storage
    sign: int = 1
    oxidised: Location | None = None  # the cell at which oxidation came in


class DoubleStorage(NamedTuple):
    """A formula that takes a credit for storage off a net factor."""

    location: Location
    credit: Location
    net: Verdict


class DoubleOxidation(NamedTuple):
    """A formula that multiplies two things that each allow for oxidation. `rate` is one written as (1 - rate)."""

    location: Location
    origins: tuple[Location, ...]
    rate: Atom | None


def is_usual_oxidation(share: float) -> bool:
    """Whether a share is the one that EPA takes the cover soil to oxidise."""
    return is_near(share, data.parameter("oxidation"))


def _is_net_methane(said: Label) -> bool:
    """Whether a number is an edition's factor for the methane that gets through the cover."""
    is_published = said.role == "factor" and any(edition in EDITIONS for edition in said.editions)
    return is_published and said.part == "piece" and bool(_ESCAPED.search(plain(said.text)))


def _sign(value: float | None) -> int:
    return -1 if value and value < 0 else 1


def _of_factor(verdict: Verdict) -> Content | None:
    """What a correct net factor holds. WARM's composting factors hold soil carbon without showing it."""
    source = verdict.source
    factor = reference_factors.known(source) if source else None
    if not (source and factor) or verdict.status != "right" or verdict.claim.said.part not in ("", "net"):
        return None
    oxidised = verdict.claim.location if source.pathway == "landfilling" else None
    hides_storage = source.pathway == "composting" and source.edition not in HUB
    if factor.storage or (hides_storage and "storage" not in dict(reference_factors.options_used(source))):
        sign = verdict.basis.sign * verdict.claim.sign
        return Content(verdict, frozenset(verdict.claim.said.materials), None, sign, oxidised)
    return Content(oxidised=oxidised)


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


class Tracer:
    """The content of each cell that it is asked about, with the doubles that it met on the way."""

    def __init__(self, survey: Survey) -> None:
        self._survey = survey
        self._known: dict[Location, Content] = {}
        self.double_storage: list[DoubleStorage] = []
        self.double_oxidation: list[DoubleOxidation] = []

    def at(self, location: Location, depth: int = DEPTH) -> Content:
        """A cell's content."""
        if location not in self._known and depth:
            self._known[location] = Content()  # for a circular reference
            self._known[location] = self._of_cell(location, depth)
        return self._known.get(location, Content())

    def _of_cell(self, location: Location, depth: int) -> Content:
        survey = self._survey
        if location[1] not in survey.pages[location[0]].grid.numbers:
            return Content()
        verdict, said = survey.in_cell.get(location), survey.pages.meaning(location).said
        if verdict and (content := _of_factor(verdict)):
            return content
        if survey.is_formula(location) and not verdict:
            content = self._of_formula(location, depth)
        else:
            oxidised = location if said.oxidation or _is_net_methane(said) else None
            content = Content(sign=_sign(number_at(survey.pages, location)), oxidised=oxidised)
        is_credit = said.part == "storage" and not content.net and said.role in ("factor", "emissions", "")
        return content._replace(credit=location) if is_credit else content

    def _of_formula(self, location: Location, depth: int) -> Content:
        contents = [each for term in self._survey.terms(location) for each in self._of_term(location, term, depth)]
        nets = [content for content in contents if content.net]
        for content in contents if nets else ():
            doubled = [each.net for each in nets if each.net and content.credit and self._doubles(each, content)]
            if doubled and content.credit:
                named = set(self._survey.pages.meaning(content.credit).said.materials)
                net = min(doubled, key=lambda each: named.isdisjoint(each.claim.said.materials))
                self.double_storage.append(DoubleStorage(location, content.credit, net))
        return _merged(contents)

    def _doubles(self, net: Content, credit: Content) -> bool:
        """Whether a credit lowers the same materials' emissions, on the same pathway, as a net factor."""
        assert credit.credit and net.net and net.net.source
        said = self._survey.pages.meaning(credit.credit).said
        in_soil = "soil" in said.text.lower() or "composting" in said.pathways
        same_pathway = (net.net.source.pathway == "composting") == in_soil
        same_material = said.loose or not said.materials or not net.materials.isdisjoint(said.materials)
        return credit.sign * net.sign < 0 and same_pathway and same_material

    def _of_term(self, location: Location, term: Term, depth: int) -> list[Content]:
        """A term's content, or for a lone range that of each of its cells."""
        each = [self._of_atom(location, atom, depth) for atom in term.atoms]
        if len(each) == 1:
            return [content._replace(sign=content.sign * term.sign) for content in each[0]]
        contents = [_merged(found) for found in each]
        oxidised = {atom: found.oxidised for atom, found in zip(term.atoms, contents, strict=True) if found.oxidised}
        if len(oxidised) > 1 and all(atom.power > 0 for atom in oxidised) and not term.conditional:
            rate = next((atom for atom in reversed(oxidised) if atom.complement), None)
            self.double_oxidation.append(DoubleOxidation(location, tuple(oxidised.values())[:2], rate))
        return [_merged(contents)._replace(sign=term.sign * prod(found.sign for found in contents))]

    def _of_atom(self, location: Location, atom: Atom, depth: int) -> list[Content]:
        if atom.cells:
            cells = islice(self._survey.cells(atom.cells), 1 if atom.looked_up else None)
            return [self.at(cell, depth - 1) for cell in cells]
        typed = (each for each in self._survey.typed.get(location, ()) if each.claim.span == atom.span)
        if (verdict := next(typed, None)) and (content := _of_factor(verdict)):
            return [content]
        return [Content(sign=_sign(atom.number), oxidised=location if self._is_oxidation(location, atom) else None)]

    def _is_oxidation(self, location: Location, atom: Atom) -> bool:
        """Whether a typed 10% is oxidation: the sheet says so, or it is written (1-0.1) and given no other reason."""
        page, number = self._survey.pages[location[0]], atom.number or 0
        if atom.complement:
            return is_usual_oxidation(number) and ("oxid" in page.words or not _OTHER_LOSSES.search(page.words))
        if is_usual_oxidation(number):
            return page.meaning(location[1]).said.oxidation
        return is_usual_oxidation(1 - number) and "oxid" in page.words
