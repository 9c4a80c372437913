"""Leaves one finding for each root cause, and puts the gravest first."""

from collections import defaultdict
from collections.abc import Iterable

from warm_xl.auditing.finding import SEVERITIES, Finding


def ranked(findings: Iterable[Finding]) -> list[Finding]:
    """By severity, then by how sure the rule is, with up to double the weight for how far the fix moves a total."""

    def rank(finding: Finding) -> tuple[int, float]:
        stake = max((effect.share for effect in finding.effects), default=0)
        return SEVERITIES.index(finding.severity), -finding.confidence * (1 + stake)

    return sorted(findings, key=rank)


def root_causes(findings: Iterable[Finding]) -> list[Finding]:
    """The findings, ranked, less the repeats."""
    kept: dict[tuple[str, str, tuple[str, ...], str], list[Finding]] = defaultdict(list)
    for finding in ranked(findings):
        kept[finding.rule, finding.sheet, tuple(finding.cells), finding.message].append(finding)
    return [same[0] for same in kept.values()]
