"""Carbon storage factors, after Barlaz (1998). They are masses of carbon kept, not emissions, so they are positive."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from warm_xl.core import material_makeup
from warm_xl.core.plumbing import data
from warm_xl.core.plumbing.names import Names
from warm_xl.core.plumbing.valid_values import Amount, Floats, Fraction
from warm_xl.errors import OutOfRangeError

_MSW = data.grouped("msw_components")
# Table 4's components under EPA's names for them, so that the usual aliases apply.
COMPONENTS = Names(
    "material", (material_makeup.TESTED.get(component, component) for component in _MSW), ", ".join(_MSW)
)
YARD_PARTS = ("Grass", "Leaves", "Branches")
PAPERS = ("Coated Paper", "Newspaper", "Corrugated", "Office Paper")


class Line(NamedTuple):
    """A straight line through some points, and the share of their variance that it explains."""

    slope: float
    intercept: float
    r2: float


def seed_carbon(seed_factor: Amount, seed_mass: Amount, yield_ratio: Fraction) -> Amount:
    """The part of a reactor's remaining carbon that is put down to its seed, in the unit of `seed_mass`.

    Source: Barlaz (1998), equation 1.
    """
    return seed_factor * seed_mass * yield_ratio


def seed_corrected(carbon_out: Amount, from_seed: Amount, dry_mass: Amount) -> Amount:
    """A component's storage factor: the carbon that it left, per unit of its initial dry mass.

    Source: Barlaz (1998), equation 1.

    >>> round(seed_corrected(100.0, seed_carbon(0.18, 200, 0.55), 250), 4)
    0.3208
    """
    return (carbon_out - from_seed) / dry_mass


def carbohydrate_share(cellulose: Fraction, hemicellulose: Fraction, volatile_solids: Fraction) -> Fraction:
    """Share of the volatile solids that is cellulose or hemicellulose.

    Source: Barlaz (1998), Table 2.

    >>> round(carbohydrate_share(0.265, 0.102, 0.85), 3)
    0.432
    """
    return (cellulose + hemicellulose) / volatile_solids


def regression(carbohydrates: ArrayLike, factors: ArrayLike) -> Line:
    """The least-squares line of storage factor against carbohydrate content.

    Source: Barlaz (1998), Figure 1.
    """
    x, y = np.asarray(carbohydrates, float), np.asarray(factors, float)
    if not (np.ptp(x) and np.ptp(y)):
        raise OutOfRangeError("A regression needs points that differ in both their carbohydrates and their factors.")
    (xx, xy), (_, yy) = np.cov(x, y)
    return Line(xy / xx, y.mean() - xy / xx * x.mean(), xy**2 / (xx * yy))


def wet_factor(dry_factor: Amount, water: Fraction) -> Amount:
    """A storage factor per dry mass, restated per wet mass.

    Source: Barlaz (1998), Table 4.
    """
    return dry_factor * (1 - water)


def buried_shares(generated: ArrayLike, recycled: ArrayLike) -> Floats:
    """Each component's share of what is buried, once some of each has been recycled.

    Source: Barlaz (1998), Table 4.

    >>> buried_shares([60, 40], [1 / 3, 0]).round(9)
    array([0.5, 0.5])
    """
    buried = np.asarray(generated, float) * (1 - np.asarray(recycled, float))
    if not buried.any():
        raise OutOfRangeError("Nothing is left to bury, so there is no storage factor.")
    shares: Floats = buried / buried.sum()
    return shares


def measured(component: str, quantity: str) -> float:
    """A component's figure in Barlaz (1998). Those that EPA adopted stand with its laboratory data."""
    for file in ("msw_components", "reactors"):
        figures = data.grouped(file).get(component, {})
        if quantity in figures:
            return figures[quantity].value
    return data.grouped("laboratory")[component][quantity].value


def component(name: object) -> str:
    """The component of Table 4 that a name stands for."""
    material = COMPONENTS.parse(name, "component")
    return material_makeup.COMPONENT.get(material, material)


def contributions(components: Sequence[str], generated: ArrayLike, recycled: ArrayLike) -> dict[str, Floats]:
    """The biogenic and the fossil carbon that each component stores, per unit of all the wet waste buried.

    Source: Barlaz (1998), Table 4 and Figure 2.

    >>> generated = [measured(name, "generated") for name in _MSW]
    >>> round(float(sum(contributions(list(_MSW), generated, 0).values()).sum()), 3)
    0.274
    """
    dry = np.array([measured(name, "stored_carbon") for name in components])
    water = np.array([measured(name, "water") for name in components])
    fossil = np.array([measured(name, "fossil") for name in components])
    stored = buried_shares(generated, recycled) * wet_factor(dry, water)
    return {"biogenic": stored * (1 - fossil), "fossil": stored * fossil}


def group_factor(components: Sequence[str]) -> float:
    """The biogenic storage factor per wet mass of some components, in their proportions in Table 4.

    Source: Barlaz (1998), Table 5, note b.

    >>> round(group_factor(YARD_PARTS), 3), round(group_factor(PAPERS), 3), round(group_factor(["Food"]), 3)
    (0.228, 0.262, 0.024)
    """
    return float(contributions(components, [measured(name, "generated") for name in components], 0)["biogenic"].sum())


def sequestered(generated: Amount, landfilled: Fraction, factor: Amount) -> Amount:
    """Carbon that a region's waste stores, in the unit of `generated`, from its factor per wet mass.

    Source: Barlaz (1998), equation 2.
    """
    return generated * landfilled * factor


def factor_by_parts(yard: Fraction, paper: Fraction, food: Fraction, plastic: Fraction) -> Amount:
    """The storage factor per wet mass of a waste of which only these shares are known. Plastic's carbon is fossil.

    Source: Barlaz (1998), equation 3 and Table 5, which takes plastic as dry.
    """
    biogenic = yard * group_factor(YARD_PARTS) + paper * group_factor(PAPERS) + food * group_factor(["Food"])
    return biogenic + plastic * measured("Plastic", "stored_carbon")
