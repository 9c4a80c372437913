"""Composting, after EPA (2006), chapter 4."""

import numpy as np

from warm_xl.core import units
from warm_xl.core.plumbing.valid_values import Amount, Fraction


def fuel_emissions(million_btu: Amount, mtce_per_million_btu: Amount) -> Amount:
    """Emissions from the diesel burned for a ton of organics.

    Source: EPA (2006), section 4.1.2.

    >>> round(fuel_emissions(0.363 + 0.221, 0.02), 2)
    0.01
    """
    return million_btu * mtce_per_million_btu


def humus(
    years: Amount, passive_share: Fraction, carbon_share: Fraction, residence: Amount, tons_per_ton: Amount
) -> Amount:
    """Passive compost carbon still in the soil after some years, as a negative emission.

    Source: EPA (2006), section 4.2.6 and Exhibit 4-4.

    >>> round(float(humus(0, 0.60, 0.21, 400, 2.1)), 4), round(float(humus(100, 0.45, 0.21, 400, 2.1)), 4)
    (-0.0544, -0.0318)
    """
    remaining: Amount = np.exp(-years / residence)
    return -carbon_share * passive_share * remaining / tons_per_ton * units.TONNES_PER_TON


def soil_restoration(modelled: Amount, not_passive_share: Fraction) -> Amount:
    """CENTURY's soil carbon without the passive part, which `humus` counts. The sign is that of `modelled`.

    Source: EPA (2006), section 4.3.
    """
    return modelled * not_passive_share
