"""Which cells each formula of a workbook reads, and which formulas read each cell."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator
from functools import cache, cached_property
from itertools import chain, filterfalse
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
        self._sheets, self._tables = book.sheets, book.tables
        self._spelling = {name.upper(): name for name in book.sheets}
        self._names = {(scope, name.upper()): tokens(formula) for (scope, name), formula in book.names.items()}
        self._plain: dict[tuple[str, str], list[Range]] = {}
        self.blocks = {name: blocks(sheet) for name, sheet in book.sheets.items()}
        self.tokens = {name: Tokens(sheet, self.blocks[name]) for name, sheet in book.sheets.items()}

    @staticmethod
    def of(book: Workbook) -> "Index":
        """A book's index, which every rule shares."""
        return book.derived(Index)

    def sheets_of(self, token: Token, sheet: str) -> list[str]:
        """The sheets of this workbook that a token points into, from a formula on `sheet`."""
        if not token.prefix:
            return [sheet]
        ends = [self._spelling.get(name) for name in token.sheet.upper().split(":")]
        if not (ends[0] and ends[-1]):
            return []
        if len(ends) == 1:
            return [ends[0]]
        return self._book.sheets_between(ends[0], ends[-1])

    def meaning(self, token: Token, sheet: str) -> tuple[Token, ...] | None:
        """The formula of a defined name, as seen from a sheet."""
        if token.is_external:
            return None
        scope = next(iter(self.sheets_of(token, sheet)), None)
        return self._names.get((scope, token.word), self._names.get((None, token.word)))

    def is_local(self, name: Token, sheet: str) -> bool:
        """Whether a name is one of a sheet's own."""
        return (sheet, name.word) in self._names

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
            if (key := (sheet, token.text)) not in self._plain:
                self._plain[key] = [Range(name, token.reference.area) for name in self.sheets_of(token, sheet)]
            return self._plain[key]
        if token.kind not in POINTERS or token.is_external:
            return []
        if token.kind == "table" or token.word.casefold() in self._tables:
            return self._in_table(token, sheet, place)
        return [
            found
            for part in self.written_out(token, sheet)
            for found in self.ranges(_seen_from(part, place), sheet, place)
        ]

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
            found = table_references.as_range(self._tables, token.bare, sheet, place)
        except table_references.TableReferenceError:
            return []
        return self.ranges(found, sheet, place)

    def reach(self, token: Token, block: Block) -> list[Range]:
        """The cells that one token stands for in all the formulas of a block together."""
        if token.kind not in POINTERS:
            return []
        first = self.ranges(token, block.sheet, block.first)
        if len(block.rows) == 1 or _is_fixed(token):
            return first
        if token.reference:
            last = [token.reference.moved(len(block.rows) - 1, 0).area] * len(first)
        else:
            last = [area for _, area in self.ranges(token, block.sheet, (block.rows[-1], block.column))]
        return [
            Range(sheet, Area(min(a.top, b.top, b.bottom), a.left, max(a.bottom, b.top, b.bottom), a.right))
            for (sheet, a), b in zip(first, last, strict=False)
        ]

    def each(self, token: Token, block: Block) -> list[list[Range]]:
        """The cells that one token stands for in each formula of a block."""
        if not token.reference:
            return [self.ranges(token, block.sheet, place) for place in block.places]
        sheets = self.sheets_of(token, block.sheet)
        return [[Range(sheet, area) for sheet in sheets] for area in token.reference.filled_down(len(block.rows))]

    def stays(self, token: Token, sheet: str) -> bool:
        """Whether a token stands for the same cells in every row."""
        parts = self.expanded([token], sheet)
        return all(part.kind != "table" and (not part.reference or _is_fixed(part)) for part in parts)

    def precedents(self, sheet: str, place: Place) -> list[Range]:
        """What the formula in a cell reads. A constant reads nothing."""
        formula = self.tokens[sheet].get(place, ())
        return [found for token in formula if token.kind in POINTERS for found in self.ranges(token, sheet, place)]

    def dependents(self, sheet: str, place: Place) -> Iterator[Location]:
        """The formulas that read a cell directly. One that reads it through two ranges comes twice."""
        for area in self.read_areas[sheet].over(place):
            yield from self.readers[sheet][area]

    def downstream(
        self, cells: Iterable[Location], through: Callable[[Location], bool] | None = None
    ) -> Iterator[Location]:
        """The cells that depend on some others, nearest first, going on only through those that pass a test."""
        waiting = deque(cells)
        reached, visited = set(waiting), set()
        while waiting:
            sheet, place = waiting.popleft()
            for area in self.read_areas[sheet].over(place):
                if (sheet, area) not in visited:
                    visited.add((sheet, area))
                    for reader in filterfalse(reached.__contains__, self._filled_by(self.readers[sheet][area])):
                        reached.add(reader)
                        yield reader
                        if through is None or through(reader):
                            waiting.append(reader)

    def _filled_by(self, formulas: Iterable[Location]) -> Iterator[Location]:
        for formula in formulas:
            yield formula
            if array := self._sheets[formula[0]].arrays.get(formula[1]):
                yield from ((formula[0], place) for place in array.places())

    @cached_property
    def readers(self) -> dict[str, dict[Area, list[Location]]]:
        """For each sheet, the areas that formulas read, with those formulas."""
        found: dict[str, dict[Area, list[Location]]] = {name: defaultdict(list) for name in self._sheets}
        filled_down = cache(Reference.filled_down)  # the blocks of a table read the same cells
        for block in chain.from_iterable(self.blocks.values()):
            cells = [(block.sheet, place) for place in block.places]
            for token in dict.fromkeys(token for token in block.formula if token.kind in POINTERS):
                if len(cells) == 1 or self.stays(token, block.sheet):
                    for sheet, area in self.ranges(token, block.sheet, block.first):
                        found[sheet][area] += cells
                elif token.reference:
                    for areas in map(found.__getitem__, self.sheets_of(token, block.sheet)):
                        for cell, area in zip(cells, filled_down(token.reference, len(cells)), strict=True):
                            areas[area].append(cell)
                else:
                    for cell, ranges in zip(cells, self.each(token, block), strict=True):
                        for sheet, area in ranges:
                            found[sheet][area].append(cell)
        return {name: dict(areas) for name, areas in found.items()}

    @cached_property
    def copies(self) -> dict[str, list[Copies]]:
        """For each sheet, its distinct formulas, in the order of their shapes."""
        found: dict[str, dict[int, Copies]] = {name: {} for name in self._sheets}
        for block in chain.from_iterable(self.blocks.values()):
            found[block.sheet].setdefault(block.shape, Copies(block.formula, [])).places.extend(block.places)
        return {name: list(shapes.values()) for name, shapes in found.items()}

    @cached_property
    def shapes(self) -> dict[str, dict[Place, int]]:
        """For each sheet, a number for each formula, which is the same for its copies."""
        return {name: {at: b.shape for b in found for at in b.places} for name, found in self.blocks.items()}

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


def _seen_from(token: Token, place: Place) -> Token:
    """A name's reference in the cell that uses it. A file stores it as seen from A1, and it wraps round the sheet."""
    if not token.reference or all(token.reference.fixed):
        return token
    return token.pointed_at(token.reference.moved(place[0] - 1, place[1] - 1).wrapped())
