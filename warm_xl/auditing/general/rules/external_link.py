"""Numbers that come from other workbooks. A link is never followed, not even to see whether its file is there."""

import re
from collections import defaultdict
from collections.abc import Iterator
from urllib.parse import unquote

from warm_xl.auditing import rule_list
from warm_xl.auditing.finding import Finding
from warm_xl.auditing.general import phrases
from warm_xl.auditing.general.copied_runs import by_shape
from warm_xl.functions import PREFIX
from warm_xl.spreadsheet.addresses import Place
from warm_xl.spreadsheet.formulas.dependencies import Index
from warm_xl.spreadsheet.formulas.lexer import Token
from warm_xl.spreadsheet.model import Workbook

RULE = rule_list.EXTERNAL_LINK


def _file(book: Workbook, token: Token) -> str:
    written = re.findall(r"\[([^\]]*)", token.prefix)[0]
    if not written.isdecimal():
        return str(written)
    target = book.links[int(written) - 1] if int(written) <= len(book.links) else ""
    return unquote(target).removeprefix("file:///") or f"the workbook [{written}]"


def check(book: Workbook) -> Iterator[Finding]:
    """One finding for each other workbook, on the sheet that reads it most."""
    index = Index.of(book)
    readers: dict[str, dict[str, list[Place]]] = defaultdict(lambda: defaultdict(list))
    for sheet, formula, places in by_shape(book):
        outside = (t for t in index.expanded(formula, sheet) if t.is_external and not t.word.startswith(PREFIX))
        for file in dict.fromkeys(_file(book, token) for token in outside):
            readers[file][sheet] += places
    if readers:
        book.not_checked.append(
            f"Links were not followed, so values from {phrases.some(list(readers))} are as last saved."
        )
    for file, sheets in readers.items():
        sheet, *others = sorted(sheets, key=lambda name: -len(sheets[name]))
        count = sum(map(len, sheets.values()))
        subject = "A formula links" if count == 1 else f"{count:,} formulas link"
        yield Finding(
            RULE.name,
            RULE.severity,
            sheet,
            phrases.addresses(sheets[sheet]),
            f"{subject} to {file}, which may be missing or changed.",
            [f"Some are on other sheets: {phrases.some(others)}."] if others else [],
            "Get that workbook and audit it too, or bring its numbers into this one with their source.",
            0.35,
        )
