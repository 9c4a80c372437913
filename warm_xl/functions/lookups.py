"""Lists of valid names, units, GWPs, and the sums and switches that every method shares."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from warm_xl.core import editions, factors, gwp, units
from warm_xl.core.plumbing.options import ERRATA
from warm_xl.core.plumbing.valid_values import FRACTION, NUMBER, SHARE_SLACK, SWITCH, Floats
from warm_xl.errors import OutOfRangeError, WarmError
from warm_xl.functions.arguments import Arg, WholeRange, line, numbers
from warm_xl.functions.declaration import Function
from warm_xl.functions.table_arguments import EDITION
from warm_xl.spreadsheet.cell_values import Grid, as_cell
from warm_xl.version import __version__


def check_shares(total: float) -> None:
    """Refuse shares that do not make up a whole."""
    if abs(total - 1) > SHARE_SLACK:
        raise OutOfRangeError(f"The shares add up to {total:.7g}, but must add up to 1.")


def _column(names: Iterable[str]) -> Grid:
    return [[name] for name in names]


def _options(edition: Any) -> Grid:
    rows = [
        [key, as_cell(option.default), option.domain.allowed, option.help]
        for key, option in editions.find(edition).options.items()
    ]
    return [["Option", "Default", "Allowed", "Meaning"], *rows]


def _gwp(choice: str | float, gas: str) -> Any:
    if gas != "CH4" and not isinstance(choice, str):
        raise WarmError(f"gwp is a number, which stands for methane alone. For {gas}, give {gwp.SETS.allowed}.")
    return gwp.potential(choice, gas)


def _mix(amounts: Floats, shares: Floats | None) -> Any:
    values = line(amounts, "amounts")
    if shares is None:
        return values.mean()
    weights = line(shares, "shares")
    if len(weights) != len(values):
        raise WarmError(f"There are {len(values)} amounts and {len(weights)} shares, but each amount needs a share.")
    check_shares(weights.sum())
    return values @ weights


def _net(*ranges: Floats | None) -> float:
    return sum(float(np.sum(block)) for block in ranges if block is not None)


FUNCTIONS = [
    Function(
        "WARM_EDITIONS",
        "The editions, each with its publication.",
        [],
        lambda: [[edition.name, edition.description] for edition in editions.EDITIONS.values()],
        [],
        spills=True,
    ),
    Function(
        "WARM_MATERIALS",
        "A column of an edition's materials.",
        [EDITION, Arg("pathway", "List only the materials that can take this pathway.", default=None)],
        lambda edition, pathway: _column(factors.materials(edition, pathway)),
        ["2006", "composting"],
        spills=True,
    ),
    Function(
        "WARM_PATHWAYS",
        "A column of an edition's pathways.",
        [EDITION, Arg("material", "List only the pathways that apply to this material.", default=None)],
        lambda edition, material: _column(factors.pathways(edition, material)),
        ["lacsd"],
        spills=True,
    ),
    Function(
        "WARM_OPTIONS",
        "A table of an edition's options, with their defaults and allowed values.",
        [EDITION],
        _options,
        ["2009"],
        spills=True,
    ),
    Function(
        "WARM_UNITS",
        "A column of the units that WARM_CONVERT knows.",
        [],
        lambda: _column(units.UNITS.names),
        [],
        spills=True,
    ),
    Function(
        "WARM_CONVERT",
        "An amount in another unit: between MTCO2E and MTCE, or between masses.",
        [
            Arg("amount", "The amount to convert.", NUMBER),
            Arg("from_unit", f"Its unit: {units.UNITS.allowed}.", units.UNITS),
            Arg("to_unit", "The unit wanted, from the same list.", units.UNITS),
        ],
        lambda amount, from_unit, to_unit: amount * units.ratio(from_unit, to_unit),
        [1000, "metric_ton", "short_ton"],
    ),
    Function(
        "WARM_GWP",
        "A gas's 100-year global warming potential in an IPCC set. AR6 methane is the non-fossil value.",
        [
            Arg(
                "gwp", "SAR, TAR, AR4, AR5 or AR6. A number stands for methane's GWP, and comes back as it is.", gwp.GWP
            ),
            Arg("gas", "CH4 (the default) or N2O.", gwp.GASES, "CH4"),
        ],
        _gwp,
        ["AR5"],
    ),
    Function(
        "WARM_MIX",
        "The weighted mean of a mix's parts, in their unit. The shares must add up to 1.",
        [
            WholeRange("amounts", "A row or column with a number for each part.", reader=numbers(NUMBER)),
            WholeRange("shares", "Each part's share. Left out, the parts are equal.", None, None, numbers(FRACTION)),
        ],
        _mix,
        [[[0.15], [0.281], [0.355]], [[0.3], [0.4], [0.3]]],
    ),
    Function(
        "WARM_NET",
        "The sum of a balance's terms, in their unit. Unlike SUM, it refuses text and gaps in a range.",
        [
            WholeRange("terms", "A number or a range of numbers.", reader=numbers(NUMBER)),
            WholeRange("terms_2", "More terms.", None, None, numbers(NUMBER)),
            WholeRange("terms_3", "More terms.", None, None, numbers(NUMBER)),
            WholeRange("terms_4", "More terms.", None, None, numbers(NUMBER)),
        ],
        _net,
        [0.21, -0.02, 0.01],
    ),
    Function(
        "WARM_INCLUDE",
        "An amount if a switch is on, and 0 if it is off. Unlike IF, it refuses a blank switch.",
        [Arg("included", "TRUE or FALSE.", SWITCH), Arg("amount", "The amount that may be counted.", NUMBER)],
        lambda included, amount: amount if included else 0.0,
        [False, -0.36],
    ),
    Function(
        "WARM_ERRATA",
        "One of two amounts: the one that reproduces print, or the corrected one.",
        [
            Arg("errata", "published or corrected.", ERRATA),
            Arg("published", "The amount that the publication used.", NUMBER),
            Arg("corrected", "The amount that it should have used.", NUMBER),
        ],
        lambda errata, published, corrected: published if errata == "published" else corrected,
        ["corrected", 0.98, 0.95],
    ),
    Function("WARM_VERSION", "The version of warm-xl that is calculating.", [], lambda: __version__, []),
]
