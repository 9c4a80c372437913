"""Decay rates and collection efficiencies by name: the 2009 memo's equations on its own data or a user's."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np

from warm_xl.core import decay, material_makeup
from warm_xl.core.plumbing import data
from warm_xl.core.plumbing.broadcast import Broadcast
from warm_xl.core.plumbing.names import Names, is_blank
from warm_xl.core.plumbing.options import ERRATA
from warm_xl.core.plumbing.valid_values import (
    FRACTION,
    POSITIVE,
    SHARE_SLACK,
    YEAR,
    Amount,
    Floats,
    NameOrNumber,
    as_array,
)
from warm_xl.errors import NotAvailableError, OutOfRangeError, WarmError

HORIZON = data.parameter("horizon")
SCHEDULES = Names("schedule", data.grouped("schedules"))
COLLECTION = NameOrNumber(SCHEDULES, FRACTION)
MOISTURES = Names("moisture", data.listed("moisture"))
BULK_K = NameOrNumber(MOISTURES, POSITIVE)
CATEGORIES = {row["category"]: row["components"].split(";") for row in data.rows("categories")}
MAGAZINES = "Magazines/Third-class Mail"
MAGAZINES_AS_PUBLISHED = ("Newspaper", "Office Paper")

_MATERIALS = Names("material", material_makeup.of_edition("2009"))
_CATEGORY_NAMES = Names("category", CATEGORIES)


def named_schedule(name: str) -> list[float]:
    """A named schedule's yearly rates, up to its last change.

    >>> named_schedule("aggressive")
    [0.25, 0.5, 0.5, 0.75, 0.75, 0.75, 0.75, 0.95]
    """
    steps = {int(year): rate.value for year, rate in data.grouped("schedules")[name].items()}
    rates = [steps[1]]
    for year in range(2, max(steps) + 1):
        rates.append(steps.get(year, rates[-1]))
    return rates


def parse_schedule(schedule: object) -> list[float]:
    """Yearly rates from a name, one rate, or one row or column of rates. Blanks at its end are dropped."""
    array = as_array(schedule, "schedule")
    if sum(length > 1 for length in array.shape) > 1:
        raise WarmError("schedule must be a name, or one row or column of yearly rates, not a block.")
    rates = array.ravel().tolist()
    while rates and is_blank(rates[-1]):
        rates.pop()
    if array.size == 1 or not rates:
        only = COLLECTION.parse(rates[0] if rates else "", "schedule")
        return named_schedule(only) if isinstance(only, str) else [only]
    return [FRACTION.parse(rate, f"schedule's year {year}") for year, rate in enumerate(rates, 1)]


def check_composition(lab_rates: Any, shares: Any) -> None:
    """Refuse compositions that weigh more than the whole, or in which nothing decays."""
    total = np.max(np.sum(shares, axis=0))
    if total > 1 + SHARE_SLACK:
        raise OutOfRangeError(f"The shares of a composition add up to {total:.6g}, but must not pass 1.")
    if np.min(np.asarray(lab_rates) @ np.asarray(shares)) <= 0:
        raise OutOfRangeError("A composition must hold something that decays.")


def _lab_rates(vary: Callable[[str, Amount], Amount] | None = None) -> dict[str, Amount]:
    rates: dict[str, Amount] = {}
    for name, lab in data.grouped("laboratory").items():
        if "lab_k" in lab:
            rate = lab["lab_k"].value
            rates[name] = vary(f"lab_k {name}", rate) if vary else rate
    return rates


def _mean(lab_rates: Mapping[str, Amount], components: Sequence[str]) -> Amount:
    return sum(lab_rates[component] for component in components) / len(components)


def _category_rates(lab_rates: Mapping[str, Amount]) -> Floats:
    return np.array([_mean(lab_rates, components) for components in CATEGORIES.values()])


def _bulk_k(moisture: str | Amount) -> Amount:
    return data.listed("moisture")[moisture].value if isinstance(moisture, str) else moisture


def _calibrated(lab_rates: dict[str, Amount]) -> tuple[dict[str, Amount], Amount]:
    """Laboratory rates, and the memo's f for them at a bulk rate of 1."""
    compositions = data.grouped("compositions").values()
    shares = []
    for category in CATEGORIES:
        shares.append([composition[category].value for composition in compositions])
    return lab_rates, decay.scale_factor(1.0, _category_rates(lab_rates).T, shares)


@cache
def _published() -> tuple[dict[str, Amount], Amount]:
    return _calibrated(_lab_rates())


def material_rate(
    material: str, moisture: str | Amount, errata: str, vary: Callable[[str, Amount], Amount] | None = None
) -> Amount:
    """A material's field decay rate per year. Mixed MSW takes the bulk rate, and a mix its parts' mean.

    `vary` replaces each laboratory rate by its draws. The bulk rate holds in every draw, so f is found anew.
    """
    if material == material_makeup.MIXED_MSW:
        return _bulk_k(moisture)
    if not material_makeup.components(material):
        raise NotAvailableError(f"{material} does not decay in a landfill, so it has no decay rate.")
    lab_rates, scale = _calibrated(_lab_rates(vary)) if vary else _published()
    if material == MAGAZINES and errata == "published":
        lab_rate = _mean(lab_rates, MAGAZINES_AS_PUBLISHED)
    else:
        lab_rate = sum(share * lab_rates[part] for part, share in material_makeup.components(material).items())
    return decay.field_rate(lab_rate, scale * _bulk_k(moisture))


def decay_rate(material: Any, moisture: Any = "average", errata: Any = "published") -> Any:
    """A material's decay rate per year in the memo's Tables 7-10. `moisture` is a name or a bulk rate.

    >>> round(decay_rate("food scraps", "wet"), 3)
    0.288
    """

    def rate(given: dict[str, Any]) -> Amount:
        return material_rate(
            _MATERIALS.parse(given["material"], "material"),
            BULK_K.parse(given["moisture"], "moisture"),
            ERRATA.parse(given["errata"], "errata"),
        )

    return Broadcast(material=material, moisture=moisture, errata=errata).apply(rate, set())


def field_decay_rates(composition: Mapping[str, Any], moisture: str | float = "average") -> dict[str, float]:
    """Each category's decay rate per year in a waste of any composition.

    `composition` gives the share of wet weight in the categories of the memo's Table 5; the rest is inert.

    >>> round(field_decay_rates({"Food waste": 0.25, "Newspaper": "10%"})["Food waste"], 3)
    0.147
    """
    if not hasattr(composition, "items"):
        raise WarmError(f"composition must map categories to shares. Allowed: {_CATEGORY_NAMES.allowed}.")
    given: dict[str, float] = {}
    for name, share in composition.items():
        category = _CATEGORY_NAMES.parse(name, "category")
        if category in given:
            raise WarmError(f"composition gives {category} twice.")
        given[category] = FRACTION.parse(share, f"The share of {category}")
    lab_rates = _category_rates(_lab_rates())
    shares = [given.get(category, 0.0) for category in CATEGORIES]
    check_composition(lab_rates, shares)
    scale = decay.scale_factor(_bulk_k(BULK_K.parse(moisture, "moisture")), lab_rates, shares)
    return {name: float(decay.field_rate(rate, scale)) for name, rate in zip(CATEGORIES, lab_rates, strict=True)}


def collection_efficiency(k: Any, schedule: Any, horizon: Any = HORIZON) -> Any:
    """Gas collected over gas generated, for a decay rate per year and a schedule's name or yearly rates.

    >>> round(collection_efficiency(0.08, "worst_case"), 3)
    0.645
    """
    shape = Broadcast(k=k, horizon=horizon)
    rates = parse_schedule(schedule)
    return shape.wrap(
        decay.collection_efficiency(POSITIVE.parse_array(k, "k"), rates, YEAR.parse_array(horizon, "horizon"))
    )
