"""The stocks and the forecast, run on a user's tonnages, with their results as tables."""

from collections.abc import Mapping
from dataclasses import asdict
from functools import cached_property
from operator import itemgetter
from typing import Any

import numpy as np

from warm_xl.core import forecast, landfill_site, stocks
from warm_xl.core.history import CALENDAR_YEAR, FILLS, History
from warm_xl.core.landfill_site import Site
from warm_xl.core.plumbing import data
from warm_xl.core.plumbing.coded_columns import Coded, Columns
from warm_xl.core.plumbing.names import shown
from warm_xl.core.plumbing.valid_values import Floats
from warm_xl.errors import OutOfRangeError, WarmError
from warm_xl.inputs.notes import Note, as_lines
from warm_xl.yearly.tonnages import Model, Source, Tonnages, read_tonnages

TONNES_PER_TG = 1e6

# No site has a unit of its own: their results are added up, and a column with that heading is the unit of mass.
_SITE_OPTIONS = {key: option for key, option in landfill_site.OPTIONS.items() if key != "unit"}
_RATE_OPTIONS = {"k", "moisture"}  # two ways to set the rate of decay
_STOCKS = Model(stocks.MATERIALS, "metric_ton", {})
_FORECAST = Model(landfill_site.MATERIALS, "short_ton", _SITE_OPTIONS, bulk="Mixed MSW")

_GAPS_LEFT_EMPTY = Note(
    "some years between a material's first and its last have no entry, and are taken to have had none of it. "
    "If they were only not measured, set fill to linear.",
    is_warning=True,
)
_GAPS_FILLED = Note("The years with no entry lie on a straight line between their neighbours.")
_BREAKS = Note(
    "some years between one material's last entry and another's first have no entry at all, and are taken to have "
    "had no waste.",
    is_warning=True,
)
_ALL_IN_BULK = Note("With ultimate_yield, all the waste decays in bulk, whatever its material.")


class _Study:
    """A history, and what to tell the user about it."""

    def __init__(self, tonnages: Tonnages, through: Any, fill: Any) -> None:
        self.origin = tonnages.origin
        self.typed_notes = tonnages.notes
        self.through = None if through is None else CALENDAR_YEAR.parse(through, "through")
        self.fill = FILLS.parse(fill, "fill")
        self.history = History.of(tonnages.entries, self.fill)
        if self.history.gaps:
            self.typed_notes.append(_GAPS_LEFT_EMPTY if self.fill == "none" else _GAPS_FILLED)
        if self.history.breaks:
            self.typed_notes.append(_BREAKS)
        if self.through is not None and self.through < self.history.years[-1]:
            self.typed_notes.append(Note(f"The yearly results stop at {self.through:.0f}, before the last entries."))

    @property
    def notes(self) -> list[str]:
        """The notes as the user reads them."""
        return as_lines(self.typed_notes)


def _require_finite(results: Mapping[str, Floats]) -> None:
    for values in results.values():
        if not np.isfinite(values.sum()):
            raise OutOfRangeError("The numbers given are too large to calculate with.")


def _yearly_totals(years: Any, results: Mapping[str, Floats]) -> Columns:
    """Each quantity by year, with its materials or its sites added together."""
    columns = Columns(year=years)
    for key, values in results.items():
        columns[key] = values.sum(axis=0)
    return columns


class StockStudy(_Study):
    """Carbon stocks of a user's history, or with no table of the United States."""

    def __init__(self, source: Source, through: Any = None, fill: Any = None) -> None:
        self.is_national = source.table is None
        if self.is_national:
            if source.mapping or source.sheet or source.decimal or source.mass:
                raise WarmError("mapping, sheet, decimal and mass say how to read a file, and none was given.")
            tonnages = Tonnages("EPA's Facts and Figures for the United States", stocks.united_states(), {}, [])
            default_fill = "linear"
        else:
            tonnages = read_tonnages(source, _STOCKS)
            default_fill = "none"
        with np.errstate(all="ignore"):
            super().__init__(tonnages, through, fill or default_fill)
            by_site = stocks.stocks(self.history, self.through)
            self.materials = by_site.materials
            self.years = by_site.years
            self.amounts = {  # each by material and year
                "disposed": by_site.disposed.sum(axis=0),
                "stock": by_site.stock.sum(axis=0),
                "flux": by_site.flux.sum(axis=0),
            }
            _require_finite(self.amounts)
        if len(self.history.sites) > 1:
            self.typed_notes.append(Note(f"The {len(self.history.sites):,} sites are added together."))

    def rows(self) -> Columns:
        """Stock and flux for each year and material."""
        count = len(self.materials)
        return Columns(
            year=np.repeat(self.years, count),
            material=Coded(self.materials, np.tile(np.arange(count), len(self.years))),
            stock=self.amounts["stock"].T.ravel(),
            flux=self.amounts["flux"].T.ravel(),
        )

    def totals(self) -> Columns:
        """Carbon disposed, stock and flux for each year."""
        return _yearly_totals(self.years, self.amounts)

    def beside_the_paper(self) -> Columns:
        """The United States' fluxes in Tg C, beside those of the paper's Table 4. A user's history has none."""
        printed = [row for row in data.rows("published/inventory2004_table_4") if int(row["year"]) in self.years]
        if not self.is_national or not printed:
            return Columns()
        years = np.array([int(row["year"]) for row in printed])
        flux = self.amounts["flux"][:, years - self.years[0]] / TONNES_PER_TG
        is_food = np.array(self.materials) == stocks.FOOD
        columns = Columns(year=years)
        for key, materials in (("yard_trimmings", ~is_food), ("food_scraps", is_food)):
            columns[key] = flux[materials].sum(axis=0)
            columns[f"{key}_paper"] = np.array([float(row[key]) for row in printed])
        return columns


class SiteStudy(_Study):
    """The forecast for one landfill, or for each of several. A column of the table overrides an option."""

    def __init__(self, source: Source, options: Mapping[str, Any], through: Any = None, fill: Any = None) -> None:
        self.unit = Site.of(options).unit
        tonnages = read_tonnages(source, _FORECAST)
        with np.errstate(all="ignore"):
            super().__init__(tonnages, through, fill or "none")
        names = list(self.history.sites)
        self.names = [] if names == [None] else names
        self.sites = Coded.of([_site(name, options, tonnages.options.get(name, {})) for name in names])
        decays_in_bulk = any(site.ultimate_yield is not None for site in self.sites.values)
        if decays_in_bulk and list(self.history.materials) != [_FORECAST.bulk]:
            self.typed_notes.append(_ALL_IN_BULK)

    @cached_property
    def _yearly(self) -> tuple[Any, forecast.Results]:
        with np.errstate(all="ignore"):
            years, results = forecast.by_year(self.history, self.sites, self.through)
            _require_finite(results)
        return years, results

    @cached_property
    def _horizons(self) -> forecast.Results:
        with np.errstate(all="ignore"):
            results = forecast.by_horizon(self.history, self.sites)
            _require_finite(results)
        return results

    def _by_site(self, heading: str, periods: Any, results: forecast.Results) -> Columns:
        """A row for each site and each of some `periods`, which are years or horizons."""
        count = len(self.sites)
        columns = Columns()
        if self.names:
            columns["site"] = Coded(self.names, np.repeat(np.arange(count), len(periods)))
        columns[heading] = np.tile(periods, count)
        for key, values in results.items():
            columns[key] = values.ravel()
        return columns

    def rows(self) -> Columns:
        """Every quantity for each site and year."""
        return self._by_site("year", *self._yearly)

    def horizons(self) -> Columns:
        """Every quantity in total, for each site and horizon."""
        return self._by_site("horizon", forecast.HORIZONS, self._horizons)

    def totals(self) -> Columns:
        """Every quantity for each year, with the sites added together."""
        return _yearly_totals(*self._yearly)

    def horizon_totals(self) -> forecast.Results:
        """Every quantity for each horizon, with the sites added together."""
        return forecast.with_efficiency({key: self._horizons[key].sum(axis=0) for key in forecast.QUANTITIES})

    def _by_option(self) -> dict[str, Coded]:
        """Each option's value at each site."""
        settings = self.sites.map(_options_in_force)
        return {key: settings.map(itemgetter(key)).tidied() for key in landfill_site.OPTIONS}

    def options(self) -> dict[str, Any]:
        """Each option that is in force. One on which the sites differ is "by site"."""
        options = {}
        for key, column in self._by_option().items():
            if len(column.values) > 1:
                options[key] = "by site"
            elif column.values[0] is not None:
                options[key] = column.values[0]
        return options

    def site_options(self) -> Columns:
        """The options on which the sites differ."""
        differing = {key: column for key, column in self._by_option().items() if len(column.values) > 1}
        if not differing:
            return Columns()
        return Columns(site=self.names, **differing)


def _site(name: object, shared: Mapping[str, Any], own: Mapping[str, Any]) -> Site:
    """A site with its own options over the shared ones. If it sets its rate either way, neither shared one counts."""
    if _RATE_OPTIONS & set(own):
        shared = {key: value for key, value in shared.items() if key not in _RATE_OPTIONS}
    try:
        return Site.of({**shared, **own})
    except WarmError as error:
        where = "the site" if name is None else shown(name)
        raise WarmError(f"At {where}, {error}") from None


def _options_in_force(site: Site) -> dict[str, Any]:
    options = asdict(site)
    if site.k:  # a bulk rate stands in place of the moisture
        options["moisture"] = None
    return options
