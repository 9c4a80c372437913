"""What each fix does to the workbook's totals."""

from collections import Counter
from collections.abc import Sequence
from enum import Enum
from itertools import groupby

from warm_xl.auditing.effects import affected_totals
from warm_xl.auditing.effects.what_if import Changes, TooMuchWorkError, WhatIf, same
from warm_xl.auditing.finding import Effect, Finding
from warm_xl.errors import WarmError
from warm_xl.spreadsheet.model import Workbook

_MOST_WORK = {"error": 25_000, "warning": 1_500}  # about as many formulas are evaluated
_MOST_TOTALS = 3
_MOST_TOTALS_TOGETHER = 5


class _Unpriced(Enum):
    """Why the effect of some fixes cannot be given."""

    TOO_LARGE = "too many formulas rest on them"
    UNSOUND = "a formula on the way cannot be evaluated here, or does not give its saved value"


def price(book: Workbook, findings: Sequence[Finding]) -> list[Effect]:
    """Give ranked findings their effects while the work allows. Returns that of all the fixes together."""
    fixable = [finding for finding in findings if finding.is_fault and finding.corrections]
    if not fixable:
        return []
    what_if = WhatIf(book)
    priced = []
    unpriced: Counter[_Unpriced] = Counter()
    for severity, group in groupby(fixable, lambda finding: finding.severity):
        what_if.work = _MOST_WORK[severity]
        for finding in group:
            effects = _effects(book, what_if, _changes([finding]), _MOST_TOTALS)
            if isinstance(effects, _Unpriced):
                unpriced[effects] += 1
            else:
                finding.effects = effects
                priced.append(finding)
    for reason, count in unpriced.items():
        book.not_checked.append(f"The effect on the totals is not given for {count} of the fixes: {reason.value}.")

    if len(priced) < 2:
        return []
    what_if.work = _MOST_WORK["error"]
    together = _effects(book, what_if, _changes(priced), _MOST_TOTALS_TOGETHER)
    return [] if isinstance(together, _Unpriced) else together


def _changes(findings: Sequence[Finding]) -> Changes:
    """The findings' corrections. Where two would change one cell, the graver has it."""
    changes = {}
    for finding in reversed(findings):
        for place, content in finding.corrections.items():
            changes[finding.sheet, place] = content
    return changes


def _effects(book: Workbook, what_if: WhatIf, changes: Changes, most: int) -> list[Effect] | _Unpriced:
    """The totals that some changes move or, if that cannot be said, the reason."""
    try:
        outcome = what_if.outcome(changes)
    except TooMuchWorkError:
        return _Unpriced.TOO_LARGE
    except WarmError:  # the engine gave up
        return _Unpriced.UNSOUND
    moved = []
    for cell, after in outcome.after.items():
        is_given_a_number = cell in changes and not isinstance(changes[cell], str)
        if not is_given_a_number and not same(after, outcome.before[cell]):
            moved.append(cell)
    effects = affected_totals.effects(book, outcome, moved, most)
    if outcome.unsound and not effects:
        return _Unpriced.UNSOUND
    return effects
