"""Tables 1-4, Figure 2 and the worked example of Freed and others (2004)."""

from warm_xl.core import stocks
from warm_xl.core.stocks import FOOD, YARD
from warm_xl.tables import barlaz
from warm_xl.tables.declaration import Chart, Column, Entry, PublishedTable, TableSheet, given, workings
from warm_xl.tables.expressions import Expr, Ref, call
from warm_xl.tables.input_blocks import blocks, named

SOURCE = "Freed, Skog, Glick and Mintz (2004), Carbon Storage due to Disposal of Biogenic Materials in U.S. Landfills"
STAND_IN = (
    "The paper's tonnages were never published, and EPA has since revised them. This is its model on EPA's later "
    "figures, with straight lines between the years that they give."
)
_MISPRINT = "The printed 0.54 cannot be right. errata=corrected gives the 0.05 that the other columns imply."
_FIRST_YEAR, _LAST_YEAR = 1960, 2002
_TG = "Tg C (million metric tons of carbon)"
_NO_SERIES = Entry(None, note="It rests on WOODCARB's production and trade series, which the paper does not give.")


def _table(number: int, title: str, unit: str, corner: str, *columns: Column) -> PublishedTable:
    return PublishedTable(f"inventory2004_table_{number}", f"Inventory Table {number}. {title}", unit, corner, columns)


def _wood_decay() -> PublishedTable:
    table = _table(
        1,
        "Carbon in wood and paper that becomes landfill gas",
        "Percent of the carbon, except the first column and the last",
        "Product",
        Column("ch4_g_per_dry_g", "Methane, g per dry g"),
        Column("c_as_ch4", "Released as methane"),
        Column("c_as_co2", "Released as CO2"),
        Column("c_released", "Released"),
        Column("c_stored", "Stored", range_end=0),
        Column("dry_matter_stored", "Stored, of dry matter", range_end=0),
    )
    for row in table.rows:
        methane = Ref("wood_decay", row, "methane")
        as_methane = Ref("wood_decay", row, "as_methane")
        note = "Wood is printed as a range. This is its end with the most decay." if row == "Wood" else ""
        methane_entry = given(methane, note)
        if row == "Newspaper":
            implied = table["Paper (average)", "ch4_g_per_dry_g"] * as_methane / table["Paper (average)", "c_as_ch4"]
            methane_entry = given(call("ERRATA", named("errata"), methane, implied), _MISPRINT, "newspaper_methane")
        table.fill(
            row,
            [
                methane_entry,
                given(as_methane, note),
                Entry(table[row, "c_released"] - table[row, "c_as_ch4"], caveat=note),
                given(Ref("wood_decay", row, "released"), note),
                Entry(1 - table[row, "c_released"], caveat=note),
                Entry(call("CARBON_PART", named("wood_dry_carbon"), table[row, "c_stored"]), caveat=note),
            ],
        )
    return table


def _pools() -> PublishedTable:
    table = _table(
        2,
        "Net additions to the four pools of wood products",
        _TG,
        "Year",
        Column("in_use", "Products in use"),
        Column("dumps_landfills", "Dumps and landfills"),
        Column("burned_for_energy", "Burned for energy"),
        Column("decay_or_other_burning", "Decay or other burning"),
    )
    for row in table.rows:
        table.fill(row, [_NO_SERIES] * len(table.columns))
    return table


def _factors() -> PublishedTable:
    table = _table(
        3,
        "Storage factors of yard trimmings and food",
        "Storage in g C per dry g; water as a share of wet weight",
        "Component",
        Column("csf", "Storage factor"),
        Column("moisture", "Water"),
        Column("yard_mix_pct", "Share of yard trimmings", percent=True),
        Column("carbon", "Initial carbon", style="0.0000"),
        Column("persistent", "Share that persists", style="0.0%"),
    )
    for row, component in stocks.COMPONENT.items():
        table[row, "csf"] = given(Ref("inventory", row, "stored_carbon"))
        table[row, "moisture"] = given(Ref("inventory", row, "water"))
        if row != FOOD:
            table[row, "yard_mix_pct"] = given(Ref("yard_mix", row, YARD))
        table[row, "carbon"] = barlaz.measured(component, "initial_carbon")
        table[row, "persistent"] = call("STORED_SHARE", table[row, "csf"], table[row, "carbon"])
    return table


def _stock(factors: PublishedTable, material: str, year: Ref, years: Expr, carbon: Expr) -> Expr:
    half_life = Ref("inventory", material, "half_life")
    return call("CARBON_STOCK", year, years, carbon, factors[material, "persistent"], half_life)


def _example(factors: PublishedTable) -> TableSheet:
    columns = [Column("year", "Year", style="0"), Column("stock", "Carbon left", style="#,##0")]
    title = "Inventory example. What is left of the food carbon landfilled in 1960"
    table = PublishedTable("inventory2004_example", title, "Metric tons of carbon", "", columns, printed=False)
    for year in (*range(_FIRST_YEAR, _LAST_YEAR, 5), _LAST_YEAR):
        buried = table[str(_FIRST_YEAR), "year"], named("example_food_carbon")
        table.fill(str(year), [year, _stock(factors, FOOD, table[str(year), "year"], *buried)])
    chart = Chart(
        table.subject,
        "scatter",
        table,
        ["stock"],
        "Year",
        table.unit,
        "year",
        _LAST_YEAR,
        y_style="#,##0",
        x_min=_FIRST_YEAR,
    )
    return TableSheet(
        "Inventory Example", SOURCE, [table], [chart], ["The paper gives 660,000 for 1965, and 182,000 for 2002."]
    )


def _tonnages() -> PublishedTable:
    block = blocks()["us_landfilled"]
    columns = [Column("year", "Year", style="0"), *(Column(name, name, style="0.00") for name in block.columns)]
    table = workings("tonnage_workings", "EPA's figures, in million wet metric tons", columns)
    for row in block.rows:
        table[row, "year"] = int(row)
        for material in block.columns:
            table[row, material] = call("CONVERT", Ref(block.name, row, material), "short_ton", "metric_ton") / 1e6
    return table


def _national(factors: PublishedTable, tonnages: PublishedTable) -> PublishedTable:
    columns = [
        Column("year", "Year", style="0"),
        *(Column(f"in_{name}", f"Disposed: {name.lower()}", style="0.00") for name in stocks.COMPONENT),
        *(Column(name, f"Stock: {name.lower()}", style="0.0") for name in stocks.COMPONENT),
        Column("stock", "Total stock", style="0.0"),
        Column("disposed", "Carbon disposed", style="0.00"),
        Column("flux", "Flux", style="0.00"),
    ]
    title = "Inventory Figure 2. Carbon disposed against flux, for yard trimmings and food"
    table = PublishedTable("inventory2004_figure_2", title, _TG, "", columns, printed=False)
    start, end = str(_FIRST_YEAR), str(_LAST_YEAR)
    first, *_, last = stocks.COMPONENT
    for year in range(_FIRST_YEAR, _LAST_YEAR + 1):
        row = str(year)
        table[row, "year"] = year
        for name in stocks.COMPONENT:
            known = table[row, "year"], tonnages.down("year")
            if name == FOOD:
                wet: Expr = call("INTERPOLATE", *known, tonnages.down(FOOD))
            else:
                wet = call("INTERPOLATE", *known, tonnages.down(YARD)) * factors[name, "yard_mix_pct"]
            table[row, f"in_{name}"] = call("CARBON_DISPOSED", wet, factors[name, "moisture"], factors[name, "carbon"])
            history = table[start, "year"].to(end), table[start, f"in_{name}"].to(end)
            table[row, name] = _stock(factors, name, table[row, "year"], *history)
        table[row, "stock"] = call("NET", table[row, first].to(column=last))
        table[row, "disposed"] = call("NET", table[row, f"in_{first}"].to(column=f"in_{last}"))
        if row == start:
            table[row, "flux"] = table[row, "stock"]
        else:
            table[row, "flux"] = table[row, "stock"] - table[str(year - 1), "stock"]
    return table


def _fluxes(national: PublishedTable) -> PublishedTable:
    table = _table(
        4,
        "Carbon stored in US landfills each year",
        _TG,
        "Year",
        Column("wood", "Wood products"),
        Column("yard_trimmings", "Yard trimmings"),
        Column("food_scraps", "Food scraps"),
        Column("total", "Total"),
    )
    for row in table.rows:
        year_before = str(int(row) - 1)
        yard = Entry(national[row, "flux"] - table[row, "food_scraps"], note=STAND_IN, stand_in=True)
        food = Entry(national[row, FOOD] - national[year_before, FOOD], note=STAND_IN, stand_in=True)
        table.fill(row, [_NO_SERIES, yard, food, _NO_SERIES])
    return table


def sheets() -> list[TableSheet]:
    """The paper's worksheets."""
    factors, tonnages = _factors(), _tonnages()
    national = _national(factors, tonnages)
    title = "Carbon disposed against flux"
    chart = Chart(
        title,
        "scatter",
        national,
        ["disposed", "flux"],
        "Year",
        "Tg C a year",
        "year",
        _LAST_YEAR,
        y_style="0",
        x_min=_FIRST_YEAR,
    )
    own = "WARM_WOOD_PRODUCTS runs the model on a series of your own."
    return [
        TableSheet("Inventory 1", SOURCE, [_wood_decay()], errata=["newspaper_methane"]),
        TableSheet("Inventory 2", SOURCE, [_pools()], notes=[own]),
        TableSheet("Inventory 3", SOURCE, [factors], errata=["leaves_storage"]),
        TableSheet("Inventory 4", SOURCE, [_fluxes(national)]),
        _example(factors),
        TableSheet(
            "Inventory Figure 2",
            SOURCE,
            [national, tonnages],
            [chart],
            [STAND_IN, "The paper's stock in 2002 is 239.6."],
        ),
    ]
