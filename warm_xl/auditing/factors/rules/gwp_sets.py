"""A GWP that is not from the set that the workbook names, or that its other GWPs are from."""

from collections import Counter
from collections.abc import Iterator

from warm_xl.auditing import rule_list
from warm_xl.auditing.factors.formula_terms import rewritten
from warm_xl.auditing.factors.grouped_faults import Fault, Mistake, findings
from warm_xl.auditing.factors.gwp_values import Potential, potentials
from warm_xl.auditing.factors.phrases import address, number
from warm_xl.auditing.factors.reference_factors import gwp_set
from warm_xl.auditing.factors.survey import Survey
from warm_xl.auditing.finding import Finding
from warm_xl.auditing.rule_list import Severity
from warm_xl.core.gwp import potential
from warm_xl.spreadsheet.model import Workbook

_FIX = "Take every GWP from one IPCC report."


def _fault(book: Workbook, odd: Potential, meant: str, severity: Severity, message: str) -> Fault:
    written = number(float(potential(odd.set, odd.gas)))
    evidence = f"{address(odd.location, odd.location[0])} has {written} for {odd.gas}, from {odd.set}."
    mistake = Mistake(rule_list.MIXED_GWP, severity, message, _FIX)
    if not meant:
        return Fault(mistake, odd.location, evidence)
    right = float(potential(meant, odd.gas))
    correction = rewritten(book, odd.location, {odd.span: number(right)}) if odd.span else right
    return Fault(mistake, odd.location, f"{evidence} {meant} has {number(right)}.", correction)


def _chosen(survey: Survey, found: list[Potential]) -> list[Potential]:
    """The GWPs in use, without a table that lists several sets under their names."""
    labelled = {(each.gas, each.set) for each in found if each.labelled}
    listed = {gas for gas, count in Counter(gas for gas, _ in labelled).items() if count > 1}
    used = [each for each in found if not (each.labelled and each.gas in listed)]
    read = [each for each in used if each.span or survey.readers([each.location])]
    gases = {each.gas for each in read}
    return read + [each for each in used if each.gas not in gases]


def _prevailing(survey: Survey, found: list[Potential]) -> str:
    """The set that most GWPs are from, or in a tie that of the factors. It is empty if nothing decides."""
    counts = Counter(each.set for each in found).most_common()
    tied = {name for name, count in counts if count == counts[0][1]}
    if len(tied) > 1:
        tied &= {gwp_set(each.source) for each in survey.verdicts if each.source and each.status == "right"}
    return tied.pop() if len(tied) == 1 else ""


def _faults(book: Workbook) -> Iterator[Fault]:
    survey, rest = Survey.of(book), []
    for each in book.derived(potentials):
        if each.noted not in ("", each.set):
            yield _fault(
                book, each, each.noted, "error", f"The workbook says {each.noted}, but this GWP is from {each.set}."
            )
        else:
            rest.append(each)
    chosen = _chosen(survey, rest)
    if len(sets := sorted({each.set for each in chosen})) > 1:
        meant, message = (
            _prevailing(survey, chosen),
            f"The workbook's GWPs are from different sets: {' and '.join(sets)}.",
        )
        yield from (_fault(book, each, meant, "warning", message) for each in chosen if each.set != meant)


def check(book: Workbook) -> Iterator[Finding]:
    """Each GWP that is the odd one out."""
    return findings(_faults(book))
