"""The sheets that run the models of carbon over time on a user's own rows. Their example rows are invented."""

from collections.abc import Callable, Iterable, Sequence

from warm_xl.core import decay_rates, forecast, landfill_site, soil, stocks, wood
from warm_xl.core.history import CALENDAR_YEAR, FILLS
from warm_xl.core.plumbing.valid_values import FRACTION, NOT_NEGATIVE, POSITIVE
from warm_xl.spreadsheet.addresses import Area
from warm_xl.spreadsheet.cell_text import Live
from warm_xl.spreadsheet.writing import page as look
from warm_xl.spreadsheet.writing.page import Page
from warm_xl.workbooks.template.form import Field, Form, Setting, first_column

_YEARS, _RESULT_YEARS, _REGIONS = 40, 60, 12
_REPLACE = "The shaded rows hold an invented example. Replace it with your own."
_FILL = Setting("fill", "none", FILLS, "none: a blank year had nothing. linear: it lies between its neighbours")


def _first_year(year: int) -> Setting:
    return Setting("first year", year, CALENDAR_YEAR, "The first row below. Give that row an amount, even if it is 0")


def _block(columns: Sequence[Area]) -> tuple[Area, Area]:
    """Some columns side by side, and their headings."""
    block = columns[0]._replace(right=columns[-1].right)
    return block, block._replace(top=block.top - 1, bottom=block.top - 1)


def _places(keys: Iterable[str], *wanted: str) -> list[int]:
    """Where some quantities stand in a table whose first column is the year."""
    return [list(keys).index(key) + 1 for key in wanted]


def _regions(page: Page) -> list[str]:
    form = Form(page, "Regional carbon storage", "Barlaz (1998), equations 2 and 3, on your own rows.")
    form.notes(
        {},
        _REPLACE,
        "A row with a storage factor takes equation 2; the paper uses 0.302 for developed countries. A row without one "
        "takes equation 3, from its shares. Both the 0.302 and plastic count fossil carbon, which EPA leaves out.",
    )
    shares = {"Yard waste": (0.1, 0.05), "Paper": (0.15, 0.08), "Food": (0.45, 0.6), "Plastic": (None, 0.05)}
    fields = [
        Field("Region", ["North", "Coast", "Interior"], None),
        Field("Wet waste generated", [120_000, 300_000, 180_000], NOT_NEGATIVE),
        Field("Share landfilled", [0.6, 0.7, 0.4], FRACTION, "0%"),
        Field("Storage factor", [0.302], FRACTION, "0.000"),
        *(Field(name, [None, *example], FRACTION, "0%") for name, example in shares.items()),
    ]
    names, *_ = form.fields("Regions", fields, _REGIONS, left=1)
    body = form.result_area("Carbon, in the unit of the waste", _REGIONS, 1)
    page.put(body.top - 1, body.left, "Carbon stored", look.HEAD, look.RIGHT)
    for row in range(body.top, body.bottom + 1):
        by_parts = f"WARM_REGION_CARBON_BY_PARTS({','.join(f'{column}{row}' for column in 'BCEFGH')})"
        either = f"IF(ISBLANK(D{row}),{by_parts},WARM_REGION_CARBON(B{row},C{row},D{row}))"
        page.put(row, body.left, Live(f"IF(COUNTA(B{row}:H{row})=0,0,{either})"), look.ROW, {"num_format": "#,##0;;"})
    page.across(body.bottom + 1, body.left - 1, ["Total", Live(f"SUM({body})")], {"bold": True, "num_format": "#,##0"})
    form.results.append(Area.at((body.bottom + 1, body.left)))
    form.chart("Carbon stored by region", "In the unit of the waste", names, body, [0], "stacked")
    return form.finish()


def _stocks(page: Page) -> list[str]:
    form = Form(
        page, "Carbon stocks", "The US Inventory's model of landfilled yard trimmings and food, on your own history."
    )
    at = form.settings([_first_year(2000), _FILL])
    form.notes(at, _REPLACE, "Flux is the year's change in stock. These are masses of carbon, and a gain is positive.")
    years = form.years(at["first year"], _YEARS)
    examples = {stocks.YARD: range(9000, 4000, -200), stocks.FOOD: range(6000, 8500, 100)}
    fields = [
        Field(name, examples.get(name, []), NOT_NEGATIVE) for name in dict.fromkeys([*examples, *stocks.COMPONENT])
    ]
    tonnes, names = _block(form.fields("Wet metric tons landfilled", fields, _YEARS))
    body = form.result_area("Metric tons of carbon", _RESULT_YEARS, len(stocks.COMPONENT) + 4)
    form.table(
        body, f"WARM_STOCKS({years},{names},{tonnes},{at['first year']}+{_RESULT_YEARS - 1},{at['fill']})", "#,##0"
    )
    form.chart("Carbon disposed against flux", "t C a year", first_column(body), body, [body.width - 2, body.width - 1])
    form.chart("Carbon in the landfill", "t C", first_column(body), body, range(1, len(stocks.COMPONENT) + 1))
    return form.finish()


def _wood(page: Page) -> list[str]:
    form = Form(
        page, "Harvested wood products", "After the Inventory paper's description of WOODCARB, on your own series."
    )
    settings = [
        Setting("first year", 1965, CALENDAR_YEAR, "The first row below. Every row needs all six numbers"),
        Setting("product", "Solid Wood", wood.PRODUCTS, "Sets the loss, lifetime and decay that the paper gives"),
        Setting("approach", "production", wood.APPROACHES, "Whose four pools are shown"),
        Setting("dump_years", 25, POSITIVE, "Years over which dumped carbon decays. The paper gives none"),
        *(
            Setting(key, None, option.domain, f"{option.help}; blank for the paper's")
            for key, option in wood.OPTIONS.items()
        ),
    ]
    at = form.settings(settings)
    form.notes(at, _REPLACE, "The paper gives no series, recycled share or energy share, so they are yours to supply.")
    years = form.years(at["first year"], _YEARS)
    amounts = {"Production": range(1000, 1800, 20), "Imports": range(100, 500, 10), "Exports": [150] * _YEARS}
    shares = {"Discards recycled": 0.1, "Of the rest, burned": 0.25, "Of that, for energy": 0.8}
    fields = [Field(name, example, NOT_NEGATIVE) for name, example in amounts.items()]
    fields += [Field(name, [share] * _YEARS, FRACTION, "0%") for name, share in shares.items()]
    series = ",".join(map(str, form.fields("Carbon in the product, in any unit", fields, _YEARS)))
    changes = at["loss"]._replace(left=1, bottom=at["half_life"].bottom)
    body = form.result_area("Carbon added each year, in the same unit", _YEARS, len(wood.QUANTITIES) + 1)
    last = f"{at['first year']}+{_YEARS - 1}"
    form.table(
        body,
        f"WARM_WOOD_PRODUCTS({at['product']},{years},{series},{at['dump_years']},{at['approach']},{last},{changes})",
        "#,##0",
    )
    pools = len(wood.Pools._fields)
    form.chart("Net additions to the four pools", "Carbon a year", first_column(body), body, range(1, pools + 1))
    form.chart("Carbon stored, by approach", "Carbon a year", first_column(body), body, range(pools + 1, body.width))
    return form.finish()


def _soil(page: Page) -> list[str]:
    form = Form(page, "Soil carbon after compost", "EPA's humus bounds, plus a fitted surrogate that is not CENTURY.")
    at = form.settings([_first_year(2025)])
    form.notes(
        at,
        _REPLACE,
        "Exhibit 4-1 shows the surrogate's fit and its residuals. The bounds are EPA's two passive shares.",
    )
    years = form.years(at["first year"], _YEARS)
    (tons,) = form.fields("Compost applied", [Field("Wet short tons", [20] * 10, NOT_NEGATIVE, "#,##0.0")], _YEARS)
    body = form.result_area("Metric tons of carbon", _RESULT_YEARS, len(soil.QUANTITIES) + 1)
    form.table(body, f"WARM_SOIL_CARBON({years},{tons},{at['first year']}+{_RESULT_YEARS - 1})", "#,##0.00")
    stored, pools = ("stored", "stored_low", "stored_high"), ("humus", "slow", "active")
    for title, keys in {"Compost carbon in the soil": stored, "The same carbon, by pool": pools}.items():
        form.chart(title, "t C", first_column(body), body, _places(soil.QUANTITIES, *keys))
    return form.finish()


def _forecast_settings() -> list[Setting]:
    own: dict[str, str | None] = {
        "moisture": None,
        "k": None,
        "ultimate_yield": None,
        "gas": "energy",
        "collection": "typical",
    }
    own |= {"opening": None, "closure": None, "unit": "MTCO2E"}
    notes = {key: option.help for key, option in landfill_site.OPTIONS.items()}
    notes |= {
        "moisture": f"{notes['moisture']}; blank means average",
        "collection": "A schedule, or rates by the waste's age: 0/50%/75%",
    }
    domains = {key: option.domain for key, option in landfill_site.OPTIONS.items()} | {
        "collection": decay_rates.COLLECTION
    }
    linked = [
        Setting(key, Live(f"IF(ISBLANK({key}),NA(),{key})"), None, "From Inputs")
        for key in landfill_site.OPTIONS
        if key not in own
    ]
    return [*(Setting(key, value, domains[key], notes[key]) for key, value in own.items()), *linked]


def _forecast(page: Page) -> list[str]:
    form = Form(page, "Site forecast", "A landfill's gas and carbon, year by year, from the 2009 memo's decay rates.")
    options = _forecast_settings()
    at = form.settings([_first_year(2020), _FILL, *options])
    form.notes(at, _REPLACE, "A heading below may be changed to any material of edition 2009, as on the Lists sheet.")
    years = form.years(at["first year"], _YEARS)
    examples = {"Mixed MSW": 80_000, "Food Discards": 12_000, "Yard Trimmings": 5000, "Mixed Paper (Broad)": 3000}
    fields = [Field(name, [tons] * 20, NOT_NEGATIVE) for name, tons in examples.items()]
    fields += [Field(name, [], NOT_NEGATIVE) for name in ("Corrugated Cardboard", "Dimensional Lumber", "Concrete")]
    tons, names = _block(form.fields("Wet short tons buried", fields, _YEARS))
    given = f"{years},{names},{tons},{at[options[0].key]._replace(left=1, bottom=at[options[-1].key].bottom)}"
    count = forecast.HORIZONS[-1]
    body = form.result_area("Results", count, len(forecast.QUANTITIES) + 1)
    form.table(body, f"WARM_FORECAST({given},{at['first year']}+{count - 1},{at['fill']})", "#,##0")
    totals = form.result_area("Horizons", len(forecast.HORIZON_QUANTITIES), len(forecast.HORIZONS) + 1, body.right + 2)
    form.table(totals, f"WARM_FORECAST_HORIZONS({given},{at['fill']})", "[=0]0;[>1]#,##0;#,##0.000")
    page.set_widths(totals.left, [32, 14, 14])
    methane = _places(forecast.QUANTITIES, "ch4_generated", "ch4_collected", "ch4_oxidized", "ch4_emitted")
    form.chart("Methane", "t CH4 a year", first_column(body), body, methane)
    form.chart("Carbon in place", "t C", first_column(body), body, _places(forecast.QUANTITIES, "carbon_in_place"))
    return form.finish()


# Each sheet's name, what it holds, and what writes it and says where its results are.
SHEETS: dict[str, tuple[str, Callable[[Page], list[str]]]] = {
    "Forecast": ("Your landfill: gas, electricity and carbon, year by year", _forecast),
    "Stocks": ("Your disposal history: carbon stock and flux", _stocks),
    "Wood Products": ("Your production and trade: the four pools and the three approaches", _wood),
    "Soil": ("Your compost applications: carbon in the soil", _soil),
    "Regions": ("Your regions: carbon stored in their landfills", _regions),
}
