"""The entries of a list that a total over it leaves out."""

import re
from collections.abc import Iterator
from itertools import islice
from math import isclose

from warm_xl.auditing.cell_labels import Labels
from warm_xl.auditing.general.aggregated_ranges import is_empty
from warm_xl.auditing.general.copied_runs import ACROSS, DOWN, either_side, is_level_with, span, step
from warm_xl.auditing.general.formula_differences import calls_in
from warm_xl.spreadsheet.addresses import Area, Location, Place
from warm_xl.spreadsheet.formulas.dependencies import Index, Range
from warm_xl.spreadsheet.model import Workbook

_FARTHEST = 2000  # cells past either end of a range
_FARTHEST_LABEL = 12  # columns to the left of a list
_MOST_READERS = 200
_MOST_BLANKS = 2  # in a column, between an entry and the next
_HEADING_ROWS = 3  # that a heading may take up under its words
_TOP_ROWS = 7  # that may hold the heading of a column with no words over it
_FIRST_YEAR, _LAST_YEAR = 1950, 2100
_NOT_AN_ENTRY = re.compile(
    r"total|\bsum\b|\ball\b|average|\bmean\b|of which|\bmemo|%|per ?cent|\bper\b|\brate\b|\bratio\b|\bprice|\bfactor\b|"
    r"balance|\bnet\b|\bcheck|target|budget|\bweights?\b|\bmax|\bmin\b|possible|\bnumber\b|\bcount\b|\byear\b",
    re.IGNORECASE,
)
_MONTH_OR_DAY = re.compile(
    r"\b(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*|\b(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*"
)


def axis_of(area: Area) -> int:
    """The axis along which a range of one column or one row lies."""
    return DOWN if area.width == 1 else ACROSS


class Listing:
    """A range along one column or one row, and the formula at `total` that adds it up.

    `closes` says whether that formula stands at the end of the list. `is_conditional` is for SUMIF and the like, which
    pick from a whole list.
    """

    def __init__(self, book: Workbook, total: Location, cells: Range, is_conditional: bool = False) -> None:
        self._book = book
        self._index = Index.of(book)
        self._total = total
        self._sheet = book.sheets[cells.sheet]
        self._values = self._sheet.values
        self._shapes = self._index.shapes[cells.sheet]
        self.is_conditional = is_conditional
        self.area = cells.area
        self.axis = axis_of(self.area)
        self.first, self.last = self.area[:2], self.area[2:]
        total_sheet, total_place = total
        is_in_line = total_sheet == cells.sheet and total_place[1 - self.axis] == self.first[1 - self.axis]
        self.closes = is_in_line and total_place > self.last

    def missed(self) -> list[Place]:
        """The entries that the range leaves out or, failing those, the empty rows."""
        entries = self._entries_before() + self.entries_after()
        if entries:
            entries = self._without_typed_totals(entries)
        return entries or self._unfilled_rows()

    def entries_after(self) -> list[Place]:
        """The entries between the end of the range and the total or, if that is elsewhere, the end of the list."""
        may_have_gaps = self.closes and self.axis == DOWN
        entries: list[Place] = []
        blanks = 0
        for place in self._beyond(self.last, 1):
            if self.is_entry(place):
                entries.append(place)
                blanks = 0
                continue
            if entries and self.is_subtotal(place) and self._sums_whole_list(place, entries[-1]):
                return []  # so this total is of a part of it
            if not may_have_gaps or not is_empty(self._values.get(place)):
                break
            # A row with a number beside this cell is no gap: it may be a credit beside a column of debits.
            if not any(map(self.is_number, either_side(place, ACROSS))):
                blanks += 1
            if blanks > _MOST_BLANKS:
                break
        if not entries or self.axis == DOWN:
            return entries
        series = self._series(self.last)
        if series and series == self._series(self.first):
            return self._in_series(entries, series)
        return entries if self.closes else []

    def is_number(self, place: Place) -> bool:
        """Whether a cell holds an amount."""
        return isinstance(self._values.get(place), float) and place not in self._sheet.dates

    def is_entry(self, place: Place) -> bool:
        """Whether a cell is one more of the kind that the range holds, and is not counted in some other way."""
        if not self.is_number(place):
            return False
        if self.axis == ACROSS and place in self._shapes and not self._is_copy_of_an_end(place):
            return False  # a column of another calculation
        if self.is_subtotal(place):
            return False
        if self._is_labelled_apart(place) and not all(map(self._is_labelled_apart, (self.first, self.last))):
            return False
        return not self._is_counted_elsewhere(place)

    def is_subtotal(self, place: Place) -> bool:
        """Whether a cell is worked out from others in its line, unless the whole list is."""
        if place not in self._shapes:
            return False
        for end in (self.first, self.last):
            if end != place and self._shapes.get(end) == self._shapes[place]:
                return False
        for sheet, area in self._index.precedents(self._sheet.name, place):
            if sheet == self._sheet.name and is_level_with(area, place, 1 - self.axis):
                return True
        return False

    def _beyond(self, end: Place, direction: int) -> Iterator[Place]:
        """The cells past one end of the range, as far as the total or the edge of the sheet."""
        for by in range(1, _FARTHEST):
            place = step(end, self.axis, by * direction)
            if min(place) < 1 or (self._sheet.name, place) == self._total:
                return
            yield place

    def _entries_before(self) -> list[Place]:
        """The entries between the list's heading and the start of the range."""
        if not (self.is_number(self.first) or is_empty(self._values.get(self.first))):
            return []
        entries = []
        for place in self._beyond(self.first, -1):
            if not self.is_entry(place) or (self.axis == DOWN and self._is_year_heading(place)):
                break
            entries.append(place)
        if not entries:
            return []
        if self.axis == ACROSS:
            series = self._series(self.first)
            return self._in_series(entries, series) if series else []
        if self._may_be_heading(entries[-1]):
            entries.pop()
        is_labelled = bool(self._label(self.first))
        return [place for place in entries if bool(self._label(place)) == is_labelled]

    def _is_year_heading(self, place: Place) -> bool:
        if not _is_year(self._values[place]):
            return False
        left, right = map(self._values.get, either_side(place, ACROSS))
        is_under_an_entry = self.is_number(step(place, DOWN, -1))
        return _is_year(left) or _is_year(right) or not is_under_an_entry

    def _may_be_heading(self, top: Place) -> bool:
        """Whether the first number of a column, with no heading over it, is one of a row such as 1, 2, 3 or 5%, 10%."""
        for by in (1, 2, 3):
            above = self._values.get(step(top, DOWN, -by))
            if above is not None:
                break
        if isinstance(above, str) or _is_year(above) or self.is_subtotal(step(top, DOWN, -1)):
            return False
        left, right = map(self._values.get, either_side(top, ACROSS))
        return not self._label(top) or isinstance(left, float) or isinstance(right, float)

    def _without_typed_totals(self, entries: list[Place]) -> list[Place]:
        """Some entries, less any that equals the sum of the range, if that could not be chance."""
        inside = map(self._values.get, self._index.filled[self._sheet.name].within(self.area))
        amounts = [value for value in inside if isinstance(value, float) and value]
        if len(amounts) <= 2:
            return entries
        total = sum(amounts)
        return [place for place in entries if not _is_close(self._values[place], total)]

    def _unfilled_rows(self) -> list[Place]:
        """The empty cells of labelled rows between the end of the range and a total right under them."""
        total_row, column = self._total[1]
        last_row = self.last[0]
        if not self.closes or self.axis != DOWN or total_row - last_row > _FARTHEST:
            return []
        key_column = self._first_filled_column(last_row, column)
        if key_column is None:
            return []
        key_type = type(self._values[last_row, key_column])
        unfilled = []
        for row in range(last_row + 1, total_row):
            place = row, column
            has_key = type(self._values.get((row, key_column))) is key_type
            if not is_empty(self._values.get(place)) or not has_key or self._is_labelled_apart(place):
                return []
            unfilled.append(place)
        return unfilled

    def _first_filled_column(self, row: int, before: int) -> int | None:
        for column in range(max(before - _FARTHEST_LABEL, 1), before):
            if (row, column) in self._values:
                return column
        return None

    def _sums_whole_list(self, place: Place, end: Place) -> bool:
        """Whether a formula covers the range and more, by the same function. An average may well be of all."""
        total_sheet, total_place = self._total
        functions = set(calls_in(self._index.tokens[self._sheet.name][place]))
        if functions != set(calls_in(self._index.tokens[total_sheet][total_place])):
            return False
        ranges = self._index.precedents(self._sheet.name, place)
        return any(area.holds(self.first) and area.holds(end) for _, area in ranges)

    def _is_counted_elsewhere(self, place: Place) -> bool:
        """Whether the total itself, or another that does not also cover this range, takes a cell in."""
        sideways = 1 - self.axis
        for area in islice(self._index.read_areas[self._sheet.name].over(place), _MOST_READERS):
            readers = self._index.readers[self._sheet.name][area]
            if area != self.area and self._total in readers:
                return True
            if area.overlaps(self.area):
                is_longer = area != self.area and span(area, sideways) == span(self.area, sideways)
                if is_longer and not (self.closes or self.is_conditional):
                    return True  # the whole list has a total, so this is one for a part of it
            else:
                start, end = span(area, self.axis)
                if start != end or any(self._is_later_total(reader, place) for reader in readers):
                    return True
        return False

    def _is_later_total(self, reader: Location, place: Place) -> bool:
        """Whether a formula that reads a cell stands in its line, or puts it together with the total."""
        reader_sheet, reader_place = reader
        if reader_sheet == self._sheet.name:
            if reader_place[1 - self.axis] == place[1 - self.axis]:
                return not self._is_copy_of_an_end(reader_place)
            if reader_place[self.axis] == place[self.axis]:
                return False
        total_sheet, total_place = self._total
        return Range(total_sheet, Area.at(total_place)) in self._index.precedents(reader_sheet, reader_place)

    def _is_copy_of_an_end(self, place: Place) -> bool:
        return self._shapes.get(place) in (self._shapes.get(self.first), self._shapes.get(self.last))

    def _label(self, place: Place) -> str:
        labels = Labels.of(self._book, self._sheet.name)
        if self.axis == DOWN:
            return labels.beside(place)
        return labels.above(place)

    def _is_labelled_apart(self, place: Place) -> bool:
        """Whether a cell's label calls it something other than an entry, such as a total or a rate."""
        return bool(_NOT_AN_ENTRY.search(self._label(place)))

    def _series(self, place: Place) -> str:
        """A column's heading with # for its month, date or number: "q#" for both Q1 and Q4. "" if it has none."""
        row, column = place
        heading_row = Labels.of(self._book, self._sheet.name).heading_row(place) or 0
        lowest = heading_row + _HEADING_ROWS if heading_row else _TOP_ROWS
        for nearer in range(heading_row + 1, min(row, lowest + 1)):
            if (nearer, column) in self._sheet.dates or _is_year(self._values.get((nearer, column))):
                return "#"
        heading = str(self._values.get((heading_row, column))).lower()
        series = re.sub(r"\d+", "#", _MONTH_OR_DAY.sub("#", heading))
        return series if "#" in series else ""

    def _in_series(self, places: list[Place], series: str) -> list[Place]:
        return [place for place in places if self._series(place) == series]


def _is_close(value: object, total: float) -> bool:
    return isinstance(value, float) and isclose(value, total, rel_tol=1e-6)


def _is_year(value: object) -> bool:
    return isinstance(value, float) and value.is_integer() and _FIRST_YEAR <= value <= _LAST_YEAR
