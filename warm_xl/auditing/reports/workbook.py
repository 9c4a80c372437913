"""An audit as a workbook, with a row for each finding to filter and to sign off."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any, TypeAlias

from warm_xl.auditing.finding import Effect, Finding
from warm_xl.auditing.reports import wording
from warm_xl.auditing.result import Audit
from warm_xl.spreadsheet.writing.page import BAD, INDENT, INPUT, NEAR, RIGHT, WRAP, Style
from warm_xl.spreadsheet.writing.report_pages import TEXT, Report
from warm_xl.version import __version__

_Row: TypeAlias = Mapping[str, Any]  # by heading

_HEADER_ROW, _MOST_RANGES = 4, 200
_FIGURE: Style = {"num_format": "[>=1]#,##0.00;[<=-1]-#,##0.00;0.0000", **RIGHT}
_AFTER_FIGURE: Style = {**WRAP, **INDENT}
_COLUMNS: dict[str, tuple[float, Style]] = {
    "No.": (6, TEXT),
    "Severity": (10, TEXT),
    "Sheet": (14, WRAP),
    "Cells": (11, WRAP),
    "Finding": (62, WRAP),
    "Fix": (36, WRAP),
    "Total": (30, WRAP),
    **dict.fromkeys(["Now", "Fixed", "Change"], (13, _FIGURE)),
    "Rule": (21, _AFTER_FIGURE),
    "Your comment": (22, {**INPUT, **WRAP}),
    "What was not checked": (110, WRAP),
    "File": (30, _AFTER_FIGURE),
}


def render(audit: Audit) -> bytes:
    """The .xlsx file. It holds no formulas."""
    report, numbered = Report("Spreadsheet audit"), list(enumerate(audit.findings, 1))
    subject = audit.files[0].file + ": " if len(audit.files) == 1 else ""
    about = f"{subject}{wording.summary(audit)} By warm-xl {__version__} on {date.today().isoformat()}."
    about += " Some things were not checked: see the last sheet." * bool(audit.not_checked)
    findings = [_finding(number, finding) for number, finding in numbered]
    effects = [_effect("All", effect, file.file) for file in audit.files for effect in file.effects]
    effects += [_effect(number, effect, finding.file) for number, finding in numbered for effect in finding.effects]
    unread = [
        {"What was not checked": sentence, "File": file.file}
        for file in audit.files
        for sentence in filter(None, [file.refused, *file.not_checked])
    ]
    left_out = "File" if subject else ""
    _sheet(report, "Findings", about, findings, left_out)
    _sheet(report, "Effects", "What each fix alone does to the totals, and what all do together.", effects, left_out)
    _sheet(report, "Not checked", "What could not be read or evaluated.", unread, left_out)
    return report.content()


def _sheet(report: Report, name: str, subtitle: str, rows: Sequence[_Row], left_out: str) -> None:
    headings = [heading for heading in _COLUMNS if rows and heading in rows[0] and heading != left_out]
    page = report.page(name, name, wording.plain(subtitle), [_COLUMNS[heading][0] for heading in headings])
    if not rows:
        page.put(_HEADER_ROW, 1, "None.")
        return
    cells = [[_safe(row[heading]) for heading in headings] for row in rows]
    area = page.table((_HEADER_ROW, 1), headings, cells, [_COLUMNS[heading][1] for heading in headings])
    page.sheet.freeze_panes(_HEADER_ROW, 0)
    page.sheet.repeat_rows(_HEADER_ROW - 1)
    page.sheet.autofilter(*area._replace(top=_HEADER_ROW).from_zero)
    if "Severity" in headings:
        column = headings.index("Severity") + 1
        page.mark_words(area._replace(left=column, right=column), {"error": BAD, "warning": NEAR})


def _safe(cell: object) -> object:
    return "\n".join(map(wording.plain, cell.split("\n"))) if isinstance(cell, str) else cell


def _effect(number: int | str, effect: Effect, file: str) -> _Row:
    figures = {"Now": effect.before, "Fixed": effect.after, "Change": effect.change}
    return {"No.": number, "Total": wording.total(effect), **figures, "File": file}


def _finding(number: int, finding: Finding) -> _Row:
    return {
        "No.": number,
        "Severity": finding.severity,
        "Sheet": finding.sheet,
        "Cells": wording.listed(finding.cells, _MOST_RANGES),
        "Finding": "\n".join([finding.message, *finding.evidence]),
        "Fix": finding.fix,
        "Total": wording.total(finding.effects[0]) if finding.effects else "",
        "Change": finding.effects[0].change if finding.effects else None,
        "Rule": finding.rule,
        "Your comment": "",
        "File": finding.file,
    }
