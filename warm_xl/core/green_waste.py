"""Green waste as alternative daily cover (ADC) or compost, after the appendix of LACSD's comparison.

The paper counts reductions as positive. Here, as everywhere in the core, positive is emitted.
"""

from warm_xl.core import units
from warm_xl.core.plumbing import data
from warm_xl.core.plumbing.valid_values import Amount, Fraction

_POUNDS_PER_KG = data.parameter("lacsd_pounds_per_kg")
_KG_PER_TON = units.POUNDS_PER_TON / _POUNDS_PER_KG


def _mtce(kg: Amount, gwp: Amount = 1.0) -> Amount:
    return kg * gwp / units.CO2_PER_CARBON / units.KG_PER_TONNE


def collection(
    share_with_collection: Fraction,
    share_controlled: Fraction,
    efficiency_controlled: Fraction,
    efficiency_other: Fraction,
) -> Fraction:
    """Mean gas collection efficiency of the landfills that take daily cover.

    Source: LACSD, appendix 1(a).

    >>> round(collection(0.992, 0.847, 0.95, 0.75), 3)
    0.912
    """
    mean = share_controlled * efficiency_controlled + (1 - share_controlled) * efficiency_other
    return share_with_collection * mean


def methane_emitted(volume: Amount, collection: Fraction, density: Amount, methane_gwp: Amount) -> Amount:
    """Uncollected methane, from ft3 generated per ton and kg per ft3. The paper counts no oxidation.

    Source: LACSD, Table 3.

    >>> round(methane_emitted(678, 0.912, 0.0203, 23), 4)
    0.0076
    """
    return _mtce((1 - collection) * volume * density, methane_gwp)


def energy_offset(
    volume: Amount,
    collection: Fraction,
    energy_share: Fraction,
    btu_per_ft3: Amount,
    kwh_per_btu: Amount,
    delivered_share: Fraction,
    btu_per_kwh: Amount,
    mtce_per_million_btu: Amount,
) -> Amount:
    """Fossil electricity displaced by the collected gas, as a negative emission.

    Source: LACSD, Table 4.

    >>> round(energy_offset(678, 0.912, 0.6, 1000, 0.00008, 0.95, 3412, 0.0835), 3)
    -0.008
    """
    kwh = volume * collection * energy_share * btu_per_ft3 * kwh_per_btu * delivered_share
    return -kwh * btu_per_kwh * mtce_per_million_btu / units.MILLION


def cover_storage(grass: Amount, leaves: Amount, branches: Amount, grass_share: Fraction) -> Amount:
    """Storage by green waste whose remainder is equal parts of leaves and branches, with its parts' sign.

    Source: LACSD, Tables 5 and 6.

    >>> round(cover_storage(0.12, 0.21, 0.21, 0.5), 3)
    0.165
    """
    return grass_share * grass + (1 - grass_share) * (leaves + branches) / 2


def haul_emissions(round_trip_miles: Amount, grams_co2_per_mile: Amount, load_tons: Amount) -> Amount:
    """Truck emissions for each ton hauled.

    Source: LACSD, Table 8, with the factor (c) that its printed result leaves out.

    >>> round(haul_emissions(180, 2179, 22), 6)
    0.004862
    """
    return round_trip_miles * grams_co2_per_mile / units.GRAMS_PER_TONNE / units.CO2_PER_CARBON / load_tons


def power_emissions(kwh: Amount, kg_carbon_per_kwh: Amount) -> Amount:
    """Emissions from the electricity used for a ton of green waste.

    Source: LACSD, appendix 2(b).

    >>> round(power_emissions(50.85, 0.127), 4)
    0.0065
    """
    return kwh * kg_carbon_per_kwh / units.KG_PER_TONNE


def fugitive_methane(pounds_per_ton: Amount, grams_per_tonne: Amount, methane_gwp: Amount) -> Amount:
    """Methane from compost piles: the mean of two studies, each in its own unit.

    Source: LACSD, appendix, fugitive emissions (a).

    >>> round(fugitive_methane(0.83, 1517, 23), 4)
    0.0055
    """
    kg = (pounds_per_ton / _POUNDS_PER_KG + grams_per_tonne / units.GRAMS_PER_TONNE * _KG_PER_TON) / 2
    return _mtce(kg, methane_gwp)


def fugitive_nitrous_oxide(grams_per_tonne: Amount, nitrous_oxide_gwp: Amount) -> Amount:
    """Nitrous oxide from compost piles.

    Source: LACSD, appendix, fugitive emissions (b).

    >>> round(fugitive_nitrous_oxide(252, 296), 4)
    0.0185
    """
    return _mtce(grams_per_tonne / units.GRAMS_PER_TONNE * _KG_PER_TON, nitrous_oxide_gwp)
