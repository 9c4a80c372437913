"""The words and figures that every format shares."""

import math
import re
from collections.abc import Iterable, Sequence

from warm_xl.auditing.finding import Effect, Finding
from warm_xl.auditing.result import Audit, FileAudit, counts

_FIGURES, _MOST_DECIMALS = 4, 12
INCOMPLETE = "A sheet was left out or a check did not finish, so there may be more to find. See Not checked."
_NOUNS = {"error": "error", "warning": "warning", "info": "note"}
# A cell's text must not move the cursor, change the colours or reverse the line.
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def plain(text: str) -> str:
    """Text that may come from a workbook, without its control characters."""
    return _CONTROLS.sub(" ", text)


def counted(count: int, noun: str) -> str:
    """Such as "1 sheet" or "1,200 cells"."""
    return f"{count:,} {noun}{'s' * (count != 1)}"


def tally(findings: Iterable[Finding]) -> str:
    """Such as "2 errors, 1 warning, 0 notes"."""
    return ", ".join(counted(count, _NOUNS[severity]) for severity, count in counts(findings).items())


def extent(file: FileAudit) -> str:
    """How much was read."""
    return f"{counted(file.sheets, 'sheet')}, {counted(file.cells, 'cell')}, {counted(file.formulas, 'formula')}"


def listed(items: Sequence[str], most: int) -> str:
    """The first few of some items."""
    return ", ".join(items[:most]) + f" and {len(items) - most:,} more" * (len(items) > most)


def where(finding: Finding, most: int = 6) -> str:
    """A finding's sheet and cells. One about a defined name or a link may have neither."""
    return "!".join(filter(None, [finding.sheet, listed(finding.cells, most)])) or "The workbook"


def _decimals(number: float, figures: int) -> int:
    return min(max(figures - 1 - math.floor(math.log10(abs(number))), 0), _MOST_DECIMALS) if number else 0


def decimals(effect: Effect) -> int:
    """Enough decimal places for four figures of the total, and two of the change."""
    size = max(abs(effect.after), 0 if isinstance(effect.before, str) else abs(effect.before))
    return max(_decimals(size, _FIGURES), _decimals(effect.change or 0, 2))


def figures(effect: Effect) -> tuple[str, str, str]:
    """A total before, after, and the change."""
    places, before, change = decimals(effect), effect.before, effect.change
    after = f"{effect.after:z,.{places}f}"
    if isinstance(before, str) or change is None:
        return str(before), after, ""
    share = change / abs(before) if before else 0
    percent = f" ({share:+,.1%})" if round(share, 3) else ""
    return f"{before:z,.{places}f}", after, f"{change:+z,.{places}f}{percent}" if change else "no change"


def total(effect: Effect) -> str:
    """A total's cell, with its label."""
    return f"{effect.sheet}!{effect.cell}" + f" ({effect.label})" * bool(effect.label)


def sentence(effect: Effect) -> str:
    """What happens to a total."""
    before, after, change = figures(effect)
    if effect.change == 0:
        return f"{total(effect)} stays at {after}."
    return f"{total(effect)} goes from {before} to {after}{f': {change}' if change else ''}."


def summary(audit: Audit) -> str:
    """The whole audit in a line."""
    refused = sum(bool(file.refused) for file in audit.files)
    unread = f" {counted(refused, 'file')} could not be read." * bool(refused)
    partial = sum(file.incomplete for file in audit.files)
    unfinished = f" {counted(partial, 'file')} could be audited only in part." * bool(partial)
    return f"{tally(audit.findings)} in {counted(len(audit.files) - refused, 'file')}.{unread}{unfinished}"
