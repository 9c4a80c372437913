"""A1 addresses. Rows and columns count from 1."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple, TypeAlias

Place: TypeAlias = tuple[int, int]
Location: TypeAlias = tuple[str, Place]  # a sheet's name, and a cell on it
LAST_ROW, LAST_COLUMN = 1_048_576, 16_384

_CELL = re.compile(r"\$?([A-Za-z]{1,3})\$?(\d+)")
_CORNER = r"\$?([A-Za-z]{1,3})?\$?([0-9]+)?"
_AREA = re.compile(f"{_CORNER}(?::{_CORNER})?")


@cache
def column_letters(number: int) -> str:
    """A column's name."""
    if number < 1:
        raise ValueError(f"there is no column {number}")
    before, last = divmod(number - 1, 26)
    return (column_letters(before) if before > 0 else "") + chr(ord("A") + last)


@cache
def column_number(letters: str) -> int:
    """The number of the column with a name, in either case."""
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(f"{letters!r:.20} is not a column's name")
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters.upper())))


def a1(place: Place) -> str:
    """A cell's address."""
    return f"{column_letters(place[1])}{place[0]}"


def place_of(address: str) -> Place:
    """The row and column of a cell's address."""
    if not (match := _CELL.fullmatch(address)):
        raise ValueError(f"{address} is not a cell's address")
    return int(match[2]), column_number(match[1])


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
        if not reference or not (match := _AREA.fullmatch(reference)):
            raise ValueError(f"{reference} is not a range")
        left, top, right, bottom = match.groups() if ":" in reference else match.group(1, 2, 1, 2)
        columns = column_number(left) if left else 1, column_number(right) if right else LAST_COLUMN
        return cls(int(top or 0) or 1, columns[0], int(bottom or 0) or LAST_ROW, columns[1])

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
