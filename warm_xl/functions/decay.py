"""A function for each step of the 2009 memo."""

from typing import Any

from warm_xl.core import decay, decay_rates
from warm_xl.core.plumbing.options import ERRATA
from warm_xl.core.plumbing.valid_values import FRACTION, NOT_NEGATIVE, POSITIVE, YEAR, Floats, Number
from warm_xl.errors import WarmError
from warm_xl.functions.arguments import Arg, WholeRange, line, numbers
from warm_xl.functions.declaration import Function

PART = Number("a fraction above 0 and below 1", low=0, high=1 - 1e-12, above_low=True, percent=True)

_K = Arg("k", "First-order decay rate, per year.", POSITIVE)
_YEAR = Arg("year", "The year, where 1 is the year of burial.", YEAR)
_SCHEDULE = WholeRange(
    "schedule",
    "typical, worst_case, aggressive or ap42; or a row or column of collection rates from year 1 on, "
    "whose last rate holds for all later years.",
    reader=lambda grid, name: decay_rates.parse_schedule(grid),
)


def _scale(bulk_k: float, lab_block: Floats, shares: Floats) -> Any:
    lab_rates = line(lab_block, "lab_rates")
    if min(shares.shape) == 1 and shares.size == lab_rates.size:
        shares = shares.reshape(-1, 1)
    elif len(lab_block) == 1 and lab_rates.size > 1:
        shares = shares.T
    if len(shares) != len(lab_rates):
        raise WarmError(f"There are {len(lab_rates)} lab_rates, and each needs a share in every composition.")
    decay_rates.check_composition(lab_rates, shares)
    return decay.scale_factor(bulk_k, lab_rates, shares)


FUNCTIONS = [
    Function(
        "WARM_COLLECTION_EFFICIENCY",
        "Gas collected over gas generated, for a decay rate and a collection schedule (Tables 2 and 7-10).",
        [_K, _SCHEDULE, Arg("horizon", "Years of gas that are counted; 100 by default.", YEAR, decay_rates.HORIZON)],
        decay.collection_efficiency,
        [0.04, "typical"],
    ),
    Function(
        "WARM_DECAY_RATE",
        "A material's decay rate per year in a landfill (Tables 7-10).",
        [
            Arg("material", "A material of edition 2009 that decays."),
            Arg("moisture", "dry, average (the default), wet or bioreactor; or a bulk decay rate.", default="average"),
            Arg("errata", "published (the default) or corrected. It changes magazines.", ERRATA, "published"),
        ],
        decay_rates.decay_rate,
        ["Food Scraps", "wet"],
    ),
    Function(
        "WARM_DECAY_SCALE",
        "The factor f that turns laboratory decay rates into field rates, for any waste composition (equation 1).",
        [
            Arg("bulk_k", "Decay rate of the whole waste, per year.", POSITIVE),
            WholeRange("lab_rates", "Each component's laboratory rate, per year.", reader=numbers(NOT_NEGATIVE)),
            WholeRange(
                "shares",
                "Each component's share of the waste, as a fraction; the rest is inert. "
                "Several compositions side by side give their mean f.",
                reader=numbers(FRACTION),
            ),
        ],
        _scale,
        [0.04, [[15.02], [3.45]], [[0.2], [0.3]]],
    ),
    Function(
        "WARM_FIELD_RATE",
        "A component's decay rate per year in a landfill (equation 2).",
        [
            Arg("lab_rate", "Its laboratory decay rate, per year.", NOT_NEGATIVE),
            Arg("scale_factor", "The factor f, from WARM_DECAY_SCALE.", POSITIVE),
        ],
        decay.field_rate,
        [15.02, 0.009584],
    ),
    Function(
        "WARM_YEARS_TO_DECAY",
        "The year by which a share of the gas has been made (Table 1).",
        [_K, Arg("share", "The share of all the gas, such as 0.95.", PART)],
        decay.years_to_decay,
        [0.04, 0.95],
    ),
    Function(
        "WARM_GAS_GENERATED",
        "Gas that one year's waste makes during a given year (Figure 1).",
        [
            Arg("ultimate", "All the gas that the waste will ever make. The result has its unit.", NOT_NEGATIVE),
            _K,
            _YEAR,
        ],
        lambda ultimate, k, year: ultimate * decay.gas_in_year(k, year),
        [10000000, 0.04, 2],
    ),
    Function(
        "WARM_GAS_COLLECTED",
        "The part of a year's gas that a schedule collects (Figure 2).",
        [Arg("generated", "Gas made in that year. The result has its unit.", NOT_NEGATIVE), _SCHEDULE, _YEAR],
        lambda generated, schedule, year: generated * decay.rate_in_year(schedule, year),
        [370000, "typical", 3],
    ),
]
