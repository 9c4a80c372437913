"""Tables 1-4, Figure 2 and the worked example of Freed and others (2004)."""

from warm_xl.core import stocks
from warm_xl.core.stocks import FOOD, YARD
from warm_xl.tables import barlaz
from warm_xl.tables.declaration import Chart, Column, Entry, PublishedTable, TableSheet, given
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
    t = _table(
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
    for row in t.rows:
        methane, as_methane, released = (Ref("wood_decay", row, key) for key in blocks()["wood_decay"].columns)
        end = "Wood is printed as a range. This is its end with the most decay." if row == "Wood" else ""
        first = given(methane, end)
        if row == "Newspaper":
            implied = t["Paper (average)", "ch4_g_per_dry_g"] * as_methane / t["Paper (average)", "c_as_ch4"]
            first = given(call("ERRATA", named("errata"), methane, implied), _MISPRINT, "newspaper_methane")
        as_co2 = t[row, "c_released"] - t[row, "c_as_ch4"]
        stored = 1 - t[row, "c_released"], call("CARBON_PART", named("wood_dry_carbon"), t[row, "c_stored"])
        rest = [Entry(as_co2, caveat=end), given(released, end), *(Entry(part, caveat=end) for part in stored)]
        t.fill(row, [first, given(as_methane, end), *rest])
    return t


def _pools() -> PublishedTable:
    labels = {
        "in_use": "Products in use",
        "dumps_landfills": "Dumps and landfills",
        "burned_for_energy": "Burned for energy",
        "decay_or_other_burning": "Decay or other burning",
    }
    t = _table(
        2, "Net additions to the four pools of wood products", _TG, "Year", *map(Column, labels, labels.values())
    )
    for row in t.rows:
        t.fill(row, [_NO_SERIES] * len(labels))
    return t


def _factors() -> PublishedTable:
    t = _table(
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
        t[row, "csf"], t[row, "moisture"] = (given(Ref("inventory", row, key)) for key in ("stored_carbon", "water"))
        if row != FOOD:
            t[row, "yard_mix_pct"] = given(Ref("yard_mix", row, YARD))
        t[row, "carbon"] = barlaz.measured(component, "initial_carbon")
        t[row, "persistent"] = call("STORED_SHARE", t[row, "csf"], t[row, "carbon"])
    return t


def _stock(factors: PublishedTable, material: str, year: Ref, years: Expr, carbon: Expr) -> Expr:
    half_life = Ref("inventory", material, "half_life")
    return call("CARBON_STOCK", year, years, carbon, factors[material, "persistent"], half_life)


def _example(factors: PublishedTable) -> TableSheet:
    columns = [Column("year", "Year", style="0"), Column("stock", "Carbon left", style="#,##0")]
    title = "Inventory example. What is left of the food carbon landfilled in 1960"
    t = PublishedTable("inventory2004_example", title, "Metric tons of carbon", "", columns, False)
    for year in (*range(_FIRST_YEAR, _LAST_YEAR, 5), _LAST_YEAR):
        buried = t[str(_FIRST_YEAR), "year"], named("example_food_carbon")
        t.fill(str(year), [year, _stock(factors, FOOD, t[str(year), "year"], *buried)])
    chart = Chart(
        t.subject, "scatter", t, ["stock"], "Year", t.unit, "year", _LAST_YEAR, y_style="#,##0", x_min=_FIRST_YEAR
    )
    return TableSheet(
        "Inventory Example", SOURCE, [t], [chart], ["The paper gives 660,000 for 1965, and 182,000 for 2002."]
    )


def _tonnages() -> PublishedTable:
    block = blocks()["us_landfilled"]
    columns = [Column("year", "Year", style="0"), *(Column(name, name, style="0.00") for name in block.columns)]
    t = PublishedTable("tonnage_workings", "EPA's figures, in million wet metric tons", "", "", columns, printed=False)
    for row in block.rows:
        tonnes = (call("CONVERT", Ref(block.name, row, name), "short_ton", "metric_ton") for name in block.columns)
        t.fill(row, [int(row), *(amount / 1e6 for amount in tonnes)])
    return t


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
    t = PublishedTable("inventory2004_figure_2", title, _TG, "", columns, False)
    start, (first, *_, last) = str(_FIRST_YEAR), stocks.COMPONENT
    for year in range(_FIRST_YEAR, _LAST_YEAR + 1):
        row = str(year)
        t[row, "year"] = year
        for name in stocks.COMPONENT:
            wet: Expr = call(
                "INTERPOLATE", t[row, "year"], tonnages.down("year"), tonnages.down(FOOD if name == FOOD else YARD)
            )
            wet = wet if name == FOOD else wet * factors[name, "yard_mix_pct"]
            t[row, f"in_{name}"] = call("CARBON_DISPOSED", wet, factors[name, "moisture"], factors[name, "carbon"])
            so_far = (t[start, column].to(str(_LAST_YEAR)) for column in ("year", f"in_{name}"))
            t[row, name] = _stock(factors, name, t[row, "year"], *so_far)
        t[row, "stock"] = call("NET", t[row, first].to(column=last))
        t[row, "disposed"] = call("NET", t[row, f"in_{first}"].to(column=f"in_{last}"))
        t[row, "flux"] = t[row, "stock"] if row == start else t[row, "stock"] - t[str(year - 1), "stock"]
    return t


def _fluxes(national: PublishedTable) -> PublishedTable:
    labels = {
        "wood": "Wood products",
        "yard_trimmings": "Yard trimmings",
        "food_scraps": "Food scraps",
        "total": "Total",
    }
    t = _table(4, "Carbon stored in US landfills each year", _TG, "Year", *map(Column, labels, labels.values()))
    for row in t.rows:
        food = national[row, FOOD] - national[str(int(row) - 1), FOOD]
        fluxes = (
            Entry(flux, note=STAND_IN, stand_in=True) for flux in (national[row, "flux"] - t[row, "food_scraps"], food)
        )
        t.fill(row, [_NO_SERIES, *fluxes, _NO_SERIES])
    return t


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
