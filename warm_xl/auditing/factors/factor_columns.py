"""Claims in their columns and tables, and the test of whether a number is a factor."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from math import log2, log10
from statistics import median_low
from typing import NamedTuple

from warm_xl.auditing.factors import reference_factors
from warm_xl.auditing.factors.conversion_ratios import SLACK
from warm_xl.auditing.factors.factor_candidates import Claim
from warm_xl.auditing.factors.label_provenance import AGAINST_LANDFILL, Options
from warm_xl.auditing.factors.label_reading import Label
from warm_xl.auditing.factors.label_units import SHORT_TON, Gas, short_tons
from warm_xl.auditing.factors.reference_factors import Source

_USUAL_DIGIT = 0.01
_MOST_BITS = 20.0
_SAMPLE = 12


class Entry(NamedTuple):
    """A claim without its place, so that a factor repeated down a ledger is weighed once."""

    value: float
    digit: float  # the place value to which it was rounded
    materials: tuple[str, ...]
    converted: float

    @property
    def bits(self) -> float:
        """How unlikely it is to match by chance."""
        return min(_MOST_BITS, log2(abs(self.value) / self.digit) + 2) if self.value else 0.0


class Basis(NamedTuple):
    """One reading of a line of factors. `slip` is a mistake that all of them share."""

    edition: str
    gas: Gas = Gas()
    per: str = SHORT_TON
    sign: int = 1
    slip: float = 1.0
    pathways: tuple[str, ...] = ()
    options: Options = ()

    def scale(self, entry: Entry, said: Label, material: str) -> float:
        """What a factor in MTCO2E per wet short ton is multiplied by to give the number written."""
        dry = (reference_factors.dry_share(material) or 1.0) if said.dry else 1.0
        return self.sign * self.slip * self.gas.scale * short_tons(self.per) / entry.converted / dry

    def sources(self, entry: Entry) -> tuple[Source, ...]:
        """The factors that an entry may be."""
        return reference_factors.sources(self.edition, entry.materials, self.pathways, self.options)


def agrees(entry: Entry, exact: float, scale: float, source: Source, said: Label) -> bool:
    """Whether a number is a factor, as rounded before or after a change of unit. Stored carbon has either sign."""
    room = entry.digit * 0.51 + (0 if abs(scale) == 1 else SLACK * abs(entry.value))
    if AGAINST_LANDFILL in source.options and entry.digit > _USUAL_DIGIT * abs(scale) / 20:
        room += _USUAL_DIGIT * abs(scale) / 2  # the difference of two rounded numbers
    values = (entry.value, -entry.value) if said.part == "storage" else (entry.value,)
    return any(
        abs(value - copy * scale) <= room
        for copy in reference_factors.as_copied(exact, source.edition)
        for value in values
    )


def matched(entry: Entry, said: Label, basis: Basis) -> Iterator[Source]:
    """The factors that an entry is, under a reading."""
    for source in basis.sources(entry):
        exact = reference_factors.value(source, said.part)
        if exact is not None and agrees(entry, exact, basis.scale(entry, said, source.material), source, said):
            yield source


class Line:
    """Claims in one column or row of which the sheet says the same, their materials apart."""

    def __init__(self, claims: list[Claim]) -> None:
        self.claims, self.meaning, self.said = claims, claims[0].meaning, claims[0].said
        digits = {value: claim.last_digit for value, claim in {claim.value: claim for claim in claims}.items()}
        # A 0.5 among 0.54 and 1.25 is 0.50.
        unit = (self.said.gas or Gas()).scale * short_tons(self.said.per or SHORT_TON) / claims[0].converted
        usual = _USUAL_DIGIT * 10 ** round(log10(unit) + 0.1)
        coarsest = max(usual, median_low(digits.values()) if len(digits) > 2 else 0)
        self.entries = [Entry(c.value, min(digits[c.value], coarsest), c.said.materials, c.converted) for c in claims]
        self.first: dict[Entry, Claim] = {}
        for entry, claim in zip(self.entries, claims, strict=True):
            self.first.setdefault(entry, claim)
        telling = sorted(self.first, key=lambda entry: (-entry.bits, entry))
        self.sample = list({entry.value: entry for entry in telling}.values())[:_SAMPLE]
        self.possible = sum(entry.bits for entry in self.sample)

    def neighbours(self, entry: Entry) -> tuple[str, ...]:
        """The materials before and after an entry."""
        index = self.entries.index(entry)
        beside = self.entries[max(0, index - 1) : index + 2]
        return tuple(name for other in beside for name in other.materials if name not in entry.materials)

    def bits(self, basis: Basis, give_up: int = _SAMPLE) -> float:
        """The digits that a reading explains, or 0 if it explains none of the first few."""
        total = 0.0
        for index, entry in enumerate(self.sample):
            if index >= give_up and not total:
                break
            total += entry.bits if any(matched(entry, self.said, basis)) else 0
        return total


def _kind(said: Label) -> object:
    return said.role, said.part or "net", said.gas, said.per, said.dry, said.editions, said.sign


def lines(claims: Iterable[Claim]) -> list[Line]:
    """Claims in their lines."""
    found: dict[object, list[Claim]] = defaultdict(list)
    for claim in claims:
        said, meaning = claim.said, claim.meaning
        where = claim.location[0], meaning.table, meaning.across, claim.line
        found[where, meaning.explicit, _kind(said), said.pathways, said.options].append(claim)
    return [Line(each) for each in found.values()]


def tables(every: Iterable[Line]) -> list[list[Line]]:
    """Lines that should share an edition, unit and sign, the most telling first. Two alike are a comparison."""
    found: dict[object, list[Line]] = defaultdict(list)
    seen: Counter[object] = Counter()
    for line in every:
        first = line.claims[0]
        table = first.location[0], line.meaning.table, _kind(line.said)
        seen[twin := (table, line.said.pathways, line.said.options, first.span and first.line)] += 1
        found[table, seen[twin]].append(line)
    return sorted(found.values(), key=lambda table: -sum(line.possible for line in table))
