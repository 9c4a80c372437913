"""What a recalculation has to tell the user."""

from dataclasses import dataclass, field
from typing import NamedTuple


class Note(NamedTuple):
    """Something about a cell or a range."""

    sheet: str
    cells: str
    text: str

    def __str__(self) -> str:
        return f"{self.sheet}!{self.cells}: {self.text}"


@dataclass
class Report:
    """Counts of formulas, `WARM_` cells that end in an error, cells left as they were, and arrays without room."""

    calculated: int = 0
    warm_cells: int = 0
    errors: list[Note] = field(default_factory=list)
    kept: list[Note] = field(default_factory=list)
    cut_short: list[Note] = field(default_factory=list)
