"""An edition that is nothing but a user's own factors."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from warm_xl.core import units
from warm_xl.core.editions.edition import COMMON_OPTIONS, Edition, Pathway
from warm_xl.core.plumbing.coded_columns import Coded
from warm_xl.core.plumbing.figures_by_name import Lookup
from warm_xl.core.plumbing.valid_values import Amount
from warm_xl.core.plumbing.working import Working


class Figure(NamedTuple):
    """A factor in MTCO2E per wet short ton, and where the user's table has it."""

    value: float
    source: str


def own_edition(name: str, figures: Mapping[tuple[str, str], Figure]) -> Edition:
    """The edition of some factors, each under its material and its pathway."""
    values = Lookup({key: figure.value for key, figure in figures.items()})

    def net(pathway: str, material: str | Coded, w: Working) -> Amount:
        source = name if isinstance(material, Coded) else figures[material, pathway].source
        return w.emission("Your factor", values.at(material, pathway) / units.CO2_PER_CARBON, source, "not split")

    materials: dict[str, list[str]] = {}
    for material, pathway in figures:
        materials.setdefault(pathway, []).append(material)
    return Edition(
        name,
        "Your own table of factors, read as MTCO2E per wet short ton unless it says otherwise",
        {pathway: Pathway(names, partial(net, pathway)) for pathway, names in materials.items()},
        {"unit": COMMON_OPTIONS["unit"]},
        caveat="warm-xl has not checked them, and knows neither their boundary nor their GWPs.",
        looks_up=frozenset({"material"}),
    )
