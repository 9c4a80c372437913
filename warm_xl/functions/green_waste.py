"""A function for each step of LACSD's appendix."""

from warm_xl.core import green_waste
from warm_xl.core.plumbing.valid_values import FRACTION, NOT_NEGATIVE, POSITIVE
from warm_xl.functions.arguments import METHANE_GWP, Arg
from warm_xl.functions.declaration import Function, in_unit
from warm_xl.functions.landfill import COLLECTION

_VOLUME = Arg("volume", "Methane generated, cubic feet per ton.", NOT_NEGATIVE)

FUNCTIONS = [
    Function(
        "WARM_ADC_COLLECTION",
        "Mean gas collection efficiency of the landfills that take daily cover (Table 3, factor a).",
        [
            Arg("share_with_collection", "Share of the cover used at landfills that collect gas.", FRACTION),
            Arg("share_controlled", "Share of that used under emission-control rules.", FRACTION),
            Arg("efficiency_controlled", "Collection efficiency under those rules.", FRACTION),
            Arg("efficiency_other", "Collection efficiency elsewhere.", FRACTION),
        ],
        green_waste.collection,
        [0.992, 0.847, 0.95, 0.75],
    ),
    in_unit(
        "WARM_ADC_METHANE",
        "Uncollected methane from a wet short ton of daily cover. No oxidation is counted (Table 3).",
        [_VOLUME, COLLECTION, Arg("density", "Methane density, kg per cubic foot.", NOT_NEGATIVE), METHANE_GWP],
        green_waste.methane_emitted,
        [678, 0.912, 0.0203, 23, "MTCE"],
    ),
    in_unit(
        "WARM_ADC_ENERGY_BENEFIT",
        "Fossil emissions displaced by the gas from a wet short ton of daily cover. Positive is a reduction (Table 4).",
        [
            _VOLUME,
            COLLECTION,
            Arg("energy_share", "Share of the collected methane used for energy.", FRACTION),
            Arg("btu_per_ft3", "Btu in a cubic foot of methane.", NOT_NEGATIVE),
            Arg("kwh_per_btu", "kWh generated from one Btu.", NOT_NEGATIVE),
            Arg("delivered_share", "Share of the generated electricity that is delivered.", FRACTION),
            Arg("btu_per_kwh", "Btu in a delivered kWh.", NOT_NEGATIVE),
            Arg("mtce_per_million_btu", "Carbon avoided, MTCE per million Btu delivered.", NOT_NEGATIVE),
        ],
        lambda *values: -green_waste.energy_offset(*values),
        [678, 0.912, 0.6, 1000, 0.00008, 0.95, 3412, 0.0835, "MTCE"],
    ),
    Function(
        "WARM_ADC_STORAGE_BENEFIT",
        "Carbon stored by a ton of daily cover, in the unit of its parts. Positive is a reduction (Tables 5 and 6).",
        [
            Arg("grass", "Carbon stored by a ton of grass, as a positive number.", NOT_NEGATIVE),
            Arg("leaves", "Carbon stored by a ton of leaves.", NOT_NEGATIVE),
            Arg("branches", "Carbon stored by a ton of branches.", NOT_NEGATIVE),
            Arg("grass_share", "Share of grass. The rest is leaves and branches in equal parts.", FRACTION),
        ],
        green_waste.cover_storage,
        [0.12, 0.21, 0.21, 0.5],
    ),
    in_unit(
        "WARM_HAUL_EMISSIONS",
        "Truck emissions for each ton hauled. Table 8 prints the MTCO2E result and calls it MTCE.",
        [
            Arg("round_trip_miles", "Miles there and back.", NOT_NEGATIVE),
            Arg("grams_co2_per_mile", "The truck's emissions, g CO2 per mile.", NOT_NEGATIVE),
            Arg("load_tons", "Tons in a load.", POSITIVE),
        ],
        green_waste.haul_emissions,
        [180, 2179, 22],
    ),
    in_unit(
        "WARM_POWER_EMISSIONS",
        "Emissions from the electricity that an aerated static pile uses for a ton (Table 9).",
        [
            Arg("kwh", "Electricity used, kWh per ton.", NOT_NEGATIVE),
            Arg("kg_carbon_per_kwh", "Carbon in that electricity, kg C per kWh.", NOT_NEGATIVE),
        ],
        green_waste.power_emissions,
        [50.85, 0.127, "MTCE"],
    ),
    in_unit(
        "WARM_FUGITIVE_METHANE",
        "Methane from composting a wet short ton: the mean of two measurements (Table 10).",
        [
            Arg("pounds_per_ton", "One measurement, lb of methane per short ton.", NOT_NEGATIVE),
            Arg("grams_per_tonne", "The other, g of methane per metric ton.", NOT_NEGATIVE),
            METHANE_GWP,
        ],
        green_waste.fugitive_methane,
        [0.83, 1517, 23, "MTCE"],
    ),
    in_unit(
        "WARM_FUGITIVE_NITROUS_OXIDE",
        "Nitrous oxide from composting a wet short ton (Table 10).",
        [
            Arg("grams_per_tonne", "Nitrous oxide measured, g per metric ton.", NOT_NEGATIVE),
            Arg("n2o_gwp", 'Nitrous oxide\'s GWP, such as WARM_GWP("TAR", "N2O").', POSITIVE),
        ],
        green_waste.fugitive_nitrous_oxide,
        [252, 296, "MTCE"],
    ),
]
