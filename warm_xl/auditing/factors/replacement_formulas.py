"""The formula that takes a factor's place: a corrected number, or a call to WARM_FACTOR."""

from collections.abc import Iterable
from functools import lru_cache

from warm_xl.auditing.factors import reference_factors
from warm_xl.auditing.factors.conversion_ratios import MASSES, is_near
from warm_xl.auditing.factors.factor_verdicts import Verdict
from warm_xl.auditing.factors.formula_terms import NOWHERE, rewritten
from warm_xl.auditing.factors.label_provenance import AGAINST_LANDFILL
from warm_xl.auditing.factors.label_units import METRIC_TON, SHORT_TON, Gas, short_tons
from warm_xl.auditing.factors.phrases import options_text
from warm_xl.auditing.factors.reference_factors import Source
from warm_xl.spreadsheet.cell_values import literal
from warm_xl.spreadsheet.model import Workbook


def _own_units(verdict: Verdict) -> tuple[Gas, str] | None:
    """The units of the number itself, which differ from the sheet's if its formula converts it."""
    if verdict.claim.converted == 1:
        return verdict.basis.gas, verdict.basis.per
    choices = ((Gas(carbon, mass), per) for mass in (METRIC_TON, "kg") for per in MASSES for carbon in (False, True))
    return next(((gas, per) for gas, per in choices if is_near(gas.scale * short_tons(per), abs(verdict.scale))), None)


@lru_cache(maxsize=4096)
def _call(source: Source, gas: Gas, per: str) -> str:
    options = options_text(reference_factors.options_used(source) + ((("unit", "MTCE"),) if gas.carbon else ()))
    arguments = [source.material, source.pathway, source.edition, *([options] if options else [])]
    masses = ((METRIC_TON, gas.weight), (per, SHORT_TON))
    conversions = (f"*WARM_CONVERT(1,{literal(have)},{literal(want)})" for have, want in masses if have != want)
    return f"WARM_FACTOR({','.join(map(literal, arguments))}){''.join(conversions)}"


def warm_call(verdict: Verdict) -> str:
    """An expression for a net factor in the sheet's own unit and sign, or nothing if there is none."""
    claim, source, units = verdict.claim, verdict.source, _own_units(verdict)
    is_net = claim.said.part in ("", "net") and not claim.said.dry and claim.span != NOWHERE
    if not (source and units and is_net) or AGAINST_LANDFILL in source.options:
        return ""
    return ("" if verdict.basis.sign * claim.sign > 0 else "-") + _call(source, *units)


def with_replaced(book: Workbook, replacements: Iterable[tuple[Verdict, str]]) -> str:
    """The formula of a cell in which each factor is replaced by an expression."""
    changes = {}
    for verdict, text in replacements:
        if not verdict.claim.span:
            return f"={text}"
        changes[verdict.claim.span] = f"({text})" if text.startswith("-") else text
    return rewritten(book, verdict.claim.location, changes)
