"""A landfill's gas and carbon year by year: the 2009 memo's decay and collection, summed over each year's waste."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple, TypeAlias

import numpy as np

from warm_xl.core import decay, decay_rates, gwp, history, landfill, units
from warm_xl.core.history import History
from warm_xl.core.landfill_site import TONNES_PER_M3, Site, Waste
from warm_xl.core.plumbing import data
from warm_xl.core.plumbing.coded_columns import Coded, Places
from warm_xl.core.plumbing.valid_values import Amount, Floats

Results: TypeAlias = dict[str, Floats]

HORIZONS = int(data.parameter("short_horizon")), int(decay_rates.HORIZON)
_KWH_PER_MWH = 1000
_BATCH = 1000  # sites


class Quantity(NamedTuple):
    """A result's name in words, and its unit. None stands for the unit that the options ask for."""

    label: str
    unit: str | None

    def heading(self, ghg_unit: str) -> str:
        """The name with its unit."""
        return f"{self.label} ({self.unit or ghg_unit})"


QUANTITIES = {
    "tons": Quantity("Waste buried", "wet short tons"),
    "ch4_generated": Quantity("Methane generated", "t CH4"),
    "ch4_collected": Quantity("Methane collected", "t CH4"),
    "ch4_oxidized": Quantity("Methane oxidized", "t CH4"),
    "ch4_emitted": Quantity("Methane emitted", "t CH4"),
    "ch4_generated_m3": Quantity("Volume generated", "m3 CH4"),
    "ch4_collected_m3": Quantity("Volume collected", "m3 CH4"),
    "electricity_mwh": Quantity("Electricity", "MWh"),
    "ghg_methane": Quantity("Emissions of methane", None),
    "ghg_electricity": Quantity("Electricity credit", None),
    "ghg_storage": Quantity("Carbon storage", None),
    "ghg_net": Quantity("Net emissions", None),
    "carbon_buried": Quantity("Carbon buried", "t C"),
    "carbon_released": Quantity("Carbon released as gas", "t C"),
    "carbon_in_place": Quantity("Carbon in place", "t C"),
}
EFFICIENCY = "collection_efficiency"
HORIZON_QUANTITIES = QUANTITIES | {EFFICIENCY: Quantity("Collected over generated", "fraction")}


def gas_carbon(methane: Amount) -> Amount:
    """Carbon in some methane and in the carbon dioxide made with it, in the unit of `methane`."""
    return landfill.biogas_share(methane / units.METHANE_PER_CARBON)


def electricity(methane: Amount) -> Amount:
    """MWh made from some metric tons of collected methane, after the generators' down time.

    Source: EPA (2006), Exhibits 6-6 and 6-7.

    >>> round(electricity(1.0), 2)
    3.12
    """
    p = data.parameter
    btu = methane * units.GRAMS_PER_TONNE / p("methane_grams_per_ft3") * p("methane_btu_per_ft3")
    return btu / p("heat_rate") * p("capacity_factor") * (1 - p("down_time")) / _KWH_PER_MWH


def _wastes(tons: Floats, materials: Sequence[str], site: Site) -> Iterator[tuple[Waste, Floats]]:
    """Each component that decays, and its tons by site and year."""
    parts = [site.parts(material) for material in materials]
    for component in dict.fromkeys(chain.from_iterable(parts)):
        yield site.waste(component), np.array([shares.get(component, 0) for shares in parts]) @ tons


def _run(tons: Floats, materials: Sequence[str], years: Places, site: Site, horizon: int) -> Results:
    """Every quantity by site and year, with each year's waste followed for `horizon` years."""
    ages = np.arange(1.0, len(years) + 1)
    generated, collectable, stored, degradable, undecayed = np.zeros((5, len(tons), len(years)))
    for waste, buried in _wastes(tons, materials, site):
        made = waste.methane * np.asarray(decay.gas_made(waste.k, np.minimum(ages, horizon)))
        yearly = history.change(made)
        generated += history.lagged(buried, yearly)
        collectable += history.lagged(buried, yearly * decay.rate_in_year(site.schedule, ages))
        undecayed += history.lagged(buried, waste.methane - made)
        stored += history.extended(buried * waste.stored, len(years))
        degradable += history.extended(buried * waste.methane, len(years))
    collectable *= (years >= (site.opening or -np.inf)) & (years <= (site.closure or np.inf))
    return {
        "tons": history.extended(tons.sum(axis=1), len(years)),
        **_fates(generated, collectable, stored, site),
        "carbon_buried": stored + gas_carbon(degradable),
        "carbon_released": np.asarray(gas_carbon(generated)),
        "carbon_in_place": stored.cumsum(axis=1) + gas_carbon(undecayed),
    }


def _fates(generated: Floats, collectable: Floats, stored: Floats, site: Site) -> Results:
    """What becomes of the methane, and what that and the stored carbon count for."""
    collecting_share, power_share = site.gas_shares
    collected = collectable * collecting_share
    burned_for_power = collectable * power_share
    uncollected = np.maximum(generated - collected, 0)
    emitted = uncollected * (1 - site.oxidation)
    per_mtce = units.PER_MTCE[site.unit]
    methane_gwp = gwp.potential(site.gwp)
    per_tonne = per_mtce / landfill.methane_mass(methane_gwp)
    ratio = landfill.credit_at_gwp(data.parameter("credit_ratio"), methane_gwp)
    credit = landfill.electricity_credit(burned_for_power * per_tonne, 1.0, ratio, data.parameter("down_time"))
    terms = {
        "ghg_methane": emitted * per_tonne,
        "ghg_electricity": np.asarray(credit) + 0.0,
        "ghg_storage": 0.0 - stored * per_mtce * site.storage,
    }
    return {
        "ch4_generated": generated,
        "ch4_collected": collected,
        "ch4_oxidized": uncollected * site.oxidation,
        "ch4_emitted": emitted,
        "ch4_generated_m3": generated / TONNES_PER_M3,
        "ch4_collected_m3": collected / TONNES_PER_M3,
        "electricity_mwh": np.asarray(electricity(burned_for_power)),
        **terms,
        "ghg_net": np.sum(list(terms.values()), axis=0),
    }


def _batches(sites: Coded) -> Iterator[tuple[Site, Places]]:
    """Sites that share their options, a few at a time so that the workings stay small."""
    for site, rows in sites.groups():
        for start in range(0, len(rows), _BATCH):
            yield site, rows[start : start + _BATCH]


def by_year(disposal: History, sites: Coded, through: float | None = None) -> tuple[Places, Results]:
    """The years, and every quantity by site and year. `sites` holds each site's options.

    Unless `through` says otherwise, the last year's waste is followed for the memo's 100 years.
    """
    years = disposal.years_through(through, HORIZONS[-1] - 1)
    history.check_size(len(sites), len(QUANTITIES), len(years))
    results = {key: np.empty((len(sites), len(years))) for key in QUANTITIES}
    for site, rows in _batches(sites):
        for key, values in _run(disposal.amounts[rows], disposal.materials, years, site, len(years)).items():
            results[key][rows] = values
    return years, results


def by_horizon(disposal: History, sites: Coded) -> Results:
    """Every quantity by site and horizon: the totals when each ton is followed for 30 years, and for 100."""
    years = disposal.years_through(None, HORIZONS[-1] - 1)
    history.check_size(len(sites), len(QUANTITIES), len(years))
    results = {key: np.empty((len(sites), len(HORIZONS))) for key in QUANTITIES}
    for site, rows in _batches(sites):
        for index, horizon in enumerate(HORIZONS):
            for key, values in _run(disposal.amounts[rows], disposal.materials, years, site, horizon).items():
                results[key][rows, index] = values[:, -1] if key == "carbon_in_place" else values.sum(axis=1)
    return with_efficiency(results)


def with_efficiency(totals: Results) -> Results:
    """Some totals, and their gas collected over gas generated. That is 0 where there is no gas."""
    generated = totals["ch4_generated"]
    efficiency = np.divide(totals["ch4_collected"], generated, out=np.zeros_like(generated), where=generated > 0)
    return totals | {EFFICIENCY: efficiency}
