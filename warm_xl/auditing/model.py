"""A workbook as the rules see it, whatever its format."""

from dataclasses import dataclass, field
from pathlib import Path

from warm_xl.book.xlsx.addresses import Area, Place
from warm_xl.functions.cells import Cell


@dataclass
class Sheet:
    """The filled cells of one worksheet."""

    name: str
    values: dict[Place, Cell] = field(default_factory=dict)  # constants and cached results; every number is a float
    formulas: dict[Place, str] = field(default_factory=dict)  # Excel's A1 syntax without "=", shared ones written out
    merged: list[Area] = field(default_factory=list)
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    comments: dict[Place, str] = field(default_factory=dict)


@dataclass
class Book:
    """One file. `not_checked` says, in sentences, what could not be read or evaluated; rules add to it."""

    path: Path
    format: str  # xlsx (strict and xlsm too), xls, xlsb or ods
    sheets: dict[str, Sheet] = field(default_factory=dict)
    names: dict[tuple[str | None, str], str] = field(default_factory=dict)  # (sheet or None, name): formula
    xlsx: bytes | None = None  # the file, or a conversion of it, in the form that `book.xlsx` reads and recalculates
    not_checked: list[str] = field(default_factory=list)
