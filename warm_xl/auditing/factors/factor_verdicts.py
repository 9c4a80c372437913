"""Decides, for each claim, which factor it is or should have been."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

from warm_xl.auditing.factors import reference_factors
from warm_xl.auditing.factors.factor_candidates import Claim
from warm_xl.auditing.factors.factor_columns import Basis, Entry, Line, matched
from warm_xl.auditing.factors.mistake_causes import UNEXPLAINED, Cause, causes
from warm_xl.auditing.factors.reference_factors import Source

# "own" is the user's or another publication's. "unknown" is no factor of ours, and nothing says that it should be.
Status: TypeAlias = Literal["right", "wrong", "own", "unknown"]

ENOUGH_BITS = 12.0  # two ordinary factors, or one of four figures
FEW, _SHORT = 3, 20
MOST = 0.6
_LAST_DIGIT = 0.03  # of the factor: the most that a last digit may be out by
_NEARLY_NOTHING = 0.05  # MTCO2E per ton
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
        exact = reference_factors.value(self.source, self.claim.said.part) if self.source else None
        if exact is None:
            return None
        value = exact * self.scale
        return -value if self.claim.said.part == "storage" and value * self.claim.value < 0 else value


def undiagnosed(claim: Claim, entry: Entry, basis: Basis, source: Source | None = None) -> Verdict:
    """A claim beside a factor that it stands for, even one that its edition lacks."""
    sources, names = list(basis.sources(entry)), reference_factors.names_in(basis.edition, entry.materials)
    if not names:
        return Verdict(claim, "unknown", basis)
    source = source or (sources[0] if sources else Source(basis.edition, names[0], basis.pathways[0], basis.options))
    scale = basis.scale(entry, claim.said, source.material)
    return Verdict(claim, "wrong", basis, source, scale, (UNEXPLAINED,), sure=len(sources) == 1)


def _readings(line: Line, entry: Entry, basis: Basis) -> list[Verdict]:
    """A claim beside each factor that it may stand for."""
    return [undiagnosed(line.first[entry], entry, basis, source) for source in basis.sources(entry) or [None]]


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
        knows_pathway = bool(line.said.pathways) or line.possible > 2 * ENOUGH_BITS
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
    if len(odd) <= FEW or len(odd) < 0.75 * len(line.sample):
        return False
    kinds: Counter[str] = Counter()
    for entry in odd[: 2 * FEW]:
        readings = _readings(line, entry, basis)
        found = [cause for each in readings for cause in _causes(line, entry, each, len(line.first) <= _SHORT)]
        # In a short list of factors, each may be wrong in its own way.
        kinds.update({"any" if len(line.first) <= _SHORT else cause.kind for cause in found if not cause.weak})
    return max(kinds.values(), default=0) < MOST * len(odd[: 2 * FEW])


def _narrowed(line: Line, basis: Basis) -> Basis:
    """Of several pathways that a title names, the one that all of a line's right numbers are for, if there is one."""
    shown = [{source.pathway for source in matched(entry, line.said, basis)} for entry in line.sample]
    shared = set(basis.pathways).intersection(*filter(None, shown))
    return basis._replace(pathways=tuple(shared)) if len(shared) == 1 and sum(map(bool, shown)) > 1 else basis


def on_line(line: Line, basis: Basis, settled: bool) -> list[Verdict]:
    """The verdict on each different entry of a line."""
    basis = _narrowed(line, basis) if len(basis.pathways) > 1 else basis
    is_foreign = _is_foreign(line, basis)
    return _reconciled(
        [
            undiagnosed(claim, entry, basis)._replace(sure=False)
            if is_foreign and not any(matched(entry, line.said, basis))
            else _judged(line, entry, basis, settled and not is_foreign)
            for entry, claim in line.first.items()
        ]
    )
