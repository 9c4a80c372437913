"""Finds the material that a label names, in any edition's words or in everyday ones."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from warm_xl.core.editions import EDITIONS
from warm_xl.core.plumbing import data
from warm_xl.core.plumbing.names import fold

_WORD = re.compile(r"[^\W_]+")
_ASIDE = re.compile(r"\([^)]*\)|\[[^\]]*\]")
_LONGEST_NAME = 7
# Words that may stand beside a material's name without making it another material.
_NEUTRAL = re.compile(
    r"\d+|[a-z]|waste|scraps?|materials?|stream|all|mixed|only|total|net|ghg|emissions?|factors?|efs?|value|rate|"
    r"the|of|to|for|from|in|at|by|with|and|if|when|sent|via|per|wet|dry|warm|epa|v\d+|baseline|alternative|annual|"
    r"landfill\w*|lf|compost(?:ed|ing)?|recycl(?:e|ed|ing)|combust\w+|incinerat\w+|anaerobic\w*|digest\w+|source|"
    r"reduc\w+|national|average|avg|flar\w+|no|gas|lfg|recovery|energy|carbon|storage|stored|avoided|benefit|"
    r"as|adc|windrows?|asp|wte|disposal|disposed|bottles|containers|jars|boxes"
)


class Named(NamedTuple):
    """The standard names that a label may stand for. It is `loose` if it may also mean something else."""

    materials: tuple[str, ...] = ()
    loose: bool = False


@cache
def _names() -> dict[str, Named]:
    """Every name and alias, folded."""
    standard = [name for edition in EDITIONS.values() for name in edition.materials.names]
    aliases = [row["alias"] for row in data.rows("aliases") if row["kind"] == "material"]
    names = {fold(name): Named(_everywhere([name])) for name in (*aliases, *standard)}
    for row in data.rows("everyday"):
        materials = row["materials"].split(";")
        names[fold(row["name"])] = Named(_everywhere(materials), len(materials) > 1)
    return {key: named for key, named in names.items() if named.materials}


def _everywhere(names: list[str]) -> tuple[str, ...]:
    found = (edition.materials.find(name) for name in names for edition in EDITIONS.values())
    return tuple(dict.fromkeys(filter(None, found)))


@cache
def _openings() -> set[str]:
    return {key[:length] for key in _names() for length in range(1, len(key) + 1)}


def _lookup(key: str) -> Named | None:
    names = _names()
    if key in names or len(key) < 4:
        return names.get(key)
    return names.get(key.removesuffix("s")) or names.get(f"{key}s")


def _longest(words: list[str], start: int) -> tuple[Named | None, int]:
    """The longest name that starts at a word, and where it stops."""
    key, best, stop = "", None, start + 1
    for index in range(start, min(len(words), start + _LONGEST_NAME)):
        key += words[index]
        if named := _lookup(key):
            best, stop = named, index + 1
        if key not in _openings():
            break
    return best, stop


@lru_cache(maxsize=2**15)
def named_in(text: str) -> Named:
    """The material in a label in lower case.

    >>> named_in("ef, food scraps to landfill").materials[0], named_in("glass fiber").loose
    ('Food Discards', True)
    """
    words = _WORD.findall(text.replace("&", " and "))
    asides = {word for aside in _ASIDE.findall(text) for word in _WORD.findall(aside)}
    found: list[Named] = []
    start, strange = 0, False
    while start < len(words):
        named, stop = _longest(words, start)
        if named and not (found and _NEUTRAL.fullmatch(words[start]) and stop == start + 1):
            found.append(named)
        elif words[start] not in asides and not _NEUTRAL.fullmatch(words[start]):
            strange = True
        start = stop
    materials = tuple(dict.fromkeys(material for named in found for material in named.materials))
    several = len({named.materials for named in found}) > 1
    return Named(materials, bool(found) and (strange or several or found[0].loose))
