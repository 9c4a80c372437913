"""A total with a typed number added to it or taken from it.

Mistake: 5 tons are taken off, and nothing says why.

      | A     | B
    1 | Food  | 10
    2 | Grass | 25
    3 | Total | =SUM(B1:B2)-5

Mended:

      | B
    3 | =SUM(B1:B2)
"""

from collections.abc import Iterator, Sequence

from warm_xl.auditing import rule_list
from warm_xl.auditing.finding import Finding
from warm_xl.auditing.general import phrases
from warm_xl.auditing.general.aggregated_ranges import plug
from warm_xl.auditing.general.copied_runs import by_shape
from warm_xl.auditing.general.formula_differences import bare
from warm_xl.spreadsheet.addresses import a1
from warm_xl.spreadsheet.formulas.dependencies import Index
from warm_xl.spreadsheet.formulas.lexer import Token
from warm_xl.spreadsheet.model import Workbook

RULE = rule_list.PLUGGED_TOTAL


def check(book: Workbook) -> Iterator[Finding]:
    """One finding for a total and its copies."""
    for sheet, formula, places in by_shape(book):
        added = plug(formula)
        if not added:
            continue
        formulas = Index.of(book).tokens[sheet]
        yield Finding(
            RULE.name,
            RULE.severity,
            sheet,
            phrases.addresses(places),
            f"{a1(places[0])} is not the sum of its entries: {added} is typed on to its end.",
            evidence=[phrases.its_formula(book.sheets[sheet], places[0]), *phrases.likewise(places)],
            fix="Remove the number, or give it a row of its own with a label and a source.",
            confidence=0.6,
            corrections={place: _unplugged(formulas[place]) for place in places},
        )


def _unplugged(formula: Sequence[Token]) -> str:
    call, cells, bracket, *_ = bare(formula)
    return f"={call.text}{cells.text}{bracket.text}"
