"""An audit as plain text."""

import re
import textwrap
from collections.abc import Iterator

from warm_xl.auditing.finding import Finding
from warm_xl.auditing.reports import wording
from warm_xl.auditing.result import Audit, FileAudit

_WIDTH = 100
_MOST_FAULTS, _MOST_NOTES = 25, 10
# A cell's text must not move the cursor, change the colours or reverse the line.
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_INDENT = " " * 5


def wrapped(text: str, first: str = _INDENT) -> str:
    """Text that may come from a workbook, in lines that hang from an opening."""
    plain = _CONTROLS.sub(" ", text)
    return textwrap.fill(
        plain,
        _WIDTH,
        initial_indent=first,
        subsequent_indent=" " * len(first),
        break_on_hyphens=False,
        break_long_words=False,
    )


def _finding(number: int, finding: Finding) -> Iterator[str]:
    yield ""
    yield wrapped(f"{finding.severity.upper()}  {wording.where(finding)}  [{finding.rule}]", f"{number:3}. ")
    yield wrapped(finding.message)
    yield from (wrapped(evidence, f"{_INDENT}- ") for evidence in finding.evidence)
    if finding.fix:
        yield wrapped(finding.fix, f"{_INDENT}Fix: ")
    yield from (wrapped(wording.sentence(effect), f"{_INDENT}Effect: ") for effect in finding.effects)


def _more(left: int, noun: str) -> list[str]:
    return ["", wrapped(f"And {wording.counted(left, f'more {noun}')}. To see them, add --all or -o report.html.")] * (
        left > 0
    )


def _file(file: FileAudit, whole: bool) -> Iterator[str]:
    if file.refused:
        yield wrapped(file.refused, "NOT AUDITED: ")
        return
    yield wrapped(f"{file.file}: {wording.tally(file.findings)} in {wording.extent(file)}", "")
    faults, notes = file.faults[: None if whole else _MOST_FAULTS], file.notes[: None if whole else _MOST_NOTES]
    for number, finding in enumerate(faults, 1):
        yield from _finding(number, finding)
    yield from _more(len(file.faults) - len(faults), "finding")
    if file.effects:
        yield "\nWith all the fixes that can be computed:"
        yield from (wrapped(wording.sentence(effect), "  - ") for effect in file.effects)
    if notes:
        yield "\nNotes:"
    for note in notes:
        parts = [note.message, *note.evidence, note.fix] if whole else [note.message]
        yield wrapped(f"{wording.where(note)}: {' '.join(parts)}", "  - ")
    yield from _more(len(file.notes) - len(notes), "note")
    if file.not_checked:
        yield "\nNot checked:"
        yield from (wrapped(sentence, "  - ") for sentence in file.not_checked)


def render(audit: Audit, whole: bool = False) -> str:
    """Each file's gravest findings or, if asked, all of them."""
    blocks = ["\n".join(_file(file, whole)) for file in audit.files]
    if len(audit.files) > 1:
        blocks.append(wording.summary(audit))
    return f"\n\n{'-' * _WIDTH}\n".join(blocks) + "\n"
