"""Carbon stocks of landfilled yard trimmings and food, after the US Inventory (Freed and others, 2004).

Stocks and fluxes are masses of carbon in the landfill, in the unit of the waste, so a gain is positive.
"""

from typing import NamedTuple

import numpy as np

from warm_xl.core import history, material_makeup, storage_factors, units
from warm_xl.core.history import Entries, History
from warm_xl.core.plumbing import data
from warm_xl.core.plumbing.coded_columns import Coded, Places
from warm_xl.core.plumbing.names import Names
from warm_xl.core.plumbing.valid_values import Amount, Floats, Fraction

YARD, FOOD = "Yard Trimmings", "Food Scraps"
# The paper's materials, under their names in its Table 3, and the laboratory component of each.
COMPONENT = {material: "Food" if material == FOOD else material for material in data.grouped("inventory")}
MATERIALS = Names("material", [*storage_factors.YARD_PARTS, "Food Discards", YARD], ", ".join([*COMPONENT, YARD]))


class Stocks(NamedTuple):
    """Carbon by site, material and year: what was disposed, what is there at the year's end, and its change."""

    materials: list[str]
    years: Places
    disposed: Floats
    stock: Floats
    flux: Floats


def carbon_disposed(wet: Amount, water: Fraction, initial_carbon: Fraction) -> Amount:
    """Carbon in a wet mass, in its unit.

    Source: Freed et al. (2004), section 4.
    """
    return wet * (1 - water) * initial_carbon


def share_left(age: Amount, persistent: Fraction, half_life: Amount) -> Fraction:
    """Share of a year's carbon that is still in the landfill some years later.

    Source: Freed et al. (2004), section 4, whose example leaves 182,000 t of 1960's food carbon in 2002.

    >>> round(1_140_000 * float(share_left(2002 - 1960, 0.08 / 0.508, 5)))
    182374
    """
    left: Fraction = persistent + (1 - persistent) * np.exp(-data.parameter("half_life_constant") / half_life * age)
    return left


def stocks(disposal: History, through: float | None = None) -> Stocks:
    """Stock and flux of each of the paper's materials in a history. Yard trimmings are split into their parts."""
    years = disposal.years_through(through)
    parts = [material_makeup.components(material) for material in disposal.materials]
    present = set().union(*parts)
    materials = [name for name, component in COMPONENT.items() if component in present]
    history.check_size(len(disposal.sites), len(COMPONENT), len(years))
    disposed, stock = np.zeros((2, len(disposal.sites), len(materials), len(years)))
    ages = np.arange(len(years), dtype=float)
    for index, material in enumerate(materials):
        given = data.grouped("inventory")[material]
        component = COMPONENT[material]
        wet = np.array([shares.get(component, 0) for shares in parts]) @ disposal.amounts
        carbon = storage_factors.measured(component, "initial_carbon")
        disposed[:, index] = carbon_disposed(history.extended(wet, len(years)), given["water"].value, carbon)
        persistent = given["stored_carbon"].value / carbon
        left = share_left(ages, persistent, given["half_life"].value)
        stock[:, index] = history.lagged(disposed[:, index], np.asarray(left))
    return Stocks(materials, years, disposed, stock, history.change(stock))


def united_states() -> Entries:
    """EPA's tonnages landfilled in the United States, in wet metric tons. Only some years are given."""
    rows = data.rows("us_landfilled")
    return Entries(
        np.array([int(row["year"]) for row in rows]),
        Coded.of([MATERIALS.parse(row["material"], "material") for row in rows]),
        np.array([float(row["value"]) for row in rows]) * units.TONNES_PER_TON,
        Coded.constant(None, len(rows)),
    )
