"""The entries of a list that a total over it leaves out."""

import re
from collections.abc import Iterator
from itertools import islice
from math import isclose
from typing import NamedTuple

from warm_xl.auditing.cell_labels import Labels
from warm_xl.auditing.general.aggregated_ranges import is_empty
from warm_xl.auditing.general.copied_runs import ACROSS, DOWN, span, step
from warm_xl.spreadsheet.addresses import Area, Location, Place
from warm_xl.spreadsheet.formulas.dependencies import Index, Range
from warm_xl.spreadsheet.model import Workbook

SURE, LIKELY, POSSIBLE = 0.9, 0.7, 0.5
# What the label of a total says of its extent.
PARTIAL = re.compile(r"\b(?:excl|except|without|only|before|first|last|top|to date|ytd)", re.IGNORECASE)
WHOLE = re.compile(r"total|\bsum\b|\ball\b|average|\bmean\b|overall|\bnet\b|closing", re.IGNORECASE)
_FARTHEST, _WIDEST, _MOST_READERS = 2000, 12, 200
_NOT_AN_ENTRY = re.compile(
    r"total|\bsum\b|\ball\b|average|\bmean\b|of which|\bmemo|%|per ?cent|\bper\b|\brate\b|\bratio\b|\bprice|\bfactor\b|"
    r"balance|\bnet\b|\bcheck|target|budget|\bweights?\b|\bmax|\bmin\b|possible|\bnumber\b|\bcount\b|\byear\b",
    re.IGNORECASE,
)
_MONTH = re.compile(
    r"\b(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*|\b(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*"
)


class Shortfall(NamedTuple):
    """The cells of sheet `source` that the formula at `place` misses, and any formula known to take them in."""

    place: Place
    source: str
    missed: list[Place]
    mended: str
    confidence: float

    def amount(self, book: Workbook) -> float:
        """The sum of the missed numbers."""
        values = map(book.sheets[self.source].values.get, self.missed)
        return sum(value for value in values if isinstance(value, float))

    def is_harmless(self, book: Workbook) -> bool:
        """Whether the missed cells are all empty or zero."""
        return not any(
            isinstance(value, float) and value for value in map(book.sheets[self.source].values.get, self.missed)
        )


class Listing:
    """A range along one column or one row, and the formula at `total` that adds it up."""

    def __init__(self, book: Workbook, total: Location, cells: Range, is_conditional: bool = False) -> None:
        self.is_conditional = is_conditional  # as SUMIF is, which picks from a whole list
        self._book, self._index, self._total = book, Index.of(book), total
        self._sheet, self.area = book.sheets[cells.sheet], cells.area
        self.axis = DOWN if self.area.width == 1 else ACROSS
        self.first, self.last = self.area[:2], self.area[2:]
        is_beside = total[0] == cells.sheet and total[1][1 - self.axis] == self.first[1 - self.axis]
        self.closes = is_beside and total[1] > self.last  # it stands at the end of the list

    def missed(self) -> list[Place]:
        """The entries that the range leaves out or, failing those, the empty rows."""
        entries = [*self._before(), *self.after()]
        typed = self._typed_total() if entries else None
        return [at for at in entries if not _is_close(self._sheet.values[at], typed)] or self._unfilled()

    def _before(self) -> list[Place]:
        """The entries between the list's heading and the start of the range."""
        if not (self.is_number(self.first) or is_empty(self._sheet.values.get(self.first))):
            return []
        found = []
        for place in self._beyond(self.first, -1):
            if not self.is_entry(place) or (self.axis == DOWN and self._is_year_heading(place)):
                break
            found.append(place)
        if self.axis == ACROSS:
            return [place for place in found if self._series(place) == self._series(self.first) != ""]
        if found and self._may_be_heading(found[-1]):
            found.pop()
        return [place for place in found if bool(self._label(place)) == bool(self._label(self.first))]

    def _may_be_heading(self, top: Place) -> bool:
        """Whether the first number of a column, with no heading over it, is one of a row such as 1, 2, 3 or 5%, 10%."""
        values = self._sheet.values
        heading = next((v for by in (1, 2, 3) if (v := values.get(step(top, DOWN, -by))) is not None), None)
        beside = [values.get(step(top, ACROSS, by)) for by in (-1, 1)]
        is_headed = isinstance(heading, str) or _is_year(heading) or self.is_subtotal(step(top, DOWN, -1))
        return not is_headed and (not self._label(top) or any(isinstance(value, float) for value in beside))

    def after(self) -> list[Place]:
        """The entries between the end of the range and the total or, if that is elsewhere, the end of the list."""
        found, blanks, most_blanks = [], 0, 2 if self.closes and self.axis == DOWN else 0
        for place in self._beyond(self.last, 1):
            if self.is_entry(place):
                found.append(place)
                blanks = 0
            elif found and self.is_subtotal(place) and self._sums_whole_list(place, found[-1]):
                return []  # so this total is of a part of it
            else:
                blanks += not (most_blanks and self._has_number_beside(place))
                if blanks > most_blanks or not is_empty(self._sheet.values.get(place)):
                    break
        if found and self.axis == ACROSS and (series := self._series(self.last)) == self._series(self.first) != "":
            return [place for place in found if self._series(place) == series]
        return found if self.axis == DOWN or self.closes else []

    def _has_number_beside(self, place: Place) -> bool:
        """Whether an empty cell's row is an entry all the same, as a credit is beside a column of debits."""
        return any(self.is_number(step(place, ACROSS, by)) for by in (-1, 1))

    def _unfilled(self) -> list[Place]:
        """The empty cells of labelled rows between the end of the range and a total right under them."""
        row, column = self._total[1]
        if not self.closes or self.axis != DOWN or row - self.last[0] > _FARTHEST:
            return []
        between = [(at, column) for at in range(self.last[0] + 1, row)]
        if not all(is_empty(self._sheet.values.get(at)) for at in between):
            return []
        values, last = self._sheet.values, self.last[0]
        key = next((at for at in range(max(column - _WIDEST, 1), column) if (last, at) in values), None)
        are_entries = key and all(type(values.get((at, key))) is type(values[last, key]) for at, _ in between)
        return between if are_entries and not any(_NOT_AN_ENTRY.search(self._label(at)) for at in between) else []

    def _sums_whole_list(self, place: Place, end: Place) -> bool:
        """Whether a formula covers the range and more, by the same function. An average may well be of all."""
        name, functions = self._sheet.name, []
        for sheet, at in ((name, place), self._total):
            functions.append({token.word for token in self._index.tokens[sheet][at] if token.kind == "function"})
        covers = any(area.holds(self.first) and area.holds(end) for _, area in self._index.precedents(name, place))
        return covers and functions[0] == functions[1]

    def _is_year_heading(self, place: Place) -> bool:
        values = self._sheet.values
        beside = [values.get(step(place, ACROSS, by)) for by in (-1, 1)]
        is_under_an_entry = self.is_number(step(place, DOWN, -1))
        return _is_year(values[place]) and (any(map(_is_year, beside)) or not is_under_an_entry)

    def _beyond(self, end: Place, direction: int) -> Iterator[Place]:
        for by in range(1, _FARTHEST):
            place = step(end, self.axis, by * direction)
            if min(place) < 1 or (self._sheet.name, place) == self._total:
                return
            yield place

    def is_number(self, place: Place) -> bool:
        """Whether a cell holds an amount."""
        return isinstance(self._sheet.values.get(place), float) and place not in self._sheet.dates

    def is_entry(self, place: Place) -> bool:
        """Whether a cell is one more of the kind that the range holds, and is not counted in some other way."""
        shapes = self._index.shapes[self._sheet.name]
        is_other_column = self.axis == ACROSS and shapes.get(place) not in map(shapes.get, (self.first, self.last))
        if not self.is_number(place) or (is_other_column and place in shapes) or self.is_subtotal(place):
            return False
        said = [bool(_NOT_AN_ENTRY.search(self._label(at))) for at in (place, self.first, self.last)]
        return not (said[0] and not (said[1] and said[2])) and not self._is_claimed(place)

    def is_subtotal(self, place: Place) -> bool:
        """Whether a cell is worked out from others in its line, unless the whole list is."""
        shapes, across = self._index.shapes[self._sheet.name], 1 - self.axis
        if place not in shapes:
            return False
        reads = self._index.precedents(self._sheet.name, place)
        is_inward = any(s == self._sheet.name and span(area, across) == (place[across],) * 2 for s, area in reads)
        ends = [end for end in (self.first, self.last) if end != place]
        return is_inward and not any(shapes[place] == shapes.get(end) for end in ends)

    def _typed_total(self) -> float | None:
        """The number that would be a typed total of the range, if that could not be chance."""
        inside = map(self._sheet.values.get, self._index.filled[self._sheet.name].within(self.area))
        amounts = [value for value in inside if isinstance(value, float) and value]
        return sum(amounts) if len(amounts) > 2 else None

    def _is_claimed(self, place: Place) -> bool:
        """Whether the total itself, or another that does not also cover this range, takes a cell in."""
        name, axis = self._sheet.name, self.axis
        for area in islice(self._index.read_areas[name].over(place), _MOST_READERS):
            readers = self._index.readers[name][area]
            if area != self.area and self._total in readers:
                return True
            if area.overlaps(self.area):
                is_longer = area != self.area and span(area, 1 - axis) == span(self.area, 1 - axis)
                if is_longer and not (self.closes or self.is_conditional):
                    return True  # the whole list has a total, so this is one for a part of it
            elif len(set(span(area, axis))) > 1 or any(self._is_later_total(reader, place) for reader in readers):
                return True
        return False

    def _is_later_total(self, reader: Location, place: Place) -> bool:
        """Whether a formula that reads a cell stands in its line, or puts it together with the total."""
        if reader[0] == self._sheet.name and reader[1][1 - self.axis] == place[1 - self.axis]:
            shapes = self._index.shapes[reader[0]]
            return shapes.get(reader[1]) not in (shapes.get(self.first), shapes.get(self.last))
        is_level = reader[0] == self._sheet.name and reader[1][self.axis] == place[self.axis]
        return not is_level and Range(self._total[0], Area.at(self._total[1])) in self._index.precedents(*reader)

    def _label(self, place: Place) -> str:
        labels = Labels.of(self._book, self._sheet.name)
        return labels.beside(place) if self.axis == DOWN else labels.above(place)

    def _series(self, place: Place) -> str:
        """A column's heading without its month or number, if it has one: the same for Q1 as for Q4."""
        row = Labels.of(self._book, self._sheet.name).heading_row(place) or 0
        heading = self._sheet.values.get((row, place[1]))
        for nearer in range(row + 1, min(place[0], row + 4) if row else min(place[0], 8)):
            if (at := (nearer, place[1])) in self._sheet.dates or _is_year(self._sheet.values.get(at)):
                return "#"
        plain = re.sub(r"\d+", "#", _MONTH.sub("#", str(heading).lower()))
        return plain if "#" in plain else ""


def _is_close(value: object, other: float | None) -> bool:
    return isinstance(value, float) and other is not None and isclose(value, other, rel_tol=1e-6)


def _is_year(value: object) -> bool:
    return isinstance(value, float) and value.is_integer() and 1950 <= value <= 2100
