"""A user's table, wherever it came from, and finding it among titles and blank rows."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from warm_xl.core.plumbing.coded_columns import Coded, Places
from warm_xl.core.plumbing.names import fold, is_blank, printable
from warm_xl.core.plumbing.options import as_text
from warm_xl.errors import WarmError

MOST_ROWS = 2_000_000
HEADER_DEPTH = 100  # how many rows down a header is looked for


class Wanted(NamedTuple):
    """A kind of table. `stack` makes one header of two rows, or gives None if they are not such a pair."""

    expected: str  # its header, in words, for a message
    is_header: Callable[[list[str]], bool]
    stack: Callable[[list[str], list[str]], list[str] | None] = lambda upper, lower: None
    lacking: Callable[[list[str]], str] = lambda cells: ""  # why a row is not its header


@dataclass
class UserTable:
    """Columns of cells: text, floats, booleans and None. An error value is its text, such as #REF!.

    `rows` has each row's number as its owner sees it. `notes` gathers what the user should be told about the reading.
    """

    origin: str
    columns: list[Coded]
    rows: Places
    headers: list[str] = field(default_factory=list)
    captions: list[str] = field(default_factory=list)  # each line above the header, and any footnotes
    decimal: str = ""  # the decimal mark, if the user has said which it is
    separator: str = ""  # that of a text file
    merged: dict[int, list[int]] = field(default_factory=dict)  # by column, the rows that repeat a merged cell above
    notes: list[str] = field(default_factory=list)

    @classmethod
    def of_rows(cls, origin: str, rows: Sequence[Sequence[Any]]) -> "UserTable":
        """A table of some rows of cells, with no header found yet."""
        return cls(origin, [Coded.of(list(column)) for column in zip_longest(*rows)], np.arange(1, len(rows) + 1))

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, rows: Any) -> "UserTable":
        """Some of its rows."""
        columns = [column.take(rows).trimmed() for column in self.columns]
        return replace(self, columns=columns, rows=self.rows[rows])

    def texts(self, row: int) -> list[str]:
        """One row's cells as text."""
        return [text(column.at(row)) for column in self.columns]

    def filled(self) -> NDArray[np.intp]:
        """How many cells of each row hold something."""
        return sum(((~blanks(column)).astype(np.intp) for column in self.columns), np.zeros(len(self), np.intp))


def text(cell: object) -> str:
    """A cell as one line of text."""
    return "" if cell is None else " ".join(printable(as_text(cell)).split())


def blanks(column: Coded) -> NDArray[np.bool_]:
    """Which rows of a column are blank."""
    with suppress(TypeError):  # a column of text alone, which may have a million values, needs no call for each
        return np.logical_not(np.fromiter(map(len, map(str.strip, column.values)), np.intp))[column.codes]
    return column.array(is_blank, bool)


def locate(top: Sequence[list[str]], wanted: Wanted) -> tuple[int, int, list[str]] | None:
    """Among a table's first rows: where its header starts, where its body starts, and the headings."""
    for row, (cells, below) in enumerate(zip_longest(top, top[1:])):
        if below and (stacked := wanted.stack(cells, below)) and wanted.is_header(stacked):
            return row, row + 2, stacked
        if wanted.is_header(cells):
            return row, row + 1, cells
    return None


def top_rows(cells: UserTable) -> list[list[str]]:
    """The rows in which a header is looked for."""
    return [cells.texts(row) for row in range(min(len(cells), HEADER_DEPTH))]


def too_long(origin: str) -> WarmError:
    """The refusal of a table past the limit."""
    return WarmError(f"{origin} has more than 2 million rows, which is past the limit. Split it, or add it up first.")


def headed(cells: UserTable, wanted: Wanted) -> UserTable:
    """The table under the wanted header, without its blank rows and any repeats of that header."""
    top = top_rows(cells)
    if not (found := locate(top, wanted)):
        fullest = max(top, key=lambda row: sum(map(bool, row)), default=[])
        seen = f"Its fullest row has: {', '.join(filter(None, fullest))[:300]}. {wanted.lacking(fullest)}".strip()
        seen = f"{seen} A mapping file can rename a heading." if any(fullest) else "It is empty."
        raise WarmError(f"{cells.origin} has no header with {wanted.expected}. {seen}")
    start, body, headers = found
    keep = cells.filled() > 0
    keep[:body] = False
    if keep.sum() > MOST_ROWS:
        raise too_long(cells.origin)
    if (repeats := _repeats(cells, top[body - 1], keep)).size:
        cells.notes.append(f"The header comes again in {rows_in_words(cells.rows[repeats])}, which is not counted.")
        keep[repeats] = False
    captions = [" ".join(filter(None, row)) for row in top[:start] if any(row)]
    return replace(cells.take(keep), headers=headers, captions=captions)


def _repeats(cells: UserTable, header: list[str], among: NDArray[np.bool_]) -> Places:
    rows = np.flatnonzero(among)
    for column, heading in sorted(zip(cells.columns, header, strict=True), key=lambda pair: len(pair[0].values)):
        if rows.size:
            cells_left = column.take(rows).trimmed()
            rows = rows[cells_left.array(lambda cell: fold(text(cell)), object) == fold(heading)]
    return rows


def rows_in_words(rows: Any, most: int = 200) -> str:
    """Row numbers for a message.

    >>> rows_in_words([9, 2, 3, 4]), rows_in_words([7])
    ('rows 2-4, 9', 'row 7')
    """
    numbers = np.unique(rows)
    runs = np.split(numbers, np.flatnonzero(np.diff(numbers) > 1)[:most] + 1)
    words = [f"{run[0]}-{run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in runs[:most]]
    more = f" and {len(runs[most]):,} more" if len(runs) > most else ""
    return f"{'rows' if len(numbers) > 1 else 'row'} {', '.join(words)}{more}"
