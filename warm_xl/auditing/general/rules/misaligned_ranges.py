"""Ranges that are read row for row, but start in different rows, so that each amount goes with the wrong label.

Mistake: the amounts start a row below the names, so food gets the tons of grass.

      | A     | B  | C
    1 | Food  | 10 | =SUMIF(A1:A5,"Food",B2:B6)
    2 | Grass | 25 |
    3 | Glass | 40 |
    4 | Steel | 15 |
    5 | Wood  | 30 |

Mended:

      | C
    1 | =SUMIF(A1:A5,"Food",B1:B5)
"""

from collections.abc import Iterator

from warm_xl.auditing import rule_list
from warm_xl.auditing.finding import Finding
from warm_xl.auditing.general import phrases
from warm_xl.auditing.general.aggregated_ranges import out_of_step
from warm_xl.auditing.general.copied_runs import by_shape
from warm_xl.spreadsheet.addresses import a1
from warm_xl.spreadsheet.model import Workbook

RULE = rule_list.MISALIGNED_RANGES


def check(book: Workbook) -> Iterator[Finding]:
    """One finding for a formula and its copies."""
    for sheet, formula, places in by_shape(book):
        ranges = out_of_step(formula)
        if not ranges:
            continue
        first, second = ranges
        yield Finding(
            RULE.name,
            RULE.severity,
            sheet,
            phrases.addresses(places),
            f"{a1(places[0])} pairs {first.text} with {second.text}, which starts in another row.",
            evidence=[phrases.its_formula(book.sheets[sheet], places[0]), *phrases.likewise(places)],
            fix="Make both ranges cover the same rows.",
            confidence=0.7,
        )
