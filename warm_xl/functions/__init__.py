"""The one catalogue of worksheet functions. Every host, the help text and the docs page come from it."""

from itertools import chain

from warm_xl.functions import (
    comparisons,
    composting,
    conversions,
    decay,
    factors,
    forecast,
    green_waste,
    landfilling,
    name_lists,
    soil,
    stocks,
    storage_factors,
    sums_and_switches,
)
from warm_xl.functions.declaration import Function

GROUPS: dict[str, list[Function]] = {
    "Factors": factors.FUNCTIONS,
    "Comparing, and how sure": comparisons.FUNCTIONS,
    "Names, units and sums": [
        *name_lists.FUNCTIONS,
        *conversions.FUNCTIONS,
        *sums_and_switches.FUNCTIONS,
        name_lists.VERSION,
    ],
    "Landfilling, EPA 2006": landfilling.FUNCTIONS,
    "Composting, EPA 2006": composting.FUNCTIONS,
    "Decay and gas collection, 2009 memo": decay.FUNCTIONS,
    "Green waste, LACSD": green_waste.FUNCTIONS,
    "Storage factors, Barlaz 1998": storage_factors.FUNCTIONS,
    "Carbon stocks and wood products, US Inventory": stocks.FUNCTIONS,
    "Soil carbon after compost": soil.FUNCTIONS,
    "Site forecast": forecast.FUNCTIONS,
}
CATALOGUE = {function.name: function for function in chain.from_iterable(GROUPS.values())}
PREFIX = "WARM_"
