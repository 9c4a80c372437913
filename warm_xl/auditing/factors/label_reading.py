"""What one piece of text says about the numbers near it."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

from warm_xl.auditing.factors import label_provenance
from warm_xl.auditing.factors.label_provenance import Options
from warm_xl.auditing.factors.label_units import Gas, Measures, measures, respelled
from warm_xl.auditing.factors.material_names import named_in

# A "ratio" is called a factor, with no word on what of.
Role: TypeAlias = Literal["factor", "ratio", "amount", "emissions", "gwp", "other", ""]
# A factor is the net unless it is the carbon stored, the methane generated, or some other piece of the net.
Part: TypeAlias = Literal["net", "storage", "generated", "piece", ""]

_LONGEST = 600
_PATHWAYS = {
    "landfilling": r"\bland.?fill|\blf\b|\blfg|\bburied",
    "composting": r"\bcompost(?!able)|\bwindrow",
    "adc": r"\badc\b|daily cover",
    "recycling": r"\brecycl(?!able)",
    "combustion": r"\bcombust(?!ible)|\bincinerat|\bwte\b|waste.to.energy|\befw\b|\bburn(?:ed|t|ing)\b|mass burn",
    "digestion": r"\bdigest|\bad\b",
    "source_reduction": r"\bsource.reduc|\bprevent(?:ion|ed)|^reduced?$",
}
_STORAGE = r"(?:stor(?:age|ed)|sequest\w+|\bcsf\b|\bsink\b|humus|soil (?:carbon|restor\w+))"
_PARTS: dict[Part, str] = {
    "net": rf"\b(?:incl\w*\.?|with|after|net of|excl\w*\.?|ex\.?|without|w/o|no|before)\b.{{0,30}}{_STORAGE}",
    "storage": _STORAGE,
    "generated": r"(?:ch4|methane) (?:generat|yield|potential|produc)",
    "piece": r"^(?!.*\bnet\b(?! ch4| methane|.*from ch4)).*"
    r"(?:(?:\bch4|methane)(?! (?:recover|captur|collect|flar))|\bn2o|nitrous)|fugitive|initial carbon|carbon content|"
    r"(?<!incl )(?<!incl. )(?<!including )(?<!includes )(?<!with )(?<!customized )\b(?:transport|haul)|\butility|"
    r"\bprocess (?:energy|emis)|(?:energy|electricity|power) (?:credit|offset)|\bdifference|\bdelta\b|\bchange\b|"
    r"\bvs\b|versus|instead of|\bincrement|\bweighted|\bblended|\bupstream|\bembodied|\bproduction|\buncertain|±|"
    r"\bs\.?d\b|deviation|\b(?:low|high|min|max|lower|upper)\b(?!.(?:dens|grade))",
}
_PART_CUE = re.compile(
    r"stor|seque|csf|sink|humus|soil|ch4|methane|n2o|nitrous|initial|content|fugi|transp|haul|util|process|credit|offset|diff|delta|change|vs|"
    r"versus|instead|increm|weighted|blend|upstream|embod|produc|uncert|±|s\.?d|deviat|low|high|min|max|upper"
)
_AGAINST_LANDFILL = re.compile(
    r"(?:\bvs\.?|versus|instead of|rather than|compared (?:to|with)|relative to|\bover|diver\w+ from) land.?fill\w*|"
    r"land.?fill\w* (?:less|minus)\b"
)
_FACTOR = re.compile(
    r"\b(?:emissions?|ghg|co2e?|carbon|warm|hub|epa|storage|sequestration) (?:factor|coeff|intens)|\b(?:efs?|csf)\b"
)
_RATIO = re.compile(r"\b(?:factors?|coefficients?|multipliers?)\b")
_GWP = re.compile(r"\bgwp|warming potential")
_OTHER = re.compile(
    r"[$€£%]|\b(?:costs?|prices?|fees?|usd|revenues?|rebates?|percent\w*|pct|share|fraction|composition|\w*btu|[kmg]wh|"
    r"[mg]j|hours|jobs|wages|tax(?:es)?|miles?|km|distance|(?<!high.)(?<!low.)(?<!medium.)density|moisture|efficiency|"
    r"count|volume|yd3|cy|m3|ft3|cubic|gal\w*|decay|conversion|oxidation|content|ratio|contamination|capita|employees?|"
    r"thousands?|millions?|000s?|mmt\w*|kt\w*|gg|tg|(?:diversion|recycling|capture|recovery|participation) rate)\b|"
    r"^(?:year|month|date|id|no|#|ref|row|code|rank|index|k)\W*$"
)
_AMOUNT = re.compile(r"\b(?:tonnages?|quantit(?:y|ies)|qty|amounts?|weights?|mass(?!.?burn)|throughput|activity)\b")
_EMISSIONS = re.compile(r"\b(?:emissions?|ghgs?|co2e?|footprint|impact)\b")
_OXIDATION = re.compile(r"(?<!before )(?<!pre.)(?<!no )(?<!without )\b(?:oxidi[sz]|oxidation|ox\b)")
_OUR_NAMES = re.compile(r"\bWARM_(?!V\d)[A-Z_]*\b|\bwarm.xl\b")  # they cite no edition
_FOOTNOTE = re.compile(r"(?<=[a-z]{2}ed)[A-F]$")  # "LandfilledB": a raised letter, read as plain text


class Label(NamedTuple):
    """What a text states, or several texts together. Whatever they leave open is empty."""

    text: str = ""
    materials: tuple[str, ...] = ()
    loose: bool = False
    pathways: tuple[str, ...] = ()
    role: Role = ""
    part: Part = ""
    gas: Gas | None = None
    per: str = ""
    mass: str = ""
    dry: bool | None = None
    editions: tuple[str, ...] = ()
    options: Options = ()
    sign: int = 0
    oxidation: bool = False

    @property
    def says_something(self) -> bool:
        """Whether it is more than a name, a date or a remark."""
        return any(self[1:])


NOTHING = Label()


def _role(text: str, units: Measures) -> Role:
    if units.is_unknown:
        return "other"
    if units.gas and units.per:
        return "factor"
    if _GWP.search(text) and not _FACTOR.search(text):
        return "emissions" if units.gas and not re.search(r"/|\bper\b", text) else "gwp"
    other, is_rate = _OTHER.search(text), bool(re.search(r"/|\bper\b|[$€£]", text))
    if _FACTOR.search(text):
        is_another_rate = "$" in text or (units.per and units.mass) or (other and is_rate and not units.per)
        return "other" if is_another_rate else "factor"
    if other and (is_rate or not units.gas or re.search(r"thousand|million|000", text)):
        return "other"
    if units.gas or _EMISSIONS.search(text):
        return "factor" if units.per or _RATIO.search(text) else "emissions"
    if _RATIO.search(text) or (units.per and not units.mass):
        return "ratio"
    if units.per:
        return "other"
    return "amount" if units.mass or _AMOUNT.search(text) else ""


def _part(text: str) -> Part:
    parts = _PARTS.items() if _PART_CUE.search(text) else ()
    return next((part for part, pattern in parts if re.search(pattern, text)), "")


def plain(written: str) -> str:
    """A text in lower case, with single spaces and one spelling for each gas."""
    text = _FOOTNOTE.sub("", unicodedata.normalize("NFKC", written[:_LONGEST]).strip())
    text = _OUR_NAMES.sub(" ", text)
    return respelled(" ".join(text.lower().replace("_", " ").split()))


@lru_cache(maxsize=2**15)
def label(written: str) -> Label:
    """Everything that a text states.

    >>> found = label("Landfill EF, WARM v15 (kg CO2e/tonne)")
    >>> found.pathways, found.role, found.editions, str(found.gas), found.per
    (('landfilling',), 'factor', ('v15',), 'kg CO2e', 'metric_ton')
    """
    text, compared = _AGAINST_LANDFILL.subn(" ", plain(written))
    units, options = measures(text), label_provenance.options_in(text)
    pathways = tuple(name for name, pattern in _PATHWAYS.items() if re.search(pattern, text))
    if "combustion" in pathways and "landfilling" not in pathways:  # its energy recovery is not a landfill's
        options = tuple(option for option in options if option[0] != "gas")
    materials, loose = named_in(units.rest)
    return Label(
        text=written,
        materials=materials,
        loose=loose,
        pathways=pathways,
        role=_role(text, units),
        part=_part(text),
        gas=units.gas,
        per=units.per,
        mass=units.mass,
        dry=units.dry,
        editions=label_provenance.editions_in(text),
        options=(*options, label_provenance.AGAINST_LANDFILL) if compared else options,
        sign=-1 if compared else label_provenance.sign_in(text),
        oxidation="ox" in text and bool(_OXIDATION.search(text)) and not re.search(r"\bflare|combust|inciner", text),
    )
