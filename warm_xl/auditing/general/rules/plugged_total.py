"""A total with a typed number added to it or taken from it."""

from collections.abc import Iterator, Sequence

from warm_xl.auditing import rule_list
from warm_xl.auditing.finding import Finding
from warm_xl.auditing.general import phrases
from warm_xl.auditing.general.copied_runs import by_shape
from warm_xl.auditing.general.formula_differences import bare
from warm_xl.spreadsheet.addresses import a1
from warm_xl.spreadsheet.formulas.dependencies import Index
from warm_xl.spreadsheet.formulas.lexer import Token
from warm_xl.spreadsheet.model import Workbook

RULE = rule_list.PLUGGED_TOTAL


def plug(formula: Sequence[Token]) -> str:
    """The "-500" of SUM(B2:B9)-500. A sum of shares less 1 or 100 is a check, and has none."""
    match bare(formula):
        case [call, Token("reference"), Token(text=")"), Token(text="+" | "-") as sign, Token("number") as number]:
            return sign.text + number.text if call.word == "SUM" and float(number.text) not in (0, 1, 100) else ""
    return ""


def check(book: Workbook) -> Iterator[Finding]:
    """One finding for a total and its copies."""
    for sheet, formula, places in by_shape(book):
        if added := plug(formula):
            sums = {at: "".join(token.text for token in bare(Index.of(book).tokens[sheet][at])[:3]) for at in places}
            yield Finding(
                RULE.name,
                RULE.severity,
                sheet,
                phrases.addresses(places),
                f"{a1(places[0])} is not the sum of its entries: {added} is typed on to its end.",
                [
                    f"It is {phrases.formula(book.sheets[sheet].formulas[places[0]])}.",
                    *phrases.likewise(places),
                ],
                "Remove the number, or give it a row of its own with a label and a source.",
                0.6,
                {place: f"={text}" for place, text in sums.items()},
            )
