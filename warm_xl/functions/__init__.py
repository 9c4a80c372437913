"""The one catalogue of worksheet functions. Every host, the help text and the docs page come from it."""

from warm_xl.functions import composting, decay, factors, green_waste, landfilling, lookups
from warm_xl.functions.function import Function

GROUPS: dict[str, list[Function]] = {
    "Factors": factors.FUNCTIONS,
    "Names, units and sums": lookups.FUNCTIONS,
    "Landfilling, EPA 2006": landfilling.FUNCTIONS,
    "Composting, EPA 2006": composting.FUNCTIONS,
    "Decay and gas collection, 2009 memo": decay.FUNCTIONS,
    "Green waste, LACSD": green_waste.FUNCTIONS,
}
CATALOGUE = {function.name: function for group in GROUPS.values() for function in group}
PREFIX = "WARM_"
