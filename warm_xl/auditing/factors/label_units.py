"""The units that a label states: of the gas, of the waste, and whether the waste is wet or dry."""

import re
from functools import cache
from typing import NamedTuple

from warm_xl.core import units

SHORT_TON, METRIC_TON = "short_ton", "metric_ton"
# "ton" and "t" lean one way, but are written for both.
VAGUE = {"ton": SHORT_TON, "t": METRIC_TON}

_MASSES = {
    METRIC_TON: r"metric[ -](?:(?:wet|dry) )?(?:ton(?:ne)?s?|t)|tonnes?|tons? \(metric\)|mt|mg|megagrams?",
    SHORT_TON: r"(?:short|u\.?s\.?|sh\.?)[ -]?(?:(?:wet|dry) )?tons?|tons?,? \(?(?:short|us)\)?|st",
    "ton": r"tons?|tpy|tpd",
    "t": r"t",
    "kg": r"kgs?|kilo(?:gram)?s?",
    "lb": r"lbs?|pounds?",
    "g": r"g|grams?",
}
_MASS = "|".join(_MASSES.values())
_STATE = r"(?:wet|dry)"
_GAS = re.compile(rf"\b(?:({_MASS})[ .-]?(?:of )?(co2e?|ce|c|carbon)|(co2e?))\b")
_PER = re.compile(rf"(?:/|\bper\b)[ -]?(?:{_STATE}[ -])?({_MASS})(?![a-z]|[ -](?:mile|km))")
_ALONE = re.compile(rf"(?<![\w'])({_MASS})(?![\w'])")
_DRY = re.compile(
    rf"\bdry[ -](?:{_MASS}|weight|wt|basis|mass|matter|solids|tonnage)\b|\b(?:{_MASS}),? \(?dry\b|\b(?:bdt|odt|dm)\b"
)
_WET = re.compile(rf"\bwet[ -](?:{_MASS}|weight|wt|basis|mass|tonnage)\b|\b(?:{_MASS}),? \(?wet\b|\bas.received")
_SPELLINGS = (
    (re.compile(r"(?:co ?2|c02|carbon dioxide)[ -]?(?:equivalents?|equiv\b\.?|eq\b\.?|e\b)"), "co2e"),
    (re.compile(r"carbon dioxide|\bco 2"), "co2"),
    (re.compile(r"\b(?:carbon|c)[ -](?:equivalents?|eq\b\.?)"), "ce"),
    (re.compile(r"\bch 4"), "ch4"),
)


class Gas(NamedTuple):
    """A unit of greenhouse gas: a mass of CO2 or of carbon."""

    carbon: bool = False
    mass: str = METRIC_TON

    @property
    def weight(self) -> str:
        """Its mass. Plain tons of a gas are metric."""
        return METRIC_TON if self.mass in VAGUE else self.mass

    @property
    def scale(self) -> float:
        """How many of them make one MTCO2E."""
        return short_tons(METRIC_TON) / short_tons(self.weight) / (units.CO2_PER_CARBON if self.carbon else 1)

    def __str__(self) -> str:
        if self.weight == METRIC_TON:
            return "MTCE" if self.carbon else "MTCO2E"
        return f"{spoken(self.mass)} {'carbon' if self.carbon else 'CO2e'}"


class Measures(NamedTuple):
    """What one label says of units. `mass` is that of an amount, and `per` the one under a factor."""

    gas: Gas | None
    per: str
    mass: str
    dry: bool | None
    rest: str  # the label without them


def spoken(mass: str) -> str:
    """A mass as a sentence names it."""
    return mass.replace("_", " ")


@cache
def short_tons(mass: str) -> float:
    """The short tons in one of a mass."""
    return units.ratio(VAGUE.get(mass, mass), SHORT_TON)


def respelled(text: str) -> str:
    """A label in lower case, with one spelling for each gas."""
    for pattern, spelling in _SPELLINGS:
        text = pattern.sub(spelling, text)
    return text


def _mass(written: str) -> str:
    return next(name for name, pattern in _MASSES.items() if re.fullmatch(pattern, written))


def _gas(text: str) -> Gas | None:
    """The gas unit, if there is just one."""
    found = {
        Gas(not gas.startswith("co2"), METRIC_TON if mass == "t" else _mass(mass))
        for mass, gas, _ in _GAS.findall(text)
        if mass
    }
    return found.pop() if len(found) == 1 else None


def _only(written: list[str]) -> str:
    masses = set(map(_mass, written))
    masses = masses - set(VAGUE) or masses
    return masses.pop() if len(masses) == 1 else ""


def measures(text: str) -> Measures:
    """The units in a respelled label. One that names two units of a kind states neither.

    >>> measures("kg co2e per dry tonne")[:4]
    (Gas(carbon=False, mass='kg'), 'metric_ton', '', True)
    """
    without_gas = _GAS.sub(" ", text)
    without_per = _PER.sub(" ", without_gas)
    dry, wet = bool(_DRY.search(text)), bool(_WET.search(text))
    per, mass = _only(_PER.findall(without_gas)), _only(_ALONE.findall(without_per))
    return Measures(_gas(text), per, mass, None if dry == wet else dry, _ALONE.sub(" ", without_per))
