"""A workbook as the rules see it, whatever its format."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from warm_xl.spreadsheet.addresses import Area, Location, Place
from warm_xl.spreadsheet.cell_values import Cell

_Derived = TypeVar("_Derived")


class ExcelTable(NamedTuple):
    """A table made with Insert > Table. `area` includes its header and totals rows."""

    sheet: str
    area: Area
    columns: list[str]
    header_rows: int
    totals_rows: int


@dataclass
class Sheet:
    """The filled cells of one worksheet."""

    name: str
    values: dict[Place, Cell] = field(default_factory=dict)  # constants and cached results; every number is a float
    formulas: dict[Place, str] = field(default_factory=dict)  # Excel's A1 syntax without "=", shared ones written out
    merged: list[Area] = field(default_factory=list)
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)  # empty ones may be left out
    hidden_columns: set[int] = field(default_factory=set)
    comments: dict[Place, str] = field(default_factory=dict)
    # The cells that each array formula or what-if table fills, by its first. A what-if table has no formula.
    arrays: dict[Place, Area] = field(default_factory=dict)
    dates: set[Place] = field(default_factory=set)  # numbers that are shown as dates or times


@dataclass
class Workbook:
    """One file. `not_checked` says, in sentences, what could not be read or evaluated; rules add to it."""

    path: Path
    format: str  # xlsx (strict and xlsm too), xls, xlsb or ods
    sheets: dict[str, Sheet] = field(default_factory=dict)
    names: dict[tuple[str | None, str], str] = field(default_factory=dict)  # (sheet or None, name): formula
    xlsx: bytes | None = None  # the file, or a conversion of it, in the form that `book.xlsx` reads and recalculates
    not_checked: list[str] = field(default_factory=list)
    tables: dict[str, ExcelTable] = field(default_factory=dict)  # by name, in lower case
    links: list[str] = field(default_factory=list)  # other workbooks: a formula's [1] is the first
    date1904: bool = False
    iterates: bool = False  # circular references are allowed
    manual_calculation: bool = False
    rounds_as_shown: bool = False  # "Set precision as displayed"
    recalculates_on_load: bool = False  # written by a program that may have saved 0 in place of a result
    unsaved: set[Location] = field(default_factory=set)  # formulas whose values, if they have any, were worked out here
    is_partial: bool = False  # a damaged sheet is left out
    _derived: dict[object, Any] = field(default_factory=dict, init=False, repr=False, compare=False)

    def derived(self, make: Callable[["Workbook"], _Derived]) -> _Derived:
        """What a function makes of this book, worked out once."""
        if make not in self._derived:
            self._derived[make] = make(self)
        made: _Derived = self._derived[make]
        return made
