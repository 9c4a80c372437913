"""The published spreads of the inputs behind editions 2006 and 2009, and draws from them.

A draw starts as a quantile from 0 to 1. The publications give ranges and standard deviations, never distributions,
so every shape here is warm-xl's assumption.
"""

import math
import zlib
from collections.abc import Callable
from functools import cache, partial
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from warm_xl.core.plumbing import data
from warm_xl.core.plumbing.valid_values import Amount, Floats

TAIL = 0.025  # a range leaves this much out at each end
_NORMAL = NormalDist()
_EDGE = 1e-12  # keeps a quantile off 0 and 1, where a normal distribution has no value


class Spread(NamedTuple):
    """How one input varies. `at` takes the edition's own value and some quantiles."""

    label: str
    unit: str
    published: str
    source: str
    assumed: str
    at: Callable[[float, Floats], Floats]
    ends: tuple[float, float]  # the quantiles that a tornado chart swings between


def triangular(low: float, high: float, mode: float, quantiles: Floats) -> Floats:
    """Quantiles of a triangular distribution.

    >>> triangular(0.6, 0.95, 0.75, np.array([0, 3 / 7, 1])).round(6).tolist()
    [0.6, 0.75, 0.95]
    """
    rising = low + np.sqrt(quantiles * (high - low) * (mode - low))
    falling = high - np.sqrt((1 - quantiles) * (high - low) * (high - mode))
    return np.where(quantiles * (high - low) < mode - low, rising, falling)


def _deviates(quantiles: Floats) -> Floats:
    return np.fromiter(map(_NORMAL.inv_cdf, np.clip(quantiles, _EDGE, 1 - _EDGE).tolist()), float, len(quantiles))


def cut_normal(most: float, deviation: float, mean: float, quantiles: Floats) -> Floats:
    """Quantiles of a normal distribution that is cut off at 0 and at `most`."""
    low = _NORMAL.cdf(-mean / deviation)
    high = _NORMAL.cdf((most - mean) / deviation)
    return mean + deviation * _deviates(low + quantiles * (high - low))


def lognormal(deviation: float, mean: float, quantiles: Floats) -> Floats:
    """Quantiles of the lognormal distribution with this mean and standard deviation."""
    variance = math.log1p((deviation / mean) ** 2)
    return mean * np.exp(math.sqrt(variance) * _deviates(quantiles) - variance / 2)


def _range(name: str, label: str) -> Spread:
    cases = [case[name] for case in data.grouped("cases").values() if name in case]
    values = [case.value for case in cases]
    low, high = min(values), max(values)
    assumed = "Triangular, with its peak at the edition's own value"
    return Spread(
        label, "fraction", f"{low:.0%} to {high:.0%}", cases[0].source, assumed, partial(triangular, low, high), (0, 1)
    )


def _humus() -> Spread:
    low = data.listed("parameters")["passive_share_low"]
    high = data.listed("parameters")["passive_share_high"]

    def uniform(_: float, quantiles: Floats) -> Floats:
        return low.value + quantiles * (high.value - low.value)

    published = f"{low.value:.0%} to {high.value:.0%}"
    return Spread("Passive share of compost carbon", "fraction", published, low.source, "Uniform", uniform, (0, 1))


def _measured(label: str, deviation: data.Datum, assumed: str, at: Callable[..., Floats]) -> Spread:
    published = f"Standard deviation {deviation.value:g}"
    return Spread(
        label, deviation.unit, published, deviation.source, assumed, partial(at, deviation.value), (TAIL, 1 - TAIL)
    )


@cache
def spreads() -> dict[str, Spread]:
    """Every input that has a published spread, under the name that the editions ask for it by."""
    by_name = {
        "oxidation": _range("oxidation", "Oxidation in the cover"),
        "collection": _range("collection", "Gas collection efficiency"),
        "passive_share": _humus(),
    }
    for name, lab in data.grouped("laboratory").items():
        by_name[f"stored_carbon {name}"] = _measured(
            f"{name}: carbon stored",
            lab["stored_carbon_sd"],
            "Normal about EPA's value, between none and all of the carbon; what is not stored becomes gas",
            partial(cut_normal, lab["initial_carbon"].value),
        )
        if "lab_k_sd" in lab:
            by_name[f"lab_k {name}"] = _measured(
                f"{name}: laboratory decay rate", lab["lab_k_sd"], "Lognormal", lognormal
            )
    return by_name


class Draws:
    """One set of values for each input, which every factor then shares. A quantile of NaN keeps the edition's value."""

    def __init__(self, quantiles: Callable[[str], Floats]) -> None:
        self._quantiles = quantiles
        self.drawn: dict[str, Floats] = {}  # the inputs asked for so far

    def of(self, name: str, own: Amount) -> Floats:
        """An input's values, given the edition's own."""
        if name not in self.drawn:
            quantiles = self._quantiles(name)
            values = spreads()[name].at(float(own), np.nan_to_num(quantiles))
            self.drawn[name] = np.where(np.isnan(quantiles), own, values)
        return self.drawn[name]


def random(count: int, seed: int) -> Draws:
    """Independent random draws. An input's draws depend on its name and the seed, and not on what else is drawn."""
    return Draws(lambda name: np.random.default_rng([seed, zlib.crc32(name.encode())]).random(count))


def swings() -> Draws:
    """Two draws for each input, at its ends, with all the others at the edition's own values."""
    places = {name: 2 * index for index, name in enumerate(spreads())}

    def quantiles(name: str) -> Floats:
        values = np.full(2 * len(places), np.nan)
        values[places[name] : places[name] + 2] = spreads()[name].ends
        return values

    return Draws(quantiles)
