"""Harvested wood products, after the description of WOODCARB in Freed and others (2004), section 3.

Every amount is a mass of carbon, in the unit of the series, and an addition to a pool is positive.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from warm_xl.core import history, stocks
from warm_xl.core.plumbing import data
from warm_xl.core.plumbing.coded_columns import Places
from warm_xl.core.plumbing.names import Names
from warm_xl.core.plumbing.options import Option
from warm_xl.core.plumbing.valid_values import FRACTION, POSITIVE, SHARE_SLACK, Amount, Floats, Fraction
from warm_xl.errors import OutOfRangeError, WarmError

_KINDS = {row["product"]: row for row in data.rows("product_kinds")}
PRODUCTS = Names("product", _KINDS)
OPTIONS = {
    "loss": Option(FRACTION, None, "Share discarded on first use"),
    "lifetime": Option(POSITIVE, None, "Years after which none is left in use"),
    "decaying": Option(FRACTION, None, "Share of the landfilled carbon that ever decays"),
    "half_life": Option(POSITIVE, None, "Half-life of that decay, in years"),
}
APPROACHES = Names("approach", ("production", "stock_change", "atmospheric_flow"))
QUANTITIES = {
    "in_use": "Products in use",
    "dumps_landfills": "Dumps and landfills",
    "burned_for_energy": "Burned for energy",
    "decay_or_other_burning": "Decay or other burning",
    "stock_change_approach": "Stored: stock change",
    "atmospheric_flow_approach": "Stored: atmospheric flow",
    "production_approach": "Stored: production",
}


@dataclass(frozen=True)
class Product:
    """What the paper gives for a kind of product."""

    loss: float
    lifetime: float
    decaying: float
    half_life: float

    @classmethod
    def of(cls, name: str, changes: Mapping[str, Any]) -> "Product":
        """A product's published figures, with some changed."""
        kind = _KINDS[name]
        table_1 = data.grouped("wood_decay").get(kind["decays_as"])
        published = cls(
            loss=data.parameter(kind["loss"]),
            lifetime=data.parameter(kind["lifetime"]),
            decaying=table_1["released"].value if table_1 else data.parameter("solid_wood_decaying"),
            half_life=data.parameter("wood_half_life"),
        )
        return replace(published, **changes)


class Discards(NamedTuple):
    """What the paper leaves to the user. Each share is one number, or one for each year.

    `recycled` is a share of all discards, `burned` of those not recycled, and `for_energy` of those burned.
    What a dump does not burn decays evenly over `dump_years`.
    """

    recycled: Fraction
    burned: Fraction
    for_energy: Fraction
    dump_years: float


class Trade(NamedTuple):
    """Carbon in a product, in each of a run of years."""

    years: Places
    production: Floats
    imports: Floats
    exports: Floats


class Pools(NamedTuple):
    """Each year's net addition to the four pools of the paper's Table 2. They add up to that year's inflow."""

    in_use: Floats
    dumps_landfills: Floats
    burned_for_energy: Floats
    decay_or_other_burning: Floats

    @property
    def stored(self) -> Floats:
        """The addition to the two pools that hold carbon."""
        return self.in_use + self.dumps_landfills


def share_lasting(age: Amount, lifetime: Amount) -> Fraction:
    """Share left of something that is lost at a constant rate, up to its longest life.

    >>> float(share_lasting(3, 12)), float(share_lasting(13, 12))
    (0.75, 0.0)
    """
    share: Fraction = np.maximum(1 - age / lifetime, 0)
    return share


def landfill_share(year: Amount) -> Fraction:
    """Share of what is buried that goes to landfills and not to dumps. The shift is taken to be even.

    >>> landfill_share(np.array([1972, 1979, 1986]))
    array([0. , 0.5, 1. ])
    """
    share: Fraction = np.interp(year, [data.parameter("dumps_until"), data.parameter("landfills_from")], [0, 1])
    return share


def _placed(inflow: Floats, staying: Floats, recycled: Floats) -> Floats:
    """Carbon put to use each year: the inflow, and what is recycled from that same year's discards."""
    leaving = -np.diff(staying, prepend=1)
    if (recycled * leaving[0] >= 1).any():
        raise OutOfRangeError("loss and recycled are both 1, so the carbon would go round for ever.")
    placed = np.zeros(len(inflow))
    for year, share in enumerate(recycled):
        retired = placed[:year] @ leaving[year:0:-1]
        placed[year] = (inflow[year] + share * retired) / (1 - share * leaving[0])
    return placed


def pools(years: Places, inflow: Floats, product: Product, discards: Discards) -> Pools:
    """Where the carbon of a product goes, from its inflow to use in each of a run of years."""
    ages = np.arange(len(years), dtype=float)
    staying = np.asarray((1 - product.loss) * share_lasting(ages, product.lifetime))
    placed = _placed(inflow, staying, np.broadcast_to(discards.recycled, len(years)))
    disposed = history.lagged(placed, -np.diff(staying, prepend=1)) * (1 - discards.recycled)
    burned, buried = disposed * discards.burned, disposed * (1 - discards.burned)
    landfilled = buried * landfill_share(years.astype(float))
    dumped = (buried - landfilled) * (1 - data.parameter("dump_burned"))
    in_landfills = np.asarray(stocks.share_left(ages, 1 - product.decaying, product.half_life))
    in_dumps = np.asarray(share_lasting(ages, discards.dump_years))
    kept = history.change(history.lagged(landfilled, in_landfills) + history.lagged(dumped, in_dumps))
    decayed = history.lagged(landfilled, -np.diff(in_landfills, prepend=1))
    decayed += history.lagged(dumped, -np.diff(in_dumps, prepend=1))
    other_burning = burned * (1 - discards.for_energy) + (buried - landfilled - dumped)
    in_use = history.change(history.lagged(placed, staying))
    return Pools(in_use, kept, burned * discards.for_energy, decayed + other_burning)


def _held(share: Fraction, length: int) -> Floats:
    """A share for each year. The last that is given holds for all later years."""
    given = np.atleast_1d(share)
    return np.pad(given, (0, length), "edge")[:length]


def account(trade: Trade, product: Product, discards: Discards, approach: str, years: Places) -> dict[str, Floats]:
    """The four pools under one approach, and the carbon stored each year under all three.

    The production approach follows what a country makes wherever it goes; the other two follow what it uses.
    `years` start with the trade's. Past its end, nothing more is made or traded.
    """
    gaps = np.flatnonzero(np.diff(trade.years) != 1)
    if len(gaps):
        before, after = trade.years[gaps[0] : gaps[0] + 2]
        raise WarmError(f"The years must run one by one, with none left out, but {after} follows {before}.")
    production = history.extended(trade.production, len(years))
    imports = history.extended(trade.imports, len(years))
    exports = history.extended(trade.exports, len(years))
    discards = discards._replace(
        recycled=_held(discards.recycled, len(years)),
        burned=_held(discards.burned, len(years)),
        for_energy=_held(discards.for_energy, len(years)),
    )
    used = production + imports - exports
    short = used < -SHARE_SLACK * exports
    if short.any():
        raise OutOfRangeError(f"In {years[short][0]}, exports are more than production and imports together.")
    made = pools(years, production, product, discards)
    at_home = pools(years, used, product, discards)
    followed = made if approach == "production" else at_home
    return {
        **followed._asdict(),
        "stock_change_approach": at_home.stored,
        "atmospheric_flow_approach": at_home.stored - (imports - exports),
        "production_approach": made.stored,
    }
