"""Says where each correct factor came from, whether a newer edition differs, and what would replace it."""

from collections import defaultdict
from collections.abc import Iterator

from warm_xl.auditing import rule_list
from warm_xl.auditing.factors import copied_tables, reference_factors
from warm_xl.auditing.factors.factor_verdicts import Verdict
from warm_xl.auditing.factors.grouped_faults import Fault, Mistake, findings
from warm_xl.auditing.factors.label_provenance import HUB, OWN, WARM
from warm_xl.auditing.factors.phrases import (
    address,
    addresses,
    edition_name,
    first_few,
    number,
    origin,
    subject,
    unit_of,
)
from warm_xl.auditing.factors.reference_factors import Source
from warm_xl.auditing.factors.replacement_formulas import warm_call, with_replaced
from warm_xl.auditing.factors.survey import Survey
from warm_xl.auditing.finding import Finding
from warm_xl.core.editions import EDITIONS
from warm_xl.spreadsheet.addresses import Place
from warm_xl.spreadsheet.model import Workbook

_NOTICEABLE = 0.005  # MTCO2E per ton: half of the last digit printed
_UNCHECKED = "Keep its source with the workbook."
_OWN = Mistake(rule_list.OWN_FACTOR, "info", "Marked as the site's own, and not compared with any edition.", _UNCHECKED)
_OTHER = Mistake(
    rule_list.OWN_FACTOR, "info", "From a source that warm-xl does not hold, and not compared.", _UNCHECKED
)
_UNKNOWN = Mistake(
    rule_list.UNRECOGNISED_FACTOR,
    "info",
    "Not a factor of any edition that warm-xl holds. It may be a blend, a proxy, or from another source.",
    "Check it against its source, and name that source beside it.",
)


def _newest(edition: str) -> str:
    return HUB[0] if edition in HUB else WARM[0]


def _newer(verdict: Verdict, source: Source) -> float | None:
    """The newest edition's factor with the same boundary, in the sheet's unit, if it differs."""
    edition = _newest(source.edition)
    names, old = reference_factors.names_in(edition, (source.material,)), reference_factors.known(source)
    new = reference_factors.known(source._replace(edition=edition, material=names[0])) if names else None
    if new and old and verdict.claim.said.part in ("", "net") and abs(new.net - old.net) > _NOTICEABLE:
        return new.net * verdict.scale * verdict.claim.converted
    return None


def _sentence(verdict: Verdict, source: Source) -> str:
    claim, newer, call = verdict.claim, _newer(verdict, source), warm_call(verdict)
    part = {"storage": ", stored carbon", "generated": ", methane generated"}.get(claim.said.part, "")
    said = f"{address(claim.location, claim.location[0])} is {subject(source)}{part}, from {origin(source)}"
    said += f": {number(claim.value * claim.converted)}{unit_of(verdict.basis, claim)}."
    said += (
        ""
        if newer is None
        else f" The newer {edition_name(_newest(source.edition)).removeprefix('the ')} gives {number(newer)}."
    )
    return f"{said} ={call} would replace it." if call else said


def _migrations(survey: Survey, verdicts: list[Verdict]) -> dict[Place, str]:
    """A formula is rewritten only if every factor in it is beyond doubt."""
    found = {}
    for verdict in verdicts:
        together = survey.typed.get(verdict.claim.location, [verdict])
        calls = [warm_call(each) if each.status == "right" and each.sure else "" for each in together]
        if all(calls):
            found[verdict.claim.location[1]] = with_replaced(survey.book, zip(together, calls, strict=True))
    return found


def _recognised(survey: Survey, sheet: str, edition: str, verdicts: list[Verdict]) -> Finding:
    distinct = {(each.source, each.claim.value): each for each in reversed(verdicts) if each.source}
    sources = [(each, each.source) for each in reversed(distinct.values()) if each.source]
    changed = [pair for pair in sources if _newer(*pair) is not None]
    count = "1 factor is" if len(verdicts) == 1 else f"{len(verdicts):,} factors are"
    origins = {origin(source) for _, source in sources}
    message = f"{count} from {origins.pop() if len(origins) == 1 else edition_name(edition)}"
    message += ", Table 9. " + EDITIONS[edition].caveat if edition in HUB else "."
    if changed:
        message += (
            f" The newer {edition_name(_newest(edition)).removeprefix('the ')} differs for {len(changed)} of them."
        )
    evidence = first_few([_sentence(*pair) for pair in dict.fromkeys(changed + sources)])
    migrations = _migrations(survey, verdicts)
    fix = "warm-xl audit --fix turns them into WARM_FACTOR formulas." if migrations else ""
    cells = addresses(each.claim.location[1] for each in verdicts)
    return Finding(
        rule_list.RECOGNISED_FACTOR.name, "info", sheet, cells, message, evidence, fix, migrations=migrations
    )


def _unchecked(survey: Survey) -> Iterator[Fault]:
    copied = copied_tables.copied_cells(survey.book)
    for verdict in survey.verdicts:
        claim = verdict.claim
        if verdict.status in ("own", "unknown") and claim.value and claim.location not in copied:
            mistake = _UNKNOWN if verdict.status == "unknown" else _OWN if OWN in claim.said.editions else _OTHER
            yield Fault(mistake, claim.location, "")


def check(book: Workbook) -> Iterator[Finding]:
    """One note for each table's correct factors, and one for each sheet's factors that could not be compared."""
    survey = Survey.of(book)
    tables: dict[tuple[str, str, int], list[Verdict]] = defaultdict(list)
    for verdict in survey.verdicts:
        if verdict.status == "right":
            tables[verdict.claim.location[0], verdict.basis.edition, verdict.claim.meaning.table].append(verdict)
    yield from (_recognised(survey, sheet, edition, verdicts) for (sheet, edition, _), verdicts in tables.items())
    yield from findings(_unchecked(survey))
