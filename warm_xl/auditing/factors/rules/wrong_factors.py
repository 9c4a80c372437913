"""A number that is not the factor that its labels say it is."""

from collections import defaultdict
from collections.abc import Iterator

from warm_xl.auditing import rule_list
from warm_xl.auditing.factors import copied_tables
from warm_xl.auditing.factors.factor_verdicts import Verdict
from warm_xl.auditing.factors.formula_terms import NOWHERE
from warm_xl.auditing.factors.grouped_faults import Fault, Mistake, findings
from warm_xl.auditing.factors.label_provenance import CALLED_A_GAIN
from warm_xl.auditing.factors.phrases import address, edition_name, number, origin, quote, subject, unit_of
from warm_xl.auditing.factors.replacement_formulas import warm_call, with_replaced
from warm_xl.auditing.factors.survey import Survey
from warm_xl.auditing.finding import Finding
from warm_xl.auditing.rule_list import Severity
from warm_xl.spreadsheet.model import Workbook

_FIXES = {
    rule_list.UNKNOWN_FACTOR: "Check it against its source. If it is your own measurement, say so beside it.",
    rule_list.OTHER_OPTIONS: "Use the same options throughout, or say beside this factor which it uses.",
    rule_list.MIXED_BOUNDARIES: "Use one source throughout. The Hub leaves out stored carbon and avoided "
    "emissions, and WARM counts them, so the two cannot be added.",
    rule_list.MIXED_EDITIONS: "Use one edition throughout.",
    rule_list.MIXED_GWP: "Use one GWP set throughout.",
}
_DOUBTFUL = (rule_list.UNKNOWN_FACTOR, rule_list.OTHER_OPTIONS, rule_list.MIXED_EDITIONS, rule_list.MIXED_GWP)


def _is_subtracted(survey: Survey, verdict: Verdict) -> bool:
    """Whether every formula that uses a factor takes it as a saving: subtracts it, or adds it to other savings."""
    sheet, place = verdict.claim.location
    turned = []
    for user in survey.readers([verdict.claim.location]):
        is_gain = survey.pages.meaning(user).said.sign == CALLED_A_GAIN
        for term in survey.terms(user):
            if any(atom.cells and atom.cells.sheet == sheet and atom.cells.area.holds(place) for atom in term.atoms):
                sign = term.sign * (-1) ** sum((atom.number or 0) < 0 for atom in term.atoms)
                turned.append((sign < 0) != is_gain)
    return bool(turned) and all(turned)


def _line_of(verdict: Verdict) -> object:
    claim = verdict.claim
    return claim.location[0], claim.meaning.table, claim.line, claim.said.pathways


def _wrong(survey: Survey) -> Iterator[Verdict]:
    """The wrong factors, less those that are copied from print, and a column of savings that formulas subtract."""
    copied = copied_tables.copied_cells(survey.book)
    right = {_line_of(verdict) for verdict in survey.verdicts if verdict.status == "right"}
    for verdict in (verdict for verdict in survey.verdicts if verdict.status == "wrong"):
        rule, copy = verdict.causes[0].rule, copied.get(verdict.claim.location)
        if copy and copy.settles(verdict):
            continue
        if not (rule == rule_list.WRONG_SIGN and _line_of(verdict) not in right and _is_subtracted(survey, verdict)):
            yield verdict


def _comparison(verdict: Verdict) -> str:
    assert verdict.source
    claim, right = verdict.claim, verdict.right_value
    has = number(claim.value) + (f" times {number(claim.converted)}" if claim.converted != 1 else "")
    unit = unit_of(verdict.basis, claim)
    gives = "has no such factor" if right is None else f"gives {number(right * claim.converted)}{unit}"
    gives += ", counting a saving as positive" if right and verdict.basis.sign < 0 else ""
    where = address(claim.location, claim.location[0])
    return f"{where} has {has} for {subject(verdict.source)}, where {origin(verdict.source)} {gives}."


def _replacement(verdicts: list[Verdict]) -> str:
    first = verdicts[0]
    if len({verdict.source for verdict in verdicts}) > 1 or first.right_value is None or not first.sure:
        return "Enter the right factors, or replace them with WARM_FACTOR."
    call = warm_call(first)
    return f"Enter {number(first.right_value * first.claim.sign)}" + (f", or {call}." if call else ".")


def _mistake(verdicts: list[Verdict]) -> Mistake:
    first, cause = verdicts[0], verdicts[0].causes[0]
    if len({(verdict.source, verdict.claim.value) for verdict in verdicts}) == 1:
        message = f"{_comparison(first)} It is {cause.what}."
    else:
        what = "the factor of another material" if cause.rule == rule_list.SLIPPED_ROW else cause.what
        message = f"{len(verdicts):,} factors are not those of {edition_name(first.basis.edition)}. Each is {what}."
    doubtful = cause.weak or cause.rule in _DOUBTFUL
    contradicts_sheet = first.claim.said.editions == (first.basis.edition,) and not cause.weak
    severity: Severity = "error" if contradicts_sheet or not doubtful else "warning"
    fix = _FIXES.get(cause.rule) or _replacement(verdicts)
    return Mistake(cause.rule, severity, message, fix, 0.7 if doubtful else 0.95)


def _correction(survey: Survey, verdict: Verdict) -> float | str | None:
    if verdict.right_value is None or not verdict.sure or verdict.claim.span == NOWHERE:
        return None
    if not verdict.claim.span:
        return verdict.right_value
    return with_replaced(survey.book, [(verdict, f"{verdict.right_value * verdict.claim.sign:.6g}")])


def _evidence(verdict: Verdict) -> str:
    cause = verdict.causes[0]
    return _comparison(verdict) + (f" It is {cause.what}." if cause.kind != cause.what else "")


def _context(verdicts: list[Verdict]) -> Iterator[str]:
    first = verdicts[0]
    cited = first.claim.meaning.cited
    yield f"The workbook says: {quote(cited)}" if cited else "No source is stated; this is the one that fits the table."
    if len(verdicts) == 1:
        yield from (f"It could also be {cause.what}." for cause in first.causes[1:3] if not cause.weak)


def check(book: Workbook) -> Iterator[Finding]:
    """Each wrong factor, with those beside it that are wrong in the same way."""
    survey = Survey.of(book)
    shared: dict[object, list[Verdict]] = defaultdict(list)
    for verdict in _wrong(survey):
        cause, claim = verdict.causes[0], verdict.claim
        shared[claim.location[0], claim.meaning.table, verdict.basis.edition, cause.kind, cause.weak].append(verdict)
    for verdicts in shared.values():
        mistake, several = _mistake(verdicts), len(verdicts) > 1
        faults = (
            Fault(mistake, each.claim.location, _evidence(each) if several else "", _correction(survey, each))
            for each in verdicts
        )
        for finding in findings(faults):
            finding.evidence += _context(verdicts)
            yield finding
