"""A landfill site as the forecast sees it: its options, and the gas and carbon in a ton of each component."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from warm_xl.core import decay_rates, gwp, landfill, material_makeup, units
from warm_xl.core.editions.edition import COMMON_OPTIONS
from warm_xl.core.history import CALENDAR_YEAR
from warm_xl.core.plumbing import data
from warm_xl.core.plumbing.names import Names
from warm_xl.core.plumbing.options import GAS, Option, with_defaults
from warm_xl.core.plumbing.valid_values import FRACTION, POSITIVE, Amount, Number
from warm_xl.errors import WarmError


def _inert_in_v15() -> list[str]:
    """The materials that edition 2009 lacks, and that make no methane and store no carbon in WARM v15."""
    in_2009 = Names("material", material_makeup.of_edition("2009"))
    inert = []
    for name, figures in data.grouped("v15/materials").items():
        methane, storage = figures.get("ch4_no_recovery"), figures.get("carbon_storage")
        if methane and storage and methane.value == storage.value == 0 and not in_2009.find(name):
            inert.append(name)
    return inert


MATERIALS = Names(
    "material",
    [*material_makeup.of_edition("2009"), *_inert_in_v15(), "Inert"],
    'those of edition 2009 (=WARM_MATERIALS("2009")), and Inert for anything that does not decay',
)
TONNES_PER_M3 = data.parameter("methane_grams_per_ft3") / data.parameter("m3_per_ft3") / units.GRAMS_PER_TONNE

# Dry cellulose gives less than the most, so a larger number is in another unit.
_YIELD = Number("m3 of methane per wet metric ton, from 0 to 500", low=0, high=500)
# A comma parts rates unless it can be the decimal mark of a single one.
_ONE_RATE = re.compile(r"\d*,\d+%?")
_BETWEEN_RATES = re.compile(r"\s*/\s*|,?\s+")


class _Schedule:
    """A schedule's name, one rate, or yearly rates as a list or in one text."""

    allowed = f"{decay_rates.SCHEDULES.allowed}; one rate; or a rate for each year of the waste's age, as in 0/50%/75%"

    def parse(self, value: object, argument: str) -> str | tuple[float, ...]:
        if name := decay_rates.SCHEDULES.find(value):
            return name
        if isinstance(value, str) and not re.search("[a-z]", value, re.IGNORECASE):
            parts = _BETWEEN_RATES.split(value.strip())
            value = value.split(",") if len(parts) == 1 and not _ONE_RATE.fullmatch(parts[0]) else parts
        return tuple(decay_rates.parse_schedule(value))


OPTIONS = {
    "moisture": Option(decay_rates.MOISTURES, "average", "How wet the landfill is, which sets the decay rates"),
    "k": Option(POSITIVE, None, "A bulk decay rate per year, in place of moisture"),
    "ultimate_yield": Option(_YIELD, None, "m3 of methane per wet metric ton; all waste then decays in bulk"),
    "gas": Option(GAS, "flaring", "What the landfill does with its gas"),
    "collection": Option(_Schedule(), "typical", "Gas collection by the age of the waste"),
    "opening": Option(CALENDAR_YEAR, None, "The first year in which the gas system runs"),
    "closure": Option(CALENDAR_YEAR, None, "The last year in which the gas system runs"),
    "oxidation": Option(FRACTION, data.parameter("oxidation"), "Uncollected methane oxidized in the cover"),
    "gwp": Option(gwp.GWP, gwp.EPA_2006_SET, "An IPCC set, or methane's GWP"),
    **COMMON_OPTIONS,
}


class Waste(NamedTuple):
    """What a wet short ton does in a landfill: its decay rate, and metric tons of methane made and of carbon kept."""

    k: Amount
    methane: Amount
    stored: Amount


@dataclass(frozen=True)
class Site:
    """A site's options, checked."""

    moisture: str
    k: float | None
    ultimate_yield: float | None
    gas: str
    collection: str | tuple[float, ...]
    opening: float | None
    closure: float | None
    oxidation: float
    gwp: str | float
    storage: bool
    errata: str
    unit: str

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> "Site":
        """The site with these checked options, and the defaults for the rest."""
        if "k" in given and "moisture" in given:
            raise WarmError("k and moisture both set the bulk decay rate. Give one of them.")
        site = cls(**with_defaults(OPTIONS, given))
        if site.opening and site.closure and site.closure < site.opening:
            raise WarmError(f"closure is {site.closure:.0f}, but must not be before opening, {site.opening:.0f}.")
        return site

    @property
    def schedule(self) -> list[float]:
        """Collection rates by the age of the waste."""
        if isinstance(self.collection, str):
            return decay_rates.named_schedule(self.collection)
        return list(self.collection)

    @property
    def gas_shares(self) -> tuple[float, float]:
        """The share of the site that collects gas, and the share that makes electricity from it."""
        if self.gas != "national":
            return float(self.gas != "none"), float(self.gas == "energy")
        energy = data.parameter("share_energy")
        return data.parameter("share_flaring") + energy, energy

    def parts(self, material: str) -> dict[str, float]:
        """The components that a material decays as, with their shares."""
        return material_makeup.components(material if self.ultimate_yield is None else material_makeup.MIXED_MSW)

    def waste(self, component: str) -> Waste:
        """A component's decay rate here, and its methane and stored carbon as in edition 2009."""
        lab = {quantity: datum.value for quantity, datum in data.grouped("laboratory")[component].items()}
        carbon, dry = lab["initial_carbon"], lab["dry_share"]
        balance = lab["methane_share"], landfill.stored_share(lab["stored_carbon"], carbon)
        stored = landfill.per_wet_ton(carbon * landfill.balanced_storage(*balance), dry)
        if component == "Office Paper" and self.errata == "published":
            dry = data.parameter("office_paper_methane_dry_share")
        methane = landfill.per_wet_ton(carbon * landfill.balanced_methane(*balance) * units.METHANE_PER_CARBON, dry)
        if self.ultimate_yield is not None:
            methane = self.ultimate_yield * TONNES_PER_M3 * units.TONNES_PER_TON
        material = material_makeup.TESTED[component]
        return Waste(decay_rates.material_rate(material, self.k or self.moisture, self.errata), methane, stored)
