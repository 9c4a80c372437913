"""Each published table, declared once: its layout, how each cell is computed, and what was printed."""

from collections.abc import Sequence
from functools import cache

from warm_xl.core.errors import NotAvailableError
from warm_xl.core.names import Names, fold, shown
from warm_xl.tables import epa_compost, epa_landfill, lacsd, lacsd_figures, memo
from warm_xl.tables.table import Sheet, Table


@cache
def sheets() -> tuple[Sheet, ...]:
    """Every worksheet, in the order of the template."""
    return tuple(sheet for part in (epa_compost, epa_landfill, memo, lacsd, lacsd_figures) for sheet in part.sheets())


@cache
def by_name() -> dict[str, Table]:
    """Every table and block of workings."""
    return {table.name: table for sheet in sheets() for table in sheet.tables}


def select(names: Sequence[str]) -> list[Sheet]:
    """The sheets of the printed tables with these names, or all of them.

    A name is a table's own (`epa2006_exhibit_6-8`), its sheet's (`Exhibit 6-8`, `6-8`) or a publication's (`lacsd`).
    """
    printed = [sheet for sheet in sheets() if sheet.main.printed]
    chosen: dict[str, Sheet] = {}
    for name in names:
        matches = [sheet for sheet in printed if fold(name) in map(fold, _names(sheet))]
        if not matches:
            advice = Names("table", (sheet.main.name for sheet in printed)).advice(name)
            raise NotAvailableError(f"There is no table {shown(name)}. {advice}")
        chosen |= {sheet.name: sheet for sheet in matches}
    return list(chosen.values()) if names else printed


def _names(sheet: Sheet) -> list[str]:
    return [sheet.main.name, sheet.main.name.split("_")[0], sheet.name, sheet.name.removeprefix("Exhibit ")]
