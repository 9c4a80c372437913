"""Each published table, declared once: its layout, how each cell is computed, and what was printed."""

from collections.abc import Sequence
from functools import cache
from operator import attrgetter

from warm_xl.core.plumbing.names import Names, fold, shown
from warm_xl.errors import NotAvailableError
from warm_xl.tables import barlaz, epa_compost, epa_landfill, epa_soil, inventory, lacsd, lacsd_figures, memo
from warm_xl.tables.declaration import PublishedTable, TableSheet


@cache
def sheets() -> tuple[TableSheet, ...]:
    """Every worksheet, in the order of the template."""
    chapter_4 = sorted([*epa_soil.sheets(), *epa_compost.sheets()], key=attrgetter("name"))
    return (
        *chapter_4,
        *epa_landfill.sheets(),
        *memo.sheets(),
        *lacsd.sheets(),
        *lacsd_figures.sheets(),
        *barlaz.sheets(),
        *inventory.sheets(),
    )


@cache
def by_name() -> dict[str, PublishedTable]:
    """Every table and block of workings."""
    tables = {}
    for sheet in sheets():
        for table in sheet.tables:
            tables[table.name] = table
    return tables


def select(names: Sequence[str]) -> list[TableSheet]:
    """The sheets with these names, or those of all the printed tables.

    A name is a table's own (`epa2006_exhibit_6-8`), its sheet's (`Exhibit 6-8`, `6-8`) or a publication's (`lacsd`).
    A figure has no printed values, and is chosen only by a name of its own.
    """
    if not names:
        return [sheet for sheet in sheets() if sheet.main.printed]
    chosen: dict[str, TableSheet] = {}
    for name in names:
        matches = [sheet for sheet in sheets() if _goes_by(sheet, name)]
        if not matches:
            advice = Names("table", (sheet.main.name for sheet in sheets())).advice(name)
            raise NotAvailableError(f"There is no table {shown(name)}. {advice}")
        for sheet in matches:
            chosen[sheet.name] = sheet
    return list(chosen.values())


def _goes_by(sheet: TableSheet, name: str) -> bool:
    names = [sheet.main.name, sheet.name, sheet.name.removeprefix("Exhibit ")]
    if sheet.main.printed:
        publication = sheet.main.name.split("_")[0]
        names.append(publication)
    return fold(name) in map(fold, names)
