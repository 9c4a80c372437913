"""Decides which tables hold factors, and so which of their odd numbers are mistakes."""

from collections.abc import Iterator, Sequence

from warm_xl.auditing import rule_list
from warm_xl.auditing.factors import edition_fitting
from warm_xl.auditing.factors.edition_fitting import Fit
from warm_xl.auditing.factors.factor_candidates import Claim
from warm_xl.auditing.factors.factor_columns import Basis, Line, lines, tables
from warm_xl.auditing.factors.factor_verdicts import ENOUGH_BITS, FEW, MOST, Status, Verdict, on_line, undiagnosed
from warm_xl.auditing.factors.label_provenance import OTHER, OWN, WARM
from warm_xl.auditing.factors.label_units import SHORT_TON, VAGUE, Gas
from warm_xl.auditing.factors.mistake_causes import gross_slip
from warm_xl.core.editions import EDITIONS

_LARGE, _LARGEST = 0.5, 40  # MTCO2E per ton
_SAME_SIZE = 0.25
_SLIPS = (rule_list.WRONG_SIGN, rule_list.DECIMAL_PLACE, rule_list.CARBON_FOR_CO2)


def _stated(basis: Basis, table: Sequence[Line], score: float) -> Basis:
    """A reading without the mistakes that it had to assume.

    A table may turn every sign over without saying so, if it has enough of both signs to show that this was meant.
    """
    values = {entry.value for line in table for entry in line.sample if entry.value}
    has_both = (
        score > MOST * sum(line.possible for line in table) and len(values) > FEW and min(values) < 0 < max(values)
    )
    meant = table[0].said.sign < 0 or (has_both and not table[0].said.sign)
    return basis._replace(slip=1.0, sign=basis.sign if meant else 1)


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
        return cause.rule in (*_SLIPS, rule_list.MIXED_BOUNDARIES) and not cause.weak and (trusted or cited)
    if said.part not in ("", "net"):  # other publications give other pieces
        says_which = verdict.claim.meaning.explicit and said.dry is not None
        is_plain = cause.rule in _SLIPS or (cause.rule == rule_list.WET_FOR_DRY and says_which)
        return not cause.weak and (is_plain or (cause.rule == rule_list.SLIPPED_ROW and trusted and cited))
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
    return len(drifted) >= FEW and sum(cause.weak for cause in drifted.values()) > 1


def _holds_factors(line: Line, verdicts: list[Verdict], vouched: bool, proven: bool) -> bool:
    """Whether a line is of factors: by its own header, by a title that is `vouched` for, or by its table's numbers."""
    titled = line.said.role == "factor" and vouched
    if line.meaning.explicit or (titled and proven and line.meaning.own_pathway and len(line.sample) < FEW):
        return True
    return _share(verdicts, explained=True) >= 0.5 and (titled or proven)


def _table(table: Sequence[Line], fit: Fit) -> Iterator[Verdict]:
    """The verdicts on a table's factors, or none if it is from no edition that we hold."""
    editions = table[0].said.editions
    cited = bool(editions) and all(edition in EDITIONS for edition in editions)
    bases = [_stated(basis, table, fit.score) for basis in fit.bases]
    judged = [on_line(*each, fit.settled or editions == (bases[0].edition,)) for each in zip(table, bases, strict=True)]
    every = [verdict for verdicts in judged for verdict in verdicts]
    trusted = fit.score > 0 and (_share(every) >= 0.5 or _share(every, explained=True) > MOST)
    if not cited and _is_another_release(every):
        return
    proven = fit.score >= ENOUGH_BITS and _share(every) >= 0.5
    for line, verdicts in zip(table, judged, strict=True):
        if not _holds_factors(line, verdicts, cited or trusted, proven):
            continue
        belongs = len(line.sample) <= FEW or _share(verdicts, explained=True) >= 1 - MOST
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
        verdict = undiagnosed(claim, entry, basis) if said.pathways else Verdict(claim, "unknown", basis)
        yield verdict, claim.value / right if (right := verdict.right_value) else 0


def _unheld(table: Sequence[Line], status: Status) -> list[Verdict]:
    """Factors that cannot be looked up. Where most are close to WARM's, a lost sign or decimal place still shows."""
    found = [pair for line in table if line.said.role == "factor" for pair in _beside_warm(line)]
    ratios = {ratio for _, ratio in found if ratio}
    close = sum(abs(ratio - 1) < _SAME_SIZE for ratio in ratios)
    resembles = OWN not in table[0].said.editions and close >= max(FEW, MOST * len(ratios))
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
        fit = edition_fitting.fit(table, masses, usual)
        judged = list(_table(table, fit))
        is_held = any(verdict.status != "unknown" for verdict in judged)
        found += judged if is_held else _unheld(table, "unknown") or judged
        usual = usual or (fit.bases[0].edition if fit.settled and fit.score >= ENOUGH_BITS else "")
    return found
