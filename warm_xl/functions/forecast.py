"""A landfill's gas and carbon year by year."""

from collections.abc import Mapping
from typing import Any

from warm_xl.core import decay_rates, forecast, landfill_site
from warm_xl.core.history import History
from warm_xl.core.plumbing.coded_columns import Coded
from warm_xl.errors import WarmError
from warm_xl.functions import yearly_arguments
from warm_xl.functions.arguments import WholeRange
from warm_xl.functions.declaration import Function
from warm_xl.spreadsheet.cell_values import Grid

_SITE = [
    yearly_arguments.YEARS,
    WholeRange("materials", "A name for each row, a heading for each column, or one name: materials of edition 2009."),
    WholeRange("tons", "Wet short tons buried: a column, or a block with a column for each material."),
    yearly_arguments.options_of(landfill_site.OPTIONS),
]
# It comes last, because LibreOffice turns an argument left out between others into 0, which is a valid rate.
_SCHEDULE = WholeRange(
    "schedule",
    "A row or column of collection rates by the age of the waste, in place of the option collection.",
    default=None,
    reader=lambda grid, name: tuple(decay_rates.parse_schedule(grid)),
)
_EXAMPLE = [
    [[2020], [2021]],
    [["Food Discards", "Mixed MSW"]],
    [[1000, 5000], [1100, 5000]],
    "moisture=wet; gas=energy",
]


def _site(options: Mapping[str, Any], schedule: tuple[float, ...] | None) -> landfill_site.Site:
    if not schedule:
        return landfill_site.Site.of(options)
    if "collection" in options:
        raise WarmError("schedule and the option collection both set the collection rates. Give one of them.")
    return landfill_site.Site.of({**options, "collection": schedule})


def _by_year(years: Grid, materials: Grid, tons: Grid, options: Any, through: Any, fill: str, schedule: Any) -> Grid:
    site = _site(options, schedule)
    disposal = History.of(yearly_arguments.entries(years, materials, tons, landfill_site.MATERIALS), fill)
    span, results = forecast.by_year(disposal, Coded.constant(site, 1), through)
    columns = {}
    for key, quantity in forecast.QUANTITIES.items():
        columns[quantity.heading(site.unit)] = results[key][0]
    return yearly_arguments.table(span, columns)


def _by_horizon(years: Grid, materials: Grid, tons: Grid, options: Any, fill: str, schedule: Any) -> Grid:
    site = _site(options, schedule)
    disposal = History.of(yearly_arguments.entries(years, materials, tons, landfill_site.MATERIALS), fill)
    results = forecast.by_horizon(disposal, Coded.constant(site, 1))
    horizons = [f"{horizon} years" for horizon in forecast.HORIZONS]
    rows: Grid = [["Each ton followed for", *horizons]]
    for key, quantity in forecast.HORIZON_QUANTITIES.items():
        rows.append([quantity.heading(site.unit), *yearly_arguments.finite(results[key][0])])
    return rows


FUNCTIONS = [
    Function(
        "WARM_FORECAST",
        "A table of a landfill's methane generated, collected, oxidized and emitted, electricity, emissions and carbon "
        "in place, for every year.",
        [*_SITE, yearly_arguments.through("the 100th year of the last waste"), yearly_arguments.FILL, _SCHEDULE],
        _by_year,
        [*_EXAMPLE, 2024],
        spills=True,
    ),
    Function(
        "WARM_FORECAST_HORIZONS",
        "A table of the same results in total, with each ton followed for 30 years and for 100, side by side.",
        [*_SITE, yearly_arguments.FILL, _SCHEDULE],
        _by_horizon,
        _EXAMPLE,
        spills=True,
    ),
]
