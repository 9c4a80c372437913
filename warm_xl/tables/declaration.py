"""The declaration of a table, a chart and the worksheet that holds them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from warm_xl.core.plumbing import data
from warm_xl.tables.expressions import Expr, Ref, Span, Term, expr


@dataclass(frozen=True)
class Entry:
    """One cell: how it is computed, and what to say of it.

    `given` marks a printed input. An entry with no expression rests on data that was never published.
    `erratum` names a row of `errata.csv` that explains why it differs from print. `caveat` is said even of a match.
    A `stand_in` is computed from other data than the unpublished data behind print, so it is shown and not compared.
    """

    expression: Expr | None
    given: bool = False
    note: str = ""
    erratum: str = ""
    caveat: str = ""
    stand_in: bool = False


def given(term: Term, note: str = "", erratum: str = "") -> Entry:
    """A cell that shows an input."""
    return Entry(expr(term), given=True, note=note, erratum=erratum)


class Column(NamedTuple):
    """A column. `percent` is for those that print 47 for 47%; `style` formats cells that were not printed.

    Where a cell prints a range, `range_end` says which of its ends is computed.
    """

    key: str
    label: str
    percent: bool = False
    style: str = "0.000"
    range_end: int = -1


@cache
def _print_rows(name: str) -> dict[str, dict[str, str]]:
    rows = {}
    for row in data.rows(f"published/{name}"):
        label, *_ = row.values()
        rows[label] = row
    return rows


@dataclass
class PublishedTable:
    """A published table, or a block of workings if nothing is `printed` under its name.

    `texts` are columns of the printed file that only describe a row. `labels` renames rows for display.
    """

    name: str
    title: str
    unit: str
    corner: str
    columns: Sequence[Column]
    printed: bool = True
    texts: Sequence[Column] = ()
    labels: Mapping[str, str] = field(default_factory=dict)
    entries: dict[tuple[str, str], Entry] = field(default_factory=dict)
    rows: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        if self.printed:
            self.rows = list(self.print_rows())

    @property
    def subject(self) -> str:
        """The title without its number."""
        return self.title.partition(". ")[2]

    @property
    def has_row_names(self) -> bool:
        """Whether its rows are named. A sweep's are only numbered."""
        return bool(self.corner) or not all(map(str.isdigit, self.rows))

    def print_rows(self) -> dict[str, dict[str, str]]:
        """What was printed, by row and column. It is for comparing with, never for computing from."""
        return _print_rows(self.name) if self.printed else {}

    def __getitem__(self, place: tuple[str, str]) -> Ref:
        return Ref(self.name, *place)

    def __setitem__(self, place: tuple[str, str], entry: Entry | Term) -> None:
        row, _ = place
        if row not in self.rows:
            if self.printed:
                raise KeyError(f"{self.name} has no row {row}")
            self.rows.append(row)
        if not isinstance(entry, Entry):
            entry = Entry(expr(entry))
        self.entries[place] = entry

    def fill(self, row: str, entries: Iterable[Entry | Term]) -> None:
        """Set a whole row, in the order of the columns."""
        for column, entry in zip(self.columns, entries, strict=True):
            self[row, column.key] = entry

    def across(self, row: str) -> list[Ref]:
        """The cells of a row, in the order of the columns."""
        return [self[row, column.key] for column in self.columns]

    def down(self, column: str) -> Span:
        """A whole column."""
        return self[self.rows[0], column].to(self.rows[-1])


def workings(name: str, title: str, columns: Sequence[Column]) -> PublishedTable:
    """A block of steps that the publication does not print, to stand on a table's sheet."""
    return PublishedTable(name, title, unit="", corner="", columns=columns, printed=False)


@dataclass(frozen=True)
class Chart:
    """A native chart of columns of a table.

    A `scatter` chart takes x from a column; a `column` or `stacked` chart from the rows. If `paired`, the second half
    of the lines are the dashed partners of the first. `points` are a table and its x and y columns, drawn as dots.
    """

    title: str
    kind: str
    table: PublishedTable
    series: Sequence[str]
    x_title: str
    y_title: str
    x: str = ""
    x_max: float | None = None
    x_style: str = "General"
    y_style: str = "0.00"
    x_min: float = 0
    paired: bool = False
    points: tuple[PublishedTable, str, str] | None = None


@dataclass(frozen=True)
class TableSheet:
    """A worksheet: a table with its workings, charts and notes."""

    name: str
    source: str
    tables: Sequence[PublishedTable]
    charts: Sequence[Chart] = ()
    notes: Sequence[str] = ()
    errata: Sequence[str] = ()

    @property
    def main(self) -> PublishedTable:
        """The table that the sheet is about: the printed one, or else the first."""
        for table in self.tables:
            if table.printed:
                return table
        return self.tables[0]
