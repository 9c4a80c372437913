"""Traceable greenhouse-gas factors for landfilling and composting.

The names below are the whole public Python interface. The subpackages are internal.
"""

from warm_xl.core.errors import WarmError
from warm_xl.core.factors import emissions, explain, factor, materials, pathways
from warm_xl.core.rates import collection_efficiency, decay_rate, field_decay_rates
from warm_xl.core.units import convert
from warm_xl.core.working import Step
from warm_xl.version import __version__

__all__ = [
    "Step",
    "WarmError",
    "__version__",
    "collection_efficiency",
    "convert",
    "decay_rate",
    "emissions",
    "explain",
    "factor",
    "field_decay_rates",
    "materials",
    "pathways",
]
