"""First-order decay and time-weighted gas collection, after the 2009 memo of Barlaz and others."""

import numpy as np
from numpy.typing import ArrayLike

from warm_xl.core.plumbing import data
from warm_xl.core.plumbing.valid_values import Amount, Floats, Fraction

_PARTS = int(data.parameter("placements_per_year"))
# Each equal part of a year's waste is placed at the end of its part of the year.
_PLACED = np.arange(1, _PARTS + 1) / _PARTS


def scale_factor(bulk_k: Amount, lab_rates: ArrayLike, shares: ArrayLike) -> Amount:
    """The factor f that turns laboratory decay rates into field rates.

    `shares` has a row for each laboratory rate. With a column for each of several compositions,
    the result is their mean f; `lab_rates` may then have a row for each of several draws.
    Source: the memo's equation 1.

    >>> round(scale_factor(0.04, [15.0, 2.0], [0.2, 0.5]), 6)
    0.01
    """
    mean = np.mean(1 / np.atleast_1d(np.asarray(lab_rates) @ np.asarray(shares)), axis=-1)
    return bulk_k * (mean if np.ndim(mean) else float(mean))


def field_rate(lab_rate: Amount, scale: Amount) -> Amount:
    """A component's decay rate in a landfill, per year.

    Source: the memo's equation 2.
    """
    return lab_rate * scale


def gas_made(k: Amount, year: Amount) -> Fraction:
    """Share of its ultimate gas that a year's waste has made by the end of a year; year 1 is the burial year."""
    ages = np.maximum(np.asarray(year)[..., None] - _PLACED, 0)
    made: Fraction = -np.expm1(-np.asarray(k)[..., None] * ages).mean(axis=-1)
    return made


def gas_in_year(k: Amount, year: Amount) -> Fraction:
    """Share of its ultimate gas that a year's waste makes during one year.

    Source: the memo's Figure 1.
    """
    return gas_made(k, year) - gas_made(k, year - 1)


def rate_in_year(schedule: ArrayLike, year: Amount) -> Fraction:
    """A schedule's collection rate in a year. Its last rate holds for all later years."""
    rates: Floats = np.asarray(schedule, dtype=float)
    rate: Fraction = rates[np.minimum(np.asarray(year).astype(int), len(rates)) - 1]
    return rate


def collection_efficiency(k: Amount, schedule: ArrayLike, horizon: Amount) -> Fraction:
    """Gas collected over gas generated, from burial to the horizon.

    Each change of rate applies to all the gas made after it, so the sum runs over the changes, not the years.
    Source: the memo's Table 2.

    >>> round(float(collection_efficiency(0.04, [0, 0, 0.5, 0.75, 0.75, 0.75, 0.75, 0.95], 100)), 3)
    0.851
    """
    total = gas_made(k, horizon)
    collected = 0 * total
    for years_before, change in enumerate(np.diff(np.asarray(schedule, dtype=float), prepend=0)):
        if change:
            collected = collected + change * (total - gas_made(k, np.minimum(years_before, horizon)))
    return np.clip(collected / total, 0, 1)


def years_to_decay(k: Amount, share: Fraction) -> Amount:
    """The year in which a share of the gas has been made, counting from the waste's mean time of placement.

    Source: the memo's Table 1.

    >>> int(years_to_decay(0.04, 0.95))
    76
    """
    years: Amount = np.ceil(-np.log1p(-share) / k + _PLACED.mean())
    return years
