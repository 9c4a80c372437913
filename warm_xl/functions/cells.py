"""Cell values as every host hands them over and takes them back."""

from dataclasses import dataclass, field
from typing import Any, TypeAlias

from warm_xl.core.errors import WarmError


@dataclass(frozen=True)
class CellError:
    """An error value such as #N/A. One that a function made itself carries its reason."""

    code: str
    reason: str = field(default="", compare=False)

    @classmethod
    def of(cls, error: WarmError) -> "CellError":
        """The error value that stands for bad input."""
        return cls(error.cell_error, str(error))


Cell: TypeAlias = float | str | bool | CellError | None
Grid: TypeAlias = list[list[Any]]


def as_grid(value: Any) -> Grid:
    """A single value or a list of rows, as a list of rows. An empty range counts as one blank."""
    if not isinstance(value, list):
        return [[value]]
    return value if value and value[0] else [[None]]


def first_error(grid: Grid) -> CellError | None:
    """The first error value in a range, if there is one."""
    return next((cell for row in grid for cell in row if isinstance(cell, CellError)), None)
