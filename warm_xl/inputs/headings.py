"""What a column's heading says: "Baseline tons landfilled", "Weight (kg)", "alternative_gas"."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from warm_xl.core import units
from warm_xl.core.editions import PATHWAYS
from warm_xl.core.plumbing import data
from warm_xl.core.plumbing.names import fold
from warm_xl.core.plumbing.options import KEYS

SIDES = ("baseline", "alternative")
TON = "ton"  # a short ton, unless something else in the table says that tons are metric
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+|[^\W\d_]+|%|\$")
_YEAR = re.compile(r"(19|20)\d\d")
_LONGEST_PHRASE = 3


class Heading(NamedTuple):
    """A heading taken apart. `rest` has the words that were not understood."""

    kinds: frozenset[str]  # of material, pathway, amount, scenario, unit and options
    side: str
    pathway: str
    option: str
    mass: str
    scale: float
    rest: tuple[str, ...]
    rank: int  # lower for the plainer way to say it

    @property
    def role(self) -> str:
        """What the column holds: material, pathway, amount, unit, scenario, option or options; or else a label."""
        if self.rest:
            return "label"
        if self.option:
            return "label" if self.mass or self.kinds - {"scenario"} else "option"
        for kind in ("options", "unit"):
            if kind in self.kinds:
                return kind
        if self.mass or "amount" in self.kinds or (self.pathway and "material" not in self.kinds):
            return "amount"
        if "material" in self.kinds:
            return "label" if self.side or self.pathway else "material"
        if self.side or "pathway" in self.kinds:
            return "pathway"
        return "scenario" if self.kinds else "label"


@cache
def _vocabulary() -> dict[str, tuple[str, str, int]]:
    return {fold(row["words"]): (row["kind"], row["meaning"], rank) for rank, row in enumerate(data.rows("headings"))}


def _meaning(phrase: str) -> tuple[str, str, int] | None:
    if known := _vocabulary().get(phrase):
        return known
    for kind, names in {"option": KEYS, "way": PATHWAYS, "mass": units.MASSES}.items():
        if name := names.find(phrase):
            return kind, name, 0
    return ("filler", "", 0) if _YEAR.fullmatch(phrase) else None


def meanings(heading: str) -> Iterator[tuple[str, str, int]]:
    """The kind, meaning and rank of each phrase in some text. A word that is not known is of the kind `rest`."""
    if whole := _meaning(fold(heading)) if "%" not in heading and "$" not in heading else None:
        yield whole[0].removesuffix(" alone"), *whole[1:]  # beside other words, such a word says nothing
        return
    words = [word.casefold() for word in _WORD.findall(heading)]
    while words:
        phrases = ((size, _meaning("".join(words[:size]))) for size in range(_LONGEST_PHRASE, 0, -1))
        size, found = next((pair for pair in phrases if pair[1] and words[: pair[0]][-1].isalnum()), (1, None))
        yield found if found and words[0].isalnum() else ("rest", words[0], 0)
        words = words[size:] if words[0].isalnum() else words[1:]


@lru_cache(maxsize=4096)
def parse(heading: str) -> Heading:
    """Take a heading apart.

    >>> found = parse("Baseline tonnes landfilled")
    >>> found.role, found.side, found.pathway, found.mass
    ('amount', 'baseline', 'landfilling', 'metric_ton')
    """
    found: dict[str, list[str]] = {}
    rank = 0
    for kind, meaning, place in meanings(heading[:200]):
        rank += place if kind in ("material", "pathway") else 0
        if meaning not in found.setdefault(kind, []):
            found[kind].append(meaning)
    if len(found.get("mass", ())) > 1 and TON in found["mass"]:
        found["mass"].remove(TON)
    single = {kind: found.get(kind, [""]) for kind in ("side", "way", "option", "mass", "scale")}
    clashes = [meaning for several in single.values() for meaning in several[1:]]
    side, pathway, option, mass, scale = (several[0] for several in single.values())
    kinds = frozenset(found) & {"material", "pathway", "amount", "scenario", "unit", "options"}
    return Heading(kinds, side, pathway, option, mass, float(scale or 1), (*found.get("rest", ()), *clashes), rank)


def with_units(upper: list[str], lower: list[str]) -> list[str] | None:
    """One header of a row of headings and a row of their units, if that is what the lower row holds."""
    filled = [parse(cell) for cell in lower if cell]
    if filled and all(heading.mass and heading.role == "amount" and not heading.pathway for heading in filled):
        return [f"{top} {unit}".strip() for top, unit in zip(upper, lower, strict=True)]
    return None
