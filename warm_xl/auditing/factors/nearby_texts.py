"""Gathers the texts around each number of a workbook. Nothing is read until it is asked about."""

import re
from collections.abc import Callable, Iterator
from functools import cached_property

from warm_xl.auditing.factors.label_precedence import Around, InRow, Meaning, agreed, in_row, meaning_from, subject
from warm_xl.auditing.factors.label_reading import NOTHING, Label, label
from warm_xl.auditing.factors.material_names import named_in
from warm_xl.auditing.factors.sheet_layout import Grid, Header
from warm_xl.auditing.factors.sheet_notes import Notes
from warm_xl.spreadsheet.addresses import Location, Place
from warm_xl.spreadsheet.formulas.dependencies import Index, Range
from warm_xl.spreadsheet.formulas.lexer import Token
from warm_xl.spreadsheet.model import Sheet, Workbook

_SCOPE_3 = re.compile(r"scope.?3|\bhub\b", re.I)
_WORDS = re.compile(
    r"co2|ghg|gwp|warm|mtce|emission|methane|ch4|carbon|csf|landfil|compost|recycl|combust|waste|decay|barlaz|exhibit|"
    r"corrugated"
)
_LONGEST_UNIT = 45
_TABLE = 3  # so many materials make a sheet a table, whose notes speak for itself alone

_Row = tuple[Label, tuple[InRow, ...], tuple[InRow, ...]]


class Page:
    """One sheet."""

    def __init__(self, sheet: Sheet, pages: "Pages") -> None:
        self.sheet, self._pages = sheet, pages
        self.texts = {value for value in sheet.values.values() if isinstance(value, str)}
        self._at: dict[Place, Meaning] = {}
        self._alike: dict[object, Meaning] = {}

    @cached_property
    def grid(self) -> Grid:
        return Grid(self.sheet)

    @cached_property
    def notes(self) -> Notes:
        return Notes(self.grid)

    @cached_property
    def words(self) -> str:
        """All of its text in lower case, for a quick look before a close one."""
        return "\n".join([self.sheet.name, *self.texts]).lower().translate(str.maketrans("₂₄", "24"))

    @cached_property
    def has_materials(self) -> bool:
        """Whether it names a material."""
        return any(named_in(text.lower()).materials for text in (self.sheet.name, *self.texts))

    @cached_property
    def is_table(self) -> bool:
        """Whether it lists materials."""
        named = (found for text in self.texts if (found := named_in(text.lower())).materials and not found.loose)
        return all(next(named, None) for _ in range(_TABLE))

    @cached_property
    def _agreed(self) -> list[Label]:
        return [agreed([label(self.sheet.name)._replace(sign=0), *self.notes.labels]), self._pages.agreed]

    @cached_property
    def _scope_3(self) -> bool:
        return any(_SCOPE_3.search(text) for text in (self.sheet.name, *(note.text for note in self.notes.labels)))

    def formulas(self, wanted: Callable[[tuple[Token, ...]], bool]) -> Iterator[Place]:
        """The cells whose formulas pass a test, which is made once for all the copies of a formula."""
        copies = Index.of(self._pages.book).copies[self.sheet.name] if self.sheet.formulas else ()
        return (place for formula, places in copies if wanted(formula) for place in places)

    def is_something_else(self, place: Place) -> bool:
        """Whether the header right over a number says that it is no factor. This is quicker than its meaning."""
        header = self.grid.header(place)
        nearest = label(header.texts[0]) if header.texts else NOTHING
        plain = nearest.role == "other" or (nearest.role == "amount" and nearest.mass)
        return bool(plain) and not nearest.materials and not self.grid.gap_between(header.bottom, place[0])

    def meaning(self, place: Place) -> Meaning:
        """What the number in a cell stands for. It is worked out once for all the cells with the same surroundings."""
        if place not in self._at:
            header, row = self.grid.header(place), place[0]
            detached = self.grid.gap_between(header.bottom, row)
            where = place[1], header.bottom, detached, self.notes.position(row), self.sheet.comments.get(place)
            if (same_row := (where, self.grid.kind_of_row(row))) not in self._alike:
                texts = self._row(place, header)
                if (same_texts := (where, texts)) not in self._alike:
                    self._alike[same_texts] = self._read(place, header, detached, texts)
                self._alike[same_row] = self._alike[same_texts]
            self._at[place] = self._alike[same_row]
        return self._at[place]

    def _row(self, place: Place, header: Header) -> _Row:
        """The unit just to a number's right, and the texts that say something on its left and on its right."""
        row, column = place
        runs = [run for run in self.grid.runs(row, header.bottom) if run.left <= column]
        texts = runs[-1].texts if runs else ()
        left, right = [item for item in texts if item[0] < column], [item for item in texts if item[0] > column]
        for run in reversed(runs[:-1]):  # across blank columns that only space a table out
            if any(label(text).materials for _, text in left) or (left and header.bottom not in self.grid.filled):
                break
            if not left or self.grid.is_spaced(row, run):
                left = [*run.texts, *left]
        beside = label(right[0][1]) if right and right[0][0] == column + 1 else NOTHING
        unit = beside if beside.role and not beside.materials and len(beside.text) < _LONGEST_UNIT else NOTHING
        sides = ((in_row(text, self.grid.top_text((row, at))) for at, text in side) for side in (left[::-1], right))
        on_left, on_right = (tuple(each for each in side if each.label.says_something) for side in sides)
        unnamed = (InRow(Label("-"), ""),) if left and not on_left else ()
        return unit, on_left or unnamed, on_right

    def _read(self, place: Place, header: Header, detached: bool, row: _Row) -> Meaning:
        notes, (unit, left, right) = self.notes, row
        heads, heading = [label(text) for text in header.texts], notes.heading(place, header)
        title, table = notes.title(place[1], header), header.bottom
        starts_afresh = any(found.role for found in (*heading, unit, *(each.label for each in left[-1:])))
        if detached and starts_afresh and not any(found.materials for found in heads):
            heads, title = [], []  # a new block, under a table that has ended
        if not heads:
            table = -notes.position(place[0])
        footer, name = notes.footer(place, header), label(self.sheet.name)
        around = Around(unit, left, right, heads, (), heading, title, footer, name, self._agreed)
        texts = (*header.texts, *(each.label.text for each in (*left, *right)))
        remarks = notes.exceptions(texts, subject(around).materials)
        if comment := self.sheet.comments.get(place):
            remarks.insert(0, label(comment)._replace(role="", part="", pathways=()))
        return meaning_from(around._replace(remarks=remarks))._replace(table=table, scope_3=self._scope_3)


class Pages:
    """A workbook's sheets. `relevant` has none if no word of it is about waste or greenhouse gases."""

    def __init__(self, book: Workbook) -> None:
        self.book = book
        self._pages = {name: Page(sheet, self) for name, sheet in book.sheets.items()}
        self.relevant = self._pages if any(_WORDS.search(page.words) for page in self._pages.values()) else {}

    def __getitem__(self, name: str) -> Page:
        return self._pages[name]

    @cached_property
    def agreed(self) -> Label:
        """What the sheets of notes and settings agree on."""
        return agreed([found for page in self._pages.values() if not page.is_table for found in page.notes.labels])

    def meaning(self, location: Location) -> Meaning:
        """What the number in a cell stands for."""
        return self._pages[location[0]].meaning(location[1])

    def meaning_of(self, cells: Range) -> Meaning:
        """What the first number in a range stands for, without its material if the range runs over several."""
        page = self._pages[cells.sheet]
        if cells.area.size == 1:
            return page.meaning(cells.area[:2])
        places = Index.of(self.book).filled[cells.sheet].within(cells.area)
        first = next((place for place in places if place in page.grid.numbers), None)
        found = page.meaning(first) if first else Meaning()
        is_one = cells.area.width == 1 if found.across else cells.area.height == 1
        return found if is_one else found._replace(said=found.said._replace(materials=()))
