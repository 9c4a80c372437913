"""Soil carbon after compost, and the surrogate that is fitted to EPA's CENTURY results."""

from typing import Any

from warm_xl.core import history, soil
from warm_xl.core.history import CALENDAR_YEAR, History
from warm_xl.core.plumbing.names import Names
from warm_xl.core.plumbing.valid_values import FRACTION, NOT_NEGATIVE, POSITIVE, Floats
from warm_xl.errors import OutOfRangeError, WarmError
from warm_xl.functions import yearly_arguments
from warm_xl.functions.arguments import Arg, WholeRange, line, numbers
from warm_xl.functions.declaration import Function
from warm_xl.spreadsheet.cell_values import Grid

_COMPOST = Names("soil_amendment", ["compost"])
_RUNS = [
    Arg("first", "The year of the first of equal yearly applications.", CALENDAR_YEAR),
    Arg("last", "The year of the last.", CALENDAR_YEAR),
    Arg("carbon", "Carbon in each application. The result has its unit.", POSITIVE),
]
_ACTIVE = Arg("active_residence", "Mean residence time of the active pool, in years.", POSITIVE)


def _runs(first: float, last: float, carbon: float) -> soil.Runs:
    if last < first:
        raise OutOfRangeError(f"last is {last:.0f}, but must not be before first, {first:.0f}.")
    history.span(int(first), int(last))
    return soil.Runs(first, last, carbon)


def _by_year(years: Grid, tons: Grid, through: float | None) -> Grid:
    if (len(years), len(years[0])) != (len(tons), len(tons[0])):
        raise WarmError("years and tons must be ranges of the same shape, with an amount for each year.")
    applied = History.of(yearly_arguments.entries(years, [list(_COMPOST.names)], tons, _COMPOST))
    span = applied.years_through(through, soil.YEARS_AFTER)
    results = soil.by_year(history.extended(applied.amounts[0, 0], len(span)))
    return yearly_arguments.table(span, {f"{label} (t C)": results[key] for key, label in soil.QUANTITIES.items()})


def _residuals() -> Grid:
    rows: Grid = [["Year", "EPA's result (MTCE/ton)", "Fitted surrogate", "Residual"]]
    for year, stated in soil.epa_points().items():
        fitted = soil.epa_runs().in_soil(year, soil.surrogate())["mean"]
        rows.append([year, stated, fitted, fitted - stated])
    return rows


def _fit(result: str, years: Floats, stored: Floats, first: float, last: float, carbon: float, active: float) -> Any:
    years = line(years, "years")
    stored = line(stored, "stored")
    if len(years) != len(stored) or len(set(years[years >= first])) < 2:
        raise WarmError("The fit needs a result for each year, and two years or more from the first application on.")
    if stored.max() > carbon:
        raise OutOfRangeError("stored is more than the carbon in an application. Give both in the same unit.")
    pools = soil.fit(years, stored, _runs(first, last, carbon), active)
    return getattr(pools, result)


def _surrogate(result: str, year: float, first: float, last: float, carbon: float, *pools: float) -> float:
    return _runs(first, last, carbon).in_soil(year, soil.Pools(*pools))[result]


FUNCTIONS = [
    Function(
        "WARM_SOIL_CARBON",
        "A table of the metric tons of compost carbon in the soil each year: EPA's humus bounds, plus a surrogate "
        "fitted to its three CENTURY results. It is not CENTURY. These are masses, not emissions.",
        [
            yearly_arguments.YEARS,
            WholeRange("tons", "Wet short tons of finished compost applied in each, on an acre or in all."),
            yearly_arguments.through(f"{soil.YEARS_AFTER} years after the last application"),
        ],
        _by_year,
        [[[1996], [1998]], [[20], [20]], 2000],
        spills=True,
    ),
    Function(
        "WARM_SOIL_RESIDUALS",
        "A table of EPA's three CENTURY results, the fitted surrogate's values, and how far apart they are.",
        [],
        _residuals,
        [],
        spills=True,
    ),
    Function(
        "WARM_SOIL_FIT",
        "A parameter of the two first-order pools that pass nearest to a soil model's results (Exhibit 4-1).",
        [
            Arg("result", "slow_share, or slow_rate per year.", Names("result", ("slow_share", "slow_rate"))),
            WholeRange("years", "The years of the results.", reader=numbers(CALENDAR_YEAR)),
            WholeRange("stored", "Carbon in the soil, for each application so far.", reader=numbers(NOT_NEGATIVE)),
            *_RUNS[:2],
            Arg("carbon", "Carbon in each application, in the same unit.", POSITIVE),
            _ACTIVE,
        ],
        _fit,
        ["slow_rate", [[1997], [2010], [2030]], [[0.08], [0.04], [0.02]], 1996, 2005, 0.0907, 1],
    ),
    Function(
        "WARM_SOIL_SURROGATE",
        "Carbon in the fitted surrogate after equal yearly applications, without humus (Exhibits 4-1, 4-3, 4-5).",
        [
            Arg(
                "result",
                "active, slow, total, or mean: the total for each application so far.",
                Names("result", ("active", "slow", "total", "mean")),
            ),
            Arg("year", "The year wanted.", CALENDAR_YEAR),
            *_RUNS,
            Arg("slow_share", "The slow pool's share of the carbon, from WARM_SOIL_FIT.", FRACTION),
            Arg("slow_rate", "Its decay rate per year, from WARM_SOIL_FIT.", NOT_NEGATIVE),
            _ACTIVE,
        ],
        _surrogate,
        ["mean", 2010, 1996, 2005, 0.0907, 0.6266, 0.03615, 1],
    ),
]
