"""What each fix does to the workbook's totals."""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby

from warm_xl.auditing.effects import affected_totals
from warm_xl.auditing.effects.what_if import Changes, TooMuchWorkError, WhatIf, same
from warm_xl.auditing.finding import Effect, Finding
from warm_xl.errors import WarmError
from warm_xl.spreadsheet.model import Workbook

_MOST_WORK = {"error": 25_000, "warning": 1_500}  # about as many formulas are evaluated
_MOST_TOTALS, _MOST_TOTALS_TOGETHER = 3, 5
_TOO_LARGE = "too many formulas rest on them"
_UNSOUND = "a formula on the way cannot be evaluated here, or does not give its saved value"


def price(book: Workbook, findings: Sequence[Finding]) -> list[Effect]:
    """Give ranked findings their effects while the work allows. Returns that of all the fixes together."""
    fixable = [finding for finding in findings if finding.is_fault and finding.corrections]
    if not fixable:
        return []
    what_if, computable, unpriced = WhatIf(book), [], Counter[str]()
    for severity, group in groupby(fixable, lambda finding: finding.severity):
        what_if.work = _MOST_WORK[severity]
        for finding in group:
            finding.effects, reason = _effects(book, what_if, _changes([finding]), _MOST_TOTALS)
            if reason:
                unpriced[reason] += 1
            else:
                computable.append(finding)
    for reason, count in unpriced.items():
        book.not_checked.append(f"The effect on the totals is not given for {count} of the fixes: {reason}.")
    what_if.work = _MOST_WORK["error"]
    return _effects(book, what_if, _changes(computable), _MOST_TOTALS_TOGETHER)[0] if len(computable) > 1 else []


def _changes(findings: Sequence[Finding]) -> Changes:
    """The findings' corrections. Where two would change one cell, the graver has it."""
    return {(f.sheet, place): content for f in reversed(findings) for place, content in f.corrections.items()}


def _effects(book: Workbook, what_if: WhatIf, changes: Changes, most: int) -> tuple[list[Effect], str]:
    """The totals that some changes move or, if that cannot be said, the reason."""
    try:
        outcome = what_if.outcome(changes)
    except TooMuchWorkError:
        return [], _TOO_LARGE
    except WarmError:  # the engine gave up
        return [], _UNSOUND
    typed = {cell for cell, content in changes.items() if not isinstance(content, str)}
    moved = [
        cell for cell, value in outcome.after.items() if cell not in typed and not same(value, outcome.before[cell])
    ]
    found = affected_totals.effects(book, outcome, moved, most)
    return found, _UNSOUND if outcome.unsound and not found else ""
