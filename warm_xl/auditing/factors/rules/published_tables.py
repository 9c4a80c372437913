"""A copy of a published table: the cells that differ from print, and the errata that it inherits."""

import math
import re
from collections.abc import Iterator
from functools import cache

from warm_xl import tables
from warm_xl.auditing import rule_list
from warm_xl.auditing.factors.copied_tables import Copied, copied_cells, shows_as
from warm_xl.auditing.factors.grouped_faults import Fault, Mistake, findings
from warm_xl.auditing.factors.label_provenance import OWN
from warm_xl.auditing.factors.phrases import address, number
from warm_xl.auditing.factors.printed_rows import row_name
from warm_xl.auditing.factors.survey import Survey
from warm_xl.auditing.finding import Finding
from warm_xl.spreadsheet.addresses import Location
from warm_xl.spreadsheet.model import Workbook
from warm_xl.tables.agreement import ERRATA, Agreement, Compared, as_published
from warm_xl.tables.declaration import TableSheet
from warm_xl.tables.input_blocks import named

_GROSS = 0.1  # of the value


@cache
def _computed(name: str, corrected: bool) -> dict[tuple[str, str], Compared]:
    table = tables.by_name()[name]
    cells = Agreement({named("errata"): "corrected"}).cells(table) if corrected else as_published(name)
    return {(cell.ref.row, cell.ref.column): cell for cell in cells}


def _value(cell: Copied, corrected: bool) -> float | None:
    """What the method gives for a cell, in the sheet's unit."""
    found = _computed(cell.table, corrected).get((cell.row, cell.column))
    if not found or not isinstance(found.computed, float):
        return None
    return found.computed * cell.printed.scale / cell.scale


def _sheet(name: str) -> TableSheet:
    return next(sheet for sheet in tables.sheets() if sheet.main.name == name)


@cache
def _title(name: str) -> str:
    """A table's number and its publication, without the publication's title."""
    sheet = _sheet(name)
    numbered = re.search(r"(?:Exhibit|Table) [\d-]+", sheet.main.title)
    authors = re.match(r".*?\(\d{4}\)|[^,]*", sheet.source)
    return f"{numbered[0]} of {authors[0]}" if numbered and authors else sheet.main.title


def _place(location: Location, cell: Copied) -> str:
    table = tables.by_name()[cell.table]
    column = next(column.label for column in table.columns if column.key == cell.column)
    return f"{address(location, location[0])} ({row_name(table, cell.row)}; {column})"


def _difference(location: Location, cell: Copied) -> Fault | None:
    """A cell that differs from print, unless it is what the method gives, with or without its errata."""
    room = 0.51 * 10**-cell.printed.places / cell.scale
    if any(
        value is not None and abs(value - cell.value) <= room for value in (_value(cell, False), _value(cell, True))
    ):
        return None
    message = f"This copy of {_title(cell.table)} differs from what was printed."
    mistake = Mistake(
        rule_list.PUBLISHED_TABLE,
        "error" if cell.cited else "warning",
        message,
        "Enter the printed value, or say why it was changed.",
    )
    evidence = f"{_place(location, cell)} has {number(cell.value)}, and print has {cell.printed.text}."
    return Fault(mistake, location, evidence, float(cell.printed.number or 0) / cell.scale)


def _erratum(survey: Survey, location: Location, cell: Copied, is_known: bool) -> Fault | None:
    """A mistake of print that a cell repeats. It is a warning in the table that made it, or if it spoils a formula.

    It is only a note in a published factor, and in a workbook that speaks of errata.
    """
    found = _computed(cell.table, True).get((cell.row, cell.column))
    if not found or found.status != "erratum":
        return None
    right = _value(cell, True)
    if right is not None and shows_as(right * cell.scale, cell.printed):
        return None
    own = _sheet(cell.table).errata
    made_here = any(ERRATA[key]["effect"] == "changes" and ERRATA[key]["what"] in found.note for key in own)
    is_gross = right is not None and not math.isclose(right, cell.value, rel_tol=_GROSS)
    spoils = is_gross and location not in survey.in_cell and bool(survey.readers([location]))
    matters = cell.whole and not is_known and (made_here or spoils)
    message = f"This copy of {_title(cell.table)} inherits an erratum. {found.note.removeprefix('Corrected. ')}"
    fix = "Keep it to match the publication, or use the corrected value and say so."
    evidence = f"{_place(location, cell)} has {number(cell.value)}" + (
        "." if right is None else f"; corrected, it is {number(right)}."
    )
    mistake = Mistake(rule_list.INHERITED_ERRATUM, "warning" if matters else "info", message, fix, 0.6)
    return Fault(mistake, location, evidence, right if matters else None)


def _faults(book: Workbook) -> Iterator[Fault]:
    survey = Survey.of(book)
    knows_errata = any("errat" in page.words for page in survey.pages.relevant.values())
    for location, cell in copied_cells(book).items():
        verdict = survey.in_cell.get(location)
        if cell.agrees and (cell.whole or not verdict):
            message = f"These cells are a copy of {_title(cell.table)}, and agree with print."
            yield Fault(Mistake(rule_list.PUBLISHED_TABLE, "info", message, ""), location, "")
        if cell.agrees:
            fault = _erratum(survey, location, cell, knows_errata)
        else:
            is_own = OWN in survey.pages.meaning(location).said.editions
            fault = _difference(location, cell) if cell.whole and not is_own else None
        if fault:
            yield fault


def check(book: Workbook) -> Iterator[Finding]:
    """Each copied table, what differs in it, and each erratum in it."""
    return findings(_faults(book))
