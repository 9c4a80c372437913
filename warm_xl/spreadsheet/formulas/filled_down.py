"""Formulas that were filled down. Most are, so working on a whole block at once is what makes the audit fast."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import NamedTuple

from warm_xl.spreadsheet.addresses import LAST_ROW, Place, with_open_rows
from warm_xl.spreadsheet.formulas.lexer import Token, moved, tokens
from warm_xl.spreadsheet.model import Sheet


class Filler:
    """Writes a formula's copies further down its column."""

    def __init__(self, formula: Sequence[Token]) -> None:
        self._formula, self._rows, pieces = formula, [], []
        for token in formula:
            if token.reference and not token.reference.has_fixed_rows:
                pattern, rows = with_open_rows(token.address_of(token.reference))
                pieces.append(token.prefix.replace("%", "%%") + pattern)
                self._rows += rows
            else:
                pieces.append(token.text.replace("%", "%%"))
        self._pattern = "".join(pieces)
        self._fits = range(1 - min(self._rows, default=1), LAST_ROW + 1 - max(self._rows, default=1))

    def down(self, rows: int) -> str:
        """The copy that many rows down."""
        if rows not in self._fits:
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
    found, start = [], 0
    shapes: dict[Hashable, int] = {}
    while start < len(cells):
        column, top, text = cells[start]
        formula, height = tokens(text), 1
        if (top, column) not in arrays and (top + 1, column) in sheet.formulas:
            filler = Filler(formula)
            while sheet.formulas.get(below := (top + height, column)) == filler.down(height) and below not in arrays:
                height += 1
        shape = (top, column) if (top, column) in arrays else _shape(formula, top, column)
        found.append(
            Block(sheet.name, column, range(top, top + height), formula, shapes.setdefault(shape, len(shapes)))
        )
        start += height
    return found


def _shape(formula: Sequence[Token], row: int, column: int) -> Hashable:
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
