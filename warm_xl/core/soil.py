"""Soil carbon after compost, year by year: EPA's humus bounds, and a surrogate fitted to its CENTURY results.

The surrogate is two first-order pools. It is not CENTURY, whose inputs were never published.
Amounts are metric tons of carbon in the soil, so they are positive.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from warm_xl.core import history, units
from warm_xl.core.plumbing import data
from warm_xl.core.plumbing.valid_values import Amount, Floats, Fraction

_SLOWEST, _FASTEST = 1e-4, 1.0  # the rates per year between which the fit looks
_STEPS, _ZOOMS = 41, 6
_DIGITS = 4  # more than three one-digit points can bear, and few enough to be the same on every machine

QUANTITIES = {
    "carbon_applied": "Applied in the year",
    "active": "Active pool, surrogate",
    "slow": "Slow pool, surrogate",
    "humus": "Humus",
    "stored": "Stored",
    "stored_low": "Stored, lower bound",
    "stored_high": "Stored, upper bound",
    "released": "Released in the year",
}
YEARS_AFTER = 100  # how long the soil is followed unless asked, as in Exhibit 4-4


class Pools(NamedTuple):
    """The slow pool's share of the carbon and its decay rate per year, and the active pool's residence in years."""

    slow_share: Fraction
    slow_rate: Amount
    active_residence: float

    def left(self, age: Amount) -> tuple[Fraction, Fraction]:
        """The shares of an application's carbon that are in the active and the slow pool some years later."""
        active = (1 - self.slow_share) * np.exp(-age / self.active_residence)
        return active, self.slow_share * np.exp(-self.slow_rate * age)


class Runs(NamedTuple):
    """Equal applications in each of a span of years, as in EPA's runs, and the carbon in one of them."""

    first: float
    last: float
    carbon: float

    def in_soil(self, year: float, pools: Pools) -> dict[str, float]:
        """Carbon in each pool in a year, in both, and in both for each application so far.

        Source: EPA (2006), Exhibits 4-5, 4-3 and 4-1.
        """
        ages = year - np.arange(self.first, min(year, self.last) + 1)
        active, slow = (self.carbon * float(np.sum(share)) for share in pools.left(ages))
        return {"active": active, "slow": slow, "total": active + slow, "mean": (active + slow) / max(len(ages), 1)}


def carbon_per_ton(compost_carbon: Fraction, tons_per_ton: Amount = 1.0) -> Amount:
    """Metric tons of carbon in a wet short ton of compost, or in the compost from a ton of organics."""
    return compost_carbon / tons_per_ton * units.TONNES_PER_TON


def fit(years: Floats, stored: Floats, runs: Runs, active_residence: float) -> Pools:
    """The pools that pass nearest to some results of the runs, by least squares.

    The results are linear in the slow pool's share, so only its rate is searched for.
    """

    def curve(share: float, rate: float) -> Floats:
        return np.array([runs.in_soil(year, Pools(share, rate, active_residence))["mean"] for year in years])

    active = curve(0, 0)

    def best_at(rate: float) -> tuple[float, float, float]:
        gain = curve(1, rate) - active
        share = float(np.clip(gain @ (stored - active) / (gain @ gain or 1), 0, 1))
        return float(np.sum((active + share * gain - stored) ** 2)), share, rate

    low, high = _SLOWEST, _FASTEST
    for _ in range(_ZOOMS):
        rates = np.geomspace(low, high, _STEPS)
        _, share, rate = min(map(best_at, rates))
        step = rates[1] / rates[0]
        low, high = max(rate / step, _SLOWEST), min(rate * step, _FASTEST)
    return Pools(float(f"{share:.{_DIGITS}g}"), float(f"{rate:.{_DIGITS}g}"), active_residence)


def epa_runs() -> Runs:
    """The runs of EPA (2006), section 4.2.3, for a ton of organics a year."""
    p = data.parameter
    carbon = carbon_per_ton(p("compost_carbon"), p("tons_per_ton_compost"))
    return Runs(p("soil_first_year"), p("soil_last_year"), float(carbon))


def epa_points() -> dict[float, float]:
    """The chapter's three results, in MTCE per ton of organics, by year."""
    points = {float(year): point["stored"].value for year, point in data.grouped("soil_points").items()}
    points[data.parameter("soil_restoration_year")] = data.parameter("soil_restoration")
    return dict(sorted(points.items()))


@cache
def surrogate() -> Pools:
    """The pools fitted to the chapter's three results.

    >>> round(surrogate().slow_rate, 3)
    0.036
    """
    years, stored = np.array(list(epa_points().items())).T
    return fit(years, stored, epa_runs(), data.parameter("active_residence"))


def by_year(compost: Floats) -> dict[str, Floats]:
    """Carbon in the soil at each year's application, from the wet short tons of compost applied in each year.

    As in section 4.3, humus holds the passive share of the carbon and the surrogate the rest. The pools are for the
    mean of the two passive shares, and `stored_low` and `stored_high` for each of them.
    """
    p = data.parameter
    ages = np.arange(len(compost), dtype=float)
    applied = compost * carbon_per_ton(p("compost_carbon"))
    active_left, slow_left = surrogate().left(ages)
    active = history.lagged(applied, np.asarray(active_left))
    slow = history.lagged(applied, np.asarray(slow_left))
    humus = history.lagged(applied, np.exp(-ages / p("humus_residence")))
    low, high = p("passive_share_low"), p("passive_share_high")
    passive = (low + high) / 2

    def stored(share: float) -> Floats:
        return (1 - share) * (active + slow) + share * humus

    return {
        "carbon_applied": applied,
        "active": (1 - passive) * active,
        "slow": (1 - passive) * slow,
        "humus": passive * humus,
        "stored": stored(passive),
        "stored_low": stored(low),
        "stored_high": stored(high),
        "released": applied - history.change(stored(passive)),
    }
