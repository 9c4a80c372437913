"""The unit of a user's own factors, such as "kg CO2e per tonne", from a cell, a heading or a caption."""

import re
from collections.abc import Sequence

from warm_xl.core import units
from warm_xl.core.plumbing.names import shown
from warm_xl.errors import WarmError
from warm_xl.inputs import captions, headings

_CARBON = re.compile(
    r"\b(m*t|kg|lbs?|g)? ?(?:c ?eq?|carbon eq(?:uivalents?)?)\b|\b(m*t|kg) ?c\b|\bof carbon\b(?! diox)"
)
_CO2 = re.compile(r"co ?2 ?(?:equivalents?|eq?)?\b|carbon dioxide(?: equivalents?)?")
_PER = re.compile(r"(?:/|\bper\b) ?((?:metric |short |us |long |dry |wet )*[a-z0-9]+)")
_NOT_CO2E = re.compile(r"\b(ch4|n2o|m*btu|kwh|mj|gj|mmt|kt|gg|tg)\b")
_Halves = tuple[float | None, float | None]


def words(text: str) -> str:
    """Some text in lower case, with nothing but letters, digits and slashes."""
    return re.sub(r"[^a-z0-9/]+", " ", text.casefold().replace("₂", "2")).strip()


def names_a_gas(text: str) -> bool:
    """Whether some text speaks of CO2e or of carbon equivalent."""
    return bool(_CO2.search(words(text)) or _CARBON.search(words(text)))


def without_unit(text: str) -> str:
    """Some text without its gas and what that is per. The mass of the gas stays."""
    return _CO2.sub(" ", _CARBON.sub(r" \1 \2 ", _PER.sub(" ", words(text))))


def _not_understood(text: str) -> WarmError:
    return WarmError(f"The unit in {shown(text)} is not understood. Write it as MTCO2E/ton or kg CO2e per tonne.")


def _halves(text: str, is_prose: bool = False) -> _Halves:
    """What some text says the emissions are in, as MTCO2E; and the waste, as short tons. None where it is silent."""
    wastes = [headings.parse(per) for per in _PER.findall(words(text))]
    masses = [one.mass for one in wastes if one.mass and not one.rest and one.scale == 1]
    is_unit = not is_prose or names_a_gas(text) or any(one.mass for one in wastes)
    if not is_unit:
        return None, None
    found = list(headings.meanings(rest := without_unit(text)))
    emitted = {meaning for kind, meaning, _ in found if kind == "mass"}
    emitted = emitted - {headings.TON} or {"metric_ton" for _ in emitted}
    is_scaled = any(kind == "scale" for kind, _, _ in found)
    if len(emitted) > 1 or len(set(masses)) > 1 or (wastes and not masses) or is_scaled or _NOT_CO2E.search(rest):
        raise _not_understood(text)
    waste = units.ratio("short_ton" if masses[0] == headings.TON else masses[0], "short_ton") if masses else None
    if not emitted and not names_a_gas(text):
        return None, waste
    carbon = units.CO2_PER_CARBON if _CARBON.search(words(text)) else 1.0
    return units.ratio(next(iter(emitted), "metric_ton"), "metric_ton") * carbon, waste


def scale(cell: str, heading: str, around: Sequence[str]) -> float:
    """What turns a factor into MTCO2E per short ton. The nearest text to state each half of the unit decides it."""
    is_mass = headings.parse(cell).role == "amount"  # a unit column that says only "tonne" gives the waste's
    found = [_halves(f"per {cell}" if is_mass else cell), _halves(heading)]
    if cell and found[0] == (None, None):
        raise _not_understood(cell)
    is_settled = all(any(half) for half in zip(*found, strict=True))
    found += [_halves(captions.without_quantities(caption), is_prose=True) for caption in around if not is_settled]
    emissions, waste = (next(filter(None, half), 1.0) for half in zip(*found, strict=True))
    return emissions / waste
