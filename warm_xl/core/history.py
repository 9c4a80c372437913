"""Amounts by calendar year: what every model of carbon over time starts from."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from warm_xl.core import material_makeup
from warm_xl.core.plumbing.coded_columns import Coded, Places
from warm_xl.core.plumbing.names import Names
from warm_xl.core.plumbing.valid_values import Floats, Number
from warm_xl.errors import OutOfRangeError, WarmError

CALENDAR_YEAR = Number("a year in four digits, such as 1995", low=1000, high=9999, whole=True)
LONGEST_SPAN = 1000  # years
FILLS = Names("fill", ("none", "linear"))

_MOST_CELLS = 50_000_000  # sites by materials by years, which is 400 MB


class Entries(NamedTuple):
    """Rows of a year, a material and an amount, each at a site. Rows that agree in the rest add up."""

    years: Places
    materials: Coded
    amounts: Floats
    sites: Coded


@dataclass(frozen=True)
class History:
    """Amounts by site, material and year, with no year left out.

    `gaps` counts the years, between a material's first and its last at a site, for which it had no entry.
    `breaks` counts those between one material's last and another's first, which nothing can fill.
    """

    sites: Sequence[object]
    materials: Sequence[str]
    years: Places
    amounts: Floats
    gaps: int
    breaks: int

    @classmethod
    def of(cls, entries: Entries, fill: str = "none") -> "History":
        """Some entries, laid out. A year with no entry has nothing, unless `fill` asks for a straight line."""
        sites, materials = entries.sites.tidied(), entries.materials.tidied()
        years = span(int(entries.years.min()), int(entries.years.max()))
        shape = len(sites.values), len(materials.values), len(years)
        check_size(*shape)
        places = (sites.codes * shape[1] + materials.codes) * shape[2] + (entries.years - years[0])
        amounts = np.bincount(places, entries.amounts, np.prod(shape)).reshape(shape)
        given = np.zeros(shape, bool)
        given.reshape(-1)[places] = True
        gaps = _gaps(given)
        if fill == "linear":
            _check_fillable(materials.values, years, given, gaps)
            for row in map(tuple, np.argwhere(gaps.any(-1))):
                amounts[row] = np.interp(years, years[given[row]], amounts[row][given[row]], left=0, right=0)
        counts = int(gaps.sum()), int(_gaps(np.logical_or.reduce(given | gaps, 1)).sum())
        return cls(sites.values, materials.values, years, amounts.astype(float, copy=False), *counts)

    def years_through(self, last: float | None, more: int = 0) -> Places:
        """The years from the first to the one asked for, or else to `more` years past the last entry."""
        return years_through(self.years, last, more)


def _gaps(given: NDArray[np.bool_]) -> NDArray[np.bool_]:
    return ~given & np.logical_or.accumulate(given, -1) & np.logical_or.accumulate(given[..., ::-1], -1)[..., ::-1]


def _check_fillable(materials: Sequence[str], years: Places, given: NDArray[np.bool_], gaps: NDArray[np.bool_]) -> None:
    """Refuse to fill a year in which the same waste may be given already, as a mix or as its parts."""
    for (index, material), (at, other) in permutations(enumerate(materials), 2):
        if material_makeup.is_part(material, other) or material_makeup.is_part(other, material):
            take_turns = ~(given[:, index] & given[:, at]).any(-1, keepdims=True)
            if (doubtful := (gaps[:, index] & given[:, at] & take_turns).any(0)).any():
                raise WarmError(
                    f"{material} has no entry in {years[doubtful][0]}, when {other} has, so a straight line may count "
                    f"the same waste twice. Give {material} an amount in that year, or 0."
                )


def span(first: int, last: int) -> Places:
    """Every year from one to another."""
    if last - first >= LONGEST_SPAN:
        raise OutOfRangeError(f"The years run from {first} to {last}, but may span at most {LONGEST_SPAN:,}.")
    return np.arange(first, last + 1)


def years_through(years: Places, last: float | None, more: int = 0) -> Places:
    """The years from the first of some to the one asked for, or else to `more` years past their last."""
    if last is None:
        return np.arange(years[0], years[-1] + more + 1)
    if last < years[0]:
        raise OutOfRangeError(f"through is {last:.0f}, but must not be before the first year, {years[0]}.")
    return span(int(years[0]), int(last))


def check_size(sites: int, columns: int, years: int) -> None:
    """Refuse a run that would not fit in memory."""
    if sites * columns * years > _MOST_CELLS:
        raise OutOfRangeError(f"{sites:,} sites over {years:,} years are too many for one run. Take fewer at a time.")


def extended(amounts: Floats, length: int) -> Floats:
    """Yearly amounts cut to a number of years, or followed by zeros up to it."""
    result = np.zeros((*amounts.shape[:-1], length))
    result[..., : amounts.shape[-1]] = amounts[..., :length]
    return result


def lagged(amounts: Floats, by_age: Floats) -> Floats:
    """Each year's sum, over that year and all before it, of the amount added times `by_age` at its age.

    The last axis of `amounts` is years, and the result has as many years as `by_age`. It is one matrix product,
    however many series there are.

    >>> lagged(np.array([100.0, 10.0]), np.array([1, 0.5, 0.25]))
    array([100.,  60.,  30.])
    """
    added = amounts[..., : len(by_age)]
    shifted = sliding_window_view(np.pad(by_age, (added.shape[-1] - 1, 0)), len(by_age))[::-1]
    result: Floats = added @ np.ascontiguousarray(shifted)
    return result


def change(stock: Floats) -> Floats:
    """Each year's stock less the last year's. There was none before the first."""
    return np.diff(stock, prepend=0)
