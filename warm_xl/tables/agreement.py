"""Sets each computed cell beside the printed one, and gives it a status by comparing the two."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple

from warm_xl.core.plumbing import data
from warm_xl.core.plumbing.options import as_text
from warm_xl.errors import OutOfRangeError
from warm_xl.spreadsheet.cell_values import CellError
from warm_xl.tables import by_name
from warm_xl.tables.declaration import Entry, PublishedTable
from warm_xl.tables.evaluation import Model, entry_at, input_at, precedents
from warm_xl.tables.expressions import Ref
from warm_xl.tables.input_blocks import named
from warm_xl.tables.printed import Printed, printed_at

STATUSES = ("input", "match", "last_digit", "erratum", "unpublished", "differs")
ERRATA = {row["id"]: row for row in data.rows("errata")}


class Compared(NamedTuple):
    """One printed cell. `computed` is None where it rests on unpublished data that nothing stands in for."""

    ref: Ref
    printed: Printed
    computed: float | str | None
    status: str
    note: str


class Agreement:
    """The tables under some settings, against print."""

    def __init__(self, settings: Mapping[Ref, Any] | None = None) -> None:
        self.settings = dict(settings or {})
        self._model = Model(self.settings)
        self._as_published = Model()
        self._errata_only = Model()
        errata = named("errata")
        if errata in self.settings:
            self._errata_only = Model({errata: self.settings[errata]})

    def value(self, ref: Ref) -> float | str | None:
        """One cell's value."""
        value: float | str | CellError | None = self._model.at(ref)
        if isinstance(value, CellError):
            raise OutOfRangeError(f"{ref.table}, row {ref.row}, column {ref.column}: {value.reason}")
        return value

    def cells(self, table: PublishedTable) -> Iterator[Compared]:
        """Every printed cell of a table, row by row."""
        for row in table.rows:
            for column in table.columns:
                printed = printed_at(table, row, column)
                if printed is None:
                    continue
                ref = table[row, column.key]
                value = self.value(ref)
                status, note = self._verdict(ref, table.entries[row, column.key], printed, value)
                yield Compared(ref, printed, value, status, note)

    def _verdict(self, ref: Ref, entry: Entry, printed: Printed, value: float | str | None) -> tuple[str, str]:
        """A cell's status, and the note that explains it."""
        if value is None or entry.stand_in:
            return "unpublished", entry.note
        digits_off = printed.digits_off(value)
        if digits_off == 0:
            if entry.given:
                return "input", entry.note
            return "match", entry.caveat

        status = "last_digit" if abs(digits_off) == 1 else "differs"
        if digits_off != printed.digits_off(self._errata_only.at(ref)):
            if entry.given:
                status = "input"
            return status, f"Changed by {self._causes(ref)}."
        if digits_off != printed.digits_off(self._as_published.at(ref)):
            return "erratum", f"Corrected. {_corrections(ref)}"
        if entry.erratum and ERRATA[entry.erratum]["effect"] == "noted":
            return "erratum", ERRATA[entry.erratum]["what"]
        note = entry.note or entry.caveat
        if not note and status == "differs":
            note = "No cause is known."
        return status, note

    def _causes(self, ref: Ref) -> str:
        """The changed options that a cell rests on, such as "gwp=AR5, oxidation=0.2"."""
        causes = set()
        for place, value in self.settings.items():
            setting = input_at(place)
            if setting and value != setting.default and place in precedents(ref):
                causes.add(f"{setting.option}={as_text(value)}")
        return ", ".join(sorted(causes))


_PUBLISHED = Agreement()


@cache
def as_published(name: str) -> list[Compared]:
    """A table's cells under the published inputs."""
    return list(_PUBLISHED.cells(by_name()[name]))


def _corrections(ref: Ref) -> str:
    """What is said of each erratum whose correction reaches a cell."""
    keys = set()
    for place in precedents(ref):
        if input_at(place):
            continue
        erratum = entry_at(place).erratum
        if erratum and ERRATA[erratum]["effect"] == "changes":
            keys.add(erratum)
    return " ".join(ERRATA[key]["what"] for key in sorted(keys))
