"""The numbers that a workbook offers as factors: in cells of their own, or typed into formulas."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from math import isfinite, prod
from typing import NamedTuple

from warm_xl.auditing.factors.conversion_ratios import is_conversion
from warm_xl.auditing.factors.formula_terms import NOWHERE, Atom, Span, Term, constant, terms_of, typed
from warm_xl.auditing.factors.label_precedence import Meaning
from warm_xl.auditing.factors.label_provenance import AGAINST_LANDFILL
from warm_xl.auditing.factors.label_reading import Label
from warm_xl.auditing.factors.nearby_texts import Page, Pages
from warm_xl.auditing.factors.sheet_layout import decimal_in
from warm_xl.spreadsheet.addresses import Location, Place
from warm_xl.spreadsheet.formulas.lexer import Token
from warm_xl.spreadsheet.model import Sheet

TYPED_IN = -1_000_000  # stands for the table of all the factors in a sheet's formulas
_POINTERS = {"reference", "name", "table", "function"}
_COMPUTED_PLACES = 10
_FEWEST_TONS = 20  # for a typed number to be taken for the tonnage
_FIGURES = 5  # more than any factor is known to
_LARGEST, _SMALLEST = 1e7, 1e-12


class Claim(NamedTuple):
    """A number that stands for a factor, and what the sheet says of it.

    One typed into a formula has the `span` of its tokens, or `NOWHERE` if it is a sum of several. Its term's `sign` is
    in its value, and `converted` is what the formula's unit conversions multiply it by.
    """

    location: Location
    value: float
    meaning: Meaning
    span: Span | None = None
    sign: int = 1
    converted: float = 1.0

    @property
    def said(self) -> Label:
        return self.meaning.said

    @property
    def line(self) -> int:
        """Its column, or its row if materials run across."""
        return self.location[1][0 if self.meaning.across else 1]

    @property
    def last_digit(self) -> float:
        """The place value of its last digit that is not 0."""
        return 10.0 ** int(Decimal(f"{self.value:.{_FIGURES}g}").normalize().as_tuple().exponent)


def is_arithmetic(formula: tuple[Token, ...]) -> bool:
    """Whether a formula only works on typed numbers."""
    return not any(token.kind in _POINTERS and token.word != "ROUND" for token in formula)


def number_at(pages: Pages, location: Location) -> float | None:
    """A cell's number: typed, worked out from typed numbers, or saved as its formula's result."""
    sheet, place = pages.book.sheets[location[0]], location[1]
    is_typed = place in sheet.formulas and not any(map(str.isalpha, sheet.formulas[place].replace("ROUND", "")))
    if is_typed and (value := constant(terms_of(pages.book, location))) is not None:
        return round(value, _COMPUTED_PLACES)
    saved = sheet.values.get(place)
    return decimal_in(saved) if isinstance(saved, str) else saved if isinstance(saved, float) else None


def _may_be_factor(value: float, meaning: Meaning) -> bool:
    said = meaning.said
    plausible = isfinite(value) and (value == 0 or _SMALLEST < abs(value) < _LARGEST)
    return plausible and bool(said.materials) and said.role in ("factor", "ratio", "") and said.part != "piece"


def _is_among_factors(sheet: Sheet, place: Place) -> bool:
    """Whether a 0 stands between typed fractions. Elsewhere it is a blank."""
    row, column = place
    pairs = ((row - 1, column), (row + 1, column)), ((row, column - 1), (row, column + 1))
    values = ([sheet.values.get(other) for other in pair if other not in sheet.formulas] for pair in pairs)
    return any(sum(isinstance(value, float) and value % 1 > 0 for value in pair) == len(pairs) for pair in values)


def _is_number(value: object) -> bool:
    return isinstance(value, float) or (isinstance(value, str) and decimal_in(value) is not None)


def _in_cells(pages: Pages, page: Page) -> Iterator[Claim]:
    sheet = page.sheet
    typed_in = [at for at, value in sheet.values.items() if at not in sheet.formulas and _is_number(value)]
    for place in sorted([*typed_in, *page.formulas(is_arithmetic)]):
        value = number_at(pages, (sheet.name, place))
        if value is None or not (value or _is_among_factors(sheet, place)) or not page.has_materials:
            continue
        is_open = place in page.grid.numbers and not page.is_something_else(place)
        if is_open and _may_be_factor(value, meaning := page.meaning(place)):
            yield Claim((sheet.name, place), value, meaning)


def _could_hold_factor(formula: tuple[Token, ...]) -> bool:
    """Whether a formula multiplies, and holds a number that is not a small whole one."""
    numbers = any(token.kind == "number" and (len(token.text) > 2 or "." in token.text) for token in formula)
    return numbers and any(token.text == "*" for token in formula)


def _tonnage(pages: Pages, term: Term) -> tuple[Atom, Meaning] | None:
    """The one tonnage in a term that reads no factor from a cell."""
    cells = [(atom, pages.meaning_of(atom.cells)) for atom in term.atoms if atom.cells and not atom.complement]
    if any(meaning.said.role in ("factor", "emissions", "gwp") for _, meaning in cells):
        return None
    if not cells:  # as in 1200*0.54
        whole = [atom for atom in term.atoms if atom.power > 0 and (atom.number or 0) > _FEWEST_TONS]
        whole = [atom for atom in whole if not is_conversion(typed(atom))] or whole
        return (whole[0], Meaning()) if len(whole) == 1 else None
    amounts = [cell for cell in cells if cell[1].said.role == "amount" and not _converts(pages, cell[0])]
    amounts = amounts or [cell for cell in cells if not cell[1].said.role and cell[1].said.materials][:1]
    return amounts[0] if len(amounts) == 1 and amounts[0][1].said.part in ("", "net") else None


def _converts(pages: Pages, atom: Atom) -> float | None:
    """What an atom multiplies by, if it only changes a unit."""
    value = number_at(pages, atom.location) if atom.location else atom.number
    is_tonnage = atom.location and pages.meaning(atom.location).said.materials
    return value**atom.power if value and is_conversion(value) and not (atom.complement or is_tonnage) else None


def _typed_factor(term: Term, tonnage: Atom) -> Atom | None:
    """The one typed number in a term that is no conversion, or the only one."""
    numbers = [atom for atom in term.atoms if atom.number is not None and not atom.complement and atom != tonnage]
    numbers = [atom for atom in numbers if atom.power > 0 and atom.span != NOWHERE]
    if len(numbers) > 1:
        numbers = [atom for atom in numbers if abs(typed(atom)) != 1]
    if len(numbers) > 1:
        numbers = [atom for atom in numbers if not is_conversion(typed(atom))] or numbers[:1]
    return numbers[0] if len(numbers) == 1 else None


def _typed_meaning(result: Meaning, amount: Meaning, conditional: bool) -> Meaning:
    """A typed factor stands for the result's gas per unit of the tonnage that it multiplies."""
    subject = amount.said if amount.said.materials else result.said
    stated = [each.said.pathways for each in (result, amount) if each.own_pathway and not conditional]
    said = result.said._replace(
        materials=subject.materials,
        loose=subject.loose,
        pathways=min(stated, key=len, default=() if conditional else result.said.pathways),
        role="factor" if result.said.role == "emissions" else "",
        per=amount.said.mass,
        dry=amount.said.dry,
    )
    if AGAINST_LANDFILL in amount.said.options and amount.own_pathway:  # "tons composted instead of landfilled"
        options = tuple(sorted({*said.options, AGAINST_LANDFILL}))
        said = said._replace(pathways=amount.said.pathways, part="", options=options, sign=said.sign or -1)
    explicit = result.said.role == "emissions" and not conditional
    return result._replace(said=said, explicit=explicit, table=TYPED_IN, own_pathway=bool(stated))


def _in_formula(pages: Pages, location: Location) -> Iterator[Claim]:
    result = pages.meaning(location)
    terms = terms_of(pages.book, location) if result.said.role in ("emissions", "") else []
    by_tonnage: dict[object, dict[Span, Claim]] = defaultdict(dict)
    for term in terms:
        if (amount := _tonnage(pages, term)) and (atom := _typed_factor(term, amount[0])):
            others = [each for each in term.atoms if each is not atom and each is not amount[0]]
            sign = term.sign * (-1) ** sum(each.number == -1 for each in others)
            converted = prod(_converts(pages, each) or 1.0 for each in others)
            meaning = _typed_meaning(result, amount[1], term.conditional)
            claim = Claim(location, sign * typed(atom), meaning, atom.span, sign, converted)
            by_tonnage[amount[0].cells or amount[0].span, term.conditional and atom.span][atom.span] = claim
    found = {claim.span or NOWHERE: claim for claim in (_summed([*each.values()]) for each in by_tonnage.values())}
    for claim in found.values():
        # A saving is one scenario less another, so its terms' signs say nothing of their factors'.
        unsigned = claim._replace(value=claim.value * claim.sign, sign=1) if len(found) > 1 else claim
        if _may_be_factor(claim.value, claim.meaning):
            yield unsigned if result.said.sign < 0 else claim


def _summed(claims: list[Claim]) -> Claim:
    """Several numbers that multiply one tonnage are one factor."""
    total = round(sum(claim.value for claim in claims), _COMPUTED_PLACES)
    return claims[0] if len(claims) == 1 else claims[0]._replace(value=total, span=NOWHERE, sign=1)


def claims(pages: Pages) -> list[Claim]:
    """Every number of a workbook that may be a factor."""
    found: list[Claim] = []
    for name, page in pages.relevant.items():
        found += _in_cells(pages, page)
        taken = {claim.location[1] for claim in found if claim.location[0] == name}
        for place in sorted(set(page.formulas(_could_hold_factor)) - taken):
            found += _in_formula(pages, (name, place)) if page.has_materials else ()
    return found
