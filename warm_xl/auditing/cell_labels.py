"""The text beside and above a cell, which says what the cell is."""

from bisect import bisect_left

from warm_xl.spreadsheet.addresses import Place
from warm_xl.spreadsheet.area_search import Places
from warm_xl.spreadsheet.model import Sheet, Workbook

_LONGEST = 40
_MOST_LABEL_COLUMNS = 2


class Labels:
    """The words on one sheet."""

    def __init__(self, sheet: Sheet) -> None:
        self._words: dict[Place, str] = {}
        for place, value in sheet.values.items():
            if isinstance(value, str) and any(map(str.isalpha, value)):
                self._words[place] = value
        self._rows_by_column = Places(self._words).rows
        self._columns_by_row = Places((column, row) for row, column in self._words).rows

    @staticmethod
    def of(book: Workbook, sheet: str) -> "Labels":
        """A sheet's labels, worked out once."""
        known = book.derived(_labels_by_sheet)
        if sheet not in known:
            known[sheet] = Labels(book.sheets[sheet])
        return known[sheet]

    def heading_row(self, place: Place) -> int | None:
        """The row of the nearest words above a cell."""
        row, column = place
        rows = self._rows_by_column.get(column, [])
        count_above = bisect_left(rows, row)
        if not count_above:
            return None
        return rows[count_above - 1]

    def label_columns(self, place: Place) -> list[int]:
        """The first columns of the nearest run of words to the left of a cell."""
        row, column = place
        columns = self._columns_by_row.get(row, [])
        stop = bisect_left(columns, column)
        start = max(stop - 1, 0)
        while start > 0 and columns[start - 1] == columns[start] - 1:
            start -= 1
        return columns[start:stop][:_MOST_LABEL_COLUMNS]

    def beside(self, place: Place) -> str:
        """The label of a cell's row."""
        return " ".join(self._text((place[0], column)) for column in self.label_columns(place))

    def above(self, place: Place) -> str:
        """The heading of a cell's column."""
        row = self.heading_row(place)
        if not row:
            return ""
        return self._text((row, place[1]))

    def _text(self, place: Place) -> str:
        return shortened(self._words[place], _LONGEST).rstrip(":")


def _labels_by_sheet(_: Workbook) -> dict[str, Labels]:
    """A store that lasts as long as a workbook, and that `Labels.of` fills."""
    return {}


def shortened(text: str, longest: int) -> str:
    """Text on one line, and no longer than a limit."""
    line = " ".join(text.split())
    if len(line) <= longest:
        return line
    return f"{line[: longest - 3]}..."
