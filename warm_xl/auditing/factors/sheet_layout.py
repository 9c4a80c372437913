"""The shape of a sheet: which texts head a number's column, and which stand in its row."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

from warm_xl.auditing.factors.label_reading import label
from warm_xl.core.plumbing import numerals
from warm_xl.core.plumbing.numerals import COMMA, POINT
from warm_xl.spreadsheet.addresses import Area, Place
from warm_xl.spreadsheet.model import Sheet

_PLACEHOLDER = re.compile(r"[\W\d_]*|n/?a\.?|n\.a\.|nd|tbd|nil|x|not (?:applicable|available)", re.IGNORECASE)
# Ticket and site numbers say nothing, and without them a ledger has few different rows.
_SERIAL = re.compile(r"(?<![\d.,])(?!(?:19|20)\d\d\b)\d{3,}$")
_PREFIXES = ("", "(", *numerals.MINUS_SIGNS)
_LONGEST_ID = 20
_YEARS = range(1980, 2101)
_TALLEST_HEADER = 6
_WIDEST_SPACE = 2
_TALLEST_MERGE = 200


def decimal_in(text: str) -> float | None:
    """A decimal stored as text, with a minus sign of any kind or in an accountant's brackets.

    >>> decimal_in(" (2.86)"), decimal_in("-0,18"), decimal_in("1,250")
    (-2.86, -0.18, None)
    """
    numeral = numerals.scan(text.strip(), COMMA if COMMA in text else POINT)
    if numeral is None or not numeral.fraction or numeral.separator or numeral.exponent:
        return None
    if numeral.prefix not in _PREFIXES or numeral.suffix not in ("", ")"):
        return None
    if numeral.mark == COMMA:
        could_be_thousands = len(numeral.fraction) > 2 and numeral.whole != "0"
        if could_be_thousands or not numeral.whole:
            return None
    return numeral.value


class Header(NamedTuple):
    """The texts over a column, nearest first, and the rows that they take up."""

    texts: tuple[str, ...] = ()
    top: int = 0
    bottom: int = 0


class Run(NamedTuple):
    """Cells side by side in one row: the first and last column, and the texts by column."""

    left: int
    right: int
    texts: tuple[tuple[int, str], ...]


class Grid:
    """A sheet's texts and numbers. A formula counts as a number unless its saved result is text."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.texts: dict[Place, str] = {}
        self.numbers: set[Place] = set()
        self.filled: dict[int, list[int]] = defaultdict(list)
        for place in sorted(sheet.values.keys() | sheet.formulas.keys()):
            value = sheet.values.get(place)
            self.filled[place[0]].append(place[1])
            if not isinstance(value, str) or decimal_in(value) is not None:
                self.numbers.add(place)
            elif not _PLACEHOLDER.fullmatch(value.strip()):
                self.texts[place] = _SERIAL.sub("0", value) if len(value) < _LONGEST_ID else value
        self.filled = dict(self.filled)
        self._read_years_as_text()
        self._merges = {(area.top, area.left): area for area in sheet.merged}
        self._spread = self._spread_down()
        self._headers: dict[int, tuple[list[int], list[Header]]] = {}
        self._kinds: dict[object, int] = {}
        self._row_kinds: dict[int, int] = {}
        self._runs: dict[tuple[int, int], list[Run]] = {}

    def _read_years_as_text(self) -> None:
        """Several different years side by side, and no other number, are a header."""
        for row, columns in self.filled.items():
            places = [(row, column) for column in columns if (row, column) in self.numbers]
            if len(places) > 1 and self.sheet.values.get(places[0]) in _YEARS:
                years = {self.sheet.values.get(place) for place in places}
                named = any(label(self.texts.get((row, column), "")).materials for column in columns)
                if (
                    len(years) == len(places)
                    and all(year in _YEARS for year in years)
                    and (len(years) > 3 or not named)
                ):
                    self.numbers.difference_update(places)
                    self.texts |= {place: f"{self.sheet.values[place]:.0f}" for place in places}

    def _spread_down(self) -> dict[int, dict[int, str]]:
        """By row and column, the texts of cells merged down from a row above."""
        spread: dict[int, dict[int, str]] = defaultdict(dict)
        for place, area in self._merges.items():
            if place in self.texts and area.height <= _TALLEST_MERGE:
                for row in range(area.top + 1, area.bottom + 1):
                    spread[row][area.left] = self.texts[place]
        return dict(spread)

    @cached_property
    def _columns(self) -> dict[int, list[int]]:
        """The rows of each column that hold text."""
        rows: dict[int, list[int]] = defaultdict(list)
        for row, column in sorted(self.texts):
            rows[column].append(row)
        return dict(rows)

    @cached_property
    def blank_rows(self) -> list[int]:
        """The last row of each gap between filled rows."""
        return [row - 1 for row in self.filled if row - 1 not in self.filled]

    def gap_between(self, upper: int, lower: int) -> bool:
        """Whether a blank row lies between two rows."""
        return bisect_right(self.blank_rows, upper) < bisect_left(self.blank_rows, lower)

    def header(self, place: Place) -> Header:
        """The header over a cell."""
        row, column = place
        if column not in self._headers:
            rows = [row for row in self._columns.get(column, ()) if not self._is_stray((row, column))]
            self._headers[column] = rows, []
            self._headers[column][1].extend(self._stack(rows, index, column) for index in range(len(rows)))
        rows, headers = self._headers[column]
        index = bisect_left(rows, row)
        return headers[index - 1] if index else Header()

    def top_text(self, place: Place) -> str:
        """The first text in the unbroken column of cells that a text stands in: the header of a column of texts."""
        return self._tops.get(place, "")

    @cached_property
    def _tops(self) -> dict[Place, str]:
        tops = {}
        for column, rows in self._columns.items():
            top, previous = "", -1
            for row in rows:
                if row not in self.number_rows and row + 1 in self.number_rows:
                    top = self.texts[row, column]
                elif previous > 0:
                    tops[row, column] = top
                previous = row
        return tops

    @cached_property
    def number_rows(self) -> set[int]:
        """The rows that hold a number."""
        return {row for row, _ in self.numbers}

    def _is_stray(self, place: Place) -> bool:
        """Whether a text, such as "see note", only takes the place of a number in a material's row."""
        row, column = place
        own = label(self.texts[place])
        if own.role or own.pathways or own.materials:
            return False
        before = (self.texts.get((row, left), "") for left in self.filled[row] if left < column)
        return any(label(text).materials for text in before)

    def _stack(self, rows: list[int], index: int, column: int) -> Header:
        """The header that ends with one text of a column."""
        bottom = top = rows[index]
        texts = [self.texts[bottom, column]]
        for row in range(bottom - 1, max(0, bottom - _TALLEST_HEADER), -1):
            if row not in self.filled or (row, column) in self.numbers:
                break
            if text := self.texts.get((row, column)) or self._spanning(row, column, bottom):
                texts.append(text)
                top = row
        if not any(label(text).materials for text in texts):
            texts += self._material_above(rows[max(0, index - _TALLEST_HEADER) : index], top, column)
        return Header(tuple(texts), top, bottom)

    def _material_above(self, rows: list[int], top: int, column: int) -> list[str]:
        """With materials across, a row of texts lower in the table does not hide them."""
        for row in reversed(rows):
            text = self.texts[row, column]
            if row < top and label(text).materials and not self.gap_between(row, top):
                return [text]
        return []

    def _spanning(self, row: int, column: int, bottom: int) -> str:
        """The text to the left in an upper row of a header that also stands over this column, merged or not."""
        columns = self.filled[row]
        index = bisect_left(columns, column)
        if not index or (row, left := columns[index - 1]) not in self.texts:
            return ""
        merge = self._merges.get((row, left), Area.at((row, left), 1, column - left + 1))
        unbroken = all((bottom, between) in self.texts for between in range(left, column))
        over_labels = (
            not any((bottom + down, left) in self.numbers for down in (1, 2, 3)) and left <= self.filled[bottom][0]
        )
        spans = merge.right >= column and (unbroken or (row, left) in self._merges)
        return self.texts[row, left] if spans and not over_labels else ""

    def runs(self, row: int, header_row: int = 0) -> list[Run]:
        """A row in runs, which are parted by columns that are blank in it and in its header."""
        if (row, header_row) not in self._runs:
            texts = self._row_texts(row)
            edges: list[list[int]] = []
            for column in sorted({*self.filled.get(row, ()), *self.filled.get(header_row, ()), *texts}):
                if not edges or column > edges[-1][1] + 1:
                    edges.append([column, column])
                merge = self._merges.get((row, column))
                edges[-1][1] = max(edges[-1][1], merge.right if merge else column)
            ordered = sorted(texts.items())
            self._runs[row, header_row] = [
                Run(left, right, tuple(item for item in ordered if left <= item[0] <= right)) for left, right in edges
            ]
        return self._runs[row, header_row]

    def is_spaced(self, row: int, run: Run) -> bool:
        """Whether a run with labels is only a column or two from the next: one table, spaced out."""
        after = self.filled[row][bisect_right(self.filled[row], run.right) :]
        return bool(run.texts and after) and after[0] - run.right <= _WIDEST_SPACE + 1

    def kind_of_row(self, row: int) -> int:
        """A number that is the same for rows with the same texts and the same columns filled."""
        if row not in self._row_kinds:
            kind = tuple(self.filled.get(row, ())), tuple(self._row_texts(row).items())
            self._row_kinds[row] = self._kinds.setdefault(kind, len(self._kinds))
        return self._row_kinds[row]

    def _row_texts(self, row: int) -> dict[int, str]:
        own = {column: self.texts[row, column] for column in self.filled.get(row, ()) if (row, column) in self.texts}
        return self._carried.get(row, {}) | self._spread.get(row, {}) | own

    @cached_property
    def _carried(self) -> dict[int, dict[int, str]]:
        """By row and column, the material or pathway that is written only in the first row of its group."""
        carried: dict[int, dict[int, str]] = {}
        for row, columns in self.filled.items():
            above = self.filled.get(row - 1, [])
            if not (above and row - 1 in self.number_rows and (row, columns[0]) in self.texts):
                continue
            outer = carried.get(row - 1, {}) | {c: self.texts.get((row - 1, c), "") for c in above if c < columns[0]}
            kept = {
                c: text
                for c, text in outer.items()
                if c < columns[0] and (label(text).materials or label(text).pathways)
            }
            if kept:
                carried[row] = kept
        return carried
