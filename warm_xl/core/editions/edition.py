"""What every edition declares: its materials, pathways and options."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from warm_xl.core import units
from warm_xl.core.domains import SWITCH, Amount, Domain, NameOrNumber, Number
from warm_xl.core.errors import NotAvailableError, WarmError
from warm_xl.core.names import Names
from warm_xl.core.options import ERRATA
from warm_xl.core.working import Working

PATHWAYS = Names(
    "pathway",
    ("landfilling", "composting", "adc", "recycling", "combustion", "digestion", "source_reduction"),
)


class Option(NamedTuple):
    """An option's values and its default. A default of None means that the edition works the value out."""

    domain: Domain
    default: object
    help: str


class Pathway(NamedTuple):
    """The materials that can take a pathway, and the net MTCE per ton for one of them."""

    materials: Sequence[str]
    net: Callable[[str, Working], Amount]


COMMON_OPTIONS = {
    "storage": Option(SWITCH, True, "Whether stored carbon is counted"),
    "errata": Option(ERRATA, "published", "Reproduce print, or correct its known mistakes"),
    "unit": Option(units.GHG_UNITS, "MTCO2E", "Metric tons of CO2 equivalent or of carbon equivalent"),
}


@dataclass(frozen=True)
class Edition:
    """One published method."""

    name: str
    title: str
    pathways: Mapping[str, Pathway]
    options: Mapping[str, Option]

    @cached_property
    def materials(self) -> Names:
        """Every material that has a pathway in this edition."""
        return Names("material", dict.fromkeys(m for way in self.pathways.values() for m in way.materials))

    def material(self, name: object) -> str:
        """A material's standard name."""
        return self.materials.parse(name, f"In edition {self.name}, material")

    def pathway(self, name: object) -> str:
        """The standard name of a pathway that this edition has."""
        pathway = PATHWAYS.parse(name, "pathway")
        if pathway not in self.pathways:
            raise NotAvailableError(
                f"Edition {self.name} has no pathway {pathway}. Allowed: {', '.join(self.pathways)}."
            )
        return pathway

    def pathways_for(self, material: str) -> list[str]:
        """The pathways that apply to a material."""
        return [name for name, pathway in self.pathways.items() if material in pathway.materials]

    def start(self, options: Mapping[str, object]) -> Working:
        """A fresh working with these options checked. Their keys are already standard."""
        given = {key: self._checked(key, value) for key, value in options.items()}
        return Working({key: option.default for key, option in self.options.items()}, given)

    def net(self, material: str, pathway: str, working: Working) -> Amount:
        """The factor for standard names, in the unit that the options ask for."""
        if material not in self.pathways[pathway].materials:
            raise NotAvailableError(
                f"The pathway {pathway} does not apply to {material} in edition {self.name}. "
                f"Allowed: {', '.join(self.pathways_for(material))}."
            )
        mtce = self.pathways[pathway].net(material, working)
        working.emission("Net factor", mtce, "Per wet short ton; positive is emitted")
        return mtce * units.PER_MTCE[working.option("unit")]

    def _checked(self, key: str, value: object) -> Any:
        if key not in self.options:
            raise WarmError(f"Edition {self.name} has no option {key}. Allowed: {', '.join(self.options)}.")
        domain = self.options[key].domain
        number = domain.number if isinstance(domain, NameOrNumber) else domain
        if isinstance(value, np.ndarray) and isinstance(number, Number):
            return number.parse_array(value, key)
        return domain.parse(value, key)
