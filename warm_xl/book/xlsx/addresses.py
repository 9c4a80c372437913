"""A1 addresses. Rows and columns count from 1."""

import re
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from openpyxl.utils.cell import column_index_from_string, get_column_letter, range_boundaries

Place: TypeAlias = tuple[int, int]
LAST_ROW, LAST_COLUMN = 1_048_576, 16_384

_CELL = re.compile(r"\$?([A-Za-z]{1,3})\$?(\d+)")


def a1(place: Place) -> str:
    """A cell's address."""
    return f"{get_column_letter(place[1])}{place[0]}"


def place_of(address: str) -> Place:
    """The row and column of a cell's address."""
    if not (match := _CELL.fullmatch(address)):
        raise ValueError(f"{address} is not a cell's address")
    return int(match[2]), column_index_from_string(match[1])


def quoted(sheet: str) -> str:
    """A sheet's name as a formula writes it."""
    return "'" + sheet.replace("'", "''") + "'"


class Area(NamedTuple):
    """A rectangle of cells."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def parse(cls, reference: str) -> "Area":
        """The area of a reference such as B2, $B$2:C9, A:A or 3:5."""
        left, top, right, bottom = range_boundaries(reference)
        return cls(top or 1, left or 1, bottom or LAST_ROW, right or LAST_COLUMN)

    @classmethod
    def at(cls, place: Place, height: int = 1, width: int = 1) -> "Area":
        """The area of this size whose first cell is at a place."""
        return cls(*place, place[0] + height - 1, place[1] + width - 1)

    def places(self) -> Iterator[Place]:
        """Its cells, row by row."""
        return ((r, c) for r in range(self.top, self.bottom + 1) for c in range(self.left, self.right + 1))

    def holds(self, place: Place) -> bool:
        """Whether a cell is inside it."""
        return self.top <= place[0] <= self.bottom and self.left <= place[1] <= self.right

    def overlaps(self, other: "Area") -> bool:
        """Whether it shares a cell with another."""
        rows = self.top <= other.bottom and other.top <= self.bottom
        return rows and self.left <= other.right and other.left <= self.right

    @property
    def height(self) -> int:
        return self.bottom - self.top + 1

    @property
    def width(self) -> int:
        return self.right - self.left + 1

    @property
    def size(self) -> int:
        return self.height * self.width

    @property
    def from_zero(self) -> tuple[int, int, int, int]:
        """Its edges as XlsxWriter counts them."""
        return self.top - 1, self.left - 1, self.bottom - 1, self.right - 1

    @property
    def absolute(self) -> str:
        """Its address with dollar signs."""
        return _CELL.sub(r"$\1$\2", str(self))

    def __str__(self) -> str:
        first, last = a1((self.top, self.left)), a1((self.bottom, self.right))
        return first if first == last else f"{first}:{last}"
