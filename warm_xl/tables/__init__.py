"""Each published table, declared once: its layout, how each cell is computed, and what was printed."""

from collections.abc import Sequence
from functools import cache

from warm_xl.core.plumbing.names import Names, fold, shown
from warm_xl.errors import NotAvailableError
from warm_xl.tables import barlaz, epa_compost, epa_landfill, epa_soil, inventory, lacsd, lacsd_figures, memo
from warm_xl.tables.declaration import PublishedTable, TableSheet


@cache
def sheets() -> tuple[TableSheet, ...]:
    """Every worksheet, in the order of the template."""
    chapter_4 = sorted((*epa_soil.sheets(), *epa_compost.sheets()), key=lambda sheet: sheet.name)
    parts = epa_landfill, memo, lacsd, lacsd_figures, barlaz, inventory
    return (*chapter_4, *(sheet for part in parts for sheet in part.sheets()))


@cache
def by_name() -> dict[str, PublishedTable]:
    """Every table and block of workings."""
    return {table.name: table for sheet in sheets() for table in sheet.tables}


def select(names: Sequence[str]) -> list[TableSheet]:
    """The sheets with these names, or those of all the printed tables.

    A name is a table's own (`epa2006_exhibit_6-8`), its sheet's (`Exhibit 6-8`, `6-8`) or a publication's (`lacsd`).
    A figure has no printed values, and is chosen only by a name of its own.
    """
    chosen: dict[str, TableSheet] = {}
    for name in names:
        matches = [sheet for sheet in sheets() if fold(name) in map(fold, _names(sheet))]
        if not matches:
            advice = Names("table", (sheet.main.name for sheet in sheets())).advice(name)
            raise NotAvailableError(f"There is no table {shown(name)}. {advice}")
        chosen |= {sheet.name: sheet for sheet in matches}
    return list(chosen.values()) if names else [sheet for sheet in sheets() if sheet.main.printed]


def _names(sheet: TableSheet) -> list[str]:
    publication = [sheet.main.name.split("_")[0]] if sheet.main.printed else []
    return [sheet.main.name, sheet.name, sheet.name.removeprefix("Exhibit "), *publication]
