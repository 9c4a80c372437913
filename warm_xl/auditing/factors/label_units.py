"""The units that a label states: of the gas, of the waste, and whether the waste is wet or dry."""

import re
from functools import cache
from typing import NamedTuple

from warm_xl.core import units
from warm_xl.core.plumbing import unit_spellings
from warm_xl.core.plumbing.unit_spellings import LONG_TON, TON, Form, Trust, pattern

SHORT_TON, METRIC_TON = unit_spellings.SHORT_TON, unit_spellings.METRIC_TON
# "ton" and "t" lean one way, but are written for both.
VAGUE = {TON: SHORT_TON, "t": METRIC_TON}

_TRUSTED = ~Trust.HEADING
_STATE = r"(?:wet|dry)"
_TONS = pattern(TON, trust=Trust.SURE)


def _qualifier(ton: str, trust: Trust = _TRUSTED) -> str:
    return pattern(ton, trust=trust, form=Form.QUALIFIER)


def _masses() -> dict[str, str]:
    """A pattern for each mass. A ton's qualifier may stand apart from it, as in "metric dry tons" or "tons (US)"."""
    any_ton = pattern(TON, METRIC_TON, trust=Trust.SURE, form=Form.WORD)
    metric, short = _qualifier(METRIC_TON), _qualifier(SHORT_TON)
    trailing_short = _qualifier(SHORT_TON, Trust.SURE | Trust.DOUBTFUL)
    names = {mass: pattern(mass, trust=_TRUSTED) for mass in unit_spellings.MASSES}
    return names | {
        METRIC_TON: rf"{metric}[ -](?:{_STATE} )?(?:{any_ton}|t)|{_TONS} \({metric}\)|{names[METRIC_TON]}",
        SHORT_TON: rf"{short}[ -]?(?:{_STATE} )?{_TONS}|{_TONS},? \(?{trailing_short}\)?|{names[SHORT_TON]}",
    }


_MASSES = _masses()
_MASS = "|".join(_MASSES.values())
_LONG = _qualifier(LONG_TON)
# "long tons" and "tons (imperial)", but not "tons, long haul"
_LONG_TON = re.compile(rf"\b{_LONG}[ -]?(?:{_STATE} )?{_TONS}\b|\b{_TONS}(?: ?\(|, ){_LONG}(?![ -]?\w)")
_CARBON = pattern("carbon", trust=_TRUSTED)
_GAS = re.compile(rf"\b(?:({_MASS})[ .-]?(?:of )?(co2e?|ce|{_CARBON})|(co2e?))\b")
_PER = re.compile(rf"(?:/|\bper\b)[ -]?(?:{_STATE}[ -])?({_MASS})(?![a-z]|[ -](?:mile|km))")
_ALONE = re.compile(rf"(?<![\w'])({_MASS})(?![\w'])")
_DRY = re.compile(
    rf"\bdry[ -](?:{_MASS}|weight|wt|basis|mass|matter|solids|tonnage)\b|\b(?:{_MASS}),? \(?dry\b|\b(?:bdt|odt|dm)\b"
)
_WET = re.compile(rf"\bwet[ -](?:{_MASS}|weight|wt|basis|mass|tonnage)\b|\b(?:{_MASS}),? \(?wet\b|\bas.received")


def _respellings() -> list[tuple[re.Pattern[str], str]]:
    """The ways to write each gas, and the one way that the rules look for."""
    word = pattern("equivalent", trust=_TRUSTED, form=Form.WORD)
    sure_symbol = pattern("equivalent", trust=Trust.SURE, form=Form.SYMBOL)
    shortened = pattern("equivalent", trust=Trust.SURE | Trust.HINT, form=Form.SYMBOL)
    letter = pattern("equivalent", trust=Trust.DOUBTFUL)  # a full stop after it ends a sentence
    any_co2 = pattern("CO2", trust=_TRUSTED)
    co2_word = pattern("CO2", trust=_TRUSTED, form=Form.WORD)
    co2_symbol = pattern("CO2", trust=Trust.SURE | Trust.RARE, form=Form.SYMBOL)  # C02 alone may be a code
    methane = pattern("CH4", trust=_TRUSTED, form=Form.SYMBOL)
    return [
        (re.compile(rf"{any_co2}[ -]?(?:{word}|{shortened}\b\.?|{letter}\b)"), "co2e"),
        (re.compile(rf"{co2_word}|\b{co2_symbol}"), "co2"),
        (re.compile(rf"\b{_CARBON}[ -](?:{word}|{sure_symbol}\b\.?)"), "ce"),
        (re.compile(rf"\b{methane}"), "ch4"),
    ]


_RESPELLINGS = _respellings()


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
    is_unknown: bool = False  # it names a unit that no rule works in


def spoken(mass: str) -> str:
    """A mass as a sentence names it."""
    return mass.replace("_", " ")


@cache
def short_tons(mass: str) -> float:
    """The short tons in one of a mass."""
    return units.ratio(VAGUE.get(mass, mass), SHORT_TON)


def respelled(text: str) -> str:
    """A label in lower case, with one spelling for each gas."""
    for written, spelling in _RESPELLINGS:
        text = written.sub(spelling, text)
    return text


def _mass(written: str) -> str:
    if written in VAGUE:
        return written
    return next(mass for mass, spellings in _MASSES.items() if re.fullmatch(spellings, written))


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
    """The units in a respelled label. One that names two units of a kind states neither, and long tons none.

    >>> measures("kg co2e per dry tonne")[:4]
    (Gas(carbon=False, mass='kg'), 'metric_ton', '', True)
    """
    if _LONG_TON.search(text):
        return Measures(None, "", "", None, _LONG_TON.sub(" ", text), is_unknown=True)
    without_gas = _GAS.sub(" ", text)
    without_per = _PER.sub(" ", without_gas)
    dry, wet = bool(_DRY.search(text)), bool(_WET.search(text))
    per, mass = _only(_PER.findall(without_gas)), _only(_ALONE.findall(without_per))
    return Measures(_gas(text), per, mass, None if dry == wet else dry, _ALONE.sub(" ", without_per))
