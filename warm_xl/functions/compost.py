"""A function for each step of EPA's composting chapter."""

from warm_xl.core import compost
from warm_xl.core.plumbing.valid_values import FRACTION, NOT_NEGATIVE, NUMBER, POSITIVE
from warm_xl.functions.arguments import Arg
from warm_xl.functions.declaration import Function, in_unit

FUNCTIONS = [
    in_unit(
        "WARM_FUEL_EMISSIONS",
        "Emissions from the diesel used to haul or turn a wet short ton of organics (section 4.1.2).",
        [
            Arg("million_btu", "Diesel burned, million Btu per ton.", NOT_NEGATIVE),
            Arg("mtce_per_million_btu", "Carbon in the diesel, MTCE per million Btu.", NOT_NEGATIVE),
        ],
        compost.fuel_emissions,
        [0.584, 0.02, "MTCE"],
    ),
    in_unit(
        "WARM_HUMUS",
        "Passive carbon left in the soil from a wet short ton of organics, as a negative emission (Exhibit 4-4).",
        [
            Arg("years", "Years since the compost was applied.", NOT_NEGATIVE),
            Arg("passive_share", "Share of the compost's carbon that is passive; EPA uses 0.45 to 0.60.", FRACTION),
            Arg("carbon_share", "Carbon in wet compost, a fraction; EPA uses 0.21.", FRACTION),
            Arg("residence", "Mean residence time of passive carbon, in years; EPA uses 400.", POSITIVE),
            Arg("tons_per_ton", "Tons of organics in a ton of compost; EPA uses 2.1.", POSITIVE),
        ],
        compost.humus,
        [10, 0.525, 0.21, 400, 2.1, "MTCE"],
    ),
    Function(
        "WARM_SOIL_RESTORATION",
        "Modelled soil carbon without the passive part, which WARM_HUMUS counts (Exhibit 4-6).",
        [
            Arg("modelled", "The soil model's result, negative for storage. The result has its unit.", NUMBER),
            Arg("not_passive_share", "Share of the compost's carbon that is not passive.", FRACTION),
        ],
        compost.soil_restoration,
        [-0.04, 0.48],
    ),
]
