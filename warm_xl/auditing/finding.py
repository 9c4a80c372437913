"""What a rule reports."""

from dataclasses import dataclass, field
from typing import NamedTuple

from warm_xl.auditing import rule_list
from warm_xl.auditing.rule_list import Severity
from warm_xl.spreadsheet.addresses import Area, Place


class Effect(NamedTuple):
    """What a fix does to one total. `before` is text, such as #REF!, where the total is now an error."""

    sheet: str
    cell: str
    label: str
    before: float | str
    after: float

    @property
    def change(self) -> float | None:
        """After less before."""
        if isinstance(self.before, str):
            return None
        return self.after - self.before

    @property
    def share(self) -> float:
        """How much of the total is at stake, from 0 to 1."""
        if isinstance(self.before, str):
            return 1.0
        size = max(abs(self.before), abs(self.after))
        if not size:
            return 0.0
        return min(1.0, abs(self.after - self.before) / size)


class Shown(NamedTuple):
    """A cell in the picture of a finding. `formula` has its "=", and is empty for a constant."""

    text: str
    formula: str
    is_number: bool
    at_fault: bool


class Excerpt(NamedTuple):
    """The cells around a finding: column letters, and the cells of each row by its number."""

    columns: list[str]
    rows: dict[int, list[Shown]]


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
    # The runner fills in the rest.
    file: str = ""
    effects: list[Effect] = field(default_factory=list)
    excerpt: Excerpt | None = field(default=None, repr=False)

    @property
    def areas(self) -> list[Area]:
        """The cells at fault."""
        return [Area.parse(cells) for cells in self.cells]

    @property
    def is_fault(self) -> bool:
        """Whether it is an error or a warning."""
        return self.severity != "info"

    @property
    def doubts_content(self) -> bool:
        """Whether it faults what its cells hold, and not merely where they are."""
        return self.is_fault and self.rule != rule_list.HIDDEN_INPUT.name
