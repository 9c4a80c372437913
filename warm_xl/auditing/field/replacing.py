"""The formula that takes a factor's place: a corrected number, or a call to WARM_FACTOR."""

from collections.abc import Iterable

from warm_xl.auditing.field import known
from warm_xl.auditing.field.conversions import MASSES, is_near
from warm_xl.auditing.field.measures import METRIC_TON, SHORT_TON, Gas, short_tons
from warm_xl.auditing.field.provenance import AGAINST_LANDFILL
from warm_xl.auditing.field.terms import NOWHERE, rewritten
from warm_xl.auditing.field.verdicts import Verdict
from warm_xl.auditing.field.wording import options_text
from warm_xl.auditing.model import Book
from warm_xl.functions.cells import literal


def _own_units(verdict: Verdict) -> tuple[Gas, str] | None:
    """The units of the number itself, which differ from the sheet's if its formula converts it."""
    if verdict.claim.converted == 1:
        return verdict.basis.gas, verdict.basis.per
    choices = ((Gas(carbon, mass), per) for mass in (METRIC_TON, "kg") for per in MASSES for carbon in (False, True))
    return next(((gas, per) for gas, per in choices if is_near(gas.scale * short_tons(per), abs(verdict.scale))), None)


def warm_call(verdict: Verdict) -> str:
    """An expression for a net factor in the sheet's own unit and sign, or nothing if there is none."""
    source, said, found = verdict.source, verdict.claim.said, _own_units(verdict)
    if (
        not (source and found)
        or said.dry
        or verdict.claim.span == NOWHERE
        or AGAINST_LANDFILL in source.options
        or said.part not in ("", "net")
    ):
        return ""
    gas, per = found
    options = options_text(known.options_used(source) + ((("unit", "MTCE"),) if gas.carbon else ()))
    arguments = [source.material, source.pathway, source.edition, *([options] if options else [])]
    call = f"WARM_FACTOR({','.join(map(literal, arguments))})"
    for have, want in ((METRIC_TON, gas.weight), (per, SHORT_TON)):
        if have != want:
            call += f"*WARM_CONVERT(1,{literal(have)},{literal(want)})"
    return call if verdict.basis.sign * verdict.claim.sign > 0 else f"-{call}"


def with_replaced(book: Book, replacements: Iterable[tuple[Verdict, str]]) -> str:
    """The formula of a cell in which each factor is replaced by an expression."""
    changes = {}
    for verdict, text in replacements:
        if not verdict.claim.span:
            return f"={text}"
        changes[verdict.claim.span] = f"({text})" if text.startswith("-") else text
    return rewritten(book, verdict.claim.location, changes)
