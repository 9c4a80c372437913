"""Edition v15: the figures in EPA's WARM workbook, put together as that workbook does. None is derived here."""

from collections.abc import Callable

import numpy as np

from warm_xl.core import gwp, units
from warm_xl.core.editions.edition import COMMON_OPTIONS, Edition, Pathway, digested
from warm_xl.core.plumbing import data, figures_by_name
from warm_xl.core.plumbing.coded_columns import Coded
from warm_xl.core.plumbing.names import Names
from warm_xl.core.plumbing.options import GAS, Option
from warm_xl.core.plumbing.valid_values import NOT_NEGATIVE, Amount
from warm_xl.core.plumbing.working import Working
from warm_xl.errors import WarmError

_SOURCE = "EPA's figure, in WARM v15"
_GWP_SET = "AR4"
_NATIONAL = "National Average"
_REGIONS = {row["state"]: row["region"] for row in data.rows("v15/states")}
_REGIONS |= {region: region for region in _REGIONS.values()}
_PARAMETERS = data.listed("v15/parameters")


def _having(quantity: str) -> list[str]:
    return [row["material"] for row in data.rows("v15/materials") if row["quantity"] == quantity]


def _figure(material: str | Coded, quantity: str) -> Amount:
    return figures_by_name.of_file("v15/materials", 2).at(material, quantity)


def _term(w: Working, name: str, mtco2e: Amount, part: str = "not split", source: str = _SOURCE) -> Amount:
    return w.emission(name, mtco2e / units.CO2_PER_CARBON, source, part)


def _region(w: Working) -> str | Coded:
    state: str | Coded = w.option("state")
    region = state.map(_REGIONS.get) if isinstance(state, Coded) else _REGIONS[state]
    w.note("Grid region", region, _SOURCE)
    return region


def _power_credit(burned: Amount, region: str | Coded, w: Working) -> Amount:
    w.step("Methane burned for power, at AR4's GWP", burned, "MTCO2E/ton", _SOURCE)
    ratio = figures_by_name.of_file("v15/regions", 2).at(region, "landfill_credit_per_ch4_burned")
    return -burned * w.step("Grid emissions avoided", ratio, "MTCO2E/MTCO2E of methane", _SOURCE)


def _gas(material: str | Coded, w: Working) -> tuple[Amount, Amount | None]:
    """Methane emitted at EPA's GWP, and the electricity credit if there is one."""
    gas = w.option("gas")
    if gas == "none":
        return _figure(material, "ch4_no_recovery"), None
    moisture = w.option("moisture")
    collection = "typical" if gas == "national" else w.option("collection")

    def term(column: str) -> Amount:
        return figures_by_name.of_file("v15/landfill_gas", 3, column).at(material, collection, moisture)

    if gas == "flaring":
        return term("ch4_flaring"), None
    if gas == "energy":
        return term("ch4_energy"), _power_credit(term("ch4_burned_for_power"), _region(w), w)
    # EPA's national average holds a power credit, which is taken out so that a GWP cannot scale it.
    share = _PARAMETERS["share_energy"]
    credit = w.datum(share.label, share) * _power_credit(term("ch4_burned_for_power"), _NATIONAL, w)
    return figures_by_name.of_file("v15/landfill_national", 2).at(material, moisture) - credit, credit


def _extra_haul(w: Working, part: str = "not split") -> Amount:
    extra = (w.option("miles") - _PARAMETERS["miles"].value) * _PARAMETERS["per_mile"].value
    return _term(w, f"Haul, less the {_PARAMETERS['miles'].value:g} miles already counted", extra, part)


def _landfilling(material: str | Coded, w: Working) -> Amount:
    methane, credit = _gas(material, w)
    scale = w.potential("CH4", w.option("gwp")) / gwp.potential(_GWP_SET)
    net = _term(w, "Methane emitted", methane * scale, "methane", f"{_SOURCE}, at the GWP above")
    if credit is not None:
        net = net + _term(w, "Electricity credit", credit, "energy")
    if w.option("storage"):
        net = net + _term(w, "Carbon storage", _figure(material, "carbon_storage"), "storage")
    transport = _PARAMETERS["landfill_transport"]
    return net + _term(w, transport.label, transport.value, "transport") + _extra_haul(w, "transport")


def _combustion(material: str | Coded, w: Working) -> Amount:
    net = _term(w, "Combustion, before the power credit", _figure(material, "combustion_before_power_credit"))
    credit = figures_by_name.of_file("v15/combustion_power_credit", 2).at(material, _region(w))
    return net + _term(w, "Electricity credit", credit) + _extra_haul(w)


def _digestion(material: str | Coded, w: Working) -> Amount:
    figures = figures_by_name.of_file("v15/digestion", 3)
    digester = w.option("digester")
    before = digested(figures.at(material, digester, "before_power_credit"), material, digester)
    net = _term(w, "Digestion, before the power credit", before)
    kwh = w.step("Electricity made", figures.at(material, digester, "kwh_per_ton"), "kWh/ton", _SOURCE)
    grid = figures_by_name.of_file("v15/regions", 2).at(_region(w), "kg_co2e_per_kwh")
    w.step("Grid emissions avoided", grid, "kg CO2e/kWh", _SOURCE)
    return net + _term(w, "Electricity credit", -kwh * grid / units.KG_PER_TONNE) + _extra_haul(w)


def _source_reduction(material: str | Coded, w: Working) -> Amount:
    return _term(w, "Source reduction", _figure(material, f"source_reduction_{w.option('manufacturing_inputs')}"))


def _hauled(pathway: str) -> Callable[[str | Coded, Working], Amount]:
    def net(material: str | Coded, w: Working) -> Amount:
        return _term(w, pathway.capitalize(), _figure(material, pathway)) + _extra_haul(w)

    return net


def _unsplit(materials: list[str], net: Callable[[str | Coded, Working], Amount]) -> Pathway:
    """A pathway whose methane and stored carbon are inside one figure, where no option can reach them."""

    def checked(material: str | Coded, w: Working) -> Amount:
        changed = {"gwp": gwp.potential(w.peek("gwp")) != gwp.potential(_GWP_SET), "storage": not w.peek("storage")}
        for key, is_changed in changed.items():
            if is_changed is not False and np.any(is_changed):
                raise WarmError(
                    f"In edition v15, {key} can be changed for landfilling only. EPA gives the other pathways as "
                    "totals, so the change would alter one side of a comparison and not the other."
                )
        return net(material, w)

    return Pathway(materials, checked)


V15 = Edition(
    "v15",
    "EPA's Waste Reduction Model (WARM), version 15, as released before its update of November 2020",
    {
        "landfilling": Pathway(_having("carbon_storage"), _landfilling),
        "composting": _unsplit(_having("composting"), _hauled("composting")),
        "recycling": _unsplit(_having("recycling"), _hauled("recycling")),
        "combustion": _unsplit(_having("combustion_before_power_credit"), _combustion),
        "digestion": _unsplit(list(dict.fromkeys(row["material"] for row in data.rows("v15/digestion"))), _digestion),
        "source_reduction": _unsplit(_having("source_reduction_virgin"), _source_reduction),
    },
    {
        "gas": Option(GAS, "national", "What the landfill does with its gas"),
        "collection": Option(
            Names("schedule", ("typical", "worst_case", "aggressive", "california")),
            "typical",
            "The collection schedule, where gas is flaring or energy",
        ),
        "moisture": Option(
            Names("moisture", ("national", "dry", "moderate", "wet", "bioreactor")),
            "national",
            "How wet the landfill is. Wet is drier here than in edition 2009",
        ),
        "state": Option(
            Names("state", _REGIONS, "National Average, a US state or its postal code, or a census division"),
            _NATIONAL,
            "Whose electricity is avoided, by combustion, digestion and gas=energy",
        ),
        "digester": Option(
            Names("digester", ("dry_cured", "dry_direct", "wet_cured", "wet_direct")),
            "dry_cured",
            "A dry or a wet digester, and whether its digestate is cured or spread directly",
        ),
        "manufacturing_inputs": Option(
            Names("manufacturing_inputs", ("current_mix", "virgin")),
            "current_mix",
            "What a source-reduced product would have been made from",
        ),
        "miles": Option(NOT_NEGATIVE, _PARAMETERS["miles"].value, "The haul, one way"),
        "gwp": Option(gwp.GWP, _GWP_SET, "An IPCC set, or methane's GWP. For landfilling only"),
        "storage": COMMON_OPTIONS["storage"]._replace(help="Whether stored carbon is counted. For landfilling only"),
        "unit": COMMON_OPTIONS["unit"],
    },
    caveat="The components are EPA's figures, read from its workbook, and are not derived by warm-xl.",
    looks_up=frozenset({"material", "collection", "moisture", "state", "digester"}),
)
