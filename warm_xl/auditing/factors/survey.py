"""What every rule starts from: the factors of a workbook, and the formulas that they flow into."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import TypeVar

from warm_xl.auditing.factors import factor_candidates, factor_tables
from warm_xl.auditing.factors.conversion_ratios import Constant, constant_named, is_conversion, is_near
from warm_xl.auditing.factors.factor_candidates import number_at
from warm_xl.auditing.factors.factor_verdicts import Verdict
from warm_xl.auditing.factors.formula_terms import Atom, Terms, terms_of
from warm_xl.auditing.factors.label_reading import label, plain
from warm_xl.auditing.factors.label_units import VAGUE
from warm_xl.auditing.factors.nearby_texts import Pages
from warm_xl.core.plumbing.unit_spellings import METRIC_TON, SHORT_TON, TON, Form, Trust, pattern
from warm_xl.spreadsheet.addresses import Area, Location, Place
from warm_xl.spreadsheet.area_search import Places
from warm_xl.spreadsheet.formulas.dependencies import Index, Range
from warm_xl.spreadsheet.formulas.lexer import Token
from warm_xl.spreadsheet.model import Workbook

# How many formulas deep a factor is followed.
DEPTH = 8
_Found = TypeVar("_Found")
_MASS = re.compile(r"ton|\bm?t\b", re.I)
_TONS = pattern(TON, METRIC_TON, SHORT_TON, trust=Trust.SURE, form=Form.WORD | Form.QUALIFIER)
_CONVERTS = re.compile(rf"(?:{_TONS}|co ?2e?|c|carbon|ce)s?[ -]?(?:per|/|:|to|-?>|→|in a)", re.I)


def _keeps_to_row(token: Token, row: int) -> bool:
    """Whether a token reads, in each copy of its formula, the same cells or those of the copy's own row."""
    if not token.reference:
        return True
    area, fixed = token.reference
    return (fixed[0] and fixed[2]) or (area.top == area.bottom == row and not token.prefix)


class Survey:
    """A workbook's factors, with the verdict on each."""

    def __init__(self, book: Workbook) -> None:
        self.book, self.pages = book, Pages(book)
        self.verdicts = factor_tables.verdicts(factor_candidates.claims(self.pages), self._masses())
        self.in_cell = {each.claim.location: each for each in self.verdicts if not each.claim.span}
        self.typed: dict[Location, list[Verdict]] = defaultdict(list)
        for each in self.verdicts:
            if each.claim.span:
                self.typed[each.claim.location].append(each)
        self.typed = dict(self.typed)
        self._terms: dict[Location, Terms] = {}
        self._carried: dict[Range, Verdict | None] = {}
        self._wide: dict[str, list[Area]] = {}

    @staticmethod
    def of(book: Workbook) -> "Survey":
        """A book's survey, which the rules share."""
        return book.derived(Survey)

    def _masses(self) -> set[str]:
        """The units of the tonnages on the sheets that name materials."""
        labels = (
            label(text)
            for page in self.pages.relevant.values()
            if page.has_materials
            for text in page.texts
            if _MASS.search(text)
        )
        return {VAGUE.get(found.mass, found.mass) for found in labels if found.role == "amount"}

    def is_formula(self, location: Location) -> bool:
        """Whether a cell holds a formula."""
        return location[1] in self.book.sheets[location[0]].formulas

    def terms(self, location: Location) -> Terms:
        """A cell's formula as a sum of products. A constant has none."""
        if location not in self._terms:
            self._terms[location] = terms_of(self.book, location) if self.is_formula(location) else []
        return self._terms[location]

    def cells(self, cells: Range) -> Iterator[Location]:
        """The filled cells of a range."""
        if cells.area.size == 1:
            return iter([(cells.sheet, cells.area[:2])])
        return ((cells.sheet, place) for place in Index.of(self.book).filled[cells.sheet].within(cells.area))

    def readers(self, locations: Iterable[Location]) -> set[Location]:
        """The formulas that read any of some cells."""
        by_sheet: dict[str, set[Place]] = defaultdict(set)
        for sheet, place in locations:
            by_sheet[sheet].add(place)
        found: set[Location] = set()
        for sheet, places in by_sheet.items():
            readers, cells = Index.of(self.book).readers[sheet], Places(places)
            if sheet not in self._wide:
                self._wide[sheet] = [area for area in readers if area.size > 1]
            found.update(*(readers.get(Area(*place, *place), ()) for place in places))
            found.update(*(readers[area] for area in self._wide[sheet] if cells.count(area)))
        return found

    def downstream(self, locations: Iterable[Location], depth: int = DEPTH) -> set[Location]:
        """The formulas that rest on any of some cells."""
        found: set[Location] = set()
        edge = set(locations)
        for _ in range(depth):
            edge = self.readers(edge) - found
            found |= edge
        return found

    def faults(self, formulas: Iterable[Location], find: Callable[[Location], Iterable[_Found]]) -> Iterator[_Found]:
        """What a check finds in some formulas. Where it passes one, it skips the copies that stand in rows alike."""
        passed: set[object] = set()
        for location in sorted(formulas):
            sheet, place = location
            page, index = self.pages[sheet], Index.of(self.book)
            kind = sheet, place[1], index.shapes[sheet][place], page.grid.kind_of_row(place[0]), id(page.meaning(place))
            if kind in passed:
                continue
            yield from (found := list(find(location)))
            if not found and all(_keeps_to_row(token, place[0]) for token in index.tokens[sheet][place]):
                passed.add(kind)

    @cached_property
    def users(self) -> list[Location]:
        """The formulas that rest on a factor in a cell of its own, or that hold one."""
        return sorted(self.downstream([*self.in_cell, *self.typed], depth=4) | set(self.typed))

    @cached_property
    def wrong_constants(self) -> dict[Location, tuple[str, Constant, float]]:
        """The cells labelled as a conversion that hold another number, each with its label and both numbers."""
        found = {}
        for name, page in self.pages.relevant.items():
            named = {text: constant_named(plain(text)) for text in page.texts if _CONVERTS.search(text)}
            for (row, column), text in page.grid.texts.items() if any(named.values()) else ():
                location = name, (row, column + 1)
                constant, value = named.get(text), number_at(self.pages, location)
                is_miswritten = constant and value and constant.is_miswritten(value) and not label(text).materials
                if constant and value and is_miswritten and not self._is_converted(location, constant, value):
                    found[location] = text, constant, value
        return found

    def _is_converted(self, location: Location, constant: Constant, value: float) -> bool:
        """Whether a cell is a result, or a constant that is upside down and that formulas divide by."""
        if any(atom.cells for term in self.terms(location) for atom in term.atoms):
            return True
        terms = (term for reader in self.readers([location]) for term in self.terms(reader))
        powers = {atom.power for term in terms for atom in term.atoms if atom.location == location}
        return is_near(value * constant.value, 1) and powers == {-1}

    def number(self, atom: Atom) -> float | None:
        """An atom's value, if it is typed or is one cell. A wrong constant counts as mended."""
        if atom.location in self.wrong_constants:
            return self.wrong_constants[atom.location][1].value
        return number_at(self.pages, atom.location) if atom.location else atom.number

    def is_conversion(self, atom: Atom) -> bool:
        """Whether an atom only changes the unit. A tonnage of 1,000 does not."""
        if atom.complement or atom.location in self.in_cell or not is_conversion(abs(self.number(atom) or 0)):
            return False
        said = self.pages.meaning(atom.location).said if atom.location else None
        return not (said and (said.materials or (said.role == "amount" and said.pathways)))

    def factor_in(self, atom: Atom, depth: int = DEPTH) -> Verdict | None:
        """The factor that an atom is, or is a copy of. Of a range, it is the first."""
        if not atom.cells or atom.complement or not depth:
            return None
        if atom.cells not in self._carried:
            self._carried[atom.cells] = None
            found = (self._factor_at(location, depth) for location in self.cells(atom.cells))
            self._carried[atom.cells] = next(filter(None, found), None)
        return self._carried[atom.cells]

    def _factor_at(self, location: Location, depth: int) -> Verdict | None:
        if location in self.in_cell or len(terms := self.terms(location)) != 1:
            return self.in_cell.get(location)
        atoms = [atom for atom in terms[0].atoms if not self.is_conversion(atom)]
        return self.factor_in(atoms[0], depth - 1) if len(atoms) == 1 and atoms[0].power > 0 else None
