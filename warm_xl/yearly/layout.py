"""Works out from its headings how a table of yearly tonnages is laid out: long, wide, or with the years across."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from warm_xl.core.plumbing.names import Names, fold
from warm_xl.errors import WarmError
from warm_xl.inputs import headings
from warm_xl.inputs.mapping import NOT_COUNTED, is_not_counted
from warm_xl.inputs.user_table import Wanted

LANDFILLING = "landfilling"
SEVERAL = "options"

_YEAR_HEADING = re.compile(
    r"((calendar|fiscal|financial|reporting|disposal|inventory)?(years?|yr)(of)?(disposal|disposed|burial|buried|landfilled)?"
    r"|[fc]y)"
)
_YEAR_FIRST = re.compile(r"(?:[FC]Y ?)?(\d{4}|\d\d)(?!\d)(.*)", re.IGNORECASE)
_SITE_HEADING = re.compile(r"(site|facility|location)(name|id)?|landfill(name|id|site)")
_VAGUE_MATERIAL = ("component", "waste", "type", "category")  # taken only if nothing plainer is there
_NO_WASTE = re.compile(f"total|^(sum|date|month|quarter|{fold(NOT_COUNTED)})$")  # numbers that may go unused
_ABOUT_AN_OPTION = re.compile(r"(?:gas.(?=collect))?(.*?)(?:[ _](?:rate|schedule|system|efficiency|factor))?\W*")
_BREAK = re.compile(r"[\s_]+|(?=[(\[])")


class Amounts(NamedTuple):
    """A column of amounts. Its heading may give the material or the year, and `unit` is what is left of it."""

    column: int
    unit: str
    material: str | None = None
    year: str | None = None


def _says_only_a_unit(words: str) -> bool:
    heading = headings.parse(words)
    return not (heading.rest or heading.side or heading.option) and heading.pathway in ("", LANDFILLING)


def _is_a_pathways(heading: str) -> bool:
    """Whether a heading is that of waste generated, or of waste that went elsewhere than a landfill."""
    return "generat" in heading.lower() or headings.parse(heading).pathway not in ("", LANDFILLING)


def _option_in(heading: str, options: Names) -> str | None:
    """The option that a heading such as "k (1/yr)" or "oxidation rate" is for. A column of several is `SEVERAL`."""
    if not options.names or (found := headings.parse(heading)).mass:
        return None
    if found.role == "options":
        return SEVERAL
    bare = re.sub(r"\(.*\)|\[.*\]", "", heading[:200])
    named = _ABOUT_AN_OPTION.fullmatch(bare.lower())
    return options.find(heading) or options.find(bare) or options.find(named[1] if named else "")


class Layout:
    """The part that each column plays. Columns are given by position.

    `is_material` says whether a heading names a material, and `options` are those that may be columns.
    """

    def __init__(self, names: Sequence[str], is_material: Callable[[str], object], options: Names) -> None:
        self.names, self._is_material = names, is_material
        self._roles = [headings.parse(name).role if name else "" for name in names]
        self.years = [index for index, name in enumerate(names) if _YEAR_HEADING.fullmatch(fold(name))]
        self.years = self.years or [index for index, name in enumerate(names) if fold(name) == "date"]
        self.sites = [index for index, name in enumerate(names) if _SITE_HEADING.fullmatch(fold(name))]
        self.options = {index: key for index, name in enumerate(names) if (key := _option_in(name, options))}
        plain = sorted(self.having("material"), key=lambda index: headings.parse(names[index]).rank)
        wide = self._wide() if self.years and not plain else []
        vague = [index for index, name in enumerate(names) if fold(name) in _VAGUE_MATERIAL and not wide]
        self.materials = (plain or vague)[:1]
        spread = wide if self.years else self._across()
        self.is_long = not spread
        self.amounts = spread or (self._long() if self.years else [])

    def having(self, role: str) -> list[int]:
        """The columns whose heading has a role, apart from those of the year, the site and the options."""
        taken = {*self.years, *self.sites, *self.options}
        return [index for index, found in enumerate(self._roles) if found == role and index not in taken]

    @property
    def unused(self) -> list[int]:
        """The columns that play no part."""
        used = {*self.years, *self.sites, *self.options, *self.materials, *(one.column for one in self.amounts)}
        return [
            index for index, role in enumerate(self._roles) if index not in used and role not in ("unit", "pathway")
        ]

    @property
    def unknown(self) -> list[int]:
        """Those of them that are neither a total, another pathway's amount, nor a part of the year."""
        names = {index: self.names[index] for index in self.unused}
        return [i for i, name in names.items() if not (_NO_WASTE.search(fold(name)) or _is_a_pathways(name))]

    @property
    def totals(self) -> list[int]:
        """Those of them that are headed as totals of the columns of amounts."""
        names = {} if self.is_long else {index: self.names[index] for index in self.unused}
        return [index for index, name in names.items() if "total" in fold(name) and not _is_a_pathways(name)]

    def check(self, origin: str, written: Sequence[str]) -> None:
        """Refuse a table in which two columns could each be the one that is meant. `written` is before any mapping."""
        roles = {"the year": self.years, "the site": self.sites, "the unit": self.having("unit")}
        for one in self.amounts:  # a mapping may give several streams one material
            is_mapped = written[one.column] != self.names[one.column] and not self.is_long
            what = written[one.column] if is_mapped else one.material or one.year or "the amount"
            roles.setdefault(what.strip().casefold(), []).append(one.column)
        for role, columns in roles.items():
            if len(columns) > 1:
                first, second = (written[index] for index in columns[:2])
                raise WarmError(
                    f'{origin} has two columns that could each hold {role}: "{first}" and "{second}". '
                    "Remove one, or give it another name in a mapping file."
                )

    def _long(self) -> list[Amounts]:
        """The amount landfilled, or else the amount with no pathway."""
        ways = {index: headings.parse(self.names[index]).pathway for index in self.having("amount")}
        wanted = LANDFILLING if LANDFILLING in ways.values() else ""
        return [Amounts(index, self.names[index]) for index, way in ways.items() if way == wanted]

    def _wide(self) -> list[Amounts]:
        counted = {index: name for index, name in enumerate(self.names) if not is_not_counted(name)}
        found = (self._material_column(index, name) for index, name in counted.items())
        return list(filter(None, found))

    def _material_column(self, index: int, name: str) -> Amounts | None:
        """A heading such as "Food waste (tonnes)" or "tons of grass", taken apart."""
        if self._is_material(name):
            return Amounts(index, "", name)
        cuts = [found.start() for found in _BREAK.finditer(name[:200])]
        parts = [(name[:cut], name[cut:]) for cut in reversed(cuts)] + [(name[cut:], name[:cut]) for cut in cuts]
        found = (Amounts(index, unit, material) for material, unit in parts if self._is_material(material))
        return next((one for one in found if _says_only_a_unit(one.unit)), None)

    def _across(self) -> list[Amounts]:
        found = {index: _YEAR_FIRST.fullmatch(name) for index, name in enumerate(self.names) if self.materials}
        return [
            Amounts(i, match[2], None, match[1]) for i, match in found.items() if match and _says_only_a_unit(match[2])
        ]


def wanted(layout_of: Callable[[list[str]], Layout]) -> Wanted:
    """A table of yearly tonnages."""
    expected = "year, material and an amount such as tonnes; or year and a column for each material"
    return Wanted(expected, lambda cells: bool(layout_of(cells).amounts), headings.with_units)
