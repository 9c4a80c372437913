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
from warm_xl.tables.evaluation import Model, input_at, precedents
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
        self._errata_only = Model({ref: value for ref, value in self.settings.items() if ref == named("errata")})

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
                if printed := printed_at(table, row, column):
                    ref = table[row, column.key]
                    value = self.value(ref)
                    verdict = self._verdict(ref, table.entries[row, column.key], printed, value)
                    yield Compared(ref, printed, value, *verdict)

    def _verdict(self, ref: Ref, entry: Entry, printed: Printed, value: float | str | None) -> tuple[str, str]:
        if value is None or entry.stand_in:
            return "unpublished", entry.note
        off = abs(printed.digits_off(value))
        if not off:
            return ("input", entry.note) if entry.given else ("match", entry.caveat)
        near = "last_digit" if off == 1 else "differs"
        if printed.digits_off(value) != printed.digits_off(self._errata_only.at(ref)):
            return "input" if entry.given else near, f"Changed by {self._causes(ref)}."
        if printed.digits_off(value) != printed.digits_off(self._as_published.at(ref)):
            return "erratum", "Corrected. " + " ".join(ERRATA[key]["what"] for key in _corrections(ref))
        if entry.erratum and ERRATA[entry.erratum]["effect"] == "noted":
            return "erratum", ERRATA[entry.erratum]["what"]
        return near, entry.note or entry.caveat or ("" if off == 1 else "No cause is known.")

    def _causes(self, ref: Ref) -> str:
        causes = {
            f"{found.option}={as_text(value)}"
            for place, value in self.settings.items()
            if place in precedents(ref) and (found := input_at(place)) and value != found.default
        }
        return ", ".join(sorted(causes))


_PUBLISHED = Agreement()


@cache
def as_published(name: str) -> list[Compared]:
    """A table's cells under the published inputs."""
    return list(_PUBLISHED.cells(by_name()[name]))


def _corrections(ref: Ref) -> list[str]:
    """The errata whose correction reaches a cell."""
    entries = [by_name()[at.table].entries[at.row, at.column] for at in precedents(ref) if not input_at(at)]
    return sorted(
        {entry.erratum for entry in entries if entry.erratum and ERRATA[entry.erratum]["effect"] == "changes"}
    )
