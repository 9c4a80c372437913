"""Decides, for each claim, which factor it is or should have been."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple, TypeAlias

from warm_xl.auditing.field import fitting, known
from warm_xl.auditing.field.claims import Claim
from warm_xl.auditing.field.diagnosis import UNEXPLAINED, Cause, causes, gross_slip
from warm_xl.auditing.field.fitting import Fit
from warm_xl.auditing.field.known import Source
from warm_xl.auditing.field.lines import Basis, Entry, Line, lines, matched, tables
from warm_xl.auditing.field.measures import SHORT_TON, VAGUE, Gas
from warm_xl.auditing.field.provenance import OTHER, OWN, WARM
from warm_xl.core.editions import EDITIONS

# "own" is the user's or another publication's. "unknown" is no factor of ours, and nothing says that it should be.
Status: TypeAlias = Literal["right", "wrong", "own", "unknown"]

_ENOUGH_BITS = 12.0  # two ordinary factors, or one of four figures
_FEW, _SHORT = 3, 20
_MOST = 0.6
_LAST_DIGIT = 0.03  # of the factor: the most that a last digit may be out by
_NEARLY_NOTHING, _LARGE, _LARGEST = 0.05, 0.5, 40  # MTCO2E per ton
_SAME_SIZE = 0.25
_SLIPS = ("wrong-sign", "decimal-place", "carbon-for-co2")
_JOINED = re.compile(r"[%&+/]|\band\b|\bblend|\bmix\b", re.IGNORECASE)


class Verdict(NamedTuple):
    """A claim, with the factor that it is or should be. It is `sure` if nothing about that factor is a guess."""

    claim: Claim
    status: Status
    basis: Basis
    source: Source | None = None
    scale: float = 1.0
    causes: tuple[Cause, ...] = ()
    sure: bool = False

    @property
    def right_value(self) -> float | None:
        """What the number should be, in its own unit and sign."""
        exact = known.value(self.source, self.claim.said.part) if self.source else None
        if exact is None:
            return None
        value = exact * self.scale
        return -value if self.claim.said.part == "storage" and value * self.claim.value < 0 else value


def _stated(basis: Basis, table: Sequence[Line], score: float) -> Basis:
    """A reading without the mistakes that it had to assume.

    A table may turn every sign over without saying so, if it has enough of both signs to show that this was meant.
    """
    values = {entry.value for line in table for entry in line.sample if entry.value}
    has_both = (
        score > _MOST * sum(line.possible for line in table) and len(values) > _FEW and min(values) < 0 < max(values)
    )
    meant = table[0].said.sign < 0 or (has_both and not table[0].said.sign)
    return basis._replace(slip=1.0, sign=basis.sign if meant else 1)


def _undiagnosed(claim: Claim, entry: Entry, basis: Basis, source: Source | None = None) -> Verdict:
    """A claim beside a factor that it stands for, even one that its edition lacks."""
    sources, names = list(basis.sources(entry)), known.names_in(basis.edition, entry.materials)
    if not names:
        return Verdict(claim, "unknown", basis)
    source = source or (sources[0] if sources else Source(basis.edition, names[0], basis.pathways[0], basis.options))
    scale = basis.scale(entry, claim.said, source.material)
    return Verdict(claim, "wrong", basis, source, scale, (UNEXPLAINED,), sure=len(sources) == 1)


def _readings(line: Line, entry: Entry, basis: Basis) -> list[Verdict]:
    """A claim beside each factor that it may stand for."""
    return [_undiagnosed(line.first[entry], entry, basis, source) for source in basis.sources(entry) or [None]]


def _causes(line: Line, entry: Entry, verdict: Verdict, widely: bool = True) -> list[Cause]:
    return causes(entry, line, verdict.basis, verdict.source, widely) if verdict.source else []


def _may_be_a_blend(readings: Sequence[Verdict]) -> bool:
    """Whether a label names several materials, and its number lies between their factors."""
    claim, rights = readings[0].claim, [each.right_value for each in readings if each.right_value is not None]
    is_list = claim.said.loose and len(claim.said.pathways) == 1 and _JOINED.search(claim.said.text.partition(" | ")[0])
    return bool(is_list and rights) and min(rights) < claim.value < max(rights)


def _judged(line: Line, entry: Entry, basis: Basis, settled: bool) -> Verdict:
    claim = line.first[entry]
    if found := list(matched(entry, line.said, basis)):
        knows_pathway = bool(line.said.pathways) or line.possible > 2 * _ENOUGH_BITS
        sure = settled and knows_pathway and len(found) == 1 and not claim.said.loose
        return Verdict(claim, "right", basis, found[0], basis.scale(entry, line.said, found[0].material), sure=sure)
    readings = _readings(line, entry, basis)
    diagnosed = [(each, _causes(line, entry, each)) for each in readings]
    verdict, explained = max(diagnosed, key=lambda pair: any(not cause.weak for cause in pair[1]))
    right = verdict.right_value or 0
    is_close = abs(entry.value - right) <= min(1.5 * entry.digit, _LAST_DIGIT * abs(right))
    if right and is_close and all(cause.weak for cause in explained):
        return verdict._replace(status="right", sure=False)
    if _may_be_a_blend(readings) or (not entry.value and abs(right / verdict.scale) < _NEARLY_NOTHING):
        return verdict._replace(status="unknown")
    return verdict._replace(causes=tuple(explained)) if explained else verdict


def _reconciled(verdicts: list[Verdict]) -> list[Verdict]:
    """Where one mistake explains several numbers of a line, it is the first cause of each."""
    wrong = {(each.claim.value, each.causes) for each in verdicts}
    counts = Counter(kind for _, found in wrong for kind in {cause.kind for cause in found if not cause.weak})

    def rank(cause: Cause) -> tuple[bool, int]:
        return cause.weak, -counts[cause.kind]

    return [each._replace(causes=tuple(sorted(each.causes, key=rank))) for each in verdicts]


def _is_foreign(line: Line, basis: Basis) -> bool:
    """Whether a line is nearly all other numbers than the factors, with no one mistake to account for them."""
    odd = [entry for entry in line.sample if not any(matched(entry, line.said, basis))]
    if len(odd) <= _FEW or len(odd) < 0.75 * len(line.sample):
        return False
    kinds: Counter[str] = Counter()
    for entry in odd[: 2 * _FEW]:
        readings = _readings(line, entry, basis)
        found = [cause for each in readings for cause in _causes(line, entry, each, len(line.first) <= _SHORT)]
        # In a short list of factors, each may be wrong in its own way.
        kinds.update({"any" if len(line.first) <= _SHORT else cause.kind for cause in found if not cause.weak})
    return max(kinds.values(), default=0) < _MOST * len(odd[: 2 * _FEW])


def _narrowed(line: Line, basis: Basis) -> Basis:
    """Of several pathways that a title names, the one that all of a line's right numbers are for, if there is one."""
    shown = [{source.pathway for source in matched(entry, line.said, basis)} for entry in line.sample]
    shared = set(basis.pathways).intersection(*filter(None, shown))
    return basis._replace(pathways=tuple(shared)) if len(shared) == 1 and sum(map(bool, shown)) > 1 else basis


def _line(line: Line, basis: Basis, settled: bool) -> list[Verdict]:
    """The verdict on each different entry of a line."""
    basis = _narrowed(line, basis) if len(basis.pathways) > 1 else basis
    is_foreign = _is_foreign(line, basis)
    return _reconciled(
        [
            _undiagnosed(claim, entry, basis)._replace(sure=False)
            if is_foreign and not any(matched(entry, line.said, basis))
            else _judged(line, entry, basis, settled and not is_foreign)
            for entry, claim in line.first.items()
        ]
    )


def _share(verdicts: Sequence[Verdict], explained: bool = False) -> float:
    """The share of the different numbers that are right or, if `explained` is set, have a plain cause."""
    outcomes = {
        each.claim.value: each.status == "right" or (explained and bool(each.causes) and not each.causes[0].weak)
        for each in verdicts
        if each.claim.value and each.source
    }
    return sum(outcomes.values()) / max(1, len(outcomes))


def _is_fault(verdict: Verdict, trusted: bool, cited: bool) -> bool:
    """Whether a number that is not the factor is a mistake, rather than something that was never meant to be it.

    Its table is `trusted` if it mostly matches an edition, and `cited` if it names one that we hold.
    """
    cause, said = verdict.causes[0], verdict.claim.said
    if said.loose:  # a proxy is the author's choice
        return cause.rule in (*_SLIPS, "mixed-boundaries") and not cause.weak and (trusted or cited)
    if said.part not in ("", "net"):  # other publications give other pieces
        says_which = verdict.claim.meaning.explicit and said.dry is not None
        is_plain = cause.rule in _SLIPS or (cause.rule == "wet-for-dry" and says_which)
        return not cause.weak and (is_plain or (cause.rule == "slipped-row" and trusted and cited))
    if verdict.right_value is None:
        return cited or (trusted and not cause.weak)
    return cited or trusted


def _has_drifted(verdict: Verdict) -> bool:
    """Whether a number is near its factor without being it."""
    right = verdict.right_value
    return bool(right and verdict.causes and abs(verdict.claim.value / right - 1) < _SAME_SIZE)


def _is_another_release(verdicts: Sequence[Verdict]) -> bool:
    """Whether several numbers have drifted from their factors, for no reason that they share."""
    drifted = {each.claim.value: each.causes[0] for each in verdicts if _has_drifted(each)}
    return len(drifted) >= _FEW and sum(cause.weak for cause in drifted.values()) > 1


def _holds_factors(line: Line, verdicts: list[Verdict], vouched: bool, proven: bool) -> bool:
    """Whether a line is of factors: by its own header, by a title that is `vouched` for, or by its table's numbers."""
    titled = line.said.role == "factor" and vouched
    if line.meaning.explicit or (titled and proven and line.meaning.own_pathway and len(line.sample) < _FEW):
        return True
    return _share(verdicts, explained=True) >= 0.5 and (titled or proven)


def _table(table: Sequence[Line], fit: Fit) -> Iterator[Verdict]:
    """The verdicts on a table's factors, or none if it is from no edition that we hold."""
    editions = table[0].said.editions
    cited = bool(editions) and all(edition in EDITIONS for edition in editions)
    bases = [_stated(basis, table, fit.score) for basis in fit.bases]
    judged = [_line(*each, fit.settled or editions == (bases[0].edition,)) for each in zip(table, bases, strict=True)]
    every = [verdict for verdicts in judged for verdict in verdicts]
    trusted = fit.score > 0 and (_share(every) >= 0.5 or _share(every, explained=True) > _MOST)
    if not cited and _is_another_release(every):
        return
    proven = fit.score >= _ENOUGH_BITS and _share(every) >= 0.5
    for line, verdicts in zip(table, judged, strict=True):
        if not _holds_factors(line, verdicts, cited or trusted, proven):
            continue
        belongs = len(line.sample) <= _FEW or _share(verdicts, explained=True) >= 1 - _MOST
        # A citation does not make factors of a line that is unlike them, unless it is plainly about that line.
        named = bool(line.said.pathways) and (belongs or not line.meaning.cited_afar)
        named = named or _share(verdicts, explained=True) >= 0.5
        by_entry = {}
        for entry, verdict in zip(line.first, verdicts, strict=True):
            excused = verdict.status == "wrong" and not _is_fault(verdict, trusted and belongs, cited and named)
            by_chance = verdict.status == "right" and not (trusted or cited)
            by_entry[entry] = verdict._replace(status="unknown", sure=False) if excused or by_chance else verdict
        yield from (by_entry[entry]._replace(claim=c) for c, entry in zip(line.claims, line.entries, strict=True))


def _beside_warm(line: Line) -> Iterator[tuple[Verdict, float]]:
    """Each claim of a line beside WARM's factor, with its ratio to that factor, or 0."""
    said = line.said
    basis = Basis(WARM[0], said.gas or Gas(), VAGUE.get(said.per, said.per) or SHORT_TON, pathways=said.pathways)
    for claim, entry in zip(line.claims, line.entries, strict=True):
        verdict = _undiagnosed(claim, entry, basis) if said.pathways else Verdict(claim, "unknown", basis)
        yield verdict, claim.value / right if (right := verdict.right_value) else 0


def _unheld(table: Sequence[Line], status: Status) -> list[Verdict]:
    """Factors that cannot be looked up. Where most are close to WARM's, a lost sign or decimal place still shows."""
    found = [pair for line in table if line.said.role == "factor" for pair in _beside_warm(line)]
    ratios = {ratio for _, ratio in found if ratio}
    close = sum(abs(ratio - 1) < _SAME_SIZE for ratio in ratios)
    resembles = OWN not in table[0].said.editions and close >= max(_FEW, _MOST * len(ratios))
    judged = []
    for verdict, ratio in found if resembles or status == "own" else ():
        is_large = abs((verdict.right_value or 0) / verdict.scale) > _LARGE
        slip = gross_slip(ratio, _SAME_SIZE) if resembles and is_large else None
        plain = Verdict(verdict.claim, status, verdict.basis)
        judged.append(verdict._replace(causes=(slip,), sure=False) if slip else plain)
    return judged


def _could_be_factors(line: Line) -> bool:
    """Whether a line is called factors, or else has numbers of their size."""
    sizes = [abs(entry.value * entry.converted) for entry in line.sample]
    is_like = [size < _LARGEST and size % 1 > 0 for size in sizes]
    return line.said.role == "factor" or 2 * sum(is_like) >= len(sizes)


def verdicts(claims: Sequence[Claim], masses: set[str]) -> list[Verdict]:
    """What each claim turns out to be. Those that are no factors at all are left out."""
    found: list[Verdict] = []
    usual = ""
    for table in tables(filter(_could_be_factors, lines(claims))):
        editions = set(table[0].said.editions)
        if editions and editions <= {OWN, OTHER}:
            found += _unheld(table, "own")
            continue
        fit = fitting.fit(table, masses, usual)
        judged = list(_table(table, fit))
        is_held = any(verdict.status != "unknown" for verdict in judged)
        found += judged if is_held else _unheld(table, "unknown") or judged
        usual = usual or (fit.bases[0].edition if fit.settled and fit.score >= _ENOUGH_BITS else "")
    return found
