"""Formulas that were filled down. Most are, so a workbook is indexed quickly, a whole block at a time."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import NamedTuple

from warm_xl.spreadsheet.addresses import LAST_ROW, Place, with_open_rows
from warm_xl.spreadsheet.formulas.lexer import Token, moved, tokens
from warm_xl.spreadsheet.model import Sheet


class Filler:
    """Writes a formula's copies further down its column."""

    def __init__(self, formula: Sequence[Token]) -> None:
        self._formula = formula
        self._rows: list[int] = []  # the row numbers that move, each of which is a %d in the pattern
        pieces = []
        for token in formula:
            if token.reference and not token.reference.has_fixed_rows:
                pattern, rows = with_open_rows(token.address_of(token.reference))
                pieces.append(token.prefix.replace("%", "%%") + pattern)
                self._rows += rows
            else:
                pieces.append(token.text.replace("%", "%%"))
        self._pattern = "".join(pieces)
        top, bottom = min(self._rows, default=1), max(self._rows, default=1)
        self._stays_on_sheet = range(1 - top, LAST_ROW + 1 - bottom)

    def down(self, rows: int) -> str:
        """The copy that many rows down."""
        if rows not in self._stays_on_sheet:
            return moved(self._formula, rows, 0)
        return self._pattern % tuple([row + rows for row in self._rows])


class Block(NamedTuple):
    """The copies of `formula`, which is that of the top cell, in some rows of a column.

    Two blocks of a sheet have the same `shape` if one is a copy of the other.
    """

    sheet: str
    column: int
    rows: range
    formula: tuple[Token, ...]
    shape: int

    @property
    def first(self) -> Place:
        return self.rows[0], self.column

    @property
    def places(self) -> list[Place]:
        return [(row, self.column) for row in self.rows]


def blocks(sheet: Sheet) -> list[Block]:
    """A sheet's formulas, column by column. An array formula that fills several cells is like no other."""
    cells = sorted((column, row, text) for (row, column), text in sheet.formulas.items())
    arrays = {place for place, area in sheet.arrays.items() if area.size > 1}
    sheet_blocks = []
    shape_numbers: dict[Hashable, int] = {}
    start = 0
    while start < len(cells):
        column, top, text = cells[start]
        formula = tokens(text)
        shape: Hashable
        if (top, column) in arrays:
            height = 1
            shape = top, column
        else:
            height = _height(sheet, formula, top, column, arrays)
            shape = _shape(formula, top, column)
        shape_number = shape_numbers.setdefault(shape, len(shape_numbers))
        sheet_blocks.append(Block(sheet.name, column, range(top, top + height), formula, shape_number))
        start += height
    return sheet_blocks


def _height(sheet: Sheet, formula: Sequence[Token], top: int, column: int, arrays: set[Place]) -> int:
    """How many rows a formula and its unbroken run of copies take up."""
    height = 1
    below = top + 1, column
    if below not in sheet.formulas:
        return height
    filler = Filler(formula)
    while sheet.formulas.get(below) == filler.down(height) and below not in arrays:
        height += 1
        below = top + height, column
    return height


def _shape(formula: Sequence[Token], row: int, column: int) -> Hashable:
    """What a formula has in common with its copies. Spaces, and a + at its start, make no difference."""
    parts: list[Hashable] = []
    for kind, _, word, prefix, reference in formula:
        if reference:
            parts += prefix, reference.moved(-row, -column)
        elif kind != "space" and (parts or word != "+"):
            parts.append(prefix + word)
    return tuple(parts)


class Tokens(Mapping[Place, tuple[Token, ...]]):
    """A sheet's formulas, each split into tokens when it is first asked for."""

    def __init__(self, sheet: Sheet, known: Sequence[Block]) -> None:
        self._formulas = sheet.formulas
        self._split = {block.first: block.formula for block in known}

    def __getitem__(self, place: Place) -> tuple[Token, ...]:
        if place not in self._split:
            self._split[place] = tokens(self._formulas[place])
        return self._split[place]

    def __contains__(self, place: object) -> bool:
        return place in self._formulas

    def __iter__(self) -> Iterator[Place]:
        return iter(self._formulas)

    def __len__(self) -> int:
        return len(self._formulas)
