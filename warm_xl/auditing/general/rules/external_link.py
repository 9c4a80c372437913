"""Numbers that come from other workbooks. A link is never followed, not even to see whether its file is there.

Mistake: the rate is in a file that the reader may not have.

      | A    | B
    1 | Rate | ='[rates.xlsx]Rates'!B2

Mended:

      | B   | C
    1 | 0.5 | From rates.xlsx, March 2024
"""

from collections import defaultdict
from collections.abc import Iterator
from urllib.parse import unquote

from warm_xl.auditing import rule_list
from warm_xl.auditing.finding import Finding
from warm_xl.auditing.general import phrases
from warm_xl.auditing.general.copied_runs import by_shape
from warm_xl.spreadsheet.addresses import Place
from warm_xl.spreadsheet.formulas import PREFIX
from warm_xl.spreadsheet.formulas.dependencies import Index
from warm_xl.spreadsheet.formulas.lexer import Token
from warm_xl.spreadsheet.model import Workbook

RULE = rule_list.EXTERNAL_LINK


def check(book: Workbook) -> Iterator[Finding]:
    """One finding for each other workbook, on the sheet that reads it most."""
    index = Index.of(book)
    readers: dict[str, dict[str, list[Place]]] = {}  # by file, and then by sheet
    for sheet, formula, places in by_shape(book):
        files = []
        for token in index.expanded(formula, sheet):
            if token.is_external and not token.word.startswith(PREFIX):
                files.append(_file(book, token))
        for file in dict.fromkeys(files):
            readers.setdefault(file, defaultdict(list))[sheet] += places
    if readers:
        names = phrases.some(list(readers))
        book.not_checked.append(f"Links were not followed, so values from {names} are as last saved.")
    for file, by_sheet in readers.items():
        yield _finding(file, by_sheet)


def _file(book: Workbook, token: Token) -> str:
    """The workbook that a token points into. It has in brackets the file's name, or its number among the links."""
    in_brackets = token.prefix.partition("[")[2].partition("]")[0]
    if not in_brackets.isdecimal():
        return in_brackets
    number = int(in_brackets)
    if number <= len(book.links):
        path = unquote(book.links[number - 1]).removeprefix("file:///")
        if path:
            return path
    return f"the workbook [{in_brackets}]"


def _finding(file: str, readers: dict[str, list[Place]]) -> Finding:
    sheet, *others = sorted(readers, key=lambda name: -len(readers[name]))
    count = sum(map(len, readers.values()))
    subject = "A formula links" if count == 1 else f"{count:,} formulas link"
    evidence = []
    if others:
        evidence.append(f"Some are on other sheets: {phrases.some(others)}.")
    return Finding(
        RULE.name,
        RULE.severity,
        sheet,
        phrases.addresses(readers[sheet]),
        f"{subject} to {file}, which may be missing or changed.",
        evidence=evidence,
        fix="Get that workbook and audit it too, or bring its numbers into this one with their source.",
        confidence=0.35,
    )
