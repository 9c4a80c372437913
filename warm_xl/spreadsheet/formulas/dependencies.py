"""Which cells each formula of a workbook reads, and which formulas read each cell."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator
from functools import cache, cached_property
from itertools import chain
from typing import NamedTuple

from warm_xl.spreadsheet.addresses import Area, Location, Place, Reference
from warm_xl.spreadsheet.area_search import Areas, Places
from warm_xl.spreadsheet.formulas import table_references
from warm_xl.spreadsheet.formulas.filled_down import Block, Tokens, blocks
from warm_xl.spreadsheet.formulas.lexer import POINTERS, Token, tokens
from warm_xl.spreadsheet.model import Workbook


class Range(NamedTuple):
    """Cells on a sheet of this workbook."""

    sheet: str
    area: Area


class Copies(NamedTuple):
    """The formula of the first of some cells, which the others are copies of."""

    formula: tuple[Token, ...]
    places: list[Place]


class Index:
    """A workbook's formulas, parsed once. References that INDIRECT and OFFSET work out are not followed."""

    def __init__(self, book: Workbook) -> None:
        self._book = book
        self._sheets = book.sheets
        self._tables = book.tables
        # What has been looked up, by a token's prefix, or by the sheet that it is seen from and its text.
        self._prefixed_sheets: dict[str, list[str]] = {}
        self._meanings: dict[tuple[str, str], tuple[Token, ...] | None] = {}
        self._reference_ranges: dict[tuple[str, str], list[Range]] = {}
        self._name_tokens = cache(tokens)
        self.blocks: dict[str, list[Block]] = {}
        self.tokens: dict[str, Tokens] = {}
        for name, sheet in book.sheets.items():
            self.blocks[name] = blocks(sheet)
            self.tokens[name] = Tokens(sheet, self.blocks[name])

    @staticmethod
    def of(book: Workbook) -> "Index":
        """A book's index, which every rule shares."""
        return book.derived(Index)

    def sheets_of(self, token: Token, sheet: str) -> list[str]:
        """The sheets of this workbook that a token points into, from a formula on `sheet`."""
        if not token.prefix:
            return [sheet]
        if token.prefix not in self._prefixed_sheets:
            ends = token.sheet.split(":")
            self._prefixed_sheets[token.prefix] = self._book.sheets_between(ends[0], ends[-1])
        return self._prefixed_sheets[token.prefix]

    def meaning(self, token: Token, sheet: str) -> tuple[Token, ...] | None:
        """The formula of a defined name, as seen from a sheet."""
        if token.is_external:
            return None
        key = sheet, token.text
        if key not in self._meanings:
            sheets = self.sheets_of(token, sheet)
            formula = self._book.defined_name(token.bare, sheets[0] if sheets else "")
            self._meanings[key] = None if formula is None else self._name_tokens(formula)
        return self._meanings[key]

    def is_local(self, name: Token, sheet: str) -> bool:
        """Whether a name is one of a sheet's own."""
        return self._book.is_local_name(name.bare, sheet)

    def is_undefined(self, name: Token, sheet: str) -> bool:
        """Whether a name stands for nothing that the workbook or Excel knows."""
        is_builtin = name.word in ("TRUE", "FALSE") or name.word.startswith("_XL")
        return not (is_builtin or name.is_external or name.word.casefold() in self._tables or self.meaning(name, sheet))

    def expanded(self, formula: Iterable[Token], sheet: str) -> Iterator[Token]:
        """A formula's tokens, with those of its defined names after each name."""
        for token in formula:
            yield token
            if token.kind == "name":
                yield from self.written_out(token, sheet)

    def ranges(self, token: Token, sheet: str, place: Place) -> list[Range]:
        """The cells that one token of a formula stands for, through names, tables and runs of sheets."""
        if token.reference:
            key = sheet, token.text
            if key not in self._reference_ranges:
                area = token.reference.area
                self._reference_ranges[key] = [Range(name, area) for name in self.sheets_of(token, sheet)]
            return self._reference_ranges[key]
        if token.kind not in POINTERS or token.is_external:
            return []
        if token.kind == "table" or token.word.casefold() in self._tables:
            return self._in_table(token, sheet, place)
        ranges = []
        for part in self.written_out(token, sheet):
            ranges += self.ranges(_seen_from(part, place), sheet, place)
        return ranges

    def written_out(self, name: Token, sheet: str) -> Iterator[Token]:
        """The tokens of a defined name, and of the names in it, other than those names themselves."""
        waiting, seen = [name], {name.text}
        while waiting:
            for token in self.meaning(waiting.pop(), sheet) or ():
                if token.kind != "name":
                    yield token
                elif token.text not in seen:
                    seen.add(token.text)
                    waiting.append(token)

    def _in_table(self, token: Token, sheet: str, place: Place) -> list[Range]:
        try:
            reference = table_references.as_range(self._tables, token.bare, sheet, place)
        except table_references.TableReferenceError:
            return []
        return self.ranges(reference, sheet, place)

    def reach(self, token: Token, block: Block) -> list[Range]:
        """The cells that one token stands for in all the formulas of a block together."""
        if token.kind not in POINTERS:
            return []
        first = self.ranges(token, block.sheet, block.first)
        if len(block.rows) == 1 or _is_fixed(token):
            return first
        if token.reference:
            last_area = token.reference.moved(len(block.rows) - 1, 0).area
            return [_swept(cells, last_area) for cells in first]
        last = self.ranges(token, block.sheet, (block.rows[-1], block.column))
        return [_swept(start, end.area) for start, end in zip(first, last, strict=False)]

    def each(self, token: Token, block: Block) -> list[list[Range]]:
        """The cells that one token stands for in each formula of a block."""
        if not token.reference:
            return [self.ranges(token, block.sheet, place) for place in block.places]
        sheets = self.sheets_of(token, block.sheet)
        by_row = []
        for area in token.reference.filled_down(len(block.rows)):
            by_row.append([Range(sheet, area) for sheet in sheets])
        return by_row

    def stays(self, token: Token, sheet: str) -> bool:
        """Whether a token stands for the same cells in every row."""
        for part in self.expanded([token], sheet):
            if part.kind == "table" or (part.reference and not part.reference.has_fixed_rows):
                return False
        return True

    def precedents(self, sheet: str, place: Place) -> list[Range]:
        """What the formula in a cell reads. A constant reads nothing."""
        ranges = []
        for token in self.tokens[sheet].get(place, ()):
            if token.kind in POINTERS:
                ranges += self.ranges(token, sheet, place)
        return ranges

    def dependents(self, sheet: str, place: Place) -> Iterator[Location]:
        """The formulas that read a cell directly. One that reads it through two ranges comes twice."""
        for area in self.read_areas[sheet].over(place):
            yield from self.readers[sheet][area]

    def downstream(
        self, cells: Iterable[Location], through: Callable[[Location], bool] | None = None
    ) -> Iterator[Location]:
        """The cells that depend on some others, nearest first, going on only through those that pass a test."""
        waiting = deque(cells)
        reached = set(waiting)
        visited_areas = set()
        while waiting:
            sheet, place = waiting.popleft()
            for area in self.read_areas[sheet].over(place):
                if (sheet, area) in visited_areas:
                    continue
                visited_areas.add((sheet, area))
                for reader in self._filled_by(self.readers[sheet][area]):
                    if reader in reached:
                        continue
                    reached.add(reader)
                    yield reader
                    if through is None or through(reader):
                        waiting.append(reader)

    def _filled_by(self, formulas: Iterable[Location]) -> Iterator[Location]:
        """The cells of some formulas, with all those that an array formula among them fills."""
        for location in formulas:
            yield location
            sheet, place = location
            if array := self._sheets[sheet].arrays.get(place):
                for filled in array.places():
                    yield sheet, filled

    @cached_property
    def readers(self) -> dict[str, dict[Area, list[Location]]]:
        """For each sheet, the areas that formulas read, with those formulas."""
        readers: dict[str, dict[Area, list[Location]]] = {name: defaultdict(list) for name in self._sheets}
        filled_down = cache(Reference.filled_down)  # the blocks of a table read the same cells
        for block in chain.from_iterable(self.blocks.values()):
            cells = [(block.sheet, place) for place in block.places]
            pointers = [token for token in block.formula if token.kind in POINTERS]
            for token in dict.fromkeys(pointers):
                if len(cells) == 1 or self.stays(token, block.sheet):
                    for sheet, area in self.ranges(token, block.sheet, block.first):
                        readers[sheet][area] += cells
                elif token.reference:
                    for sheet in self.sheets_of(token, block.sheet):
                        by_area = readers[sheet]
                        for cell, area in zip(cells, filled_down(token.reference, len(cells)), strict=True):
                            by_area[area].append(cell)
                else:
                    for cell, ranges in zip(cells, self.each(token, block), strict=True):
                        for sheet, area in ranges:
                            readers[sheet][area].append(cell)
        return {name: dict(by_area) for name, by_area in readers.items()}

    @cached_property
    def copies(self) -> dict[str, list[Copies]]:
        """For each sheet, its distinct formulas, in the order of their shapes."""
        copies = {}
        for name, sheet_blocks in self.blocks.items():
            by_shape: dict[int, Copies] = {}
            for block in sheet_blocks:
                if block.shape not in by_shape:
                    by_shape[block.shape] = Copies(block.formula, [])
                by_shape[block.shape].places.extend(block.places)
            copies[name] = list(by_shape.values())
        return copies

    @cached_property
    def shapes(self) -> dict[str, dict[Place, int]]:
        """For each sheet, a number for each formula, which is the same for its copies."""
        shapes = {}
        for name, sheet_blocks in self.blocks.items():
            by_place = {}
            for block in sheet_blocks:
                for row in block.rows:
                    by_place[row, block.column] = block.shape
            shapes[name] = by_place
        return shapes

    @cached_property
    def read_areas(self) -> dict[str, Areas]:
        """For each sheet, the areas that formulas read, ready to be searched."""
        return {name: Areas(areas) for name, areas in self.readers.items()}

    @cached_property
    def filled(self) -> dict[str, Places]:
        """For each sheet, the cells with a value or a formula."""
        return {name: Places(sheet.values.keys() | sheet.formulas.keys()) for name, sheet in self._sheets.items()}

    @cached_property
    def calculated(self) -> dict[str, Places]:
        """For each sheet, the cells with a formula."""
        return {name: Places(sheet.formulas) for name, sheet in self._sheets.items()}


def _is_fixed(token: Token) -> bool:
    return bool(token.reference and token.reference.has_fixed_rows)


def _swept(first: Range, last: Area) -> Range:
    """All the cells that a range passes over as it is filled down to its last place."""
    area = first.area
    top = min(area.top, last.top, last.bottom)
    bottom = max(area.bottom, last.top, last.bottom)
    return Range(first.sheet, Area(top, area.left, bottom, area.right))


def _seen_from(token: Token, place: Place) -> Token:
    """A name's reference in the cell that uses it. A file stores it as seen from A1, and it wraps round the sheet."""
    if not token.reference or all(token.reference.fixed):
        return token
    return token.pointed_at(token.reference.moved(place[0] - 1, place[1] - 1).wrapped())
