"""Keeps each text in a table of results short enough for Excel.

One text of more than 255 characters in a returned array can turn the whole array into #VALUE!.
"""

from itertools import zip_longest
from typing import Any

from warm_xl.spreadsheet.cell_values import Grid

_LONGEST_TEXT = 255


def wrapped(table: Grid) -> Grid:
    """A table in which each long text goes on in the rows under it. The other cells of those rows are empty."""
    rows: Grid = []
    for row in table:
        if any(map(_is_long, row)):
            columns = map(_pieces, row)
            for pieces in zip_longest(*columns, fillvalue=""):
                rows.append(list(pieces))
        else:
            rows.append(row)
    return rows


def _is_long(cell: Any) -> bool:
    """Whether a cell is text past the limit. Excel counts in UTF-16's two-byte units, of which an emoji has two."""
    return isinstance(cell, str) and len(cell.encode("utf-16-le", "surrogatepass")) > 2 * _LONGEST_TEXT


def _pieces(cell: Any) -> list[Any]:
    """A cell as one or more that fit. Text is broken at a space where it has one."""
    pieces = []
    while _is_long(cell):
        piece = cell[:_LONGEST_TEXT]
        while _is_long(piece):
            piece = piece[:-1]
        piece = piece.rpartition(" ")[0] or piece
        pieces.append(piece)
        cell = cell[len(piece) :].removeprefix(" ")
    return [*pieces, cell]
