"""The mistakes that would turn the right factor into the number that was written."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from warm_xl.auditing import rule_list
from warm_xl.auditing.factors import reference_factors
from warm_xl.auditing.factors.conversion_ratios import CARBON, TONS
from warm_xl.auditing.factors.factor_columns import Basis, Entry, Line, agrees
from warm_xl.auditing.factors.label_provenance import HUB
from warm_xl.auditing.factors.label_reading import Label
from warm_xl.auditing.factors.phrases import edition_name, options_text
from warm_xl.auditing.factors.reference_factors import Known, Source
from warm_xl.auditing.rule_list import Rule
from warm_xl.core.editions import EDITIONS
from warm_xl.core.plumbing import data


class Cause(NamedTuple):
    """A rule, and the words that finish "It is ...". A `weak` cause is one that chance often gives."""

    rule: Rule
    what: str
    weak: bool = False

    @property
    def kind(self) -> str:
        """What numbers with the same mistake have in common."""
        return self.rule.name if self.rule == rule_list.SLIPPED_ROW else self.what

    @property
    def is_unit(self) -> bool:
        """Whether the number is right, but in another unit than its label's."""
        return (
            self.rule in (rule_list.CARBON_FOR_CO2, rule_list.METRIC_FOR_SHORT_TONS, rule_list.WET_FOR_DRY)
            and not self.weak
        )


class _Guess(NamedTuple):
    cause: Cause
    exact: float
    times: float = 1.0
    source: Source | None = None


def _decimal(power: float) -> Cause:
    how = f"{max(power, 1 / power):,.0f} times too {'large' if power > 1 else 'small'}"
    return Cause(rule_list.DECIMAL_PLACE, f"{how}: the decimal point is in the wrong place")


UNEXPLAINED = Cause(rule_list.UNKNOWN_FACTOR, "neither another edition's figure nor a slip of unit or row", True)
_SIGN = {-1.0: Cause(rule_list.WRONG_SIGN, "the right size with the wrong sign")}
_DECIMALS = {power: _decimal(power) for power in (10, 0.1, 100, 0.01, 1000, 0.001)}
_CARBON = {
    1 / CARBON: Cause(rule_list.CARBON_FOR_CO2, "3.667 times too small: carbon where CO2 is meant"),
    CARBON: Cause(rule_list.CARBON_FOR_CO2, "3.667 times too large: CO2 where carbon is meant, or converted twice"),
}
_TONS = {
    TONS: Cause(rule_list.METRIC_FOR_SHORT_TONS, "1.102 times too large: per metric ton where a short ton is meant"),
    1 / TONS: Cause(
        rule_list.METRIC_FOR_SHORT_TONS, "1.102 times too small: per short ton where a metric ton is meant"
    ),
}
_UPSIDE_DOWN = {
    CARBON**2: Cause(rule_list.CARBON_FOR_CO2, "13.44 times too large: multiplied by 44/12 instead of divided"),
    CARBON**-2: Cause(rule_list.CARBON_FOR_CO2, "13.44 times too small: divided by 44/12 instead of multiplied"),
    **dict.fromkeys((TONS**2, TONS**-2), Cause(rule_list.METRIC_FOR_SHORT_TONS, "converted the wrong way, by 1.102")),
}
_THREE_FIGURES = 8.7  # bits


def gross_slip(ratio: float, room: float) -> Cause | None:
    """A lost sign or decimal place, from a number's ratio to a factor that it need only resemble."""
    found = (cause for times, cause in (_SIGN | _DECIMALS).items() if abs(ratio / times - 1) < room)
    return next((cause._replace(what=f"about {cause.what}", weak=True) for cause in found), None)


def _scaled(right: float, mistakes: dict[float, Cause]) -> Iterator[_Guess]:
    return (_Guess(cause, right, times) for times, cause in mistakes.items())


def _moisture(right: float, source: Source, said: Label) -> Iterator[_Guess]:
    if not (dry := reference_factors.dry_share(source.material)):
        return
    if said.dry:
        cause = Cause(rule_list.WET_FOR_DRY, "per wet ton where a dry ton is meant")
        yield from (_Guess(cause, right, dry / tons) for tons in (1, TONS))
        return
    cause = Cause(rule_list.WET_FOR_DRY, "per dry ton where a wet ton is meant")
    yield from (_Guess(cause, right, tons / dry) for tons in (1, TONS))
    yield _Guess(Cause(rule_list.WET_FOR_DRY, "cut to dry weight, though the factor is per wet ton"), right, dry)


def _twice(factor: Known, source: Source) -> Iterator[_Guess]:
    if factor.storage:
        cause = Cause(rule_list.STORAGE_TWICE, "the net factor with stored carbon taken off a second time")
        nets, stored = (reference_factors.as_copied(value, source.edition) for value in (factor.net, factor.storage))
        yield from (_Guess(cause, sum(pair)) for pair in zip(nets, stored, strict=True))
    if source.pathway == "landfilling" and (factor.methane or source.edition in HUB):
        cause = Cause(rule_list.OXIDATION_TWICE, "the factor with oxidation applied a second time")
        share = data.parameter("oxidation")
        yield from (_Guess(cause, factor.net - share * gas) for gas in (factor.methane, factor.methane + factor.energy))
        yield _Guess(cause, factor.net, 1 - share)


def _from(source: Source, cause: Cause, said: Label) -> Iterator[_Guess]:
    if (exact := reference_factors.value(source, said.part)) is not None:
        yield _Guess(cause, exact, source=source)


def _other_editions(source: Source, said: Label) -> Iterator[_Guess]:
    for edition in reference_factors.BY_LIKELIHOOD:
        rule = rule_list.MIXED_BOUNDARIES if (edition in HUB) != (source.edition in HUB) else rule_list.MIXED_EDITIONS
        for material in reference_factors.names_in(edition, (source.material,)) if edition != source.edition else ():
            for options in dict.fromkeys((source.options, ())):
                other = Source(edition, material, source.pathway, options)
                yield from _from(other, Cause(rule, f"from {edition_name(edition)}"), said)


def _other_materials(source: Source, materials: Sequence[str], said: Label, weak: bool) -> Iterator[_Guess]:
    for material in materials:
        cause = Cause(rule_list.SLIPPED_ROW, f"the factor of {material}{', perhaps by chance' * weak}", weak)
        yield from _from(source._replace(material=material), cause, said)


def _other_options(source: Source, said: Label, keys: Sequence[str], weak: bool) -> Iterator[_Guess]:
    for options in reference_factors.variations(source.edition, source.pathway, ()):
        if len(options) == 1 and options[0][0] in keys:
            cause = Cause(rule_list.OTHER_OPTIONS, f"the factor with {options_text(options)}", weak)
            yield from _from(source.changed(**dict(options)), cause, said)


def _look_alikes(source: Source, said: Label, neighbours: tuple[str, ...]) -> Iterator[_Guess]:
    """The other factors that are most often taken for one."""
    yield from _other_materials(source, reference_factors.names_in(source.edition, neighbours), said, weak=False)
    yield from _other_editions(source, said)
    yield from _from(
        source._replace(options=()), Cause(rule_list.OTHER_OPTIONS, "the factor with the default options"), said
    )
    yield from _other_options(source, said, ("gas",), weak=False)


def _far_fetched(source: Source, said: Label) -> Iterator[_Guess]:
    edition = EDITIONS[source.edition]
    for pathway in edition.pathways:
        cause = Cause(rule_list.WRONG_PATHWAY, f"the factor for {pathway.replace('_', ' ')}")
        yield from _from(source._replace(pathway=pathway), cause, said)
    yield from _other_materials(source, edition.materials.names, said, weak=True)
    yield from _other_options(source, said, [key for key in edition.options if key != "gas"], weak=True)


def _guesses(entry: Entry, line: Line, source: Source) -> Iterator[_Guess]:
    """Mistakes other than the plainest, the likelier first."""
    said = line.said
    factor, right = reference_factors.known(source), reference_factors.value(source, said.part) or 0
    yield from _look_alikes(source, said, line.neighbours(entry))
    yield from _scaled(right, _TONS)
    for other in reference_factors.other_gwps(source):
        yield from _from(
            other, Cause(rule_list.MIXED_GWP, f"the factor at the GWPs of {reference_factors.gwp_set(other)}"), said
        )
    yield from _twice(factor, source) if factor and said.part in ("", "net") else ()
    yield from _moisture(right, source, said)
    yield from _scaled(right, _UPSIDE_DOWN) if entry.bits > _THREE_FIGURES else ()


def causes(entry: Entry, line: Line, basis: Basis, source: Source, widely: bool) -> list[Cause]:
    """Each mistake that gives an entry in place of a source's factor. Far-fetched ones are tried only `widely`."""
    scale = basis.scale(entry, line.said, source.material)

    def fitting(guesses: Iterator[_Guess]) -> list[Cause]:
        """Those that give the number, with those that need no earlier rounding first."""
        found = [g for g in guesses if agrees(entry, g.exact, scale * g.times, g.source or source, line.said)]
        found.sort(key=lambda guess: abs(entry.value - guess.exact * scale * guess.times) > entry.digit / 2)
        return list(dict.fromkeys(guess.cause for guess in found)) if entry.value else []

    plainest = _scaled(reference_factors.value(source, line.said.part) or 0, _SIGN | _CARBON | _DECIMALS)
    found = fitting(plainest) + fitting(_guesses(entry, line, source))
    return fitting(_far_fetched(source, line.said)) if widely and not found else found
