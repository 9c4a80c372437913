"""Leaves one finding for each root cause, and puts the gravest first."""

from collections.abc import Iterable
from itertools import chain

from warm_xl.auditing import rule_list
from warm_xl.auditing.finding import Finding
from warm_xl.auditing.rule_list import SEVERITIES
from warm_xl.spreadsheet.addresses import Location

# What a mistake in a formula may do to its factor. The mistake is the root cause, and so names the finding.
_SYMPTOMS = {rule_list.INCONSISTENT_FORMULA.name: (rule_list.SLIPPED_ROW.name, rule_list.WRONG_PATHWAY.name)}


def ranked(findings: Iterable[Finding]) -> list[Finding]:
    """By severity, then by how sure the rule is, with up to double the weight for how far the fix moves a total."""
    return sorted(findings, key=_rank)


def _rank(finding: Finding) -> tuple[int, float]:
    stake = max((effect.share for effect in finding.effects), default=0)
    return SEVERITIES.index(finding.severity), -finding.confidence * (1 + stake)


def root_causes(findings: Iterable[Finding]) -> list[Finding]:
    """The findings, ranked. One whose cells a graver finding of another rule accounts for becomes its evidence."""
    kept: list[Finding] = []
    by_cells: dict[tuple[str, frozenset[str]], Finding] = {}
    by_fix: dict[Location, Finding] = {}
    for finding in ranked(findings):
        if finding.doubts_content and finding.cells:
            key = finding.sheet, frozenset(finding.cells)
            cause = by_cells.get(key) or _rewriter(finding, by_fix)
            if cause and cause.rule != finding.rule:
                _fold(finding, cause)
                continue
            by_cells.setdefault(key, finding)
            for place in finding.corrections:
                by_fix.setdefault((finding.sheet, place), finding)
        kept.append(finding)
    return kept


def _rewriter(finding: Finding, by_fix: dict[Location, Finding]) -> Finding | None:
    """The finding whose fix rewrites every cell of this one."""
    places = chain.from_iterable(area.places() for area in finding.areas)
    cause = by_fix.get((finding.sheet, next(places)))
    if cause and all(place in cause.corrections for place in places):
        return cause
    return None


def _fold(finding: Finding, cause: Finding) -> None:
    """Make a finding part of a graver one."""
    if cause.rule in _SYMPTOMS.get(finding.rule, ()) and cause.cells == finding.cells:
        cause.rule = finding.rule
        added = [finding.message, *finding.evidence]
    else:
        added = [f"Also {finding.rule}: {finding.message} {finding.fix}".rstrip()]
    cause.evidence = cause.evidence + added
    if finding.corrections and not cause.corrections:
        cause.fix = finding.fix
        cause.corrections = finding.corrections
