"""The unit of a product of cells: how tons, factors and conversions combine."""

from itertools import islice, product
from math import isclose
from typing import NamedTuple

from warm_xl.auditing.factors import reference_factors
from warm_xl.auditing.factors.conversion_ratios import CARBON, TONS, is_near
from warm_xl.auditing.factors.factor_verdicts import Verdict
from warm_xl.auditing.factors.formula_terms import Atom, Term
from warm_xl.auditing.factors.label_reading import Label
from warm_xl.auditing.factors.label_units import METRIC_TON, SHORT_TON, VAGUE, Gas, short_tons
from warm_xl.auditing.factors.survey import DEPTH, Survey
from warm_xl.core import units
from warm_xl.spreadsheet.addresses import Location
from warm_xl.spreadsheet.formulas.dependencies import Range

_SAMPLE = 200
_MANY_FIGURES = 1e-5
_KILO = units.ratio(METRIC_TON, "kg")
_POUNDS = units.ratio(SHORT_TON, "lb")


class Quantity(NamedTuple):
    """A unit: its powers of gas and of waste, and its size in MTCO2E and short tons.

    `gas_known` and `mass_known` say whether that side of it is stated, rather than assumed.
    """

    gas: int = 0
    waste: int = 0
    size: float = 1.0
    gas_known: bool = True
    mass_known: bool = True

    def times(self, other: "Quantity", power: int = 1) -> "Quantity":
        """The unit of a product, or of a quotient."""
        stated = self.gas_known and other.gas_known, self.mass_known and other.mass_known
        return Quantity(
            self.gas + power * other.gas, self.waste + power * other.waste, self.size * other.size**power, *stated
        )


class Excess(NamedTuple):
    """How many times too often a formula applies each conversion."""

    carbon: int
    tons: int
    thousands: int
    pounds: int

    @property
    def ratio(self) -> float:
        """How many times too large its result is."""
        return float(CARBON**self.carbon * TONS**self.tons * _KILO**self.thousands * _POUNDS**self.pounds)


_EXCESSES = sorted(
    (Excess(*each) for each in product(range(-2, 3), range(-2, 3), range(-2, 3), range(-1, 2))),
    key=lambda each: sum(map(abs, each)),
)


def excess(ratio: float) -> Excess | None:
    """The conversions that make up a ratio, if they do."""
    return next((each for each in _EXCESSES if is_near(ratio, each.ratio)), None)


def stated(said: Label) -> Quantity | None:
    """The unit that a cell's labels give it."""
    gas, firm = said.gas or Gas(), not (said.gas and said.gas.mass in VAGUE)
    if said.role == "amount" and said.part in ("", "net"):
        return Quantity(0, 1, short_tons(said.mass or SHORT_TON), mass_known=said.mass not in ("", "t"))
    if said.role == "emissions":
        return Quantity(1, 0, 1 / gas.scale, bool(said.gas), firm)
    if said.role == "factor":
        size = 1 / gas.scale / short_tons(said.per or SHORT_TON)
        return Quantity(1, -1, size, bool(said.gas), firm and said.per not in ("", "t"))
    return None


def _of_factor(verdict: Verdict) -> Quantity | None:
    """A factor's unit: the one in which its table matches an edition."""
    if verdict.status not in ("right", "wrong"):
        return stated(verdict.claim.said._replace(role="factor"))
    return Quantity(1, -1, 1 / verdict.basis.gas.scale / short_tons(verdict.basis.per))


def _by_value(survey: Survey, location: Location) -> Quantity | None:
    """The unit of a formula with none stated, if its saved result is an edition's factor to many figures."""
    said, saved = survey.pages.meaning(location).said, survey.book.sheets[location[0]].values.get(location[1])
    if said.role or not (isinstance(saved, float) and saved):
        return None
    for edition, pathway in product(reference_factors.BY_LIKELIHOOD, said.pathways):
        for material in reference_factors.names_in(edition, said.materials):
            factor = reference_factors.known(reference_factors.Source(edition, material, pathway, said.options))
            if factor and isclose(factor.net, saved, rel_tol=_MANY_FIGURES):
                return Quantity(1, -1)
    return None


class Quantities:
    """The units of a workbook's cells."""

    def __init__(self, survey: Survey) -> None:
        self._survey = survey
        self._known: dict[Range, Quantity | None] = {}

    def of_atom(self, atom: Atom, depth: int = DEPTH) -> Quantity | None:
        """An atom's unit, if it has one. A conversion has a size and no powers."""
        if self._survey.is_conversion(atom):
            return Quantity(size=1 / abs(self._survey.number(atom) or 1))
        if not atom.cells or atom.complement:
            return None
        if atom.cells not in self._known:
            self._known[atom.cells] = None
            self._known[atom.cells] = self._of_cells(atom, atom.cells, depth) if depth else None
        return self._known[atom.cells]

    def _of_cells(self, atom: Atom, cells: Range, depth: int) -> Quantity | None:
        numbers = self._survey.pages[cells.sheet].grid.numbers
        filled = (location for location in self._survey.cells(cells) if location[1] in numbers)
        found = {self._of_cell(location, depth) for location in islice(filled, 1 if atom.looked_up else _SAMPLE)}
        return Quantity(gas_known=False, mass_known=False) if len(found) > 1 else next(iter(found), None)

    def _of_cell(self, location: Location, depth: int) -> Quantity | None:
        """A cell's unit as stated, or failing that as its formula works out."""
        survey = self._survey
        if verdict := survey.in_cell.get(location):
            return _of_factor(verdict)
        own = stated(survey.pages.meaning(location).said) or _by_value(survey, location)
        is_stated = own and (own.mass_known if own.waste else True) and (own.gas_known if own.gas else True)
        if is_stated or location in survey.typed or not (terms := survey.terms(location)):
            return own
        worked = self.of_term(terms[0], depth - 1)
        return worked if worked and any(worked[:2]) and (not own or own[:2] == worked[:2]) else own

    def of_term(self, term: Term, depth: int = DEPTH) -> Quantity | None:
        """A product's unit. An atom without one is a share; one that is not followed may be anything."""
        total = Quantity()
        for atom in term.atoms:
            if found := self.of_atom(atom, depth):
                total = total.times(found, atom.power)
            elif atom.number is None and not (atom.complement or self._survey.number(atom) is not None):
                return None
        return None if term.conditional else total
