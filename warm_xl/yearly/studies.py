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
from warm_xl.yearly.tonnages import Model, Source, Tonnages, read_tonnages

_STOCKS = Model(stocks.MATERIALS, "metric_ton", {})
_SHARED = "unit"  # every site's results are added up, and a column with this heading is the unit of mass
_FORECAST = Model(
    landfill_site.MATERIALS, "short_ton", {k: v for k, v in landfill_site.OPTIONS.items() if k != _SHARED}, "Mixed MSW"
)
_RATE_OPTIONS = {"k", "moisture"}


class _Study:
    """A history, and what to tell the user about it."""

    def __init__(self, tonnages: Tonnages, through: Any, fill: Any) -> None:
        self.origin, self.notes = tonnages.origin, tonnages.notes
        self.through = None if through is None else CALENDAR_YEAR.parse(through, "through")
        self.fill = FILLS.parse(fill, "fill")
        self.history = History.of(tonnages.entries, self.fill)
        if self.history.gaps and self.fill == "none":
            self.notes.append(
                "Warning: some years between a material's first and its last have no entry, and are taken to have had "
                "none of it. If they were only not measured, set fill to linear."
            )
        elif self.history.gaps:
            self.notes.append("The years with no entry lie on a straight line between their neighbours.")
        if self.history.breaks:
            self.notes.append(
                "Warning: some years between one material's last entry and another's first have no entry at all, and "
                "are taken to have had no waste."
            )
        if self.through is not None and self.through < self.history.years[-1]:
            self.notes.append(f"The yearly results stop at {self.through:.0f}, before the last entries.")


def _finite(results: Mapping[str, Floats]) -> None:
    if not all(np.isfinite(values.sum()) for values in results.values()):
        raise OutOfRangeError("The numbers given are too large to calculate with.")


class StockStudy(_Study):
    """Carbon stocks of a user's history, or with no table of the United States."""

    def __init__(self, source: Source, through: Any = None, fill: Any = None) -> None:
        self.is_national = source.table is None
        if self.is_national and any(source[1:]):
            raise WarmError("mapping, sheet, decimal and mass say how to read a file, and none was given.")
        national = Tonnages("EPA's Facts and Figures for the United States", stocks.united_states(), {}, [])
        tonnages = national if self.is_national else read_tonnages(source, _STOCKS)
        with np.errstate(all="ignore"):
            super().__init__(tonnages, through, fill or ("linear" if self.is_national else "none"))
            found = stocks.stocks(self.history, self.through)
            self.materials, self.years = found.materials, found.years
            self.amounts = {key: getattr(found, key).sum(axis=0) for key in ("disposed", "stock", "flux")}
            _finite(self.amounts)
        if len(self.history.sites) > 1:
            self.notes.append(f"The {len(self.history.sites):,} sites are added together.")

    def rows(self) -> Columns:
        """Stock and flux for each year and material."""
        count = len(self.materials)
        materials = Coded(self.materials, np.tile(np.arange(count), len(self.years)))
        amounts = {key: self.amounts[key].T.ravel() for key in ("stock", "flux")}
        return Columns(year=np.repeat(self.years, count), material=materials, **amounts)

    def totals(self) -> Columns:
        """Carbon disposed, stock and flux for each year."""
        return Columns(year=self.years, **{key: values.sum(axis=0) for key, values in self.amounts.items()})

    def beside_the_paper(self) -> Columns:
        """The United States' fluxes in Tg C, beside those of the paper's Table 4. A user's history has none."""
        printed = [row for row in data.rows("published/inventory2004_table_4") if int(row["year"]) in self.years]
        if not self.is_national or not printed:
            return Columns()
        years = np.array([int(row["year"]) for row in printed])
        flux, is_food = self.amounts["flux"][:, years - self.years[0]] / 1e6, np.array(self.materials) == stocks.FOOD
        columns = Columns(year=years)
        for key, chosen in {"yard_trimmings": ~is_food, "food_scraps": is_food}.items():
            columns |= {key: flux[chosen].sum(axis=0), f"{key}_paper": np.array([float(row[key]) for row in printed])}
        return columns


class SiteStudy(_Study):
    """The forecast for one landfill, or for each of several. A column of the table overrides an option."""

    def __init__(self, source: Source, options: Mapping[str, Any], through: Any = None, fill: Any = None) -> None:
        self.unit = Site.of(options).unit
        tonnages = read_tonnages(source, _FORECAST)
        with np.errstate(all="ignore"):
            super().__init__(tonnages, through, fill or "none")
        self.names = [] if list(self.history.sites) == [None] else list(self.history.sites)
        self.sites = Coded.of([_site(name, options, tonnages.options.get(name, {})) for name in self.history.sites])
        in_bulk = any(one.ultimate_yield is not None for one in self.sites.values)
        if in_bulk and list(self.history.materials) != [_FORECAST.bulk]:
            self.notes.append("With ultimate_yield, all the waste decays in bulk, whatever its material.")

    @cached_property
    def _yearly(self) -> tuple[Any, forecast.Results]:
        with np.errstate(all="ignore"):
            years, results = forecast.by_year(self.history, self.sites, self.through)
            _finite(results)
        return years, results

    @cached_property
    def _horizons(self) -> forecast.Results:
        with np.errstate(all="ignore"):
            results = forecast.by_horizon(self.history, self.sites)
            _finite(results)
        return results

    def _by_site(self, key: str, along: Any, results: forecast.Results) -> Columns:
        count = len(self.sites)
        sites = {"site": Coded(self.names, np.repeat(np.arange(count), len(along)))} if self.names else {}
        return Columns(
            {**sites, key: np.tile(along, count)} | {name: values.ravel() for name, values in results.items()}
        )

    def rows(self) -> Columns:
        """Every quantity for each site and year."""
        return self._by_site("year", *self._yearly)

    def horizons(self) -> Columns:
        """Every quantity in total, for each site and horizon."""
        return self._by_site("horizon", forecast.HORIZONS, self._horizons)

    def totals(self) -> Columns:
        """Every quantity for each year, with the sites added together."""
        years, results = self._yearly
        return Columns(year=years, **{key: values.sum(axis=0) for key, values in results.items()})

    def horizon_totals(self) -> forecast.Results:
        """Every quantity for each horizon, with the sites added together."""
        return forecast.with_efficiency({key: self._horizons[key].sum(axis=0) for key in forecast.QUANTITIES})

    def _by_option(self) -> dict[str, Coded]:
        """Each option's value at each site. A bulk rate stands in place of the moisture."""
        each = self.sites.map(lambda one: asdict(one) | ({"moisture": None} if one.k else {}))
        return {key: each.map(itemgetter(key)).tidied() for key in landfill_site.OPTIONS}

    def options(self) -> dict[str, Any]:
        """Each option that is in force. One on which the sites differ is "by site"."""
        found = {key: column.values for key, column in self._by_option().items()}
        return {key: "by site" if len(values) > 1 else values[0] for key, values in found.items() if values != [None]}

    def site_options(self) -> Columns:
        """The options on which the sites differ."""
        differing = {key: column for key, column in self._by_option().items() if len(column.values) > 1}
        return Columns({"site": self.names, **differing} if differing else {})


def _site(name: object, shared: Mapping[str, Any], own: Mapping[str, Any]) -> Site:
    overridden = _RATE_OPTIONS if _RATE_OPTIONS & set(own) else set()
    try:
        return Site.of({key: value for key, value in shared.items() if key not in overridden} | dict(own))
    except WarmError as error:
        raise WarmError(f"At {'the site' if name is None else shown(name)}, {error}") from None
