"""What a rule reports."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from warm_xl.book.xlsx.addresses import Place

Severity: TypeAlias = Literal["error", "warning", "info"]


@dataclass
class Finding:
    """One root cause, on one sheet."""

    rule: str
    severity: Severity
    sheet: str
    cells: list[str]  # A1 addresses or ranges: only the cells at fault
    message: str
    evidence: list[str] = field(default_factory=list)  # a sentence each; other cells are named here
    fix: str = ""  # what to do, in words
    confidence: float = 1.0  # from 0 to 1, for ranking
    # What the cells should hold, where that is known: a number, or a formula with its "=". It prices the finding.
    corrections: dict[Place, float | str] = field(default_factory=dict)
    # For factors recognised beyond doubt: the whole formula, with its "=", that calls WARM_ in their place.
    migrations: dict[Place, str] = field(default_factory=dict)
