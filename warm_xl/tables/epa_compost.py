"""Exhibits 4-4 and 4-6 of EPA (2006)."""

from warm_xl.tables.declaration import Chart, Column, PublishedTable, TableSheet, given
from warm_xl.tables.epa_landfill import PER_TON, SOURCE, YARD
from warm_xl.tables.expressions import Expr, Term, call
from warm_xl.tables.input_blocks import named

_HIGH, _LOW = named("passive_share_high"), named("passive_share_low")


def _humus(years: Term, passive_share: Expr) -> Expr:
    compost = named("compost_carbon"), named("humus_residence"), named("tons_per_ton_compost")
    return call("HUMUS", years, passive_share, *compost, "MTCE")


def _bounds() -> TableSheet:
    columns = [
        Column("years", "Years", style="0"),
        Column("high", "Upper bound", style="0.0000"),
        Column("low", "Lower bound", style="0.0000"),
    ]
    table = PublishedTable(
        "epa2006_exhibit_4-4", "Exhibit 4-4. Carbon stored as humus over time", PER_TON, "", columns, printed=False
    )
    for years in range(0, 101, 5):
        age = table[str(years), "years"]
        table.fill(str(years), [years, -_humus(age, _HIGH), -_humus(age, _LOW)])
    chart = Chart("Carbon stored as humus", "scatter", table, ["high", "low"], "Years", PER_TON, x="years", x_max=100)
    return TableSheet(
        "Exhibit 4-4", SOURCE, [table], [chart], ["The bounds are the two passive shares on the Inputs sheet."]
    )


def _net() -> TableSheet:
    columns = [
        Column("soil_restoration_unweighted", "Soil restoration, unweighted"),
        Column("not_passive", "Carbon not passive"),
        Column("soil_restoration_weighted", "Soil restoration, weighted"),
        Column("humus", "Humus formation"),
        Column("transport", "Transport and turning"),
        Column("net", "Net"),
    ]
    table = PublishedTable(
        "epa2006_exhibit_4-6", "Exhibit 4-6. Net emissions from composting", PER_TON, "Material", columns
    )
    modelled, not_passive, soil, _, transport, _ = table.across(YARD)
    century = "A result of EPA's CENTURY runs, whose inputs were never published."
    fuel = named("compost_haul_fuel") + named("compost_turning_fuel")
    table.fill(
        YARD,
        [
            given(-named("soil_restoration"), note=century),
            given(named("not_passive_share")),
            call("INCLUDE", named("storage"), call("SOIL_RESTORATION", modelled, not_passive)),
            call("INCLUDE", named("storage"), _humus(named("humus_years"), (_HIGH + _LOW) / 2)),
            call("FUEL_EMISSIONS", fuel, named("diesel_carbon"), "MTCE"),
            call("NET", soil.to(column=transport.column)),
        ],
    )
    return TableSheet(
        "Exhibit 4-6", SOURCE, [table], notes=["The factor applies to food, yard trimmings and their parts."]
    )


def sheets() -> list[TableSheet]:
    """The chapter's worksheets."""
    return [_bounds(), _net()]
