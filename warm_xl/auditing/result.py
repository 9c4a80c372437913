"""What an audit comes to."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from warm_xl.auditing.finding import Effect, Finding
from warm_xl.auditing.rule_list import SEVERITIES
from warm_xl.calc.cell_notes import CellNote
from warm_xl.spreadsheet.addresses import a1
from warm_xl.version import __version__


class Change(NamedTuple):
    """A cell that now calls `WARM_`: what it held and holds, and its value before and after."""

    sheet: str
    cell: str
    was: str
    now: str
    before: float
    after: float


@dataclass
class Migration:
    """What `--fix` changed, what it left alone and why, the totals, and anything else that the user should know."""

    changes: list[Change] = field(default_factory=list)
    left_alone: list[CellNote] = field(default_factory=list)
    totals: list[Effect] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass
class FileAudit:
    """The audit of one file, with its findings ranked. `refused` gives the cause if it could not be read."""

    file: str
    sheets: int = 0
    cells: int = 0
    formulas: int = 0
    findings: list[Finding] = field(default_factory=list)
    not_checked: list[str] = field(default_factory=list)
    effects: list[Effect] = field(default_factory=list)  # of all its fixes together, where there are several
    refused: str = ""
    migration: Migration | None = None
    incomplete: bool = False  # a damaged sheet was left out, or a rule did not finish

    @property
    def faults(self) -> list[Finding]:
        """The errors and warnings."""
        return [finding for finding in self.findings if finding.is_fault]

    @property
    def notes(self) -> list[Finding]:
        """The findings that are only information."""
        return [finding for finding in self.findings if not finding.is_fault]


@dataclass
class Audit:
    """The audit of one or more files."""

    files: list[FileAudit]

    @property
    def findings(self) -> list[Finding]:
        """Every finding, file by file, and the gravest first in each."""
        findings = []
        for file in self.files:
            findings += file.findings
        return findings

    @property
    def not_checked(self) -> list[str]:
        """What could not be read or evaluated. Each sentence names its file."""
        sentences = [file.refused for file in self.files if file.refused]
        for file in self.files:
            for sentence in file.not_checked:
                sentences.append(f"{file.file}: {sentence}")
        return sentences

    def to_dict(self) -> dict[str, Any]:
        """What `warm-xl audit --format json` prints."""
        return {
            "version": __version__,
            "files": list(map(_file_as_dict, self.files)),
            "findings": list(map(_finding_as_dict, self.findings)),
            "not_checked": self.not_checked,
        }


def counts(findings: Iterable[Finding]) -> dict[str, int]:
    """The number of findings of each severity."""
    counted = Counter(finding.severity for finding in findings)
    return {severity: counted[severity] for severity in SEVERITIES}


def _file_as_dict(file: FileAudit) -> dict[str, Any]:
    return {
        "file": file.file,
        "sheets": file.sheets,
        "cells": file.cells,
        "formulas": file.formulas,
        "not_checked": file.not_checked,
        "incomplete": file.incomplete,
        "counts": counts(file.findings),
        "effects": _effects_as_dicts(file.effects),
        "refused": file.refused or None,
        "migration": _migration_as_dict(file.migration) if file.migration else None,
    }


def _finding_as_dict(finding: Finding) -> dict[str, Any]:
    return {
        "file": finding.file,
        "rule": finding.rule,
        "severity": finding.severity,
        "sheet": finding.sheet,
        "cells": finding.cells,
        "message": finding.message,
        "evidence": finding.evidence,
        "fix": finding.fix,
        "corrections": {a1(place): content for place, content in finding.corrections.items()},
        "migrations": {a1(place): formula for place, formula in finding.migrations.items()},
        "effects": _effects_as_dicts(finding.effects),
    }


def _migration_as_dict(migration: Migration) -> dict[str, Any]:
    return {
        "changes": [change._asdict() for change in migration.changes],
        "left_alone": [{"sheet": sheet, "cell": cell, "reason": why} for sheet, cell, why in migration.left_alone],
        "totals": _effects_as_dicts(migration.totals),
        "notes": migration.notes,
    }


def _effects_as_dicts(effects: Iterable[Effect]) -> list[dict[str, Any]]:
    return [effect._asdict() | {"change": effect.change} for effect in effects]
