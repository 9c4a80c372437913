"""An audit as plain text."""

import re
import textwrap
from collections.abc import Iterator, Sequence

from warm_xl.auditing.finding import Finding
from warm_xl.auditing.reports import wording
from warm_xl.auditing.result import Audit, FileAudit, Migration

_WIDTH = 100
_MOST_FAULTS, _MOST_NOTES = 25, 10
_INDENT = " " * 5
_ARGUMENT, _GLUE = re.compile(r'(?<=[(,])"[^"]{1,80}"(?=[,)])'), "\0"


def _wrapped(text: str, first: str = _INDENT) -> str:
    """Text that may come from a workbook, in lines that hang from an opening. A formula's arguments stay whole."""
    glued = _ARGUMENT.sub(lambda match: match[0].replace(" ", _GLUE), wording.plain(text))
    wrapper = textwrap.TextWrapper(_WIDTH, first, " " * len(first), break_on_hyphens=False, break_long_words=False)
    return wrapper.fill(glued).replace(_GLUE, " ")


def _finding(number: int, finding: Finding) -> Iterator[str]:
    yield ""
    yield _wrapped(f"{finding.severity.upper()}  {wording.where(finding)}  [{finding.rule}]", f"{number:3}. ")
    yield _wrapped(finding.message)
    yield from (_wrapped(evidence, f"{_INDENT}- ") for evidence in finding.evidence)
    if finding.fix:
        yield _wrapped(finding.fix, f"{_INDENT}Fix: ")
    yield from (_wrapped(wording.sentence(effect), f"{_INDENT}Effect: ") for effect in finding.effects)


def _notes(notes: Sequence[Finding], whole: bool) -> Iterator[str]:
    """The notes, each with one piece of its evidence or, if asked, with all."""
    is_cut = not whole and any(len(note.evidence) > 1 for note in notes)
    yield from [f"\nNotes{' (--all gives all their details)' * is_cut}:"] * bool(notes)
    for note in notes:
        yield _wrapped(f"{wording.where(note)}: {note.message}", "  - ")
        details = [*note.evidence, note.fix] if whole else note.evidence[:1]
        yield from (_wrapped(detail, " " * 4) for detail in details if detail)


def _more(left: int, noun: str) -> list[str]:
    return ["", _wrapped(f"And {wording.counted(left, f'more {noun}')}. To see them, add --all or -o report.html.")] * (
        left > 0
    )


def _section(heading: str, lines: Sequence[str]) -> list[str]:
    return [f"\n{heading}:", *(_wrapped(line, "  - ") for line in lines)] if lines else []


def _migration(migration: Migration) -> Iterator[str]:
    changes = [f"{c.sheet}!{c.cell}: {c.was} is now {c.now}, which gives {c.after:,.6g}." for c in migration.changes]
    yield from _section("Changed in the copy", changes)
    yield from _section("Left alone", [str(note) for note in migration.left_alone])
    yield from _section("Totals, before and after the changes", [*map(wording.sentence, migration.totals)])
    yield from _section("About the copy", migration.notes)


def _file(file: FileAudit, whole: bool) -> Iterator[str]:
    if file.refused:
        yield _wrapped(file.refused, "NOT AUDITED: ")
        return
    yield wording.plain(file.file)
    yield f"{wording.tally(file.findings)} in {wording.extent(file)}."
    if file.incomplete:
        yield _wrapped(wording.INCOMPLETE, "INCOMPLETE: ")
    faults, notes = file.faults[: None if whole else _MOST_FAULTS], file.notes[: None if whole else _MOST_NOTES]
    for number, finding in enumerate(faults, 1):
        yield from _finding(number, finding)
    yield from _more(len(file.faults) - len(faults), "finding")
    yield from _section("With all the fixes that can be computed", [*map(wording.sentence, file.effects)])
    yield from _notes(notes, whole)
    yield from _more(len(file.notes) - len(notes), "note")
    yield from _section("Not checked", file.not_checked)
    if file.migration:
        yield from _migration(file.migration)


def render(audit: Audit, whole: bool = False) -> str:
    """Each file's gravest findings or, if asked, all of them."""
    blocks = ["\n".join(_file(file, whole)) for file in audit.files]
    if len(audit.files) > 1:
        blocks.append(wording.summary(audit))
    return f"\n\n{'-' * _WIDTH}\n".join(blocks) + "\n"
