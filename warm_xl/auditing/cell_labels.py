"""The text beside and above a cell, which says what the cell is."""

from bisect import bisect_left

from warm_xl.spreadsheet.addresses import Place
from warm_xl.spreadsheet.area_search import Places
from warm_xl.spreadsheet.model import Sheet, Workbook

_LONGEST = 40


class Labels:
    """The words on one sheet."""

    def __init__(self, sheet: Sheet) -> None:
        texts = ((place, value) for place, value in sheet.values.items() if isinstance(value, str))
        self._words = {place: text for place, text in texts if any(map(str.isalpha, text))}
        self._by_column = Places(self._words).rows
        self._by_row = Places((column, row) for row, column in self._words).rows

    @staticmethod
    def of(book: Workbook, sheet: str) -> "Labels":
        """A sheet's labels, worked out once."""
        known = book.derived(_cache)
        if sheet not in known:
            known[sheet] = Labels(book.sheets[sheet])
        return known[sheet]

    def heading_row(self, place: Place) -> int | None:
        """The row of the nearest words above a cell."""
        rows = self._by_column.get(place[1], [])
        return rows[index - 1] if (index := bisect_left(rows, place[0])) else None

    def label_columns(self, place: Place) -> list[int]:
        """The columns of the nearest run of words to the left of a cell."""
        columns = self._by_row.get(place[0], [])
        start = stop = bisect_left(columns, place[1])
        while start and (start == stop or columns[start - 1] == columns[start] - 1):
            start -= 1
        return columns[start:stop]

    def beside(self, place: Place) -> str:
        """The label of a cell's row."""
        return " ".join(self._text((place[0], column)) for column in self.label_columns(place)[:2])

    def above(self, place: Place) -> str:
        """The heading of a cell's column."""
        row = self.heading_row(place)
        return self._text((row, place[1])) if row else ""

    def _text(self, place: Place) -> str:
        return shortened(self._words[place], _LONGEST).rstrip(":")


def _cache(_: Workbook) -> dict[str, Labels]:
    return {}


def shortened(text: str, longest: int) -> str:
    """Text on one line, and no longer than a limit."""
    line = " ".join(text.split())
    return line if len(line) <= longest else f"{line[: longest - 3]}..."
