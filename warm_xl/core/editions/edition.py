"""What every edition declares: its materials, pathways and options."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from warm_xl.core import units
from warm_xl.core.plumbing.coded_columns import Coded, each, first
from warm_xl.core.plumbing.names import Names, is_blank
from warm_xl.core.plumbing.options import ERRATA, Option
from warm_xl.core.plumbing.valid_values import SWITCH, Amount, NameOrNumber, Number
from warm_xl.core.plumbing.working import Working
from warm_xl.errors import NotAvailableError, WarmError

if TYPE_CHECKING:
    from warm_xl.core.input_spreads import Draws

PATHWAYS = Names(
    "pathway",
    ("landfilling", "composting", "adc", "recycling", "combustion", "digestion", "source_reduction"),
)


class Pathway(NamedTuple):
    """The materials that can take a pathway, and the net MTCE per ton for one of them."""

    materials: Sequence[str]
    net: Callable[[Any, Working], Amount]


COMMON_OPTIONS = {
    "storage": Option(SWITCH, True, "Whether stored carbon is counted"),
    "errata": Option(ERRATA, "published", "Reproduce print, or correct its known mistakes"),
    "unit": Option(units.GHG_UNITS, "MTCO2E", "Metric tons of CO2 equivalent or of carbon equivalent"),
}


@dataclass(frozen=True, eq=False)
class Edition:
    """One published method, or one table of factors.

    `caveat` is said wherever the edition is described. `looks_up` names the arguments that its pathways take for
    many rows at once, coded. `has_spreads` says that it is worked out from inputs whose spreads are published.
    """

    name: str
    title: str
    pathways: Mapping[str, Pathway]
    options: Mapping[str, Option]
    caveat: str = ""
    looks_up: frozenset[str] = frozenset()
    has_spreads: bool = False
    is_other_boundary: bool = False  # than WARM's, so that even a bare number must come with the caveat

    @property
    def description(self) -> str:
        """Its title and its caveat, if it has one."""
        return f"{self.title}. {self.caveat.removesuffix('.')}" if self.caveat else self.title

    @cached_property
    def materials(self) -> Names:
        """Every material that has a pathway in this edition."""
        names: list[str] = []
        for pathway in self.pathways.values():
            names += pathway.materials
        return Names("material", dict.fromkeys(names))

    @cached_property
    def pathway_names(self) -> Names:
        """The pathways that have a name, here or in another edition."""
        return Names("pathway", dict.fromkeys([*PATHWAYS.names, *self.pathways]))

    @cached_property
    def _takes(self) -> dict[str, frozenset[str]]:
        return {name: frozenset(pathway.materials) for name, pathway in self.pathways.items()}

    @cached_property
    def _defaults(self) -> dict[str, object]:
        return {key: option.default for key, option in self.options.items()}

    def material(self, name: object) -> Any:
        """A material's standard name, or those of many."""
        if isinstance(name, Coded):
            return name if self.materials.are_standard(name.values) else name.map(self.material)
        return self.materials.find(name) or self.materials.parse(name, f"In edition {self.name}, material")

    def pathway(self, name: object) -> str:
        """The standard name of a pathway that this edition has."""
        pathway = self.pathway_names.parse(name, "pathway")
        if pathway not in self.pathways:
            raise NotAvailableError(
                f"Edition {self.name} has no pathway {pathway}. Allowed: {', '.join(self.pathways)}."
            )
        return pathway

    def pathways_for(self, material: str) -> list[str]:
        """The pathways that apply to a material."""
        return [name for name, pathway in self.pathways.items() if material in pathway.materials]

    def start(self, options: Mapping[str, object], draws: "Draws | None" = None) -> Working:
        """A fresh working with these options checked. Their keys are already standard."""
        return Working(self._defaults, {key: self.checked(key, value) for key, value in options.items()}, draws)

    def require(self, material: str | Coded, pathway: str) -> None:
        """Refuse a pathway that does not apply. The names are standard."""
        applies = each(material, self._takes[pathway].__contains__)
        if applies is not True and not np.all(applies):
            name = first(material, np.logical_not(applies))
            raise NotAvailableError(
                f"The pathway {pathway} does not apply to {name} in edition {self.name}. "
                f"Allowed: {', '.join(self.pathways_for(name))}."
            )

    def net(self, material: str | Coded, pathway: str, working: Working) -> Amount:
        """The factor for standard names, in the unit that the options ask for."""
        self.require(material, pathway)
        mtce = self.pathways[pathway].net(material, working)
        working.emission("Net factor", mtce, "Per wet short ton; positive is emitted")
        return mtce * units.PER_MTCE[working.option("unit")]

    def _option(self, key: str) -> Option:
        if key not in self.options:
            raise WarmError(f"Edition {self.name} has no option {key}. Allowed: {', '.join(self.options)}.")
        return self.options[key]

    def number_for(self, key: str) -> Number:
        """The numbers that an option may be."""
        domain = self._option(key).domain
        number = domain.number if isinstance(domain, NameOrNumber) else domain
        if not isinstance(number, Number):
            raise NotAvailableError(f"In edition {self.name}, {key} cannot be a number. Allowed: {domain.allowed}.")
        return number

    def checked(self, key: str, value: object) -> Any:
        """An option's value in its standard form, or those of many rows. A blank row takes the default."""
        domain, default, _ = self._option(key)
        if isinstance(value, Coded):
            return value.map(lambda cell: default if is_blank(cell) else domain.parse(cell, key))
        if isinstance(value, np.ndarray):
            return self.number_for(key).parse_array(value, key)
        return domain.parse(value, key)


def digested(figure: Amount, material: str | Coded, digester: str | Coded) -> Amount:
    """A figure for digestion, refused where the digester does not take the material."""
    missing = np.isnan(figure)
    if missing.any():
        raise NotAvailableError(
            f"The pathway digestion does not apply to {first(material, missing)} with "
            f"digester={first(digester, missing)}: a wet digester takes only food."
        )
    return figure
