"""The unit that a table's titles and footnotes give its amounts, told from the weights that they only mention."""

import re
from typing import NamedTuple

from warm_xl.core.plumbing.names import shown
from warm_xl.errors import WarmError
from warm_xl.inputs import headings
from warm_xl.inputs.headings import TON
from warm_xl.inputs.user_table import UserTable

_SCALE = r"(?:(?:thousand|million|billion)s? (?:of )?)?"
_MASS = r"(?:(?:metric|short|us|wet|dry|long) )*(?:ton(?:ne)?s?|kg|kilos?|kilograms?|lbs?|pounds?|grams?|mt|mg|t|g)\b"
_QUANTITY = re.compile(rf"(?<![\w'])(?!(?:19|20)\d\d |1?,?000s?\b)\d[\d.,]*[ -]?{_SCALE}(?:{_MASS})?", re.IGNORECASE)
_RATE = re.compile(rf"{_SCALE}{_MASS} ?(?:/|per) ?(?!y|annum|month|quarter)\w+|(?:/|\bper) ?{_MASS}", re.IGNORECASE)
_EMITTED = re.compile(rf"{_SCALE}{_MASS} (?:of )?(?:co2|co₂|carbon|ghg|methane|ch4)", re.IGNORECASE)
_FORMER = re.compile(rf"\bfrom {_MASS}", re.IGNORECASE)
_NO_WEIGHT = re.compile(r"\b(cubic|cu\.? ?yd|yd3|m3|gallons?|lit(er|re)s?|percent(age)?s?)\b|%", re.IGNORECASE)
_OTHER_SUBJECT = re.compile(r"\b(emissions?|results?|factors?|costs?|fees?|prices?)\b[^()]*\bin\b", re.IGNORECASE)
_CONVERSION = re.compile(r"\([^()]*=[^()]*\)|[^.;()]*=.*")
_SHORT_WORD = re.compile(r"(?<!\bin )(?<!\()(?<!: )\b(t|g|mt|mg)\b|\b(short|metric)\b(?![\s_-]*ton)", re.IGNORECASE)
_MULTIPLE = re.compile(
    r"(\bin |\(|\bx ?)['\N{RIGHT SINGLE QUOTATION MARK}]?(thousand|million|1?,?000)s?\b", re.IGNORECASE
)
_UNUSABLE = re.compile(r"\b(dry|long|imperial) ((short|metric) )?(ton|weight|mass|basis|kg|lb)", re.IGNORECASE)


class AmbiguousUnitError(WarmError):
    """Captions that name more than one unit, which a plain heading can overrule."""


class Stated(NamedTuple):
    """A unit of mass and a multiple of it. The unit is blank where none is named."""

    mass: str = ""
    scale: float = 1.0


def without_quantities(caption: str) -> str:
    """A caption without its amounts and conversions, such as "5 million tons" or "1 ton = 0.907 t"."""
    return _QUANTITY.sub(" x ", _CONVERSION.sub(" ", caption[:2000]))


def _statement(caption: str) -> str:
    """What is left of a caption once all that cannot be about the table's own unit is gone."""
    sentences = re.split(r"[;.] ", without_quantities(caption))
    kept = ". ".join(sentence for sentence in sentences if not _OTHER_SUBJECT.search(sentence))
    return _SHORT_WORD.sub("x", _RATE.sub("x", _EMITTED.sub("x", _FORMER.sub("x", kept))))


def suggest_no_weight(table: UserTable) -> bool:
    """Whether a table's captions speak of volumes or percentages, other than in a rate or a quantity."""
    return any(_NO_WEIGHT.search(re.sub(r"(\bper|/|\d) ?(cubic|%|percent)", "x", one)) for one in table.captions)


def stated(table: UserTable) -> Stated:
    """The unit that a table's captions give. Ones that disagree, or that give a dry weight, are refused."""
    masses: dict[str, str] = {}
    scales: dict[float, str] = {}
    for caption in table.captions:
        if _UNUSABLE.search(words := _statement(caption)):
            raise WarmError(
                f"{table.origin} says {shown(caption)}, but amounts must be a wet weight, and not long tons."
            )
        found = list(headings.meanings(words.replace("1,000", "1000")))
        named = {meaning: caption for kind, meaning, _ in found if kind == "mass"}
        masses |= named
        if named or _MULTIPLE.search(words):
            scales |= {float(meaning): caption for kind, meaning, _ in found if kind == "scale"}
    masses = {mass: caption for mass, caption in masses.items() if mass != TON} or masses
    if len(masses) > 1 or len(scales) > 1:
        said = " and ".join(map(shown, dict.fromkeys([*masses.values(), *scales.values()])))
        raise AmbiguousUnitError(
            f"{table.origin} names more than one unit, in {said}. Put the unit in the amounts' heading."
        )
    return Stated(next(iter(masses), ""), next(iter(scales), 1.0))
