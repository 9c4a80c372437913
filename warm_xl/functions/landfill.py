"""A function for each step of EPA's landfilling chapter."""

from typing import Any

from warm_xl.core import landfill
from warm_xl.core.plumbing.valid_values import FRACTION, NOT_NEGATIVE, NUMBER, POSITIVE, Number
from warm_xl.functions.arguments import METHANE_GWP, Arg
from warm_xl.functions.declaration import Function, in_unit
from warm_xl.functions.sums_and_switches import check_shares

CARBON_CONTENT = Number("a fraction above 0, up to 1", low=0, high=1, above_low=True, percent=True)
METHANE_SHARE = Number("a fraction from 0 to 0.5", low=0, high=0.5, percent=True)
# A measured share can pass 1 through laboratory error, which the balance then takes off.
_MEASURED_SHARE = Number("a fraction from 0 to 2", low=0, high=2, percent=True)

_CARBON = Arg("initial_carbon", "Carbon in the material, g C per dry g.", CARBON_CONTENT)
_METHANE = Arg("methane_share", "Share of the initial carbon that leaves as methane, at most 0.5.", METHANE_SHARE)
_STORED = Arg("stored_share", "Share of the initial carbon measured as stored.", _MEASURED_SHARE)
_STORED_CARBON = Arg("stored_carbon", "Carbon stored, g C per dry g.", FRACTION)
_DRY = Arg("dry_share", "Dry weight over wet weight.", FRACTION)
_GENERATED = Arg("generated", "Methane generated, in MTCO2E or MTCE. The result has the same unit.", NOT_NEGATIVE)
COLLECTION = Arg("collection", "Gas collection efficiency, a fraction; 0 for no recovery.", FRACTION)
_OXIDATION = Arg("oxidation", "Share of the uncollected methane that the cover oxidizes.", FRACTION)
_RATIO = Arg(
    "credit_ratio", "Utility emissions avoided per unit of methane burned, as a positive number.", NOT_NEGATIVE
)
_NO_RECOVERY_SHARE = Arg("share_no_recovery", "Share of methane generated at landfills with no recovery.", FRACTION)
_THREE_LANDFILLS = [
    Arg("no_recovery", "The amount at a landfill with no gas recovery.", NUMBER),
    Arg("flaring", "The amount at a landfill that flares.", NUMBER),
    Arg("energy", "The amount at a landfill that makes electricity.", NUMBER),
]


def _national_average(no_recovery: float, flaring: float, energy: float, *shares: float) -> Any:
    check_shares(sum(shares))
    return landfill.national_average(no_recovery, flaring, energy, *shares)


FUNCTIONS = [
    Function(
        "WARM_BIOGAS_SHARE",
        "Share of the initial carbon that leaves as methane and CO2 together (Exhibit 6-2, column c).",
        [_METHANE],
        landfill.biogas_share,
        [0.16],
    ),
    Function(
        "WARM_STORED_SHARE",
        "Share of the initial carbon measured as stored (Exhibit 6-2, column d).",
        [_STORED_CARBON, _CARBON],
        landfill.stored_share,
        [0.26, 0.469],
    ),
    Function(
        "WARM_CARBON_OUTPUT",
        "Share of the initial carbon that gas and storage account for; 1 if they balance (Exhibit 6-2, column e).",
        [_METHANE, _STORED],
        landfill.carbon_output,
        [0.16, 0.554],
    ),
    Function(
        "WARM_BALANCE_ADJUSTMENT",
        'Which side of the carbon balance is adjusted: "inc biogas", "reduce LF C" or "NA" (Exhibit 6-2, column f).',
        [
            Arg(
                "carbon_output",
                "Share of the initial carbon accounted for.",
                Number("a fraction from 0 to 3", 0, 3, percent=True),
            )
        ],
        landfill.balance_adjustment,
        [0.874],
    ),
    Function(
        "WARM_BALANCED_METHANE",
        "Share of the initial carbon emitted as methane, once the balance is closed (Exhibit 6-2, column g).",
        [_METHANE, _STORED],
        landfill.balanced_methane,
        [0.16, 0.554],
    ),
    Function(
        "WARM_BALANCED_STORAGE",
        "Share of the initial carbon stored, once the balance is closed (Exhibit 6-2, column h).",
        [_METHANE, _STORED],
        landfill.balanced_storage,
        [0.1232, 0.991],
    ),
    in_unit(
        "WARM_METHANE_YIELD",
        "Methane generated per dry metric ton (Exhibit 6-3). WARM_PER_WET_TON restates it per wet short ton.",
        [_CARBON, _METHANE, METHANE_GWP],
        landfill.methane_yield,
        [0.469, 0.2228, 21, "MTCE"],
    ),
    Function(
        "WARM_PER_WET_TON",
        "An amount per dry metric ton, restated per wet short ton (Exhibit 6-3).",
        [Arg("per_dry_tonne", "The amount per dry metric ton.", NUMBER), _DRY],
        landfill.per_wet_ton,
        [0.798, 0.95],
    ),
    Function(
        "WARM_CARBON_PART",
        "The part of a carbon content that a share leaves: stored per dry gram, or per wet gram (Exhibit 6-4).",
        [
            Arg("carbon", "A carbon content, g C per g.", FRACTION),
            Arg("share", "The share stored, or the dry share.", _MEASURED_SHARE),
        ],
        landfill.carbon_part,
        [0.343, 0.7536],
    ),
    in_unit(
        "WARM_CARBON_STORAGE",
        "Carbon that stays in the landfill, per wet short ton, as a negative emission (Exhibit 6-4).",
        [_STORED_CARBON, _DRY],
        landfill.carbon_storage,
        [0.42, 0.95, "MTCE"],
    ),
    Function(
        "WARM_METHANE_EMITTED",
        "Methane that is neither collected nor oxidized (Exhibit 6-6, columns d and g).",
        [_GENERATED, COLLECTION, _OXIDATION],
        landfill.methane_emitted,
        [0.688, 0.75, 0.1],
    ),
    Function(
        "WARM_METHANE_MASS",
        "Metric tons of methane in one MTCE of methane (Exhibit 6-7).",
        [METHANE_GWP],
        landfill.methane_mass,
        [21],
    ),
    Function(
        "WARM_UTILITY_RATIO",
        "Utility emissions avoided per unit of methane burned, both in the same unit (Exhibit 6-7).",
        [
            Arg("tonnes_per_mtce", "Metric tons of methane in one MTCE of it, from WARM_METHANE_MASS.", POSITIVE),
            Arg("ft3_per_gram", "Cubic feet in a gram of methane.", POSITIVE),
            Arg("btu_per_ft3", "Btu in a cubic foot of methane.", NOT_NEGATIVE),
            Arg("kwh_per_btu", "kWh generated from one Btu.", NOT_NEGATIVE),
            Arg("capacity_factor", "The generator's net capacity factor, a fraction.", FRACTION),
            Arg("kg_carbon_per_kwh", "Utility carbon avoided, kg C per kWh.", NOT_NEGATIVE),
        ],
        landfill.utility_ratio,
        [0.1746, 0.05, 1012, 0.0000855, 0.85, 0.2405],
    ),
    Function(
        "WARM_CREDIT_AT_GWP",
        "A credit ratio stated at a GWP of 21, restated for another GWP so that the electricity credit is unchanged.",
        [_RATIO, METHANE_GWP],
        landfill.credit_at_gwp,
        [0.153, "AR5"],
    ),
    Function(
        "WARM_ELECTRICITY_CREDIT",
        "Utility emissions avoided by burning the collected gas, as a negative emission (Exhibit 6-6, column j).",
        [
            _GENERATED,
            COLLECTION,
            _RATIO,
            Arg("down_time", "Share of the time that the gas is flared instead.", FRACTION),
        ],
        landfill.electricity_credit,
        [0.688, 0.75, 0.153, 0.15],
    ),
    Function(
        "WARM_NATIONAL_AVERAGE",
        "The mean of the three kinds of landfill, by shares that must add up to 1 (Exhibits 6-6 and 6-8).",
        [
            *_THREE_LANDFILLS,
            _NO_RECOVERY_SHARE,
            Arg("share_flaring", "Share of methane generated at landfills that flare.", FRACTION),
            Arg("share_energy", "Share of methane generated at landfills that make electricity.", FRACTION),
        ],
        _national_average,
        [0.619, 0.155, 0.088, 0.41, 0.28, 0.31],
    ),
    Function(
        "WARM_RECOVERY_AVERAGE",
        "The mean of the three kinds of landfill, for any share of waste that goes to gas recovery (Exhibit 6-9).",
        [
            *_THREE_LANDFILLS,
            Arg("recovery", "Share of the waste that goes to landfills with gas recovery.", FRACTION),
            Arg("energy_share", "Share of those landfills that make electricity.", FRACTION),
        ],
        landfill.recovery_average,
        [0.41, -0.06, -0.13, 0.6, 0.53],
    ),
    Function(
        "WARM_NATIONAL_METHANE",
        "Methane emitted at the average landfill, with no credit, storage or transport (Exhibit 6-10).",
        [_GENERATED, COLLECTION, _OXIDATION, _NO_RECOVERY_SHARE],
        landfill.national_methane,
        [0.688, 0.95, 0.4, 0.41],
    ),
]
