"""Masses, and carbon against carbon dioxide."""

from typing import Any

from warm_xl.core.plumbing import data
from warm_xl.core.plumbing.broadcast import Broadcast
from warm_xl.core.plumbing.names import Names
from warm_xl.core.plumbing.valid_values import NUMBER
from warm_xl.errors import WarmError

_KG = {name: datum.value for name, datum in data.listed("masses").items()}

KG_PER_TONNE = _KG["metric_ton"]
GRAMS_PER_TONNE = _KG["metric_ton"] / _KG["g"]
TONNES_PER_TON = _KG["short_ton"] / _KG["metric_ton"]
POUNDS_PER_TON = _KG["short_ton"] / _KG["lb"]
MILLION = 1e6
CO2_PER_CARBON = data.parameter("co2_molar_mass") / data.parameter("carbon_molar_mass")
METHANE_PER_CARBON = data.parameter("methane_molar_mass") / data.parameter("carbon_molar_mass")

PER_MTCE = {"MTCO2E": CO2_PER_CARBON, "MTCE": 1.0}
GHG_UNITS = Names("unit", PER_MTCE)
MASSES = Names("unit", _KG)
UNITS = Names("unit", [*PER_MTCE, *_KG])


def ratio(from_unit: str, to_unit: str) -> float:
    """What an amount is multiplied by to go from one standard unit name to another."""
    if from_unit in _KG and to_unit in _KG:
        return _KG[from_unit] / _KG[to_unit]
    if from_unit in PER_MTCE and to_unit in PER_MTCE:
        return PER_MTCE[to_unit] / PER_MTCE[from_unit]
    raise WarmError(f"{from_unit} cannot be converted to {to_unit}: one is a mass, the other an emission.")


def convert(amount: Any, from_unit: str, to_unit: str) -> Any:
    """An amount in another unit: MTCO2E and MTCE, or short_ton, metric_ton, kg, g and lb.

    >>> round(convert(12, "MTCE", "MTCO2E"), 9)
    44.0
    """
    scale = ratio(UNITS.parse(from_unit, "from_unit"), UNITS.parse(to_unit, "to_unit"))
    return Broadcast(amount=amount).wrap(NUMBER.parse_array(amount, "amount") * scale)
