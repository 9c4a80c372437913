"""Runs every rule over each file. Neither a file that cannot be read nor a rule that fails stops the rest."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from io import IOBase
from pathlib import Path
from typing import TypeAlias, cast

from warm_xl.auditing import collecting, excerpts, field, general, pricing, ranking, reading, sources
from warm_xl.auditing.finding import Finding
from warm_xl.auditing.model import Book
from warm_xl.auditing.result import Audit, FileAudit
from warm_xl.book.xlsx.editing import RECORDS
from warm_xl.core.errors import WarmError

Where: TypeAlias = str | os.PathLike[str]


def audit(*paths: Where | Iterable[Where]) -> Audit:
    """Audit workbooks, given as files, folders or wildcards. They are never changed.

    The result has `findings`, `not_checked`, `files`, and `to_dict()`, which gives the command's JSON. A file that
    cannot be read is listed in `not_checked`; if none can be, that is a `WarmError`.
    """
    return audit_files(sources.workbooks(_paths(paths)))


def _paths(given: object) -> list[Path]:
    if isinstance(given, str | os.PathLike) and given != "" and "\0" not in str(given):
        return [Path(given)]
    is_several = isinstance(given, Iterable) and not isinstance(given, str | bytes | IOBase)
    if not (is_several and (paths := [path for one in cast(Iterable[object], given) for path in _paths(one)])):
        raise WarmError(f"paths must be the names of files or folders, not {given!r:.80}.")
    return paths


def audit_files(paths: Iterable[Path]) -> Audit:
    """Audit some files, one at a time."""
    files = [_audit_file(path) for path in paths]
    if all(file.refused for file in files):
        raise WarmError("\n".join(file.refused for file in files))
    return Audit(files)


@collecting.paused()
def _audit_file(path: Path) -> FileAudit:
    try:
        with _refusing(path):
            return audit_book(read(path))
    except WarmError as error:
        return FileAudit(str(path), refused=str(error))


def read(path: Path) -> Book:
    """A workbook. Whatever stops it from being read is a `WarmError`."""
    sources.check(path)
    with _refusing(path):
        return reading.read(path)


def audit_book(book: Book) -> FileAudit:
    """Audit a workbook that has been read."""
    found: list[Finding] = []
    failures: list[str] = []
    for rule in (*field.RULES, *general.RULES):
        with _noting_failure(failures, f"The check for {rule.__module__.rpartition('.')[2].replace('_', ' ')}"):
            found += (finding for finding in rule(book) if not finding.sheet.startswith(RECORDS))  # those quote factors
    findings, effects = ranking.root_causes(found), []
    with _noting_failure(book.not_checked, "Working out what the fixes do to the totals"):
        effects = pricing.price(book, findings)
    for finding in findings:
        finding.file = str(book.path)
        finding.excerpt = excerpts.excerpt(book, finding) if finding.is_fault else None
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


@contextmanager
def _refusing(path: Path) -> Iterator[None]:
    try:
        yield
    except WarmError:
        raise
    except Exception as error:
        raise WarmError(f"{path} cannot be audited: {_described(error)}.") from error


@contextmanager
def _noting_failure(notes: list[str], step: str) -> Iterator[None]:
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
