"""Landfilling, after EPA (2006), chapter 6."""

import numpy as np

from warm_xl.core import gwp, units
from warm_xl.core.plumbing import data
from warm_xl.core.plumbing.valid_values import Amount, Fraction

_TOLERANCE = data.parameter("balance_tolerance")


def biogas_share(methane_share: Fraction) -> Fraction:
    """Share of the initial carbon that leaves as gas: as much goes to CO2 as to methane.

    Source: EPA (2006), Exhibit 6-2, column c.
    """
    return 2 * methane_share


def stored_share(stored_carbon: Fraction, initial_carbon: Fraction) -> Fraction:
    """Share of the initial carbon left in the reactor, from the two in g C per dry g.

    Source: EPA (2006), Exhibit 6-2, column d.
    """
    return stored_carbon / initial_carbon


def carbon_output(methane_share: Fraction, stored_share: Fraction) -> Fraction:
    """Share of the initial carbon that is accounted for; 1 when the balance closes.

    Source: EPA (2006), Exhibit 6-2, column e.
    """
    return biogas_share(methane_share) + stored_share


def balance_adjustment(output: float) -> str:
    """Which side of the balance is adjusted, in the exhibit's words.

    Source: EPA (2006), Exhibit 6-2, column f.
    """
    if output < 1 - _TOLERANCE:
        return "inc biogas"
    return "reduce LF C" if output > 1 + _TOLERANCE else "NA"


def balanced_methane(methane_share: Fraction, stored_share: Fraction) -> Fraction:
    """Share of the initial carbon emitted as methane, once any missing carbon is counted as gas.

    Source: EPA (2006), Exhibit 6-2, column g.

    >>> round(float(balanced_methane(0.27, 0.05 / 0.403)), 2)
    0.44
    """
    short = carbon_output(methane_share, stored_share) < 1 - _TOLERANCE
    return np.where(short, (1 - stored_share) / 2, methane_share)[()]


def balanced_storage(methane_share: Fraction, stored_share: Fraction) -> Fraction:
    """Share of the initial carbon stored, once any surplus is taken off it.

    Source: EPA (2006), Exhibit 6-2, column h.

    >>> round(float(balanced_storage(0.1232, 0.34 / 0.343)), 2)
    0.75
    """
    over = carbon_output(methane_share, stored_share) > 1 + _TOLERANCE
    return np.where(over, 1 - biogas_share(methane_share), stored_share)[()]


def methane_yield(initial_carbon: Fraction, methane_share: Fraction, methane_gwp: Amount) -> Amount:
    """Methane generated, in MTCE per dry metric ton.

    Source: EPA (2006), Exhibit 6-3.

    >>> round(methane_yield(0.508, 0.4213, 21), 2)
    1.63
    """
    return initial_carbon * methane_share * units.METHANE_PER_CARBON * methane_gwp / units.CO2_PER_CARBON


def per_wet_ton(per_dry_tonne: Amount, dry_share: Fraction) -> Amount:
    """An amount per dry metric ton, restated per wet short ton.

    Source: EPA (2006), Exhibits 6-3 and 6-4.
    """
    return per_dry_tonne * dry_share * units.TONNES_PER_TON


def carbon_part(carbon: Fraction, share: Fraction) -> Fraction:
    """The part of a carbon content, in g C per g, that a share leaves: what is stored, or what is in a wet gram.

    Source: EPA (2006), Exhibit 6-4, columns b and d.
    """
    return carbon * share


def carbon_storage(stored_carbon: Fraction, dry_share: Fraction) -> Amount:
    """Carbon that stays in the landfill, as a negative emission, from g C stored per dry g.

    Source: EPA (2006), Exhibit 6-4.

    >>> round(carbon_storage(0.42, 0.95), 2)
    -0.36
    """
    return -per_wet_ton(stored_carbon, dry_share)


def methane_emitted(generated: Amount, collection: Fraction, oxidation: Fraction) -> Amount:
    """Methane that is neither collected nor oxidized in the cover, in the unit of `generated`.

    Source: EPA (2006), Exhibit 6-6, columns d and g.

    >>> round(methane_emitted(1.198, collection=0.75, oxidation=0.10), 3)
    0.27
    """
    return generated * (1 - collection) * (1 - oxidation)


def methane_mass(methane_gwp: Amount) -> Amount:
    """Metric tons of methane in one MTCE of methane.

    Source: EPA (2006), Exhibit 6-7.
    """
    return units.CO2_PER_CARBON / methane_gwp


def utility_ratio(
    tonnes_per_mtce: Amount,
    ft3_per_gram: Amount,
    btu_per_ft3: Amount,
    kwh_per_btu: Amount,
    capacity_factor: Fraction,
    kg_carbon_per_kwh: Amount,
) -> Amount:
    """Utility carbon avoided for each unit of methane burned, both in the same unit.

    Source: EPA (2006), Exhibit 6-7.

    >>> round(utility_ratio(methane_mass(21), 1 / 20, 1012, 1 / 11700, 0.85, 0.2405), 4)
    0.1544
    """
    kwh = tonnes_per_mtce * units.GRAMS_PER_TONNE * ft3_per_gram * btu_per_ft3 * kwh_per_btu * capacity_factor
    return kwh * kg_carbon_per_kwh / units.KG_PER_TONNE


def credit_at_gwp(credit_ratio: Amount, methane_gwp: Amount) -> Amount:
    """EPA's credit ratio restated for methane counted at another GWP.

    A ton of methane makes the same electricity whatever its GWP, so the ratio falls as the GWP rises.
    """
    return credit_ratio * gwp.potential(gwp.EPA_2006_SET) / methane_gwp


def electricity_credit(generated: Amount, collection: Fraction, credit_ratio: Amount, down_time: Fraction) -> Amount:
    """Utility emissions avoided by burning the collected gas, as a negative emission.

    Source: EPA (2006), Exhibit 6-6, column j.

    >>> round(electricity_credit(1.198, 0.75, 0.153, 0.15), 3)
    -0.117
    """
    return -generated * collection * credit_ratio * (1 - down_time)


def national_average(
    no_recovery: Amount,
    flaring: Amount,
    energy: Amount,
    share_no_recovery: Fraction,
    share_flaring: Fraction,
    share_energy: Fraction,
) -> Amount:
    """The three kinds of landfill, weighted by the methane generated at each.

    Source: EPA (2006), Exhibit 6-6.
    """
    return no_recovery * share_no_recovery + flaring * share_flaring + energy * share_energy


def recovery_average(
    no_recovery: Amount, flaring: Amount, energy: Amount, recovery: Fraction, energy_share: Fraction
) -> Amount:
    """The average when `recovery` of the waste goes where gas is recovered, `energy_share` of it for power.

    Source: EPA (2006), Exhibit 6-9.
    """
    shares = 1 - recovery, recovery * (1 - energy_share), recovery * energy_share
    return national_average(no_recovery, flaring, energy, *shares)


def national_methane(
    generated: Amount, collection: Fraction, oxidation: Fraction, share_no_recovery: Fraction
) -> Amount:
    """Methane emitted at the average landfill, before any electricity credit.

    Source: EPA (2006), Exhibit 6-10.

    >>> round(national_methane(1.198, 0.60, 0.05, 0.4074), 2)
    0.73
    """
    return methane_emitted(generated, collection * (1 - share_no_recovery), oxidation)
