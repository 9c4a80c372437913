"""The unit of a user's own factors, such as "kg CO2e per tonne", from a cell, a heading or a caption."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from warm_xl.core import units
from warm_xl.core.plumbing.names import shown
from warm_xl.core.plumbing.unit_spellings import MASSES, METRIC_TON, SHORT_TON, TON, Form, Trust, pattern
from warm_xl.errors import WarmError
from warm_xl.inputs import captions, headings

_TRUSTED = Trust.SURE | Trust.RARE | Trust.DOUBTFUL


def _co2() -> re.Pattern[str]:
    """Matches "co2", "co2 eq" and "carbon dioxide equivalent"."""
    symbol = pattern("CO2", trust=_TRUSTED, form=Form.SYMBOL)
    word = pattern("CO2", trust=_TRUSTED, form=Form.WORD)
    equivalent = pattern("equivalent", trust=_TRUSTED)
    in_full = pattern("equivalent", trust=_TRUSTED, form=Form.WORD)
    return re.compile(rf"{symbol} ?{equivalent}?\b|{word}(?: {in_full})?")


def _carbon() -> re.Pattern[str]:
    """Matches "mtce", "lb carbon eq", "lb c" and "of carbon". One of its groups holds the mass, if any."""
    symbol = pattern("carbon", trust=_TRUSTED, form=Form.SYMBOL)
    word = pattern("carbon", trust=_TRUSTED, form=Form.WORD)
    after_symbol = pattern("equivalent", trust=_TRUSTED, form=Form.SYMBOL)
    after_word = pattern("equivalent", trust=Trust.SURE)
    tons = "m*t"  # mmt is parted from its gas too, so that it is seen and refused
    smaller = pattern("kg", "lb", "g", trust=Trust.SURE | Trust.DOUBTFUL, form=Form.SYMBOL)
    mass = pattern(*MASSES, trust=_TRUSTED)
    return re.compile(
        rf"\b({tons}|{smaller})? ?(?:{symbol} ?{after_symbol}|{word} {after_word})\b"
        rf"|\b({tons}|kg) ?{symbol}\b"
        rf"|\b({mass}) (?:{symbol}\b(?! d\b| and d\b)|{word}(?= *(?:/|per\b|$)))"  # C&D is a waste
        rf"|\bof {word}\b(?! diox)"
    )


_CO2 = _co2()
_CARBON = _carbon()
_PER = re.compile(rf"(?:/|\bper\b) ?({captions.QUALIFIERS}[a-z0-9]+)")
_NOT_CO2E = re.compile(r"\b(ch4|n2o|m*btu|kwh|mj|gj|mmt|kt|gg|tg)\b")


class _Unit(NamedTuple):
    """The two halves of a factor's unit. Each is None where a text is silent about it."""

    emissions: float | None = None  # in MTCO2E
    waste: float | None = None  # in short tons


def words(text: str) -> str:
    """Some text in lower case, with nothing but letters, digits and slashes."""
    return re.sub(r"[^a-z0-9/]+", " ", text.casefold().replace("₂", "2")).strip()


def names_a_gas(text: str) -> bool:
    """Whether some text speaks of CO2e or of carbon equivalent."""
    return bool(_CO2.search(words(text)) or _CARBON.search(words(text)))


def without_unit(text: str) -> str:
    """Some text without its gas and what that is per. The mass of the gas stays."""
    text = _PER.sub(" ", words(text))
    text = _CARBON.sub(r" \1 \2 \3 ", text)
    return _CO2.sub(" ", text)


def _not_understood(text: str) -> WarmError:
    return WarmError(f"The unit in {shown(text)} is not understood. Write it as MTCO2E/ton or kg CO2e per tonne.")


def _denominators(text: str) -> list[headings.Heading]:
    """What follows each "per" or slash."""
    return [headings.parse(per) for per in _PER.findall(words(text))]


def _waste(text: str) -> float | None:
    """The short tons of waste that a unit is per."""
    denominators = _denominators(text)
    if not denominators:
        return None
    masses = {per.mass for per in denominators if per.mass and not per.rest and per.scale == 1}
    if len(masses) != 1:
        raise _not_understood(text)
    mass = masses.pop()
    return units.ratio(SHORT_TON if mass == TON else mass, SHORT_TON)


def _emissions(text: str) -> float | None:
    """The MTCO2E in a unit's emissions. Plain tons of a gas are metric, and so is a gas with no mass."""
    rest = without_unit(text)
    phrases = list(headings.meanings(rest))
    masses = {phrase.meaning for phrase in phrases if phrase.kind == "mass"}
    exact_masses = masses - {TON}
    is_scaled = any(phrase.kind == "scale" for phrase in phrases)
    if len(exact_masses) > 1 or is_scaled or _NOT_CO2E.search(rest):
        raise _not_understood(text)
    if not masses and not names_a_gas(text):
        return None
    tonnes = units.ratio(exact_masses.pop(), METRIC_TON) if exact_masses else 1.0
    if _CARBON.search(words(text)):
        return tonnes * units.CO2_PER_CARBON
    return tonnes


def _unit(text: str) -> _Unit:
    return _Unit(_emissions(text), _waste(text))


def _unit_in_caption(caption: str) -> _Unit:
    """A caption gives a unit only if it names a gas, or says that something is per a mass."""
    text = captions.without_quantities(caption)
    if names_a_gas(text) or any(per.mass for per in _denominators(text)):
        return _unit(text)
    return _Unit()


def scale(cell: str, heading: str, around: Sequence[str]) -> float:
    """What turns a factor into MTCO2E per short ton. The nearest text to state each half of the unit decides it."""
    is_mass = headings.parse(cell).role == "amount"  # a unit column that says only "tonne" gives the waste's
    in_cell = _unit(f"per {cell}" if is_mass else cell)
    in_heading = _unit(heading)
    if cell and in_cell == _Unit():
        raise _not_understood(cell)
    emissions = in_cell.emissions or in_heading.emissions
    waste = in_cell.waste or in_heading.waste
    if not (emissions and waste):
        for caption in around:
            in_caption = _unit_in_caption(caption)
            emissions = emissions or in_caption.emissions
            waste = waste or in_caption.waste
    return (emissions or 1.0) / (waste or 1.0)
