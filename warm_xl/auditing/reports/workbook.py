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

_HEADER_ROW = 4
_MOST_RANGES = 200
_SEVERITY = "Severity"
_FILE = "File"
_FIGURE: Style = {"num_format": "[>=1]#,##0.00;[<=-1]-#,##0.00;0.0000", **RIGHT}
_AFTER_FIGURE: Style = {**WRAP, **INDENT}
# The width and style of each column that any sheet has, in order.
_COLUMNS: dict[str, tuple[float, Style]] = {
    "No.": (6, TEXT),
    _SEVERITY: (10, TEXT),
    "Sheet": (14, WRAP),
    "Cells": (11, WRAP),
    "Finding": (62, WRAP),
    "Fix": (36, WRAP),
    "Total": (30, WRAP),
    "Now": (13, _FIGURE),
    "Fixed": (13, _FIGURE),
    "Change": (13, _FIGURE),
    "Rule": (21, _AFTER_FIGURE),
    "Your comment": (22, {**INPUT, **WRAP}),
    "What was not checked": (110, WRAP),
    _FILE: (30, _AFTER_FIGURE),
}


def render(audit: Audit) -> bytes:
    """The .xlsx file. It holds no formulas."""
    has_one_file = len(audit.files) == 1
    about = f"{wording.summary(audit)} By warm-xl {__version__} on {date.today().isoformat()}."
    if has_one_file:
        about = f"{audit.files[0].file}: {about}"
    if audit.not_checked:
        about += " Some things were not checked: see the last sheet."

    findings, effects, unchecked = [], [], []
    for file in audit.files:
        for effect in file.effects:
            effects.append(_effect_row("All", effect, file.file))
        for sentence in (file.refused, *file.not_checked):
            if sentence:
                unchecked.append({"What was not checked": sentence, _FILE: file.file})
    for number, finding in enumerate(audit.findings, 1):
        findings.append(_finding_row(number, finding))
        for effect in finding.effects:
            effects.append(_effect_row(number, effect, finding.file))

    report = Report("Spreadsheet audit")
    about_effects = "What each fix alone does to the totals, and what all do together."
    _add_sheet(report, "Findings", about, findings, has_one_file)
    _add_sheet(report, "Effects", about_effects, effects, has_one_file)
    _add_sheet(report, "Not checked", "What could not be read or evaluated.", unchecked, has_one_file)
    return report.content()


def _finding_row(number: int, finding: Finding) -> _Row:
    total, change = "", None
    if finding.effects:
        headline = finding.effects[0]
        total, change = wording.total(headline), headline.change
    return {
        "No.": number,
        _SEVERITY: finding.severity,
        "Sheet": finding.sheet,
        "Cells": wording.listed(finding.cells, _MOST_RANGES),
        "Finding": "\n".join([finding.message, *finding.evidence]),
        "Fix": finding.fix,
        "Total": total,
        "Change": change,
        "Rule": finding.rule,
        "Your comment": "",
        _FILE: finding.file,
    }


def _effect_row(number: int | str, effect: Effect, file: str) -> _Row:
    return {
        "No.": number,
        "Total": wording.total(effect),
        "Now": effect.before,
        "Fixed": effect.after,
        "Change": effect.change,
        _FILE: file,
    }


def _add_sheet(report: Report, name: str, subtitle: str, rows: Sequence[_Row], has_one_file: bool) -> None:
    headings, widths, styles = [], [], []
    for heading, (width, style) in _COLUMNS.items():
        if heading == _FILE and has_one_file:
            continue
        if rows and heading in rows[0]:
            headings.append(heading)
            widths.append(width)
            styles.append(style)
    page = report.page(name, name, wording.plain(subtitle), widths)
    if not rows:
        page.put(_HEADER_ROW, 1, "None.")
        return
    cells = []
    for row in rows:
        cells.append([_without_controls(row[heading]) for heading in headings])
    area = page.table((_HEADER_ROW, 1), headings, cells, styles)
    page.sheet.freeze_panes(_HEADER_ROW, 0)
    page.sheet.repeat_rows(_HEADER_ROW - 1)
    page.sheet.autofilter(*area._replace(top=_HEADER_ROW).from_zero)
    if _SEVERITY in headings:
        column = headings.index(_SEVERITY) + 1
        page.mark_words(area._replace(left=column, right=column), {"error": BAD, "warning": NEAR})


def _without_controls(cell: object) -> object:
    """A cell's content with no control characters but line breaks."""
    if not isinstance(cell, str):
        return cell
    return "\n".join(map(wording.plain, cell.split("\n")))
