"""Runs every rule over each file. Neither a file that cannot be read nor a rule that fails stops the rest."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from warm_xl.auditing import excerpts, factors, file_selection, general, loading, ranking
from warm_xl.auditing.effects import pricing
from warm_xl.auditing.finding import Finding
from warm_xl.auditing.result import Audit, FileAudit
from warm_xl.errors import WarmError
from warm_xl.spreadsheet import garbage_collection
from warm_xl.spreadsheet.model import Workbook
from warm_xl.spreadsheet.patching.workbook_edits import RECORDS


def audit_files(paths: Iterable[Path]) -> Audit:
    """Audit some files, one at a time."""
    files = [_audit_file(path) for path in paths]
    if all(file.refused for file in files):
        raise WarmError("\n".join(file.refused for file in files))
    return Audit(files)


@garbage_collection.paused()
def _audit_file(path: Path) -> FileAudit:
    try:
        with _refusing(path):
            return audit_book(read(path))
    except WarmError as error:
        return FileAudit(str(path), refused=str(error))


def read(path: Path) -> Workbook:
    """A workbook. Whatever stops it from being read is a `WarmError`."""
    file_selection.check(path)
    with _refusing(path):
        return loading.load(path)


def audit_book(book: Workbook) -> FileAudit:
    """Audit a workbook that has been read."""
    failures: list[str] = []
    findings = ranking.root_causes(_run_rules(book, failures))
    effects = []
    with _noting_failure(book.not_checked, "Working out what the fixes do to the totals"):
        effects = pricing.price(book, findings)
    for finding in findings:
        finding.file = str(book.path)
        if finding.is_fault:
            finding.excerpt = excerpts.excerpt(book, finding)
    return FileAudit(
        str(book.path),
        sheets=len(book.sheets),
        cells=sum(len(sheet.values.keys() | sheet.formulas.keys()) for sheet in book.sheets.values()),
        formulas=sum(len(sheet.formulas) for sheet in book.sheets.values()),
        findings=ranking.ranked(findings),
        not_checked=list(dict.fromkeys(failures + book.not_checked)),
        effects=effects,
        incomplete=book.is_partial or bool(failures),
    )


def _run_rules(book: Workbook, failures: list[str]) -> list[Finding]:
    """What the rules find. `failures` gains a sentence for each that does not finish."""
    findings = []
    for rule in (*factors.RULES, *general.RULES):
        subject = rule.__module__.rpartition(".")[2].replace("_", " ")
        with _noting_failure(failures, f"The check for {subject}"):
            for finding in rule(book):
                if not finding.sheet.startswith(RECORDS):  # warm-xl's own records only quote factors
                    findings.append(finding)
    return findings


@contextmanager
def _refusing(path: Path) -> Iterator[None]:
    """Turn any failure into the refusal of a file."""
    try:
        yield
    except WarmError:
        raise
    except Exception as error:
        raise WarmError(f"{path} cannot be audited: {_described(error)}.") from error


@contextmanager
def _noting_failure(notes: list[str], step: str) -> Iterator[None]:
    """Turn any failure of a step into a sentence in `notes`."""
    try:
        yield
    except Exception as error:
        notes.append(f"{step} did not finish: {_described(error)}.")


def _described(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "there is not enough memory"
    if isinstance(error, WarmError):
        return str(error).rstrip(".")
    return f"warm-xl met a fault of its own ({type(error).__name__}: {error!s:.200})"
