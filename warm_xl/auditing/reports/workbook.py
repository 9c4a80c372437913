"""An audit as a workbook, with a row for each finding to filter and to sign off."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from warm_xl.auditing.finding import Effect, Finding
from warm_xl.auditing.reports import wording
from warm_xl.auditing.result import Audit
from warm_xl.book.reports import TEXT, WHOLE, Report, ReportPage
from warm_xl.book.template.page import BAD, INPUT, NEAR, RIGHT, WRAP, Style
from warm_xl.version import __version__

_HEADER_ROW = 4
_MOST_RANGES = 200
_FIGURE: Style = {"num_format": "#,##0.000", **RIGHT}
_Columns = dict[str, tuple[float, Style]]  # by heading: the width and the style
_FILE: _Columns = {"File": (22, WRAP)}
_CHANGE: _Columns = {"Total": (26, WRAP), "Now": (13, _FIGURE), "Fixed": (13, _FIGURE), "Change": (13, _FIGURE)}
_FINDINGS: _Columns = {
    "No.": (6, WHOLE),
    "Severity": (10, TEXT),
    "Rule": (20, WRAP),
    "Sheet": (14, WRAP),
    "Cells": (12, WRAP),
    "Finding": (44, WRAP),
    "Evidence": (44, WRAP),
    "Fix": (36, WRAP),
    **_CHANGE,
    **_FILE,
    "Your comment": (24, {**INPUT, **WRAP}),
}


def render(audit: Audit) -> bytes:
    """The .xlsx file. It holds no formulas."""
    report = Report("Spreadsheet audit")
    numbered = [(number, finding) for file in audit.files for number, finding in enumerate(file.findings, 1)]
    subtitle = f"{wording.summary(audit)} By warm-xl {__version__} on {date.today().isoformat()}."
    subtitle += " Some things were not checked: see the last sheet." * bool(audit.not_checked)
    _sheet(
        report, "Findings", subtitle, _FINDINGS, [_row(*entry) for entry in numbered], {"error": BAD, "warning": NEAR}
    )
    effects = [["All", *_effect(effect), file.file] for file in audit.files for effect in file.effects]
    effects += [[number, *_effect(effect), one.file] for number, one in numbered for effect in one.effects]
    columns = {"Finding": (10, WHOLE), **_CHANGE, "Total": (60, WRAP), "File": (50, WRAP)}
    _sheet(
        report, "Effects", "What each fix alone does to the totals, and what all of them do together.", columns, effects
    )
    unread = [
        [file.file, sentence] for file in audit.files for sentence in filter(None, [file.refused, *file.not_checked])
    ]
    columns = {"File": (40, WRAP), "What was not checked": (110, WRAP)}
    _sheet(report, "Not checked", "What could not be read or evaluated.", columns, unread)
    return report.content()


def _sheet(
    report: Report,
    name: str,
    subtitle: str,
    columns: _Columns,
    rows: Sequence[Sequence[Any]],
    marks: dict[str, Style] | None = None,
) -> None:
    page: ReportPage = report.page(name, name, subtitle, [width for width, _ in columns.values()])
    area = page.table((_HEADER_ROW, 1), list(columns), rows, [style for _, style in columns.values()])
    page.sheet.freeze_panes(_HEADER_ROW, 0)
    page.sheet.repeat_rows(_HEADER_ROW - 1)
    if not rows:
        page.put(area.top, 1, "None.")
        return
    page.sheet.autofilter(*area._replace(top=_HEADER_ROW).from_zero)
    page.mark_words(area._replace(left=2, right=2), marks or {})


def _effect(effect: Effect) -> list[Any]:
    return [wording.total(effect), effect.before, effect.after, effect.change]


def _row(number: int, finding: Finding) -> list[Any]:
    where = [finding.sheet, wording.listed(finding.cells, _MOST_RANGES)]
    words = [finding.message, "\n".join(finding.evidence), finding.fix]
    effect = _effect(finding.effects[0]) if finding.effects else ["", None, None, None]
    return [number, finding.severity, finding.rule, *where, *words, *effect, finding.file, ""]
