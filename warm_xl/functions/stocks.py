"""The US Inventory's stocks of yard trimmings and food, and its harvested wood products."""

from typing import Any

import numpy as np

from warm_xl.core import history, stocks, wood
from warm_xl.core.history import CALENDAR_YEAR, History
from warm_xl.core.plumbing.valid_values import FRACTION, NOT_NEGATIVE, POSITIVE, Floats, Number
from warm_xl.errors import OutOfRangeError, WarmError
from warm_xl.functions import yearly_arguments
from warm_xl.functions.arguments import Arg, WholeRange, line, numbers
from warm_xl.functions.declaration import Function
from warm_xl.spreadsheet.cell_values import Grid

_YEAR = Arg("year", "The year wanted.", CALENDAR_YEAR)
_YEARS = WholeRange("years", yearly_arguments.YEARS.help, reader=numbers(CALENDAR_YEAR))
_TWO_YEARS = [[1990], [1991]]


def _one_for_each_year(years: Floats, block: Floats, name: str) -> Floats:
    if block.size != years.size:
        raise WarmError(f"{name} has {block.size} cells, but needs one for each of the {years.size} years.")
    return line(block, name)


def _stocks(years: Grid, materials: Grid, tonnes: Grid, through: float | None, fill: str) -> Grid:
    disposal = History.of(yearly_arguments.entries(years, materials, tonnes, stocks.MATERIALS), fill)
    carbon = stocks.stocks(disposal, through)
    by_material = dict(zip(carbon.materials, carbon.stock[0], strict=True))
    columns = {}
    for material in stocks.COMPONENT:
        columns[material] = by_material.get(material, np.zeros(len(carbon.years)))
    columns["Total stock"] = carbon.stock[0].sum(axis=0)
    columns["Carbon disposed"] = carbon.disposed[0].sum(axis=0)
    columns["Flux"] = carbon.flux[0].sum(axis=0)
    return yearly_arguments.table(carbon.years, columns)


def _stock(year: float, years: Floats, carbon: Floats, persistent: float, half_life: float) -> Any:
    ages = year - line(years, "years")
    added = _one_for_each_year(years, carbon, "carbon")
    buried = ages >= 0
    return added[buried] @ stocks.share_left(ages[buried], persistent, half_life)


def _interpolate(year: float, years: Floats, amounts: Floats) -> Any:
    known = line(years, "years")
    if (np.diff(known) <= 0).any() or not known[0] <= year <= known[-1]:
        raise OutOfRangeError(f"years must rise, and must reach from {year:.0f} or before to {year:.0f} or after.")
    return np.interp(year, known, _one_for_each_year(years, amounts, "amounts"))


def _series(name: str, about: str, domain: Number) -> WholeRange:
    return WholeRange(name, f"{about}: one number for all years, or one for each.", reader=numbers(domain))


_WOOD_SERIES = [
    _series("production", "Carbon in the product made from home-grown wood, in any unit", NOT_NEGATIVE),
    _series("imports", "Carbon imported", NOT_NEGATIVE),
    _series("exports", "Carbon exported", NOT_NEGATIVE),
    _series("recycled", "The share of discards that is recycled", FRACTION),
    _series("burned", "The share of the other discards that is burned", FRACTION),
    _series("for_energy", "The share of that burning which makes energy", FRACTION),
]


def _wood(product: str, years: Floats, *values: Any) -> Grid:
    *blocks, dump_years, approach, through, changes = values
    series = []
    for arg, block in zip(_WOOD_SERIES, blocks, strict=True):
        if block.size == 1:
            series.append(np.full(years.size, block.item()))
        else:
            series.append(_one_for_each_year(years, block, arg.name))
    production, imports, exports, recycled, burned, for_energy = series
    trade = wood.Trade(line(years, "years").astype(int), production, imports, exports)
    span = history.years_through(history.span(trade.years.min(), trade.years.max()), through)
    discards = wood.Discards(recycled, burned, for_energy, dump_years)
    results = wood.account(trade, wood.Product.of(product, changes), discards, approach, span)
    return yearly_arguments.table(span, {label: results[key] for key, label in wood.QUANTITIES.items()})


FUNCTIONS = [
    Function(
        "WARM_STOCKS",
        "A table of the carbon in landfills each year, by material, with the carbon disposed and the flux (section 4). "
        "These are masses of carbon in the unit of the waste, and a gain is positive.",
        [
            yearly_arguments.YEARS,
            WholeRange(
                "materials", f"A name for each row, a heading for each column, or one name: {stocks.MATERIALS.allowed}."
            ),
            WholeRange("tonnes", "Wet metric tons landfilled: a column, or a block with a column for each material."),
            yearly_arguments.through("the last one given"),
            yearly_arguments.FILL,
        ],
        _stocks,
        [_TWO_YEARS, [["Yard Trimmings", "Food Scraps"]], [[1000, 500], [900, 550]], 1993],
        spills=True,
    ),
    Function(
        "WARM_CARBON_DISPOSED",
        "The carbon in a wet mass of waste, in the same unit (section 4).",
        [
            Arg("wet", "The wet mass.", NOT_NEGATIVE),
            Arg("water", "Water, as a share of it.", FRACTION),
            Arg("initial_carbon", "Carbon in the material, g C per dry g.", FRACTION),
        ],
        stocks.carbon_disposed,
        [1000, 0.7, 0.508],
    ),
    Function(
        "WARM_CARBON_STOCK",
        "The carbon still in a landfill in one year, of all that was disposed by then (section 4).",
        [
            _YEAR,
            _YEARS,
            WholeRange("carbon", "Carbon disposed in each. The result has its unit.", reader=numbers(NOT_NEGATIVE)),
            Arg("persistent_share", "The share that never decays: storage factor over initial carbon.", FRACTION),
            Arg("half_life", "Half-life of the rest, in years.", POSITIVE),
        ],
        _stock,
        [2002, 1960, 1140000, 0.15748, 5],
    ),
    Function(
        "WARM_INTERPOLATE",
        "The amount in a year, on the straight line between the nearest years that are known.",
        [_YEAR, _YEARS, WholeRange("amounts", "The amount in each of them.", reader=numbers(NOT_NEGATIVE))],
        _interpolate,
        [1963, [[1960], [1970]], [[20], [23.11]]],
    ),
    Function(
        "WARM_WOOD_PRODUCTS",
        "A table of each year's additions to the four pools of harvested wood, and the carbon stored under the three "
        "accounting approaches (section 3). These are masses of carbon, and an addition is positive.",
        [
            Arg("product", f"{wood.PRODUCTS.allowed}.", wood.PRODUCTS),
            WholeRange("years", "A column or a row of years, with none left out.", reader=numbers(CALENDAR_YEAR)),
            *_WOOD_SERIES,
            Arg("dump_years", "Years over which what a dump does not burn decays.", POSITIVE),
            Arg(
                "approach",
                "Whose four pools are shown: production (the default), stock_change or atmospheric_flow.",
                wood.APPROACHES,
                "production",
            ),
            yearly_arguments.through("the last one given"),
            yearly_arguments.options_of(wood.OPTIONS),
        ],
        _wood,
        ["Paper", _TWO_YEARS, [[100], [110]], 20, 10, 0.3, 0.24, 0.9, 20],
        spills=True,
    ),
]
