"""Gathers the cells that share one mistake into one finding."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from warm_xl.auditing.factors.phrases import addresses, first_few
from warm_xl.auditing.finding import Finding
from warm_xl.auditing.rule_list import Rule, Severity
from warm_xl.spreadsheet.addresses import Location, Place


class Mistake(NamedTuple):
    """What some cells of a sheet have in common."""

    rule: Rule
    severity: Severity
    message: str
    fix: str
    confidence: float = 0.9


class Fault(NamedTuple):
    """One cell with a mistake, and what it should hold if that is known."""

    mistake: Mistake
    location: Location
    evidence: str
    correction: float | str | None = None


def findings(faults: Iterable[Fault]) -> Iterator[Finding]:
    """One finding for each mistake on each sheet."""
    shared: dict[tuple[Mistake, str], list[Fault]] = defaultdict(list)
    for fault in faults:
        shared[fault.mistake, fault.location[0]].append(fault)
    for ((rule, severity, message, fix, confidence), sheet), found in shared.items():
        cells = addresses(fault.location[1] for fault in found)
        evidence = first_few(list(dict.fromkeys(fault.evidence for fault in found if fault.evidence)))
        corrections: dict[Place, float | str] = {f.location[1]: f.correction for f in found if f.correction is not None}
        if len(found) == 1 and evidence and severity != "info":  # a message is read by itself, as a summary
            message = f"{message} {evidence.pop()}"
        yield Finding(rule.name, severity, sheet, cells, message, evidence, fix, confidence, corrections)
