"""A formula whose units do not work out: carbon for CO2, metric for short tons, wet for dry."""

import re
from collections.abc import Iterator
from functools import partial

from warm_xl.auditing import rule_list
from warm_xl.auditing.factors.conversion_ratios import CARBON, TONS, is_near
from warm_xl.auditing.factors.factor_candidates import is_arithmetic, number_at
from warm_xl.auditing.factors.formula_terms import Atom, Term
from warm_xl.auditing.factors.formula_units import Quantities, Quantity, excess, stated
from warm_xl.auditing.factors.grouped_faults import Fault, Mistake, findings
from warm_xl.auditing.factors.nearby_texts import Page
from warm_xl.auditing.factors.phrases import address, quote
from warm_xl.auditing.factors.survey import Survey
from warm_xl.auditing.finding import Finding
from warm_xl.core.plumbing import data
from warm_xl.core.units import ratio
from warm_xl.spreadsheet.addresses import Area, Location
from warm_xl.spreadsheet.formulas.dependencies import Range
from warm_xl.spreadsheet.formulas.lexer import Token
from warm_xl.spreadsheet.model import Workbook

_WATER = re.compile(r"moisture|water content", re.IGNORECASE)
_SOLIDS = re.compile(r"\bdry\b|solids", re.IGNORECASE)
_TELLING = (CARBON, 1 / CARBON, TONS, 1 / TONS, data.parameter("co2_molar_mass"), ratio("metric_ton", "lb"))
_CARBON = Mistake(
    rule_list.CARBON_FOR_CO2,
    "error",
    "The formula mixes carbon (MTCE) with CO2 (MTCO2E), which is 3.667 times as much.",
    "Convert once: multiply carbon by 44/12 to get CO2.",
)
_TONS = Mistake(
    rule_list.METRIC_FOR_SHORT_TONS,
    "error",
    "The formula mixes metric tons with short tons. A metric ton is 1.102 short tons.",
    "Put the tonnage in the unit that the factor is per. WARM_CONVERT does it.",
)
_SCALE = Mistake(
    rule_list.WRONG_UNIT,
    "error",
    "The formula mixes kilograms or pounds with tons.",
    "Convert to the unit that the result is labelled with. WARM_CONVERT does it.",
    0.8,
)
_WET_TONS = Mistake(
    rule_list.WET_FOR_DRY,
    "error",
    "The formula multiplies wet tons by a factor that is per dry ton.",
    "Multiply by the dry share too, or use the factor per wet ton.",
)
_DRY_TONS = Mistake(
    rule_list.WET_FOR_DRY,
    "error",
    "The formula multiplies dry tons by a factor that is per wet ton.",
    "Use the tonnage as received, with its water.",
)


def _is_telling(value: float) -> bool:
    """Whether a number is one of the conversions that are most often turned upside down or taken for another."""
    return any(is_near(value, each) for each in _TELLING)


def _converts(formula: tuple[Token, ...]) -> bool:
    return any(token.kind == "number" and _is_telling(float(token.text)) for token in formula)


def _constants(survey: Survey, page: Page) -> Iterator[Location]:
    """The cells that hold a conversion."""
    sheet = page.sheet
    typed = [at for at, value in sheet.values.items() if isinstance(value, float) and at not in sheet.formulas]
    for place in (*typed, *page.formulas(is_arithmetic)):
        value = number_at(survey.pages, location := (sheet.name, place))
        if value and _is_telling(value) and survey.is_conversion(Atom(cells=Range(sheet.name, Area.at(place)))):
            yield location


def _candidates(survey: Survey) -> set[Location]:
    """The formulas that use a factor or a conversion."""
    found = set(survey.users)
    for name, page in survey.pages.relevant.items():
        found |= {(name, place) for place in page.formulas(_converts)} | survey.readers(_constants(survey, page))
    return found - survey.in_cell.keys() - survey.typed.keys()


def _evidence(survey: Survey, location: Location, term: Term) -> str:
    sheet = location[0]
    cells = [(atom.cells.sheet, atom.cells.area[:2]) for atom in term.atoms if atom.cells]
    described = [
        f"{address(each, sheet)} is {text}" for each in (location, *cells) if (text := _described(survey, each))
    ]
    return "; ".join(described) + "." if described else ""


def _described(survey: Survey, location: Location) -> str:
    said, verdict = survey.pages.meaning(location).said, survey.in_cell.get(location)
    if verdict and verdict.status == "right":
        return f"in {verdict.basis.gas} per {'dry ' * bool(said.dry)}{verdict.basis.per.replace('_', ' ')}"
    return f"labelled {quote(said.text)}" if said.text else ""


def _mismatch(quantities: Quantities, term: Term, result: Quantity) -> tuple[Mistake, float] | None:
    """A term's mistake of unit, and how many times too large it makes the result."""
    worked = quantities.of_term(term)
    if not worked or worked[:2] != result[:2] or is_near(result.size, worked.size):
        return None
    found, known = excess(result.size / worked.size), worked.times(result)
    if not found:
        return None
    units = [quantities.of_atom(atom) for atom in term.atoms]
    if found.carbon and known.gas_known:
        return _CARBON, CARBON**found.carbon
    if found.tons and not found.pounds and known.mass_known and any(unit and unit.waste for unit in units):
        return _TONS, TONS**found.tons
    if (found.thousands or found.pounds) and known.gas_known and known.mass_known and all(units):
        return _SCALE, found.ratio
    return None


def _dries(survey: Survey, atom: Atom) -> bool:
    """Whether an atom takes the water out of a tonnage."""
    if not atom.location or atom.power < 0 or not 0 < (survey.number(atom) or 0) < 1:
        return False
    meaning = survey.pages.meaning(atom.location)
    words = _WATER if atom.complement else _SOLIDS
    return meaning.said.role in ("other", "", "ratio") and any(map(words.search, meaning.texts))


def _moisture(survey: Survey, quantities: Quantities, term: Term) -> Mistake | None:
    by_power: dict[int, list[Atom]] = {-1: [], 0: [], 1: []}
    for atom in term.atoms:
        unit = quantities.of_atom(atom)
        if not (unit and not unit.waste and not unit.gas):
            by_power.setdefault(unit.waste if unit else 0, []).append(atom)
    factors, others, amounts = by_power[-1], by_power[0], by_power[1]
    if len(factors) != 1 or len(amounts) != 1 or not (factors[0].cells and amounts[0].cells) or term.conditional:
        return None
    verdict, factor = survey.factor_in(factors[0]), survey.pages.meaning_of(factors[0].cells).said
    per_dry = factor.dry if factor.dry is not None else verdict and verdict.claim.said.dry
    dry_tons = survey.pages.meaning_of(amounts[0].cells).said.dry
    if per_dry:
        worked_out = dry_tons is None and any(map(survey.is_formula, survey.cells(amounts[0].cells)))
        return _WET_TONS if not (dry_tons or others or worked_out) else None
    is_wet = factor.dry is False or bool(verdict and verdict.status == "right")
    dried = any(_dries(survey, atom) for atom in others) or (dry_tons and not others)
    return _DRY_TONS if is_wet and dried else None


def _result(survey: Survey, location: Location) -> Quantity:
    """The unit that a formula's labels give it. With none, it may be any emission."""
    meaning = survey.pages.meaning(location)
    found = stated(meaning.said) if meaning.explicit or meaning.said.role != "factor" else None
    return found or Quantity(1, 0, gas_known=False)


def _faults(survey: Survey, quantities: Quantities, location: Location) -> Iterator[Fault]:
    terms, result = survey.terms(location), _result(survey, location)
    for term in terms:
        if mistake := _moisture(survey, quantities, term):
            yield Fault(mistake, location, _evidence(survey, location, term))
        elif found := _mismatch(quantities, term, result):
            formula = survey.book.sheets[location[0]].formulas[location[1]]
            correction = f"=({formula})*{1 / found[1]:.8g}" if len(terms) == 1 else None
            yield Fault(found[0], location, _evidence(survey, location, term), correction)


def check(book: Workbook) -> Iterator[Finding]:
    """Each formula that joins two units without converting, or converts them wrongly."""
    survey = Survey.of(book)
    return findings(survey.faults(_candidates(survey), partial(_faults, survey, Quantities(survey))))
