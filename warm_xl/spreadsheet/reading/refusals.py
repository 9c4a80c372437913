"""The refusals and notes that every format shares."""

import struct
from pathlib import Path

from lxml import etree

from warm_xl.errors import WarmError
from warm_xl.spreadsheet.addresses import LAST_COLUMN, LAST_ROW

# What reading a damaged file may raise.
DAMAGE = (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, struct.error, etree.XMLSyntaxError)
MOST_CELLS = 5_000_000
MACROS = "It has macros, which were neither run nor read. Values that they write or calculate are taken as saved."


def check_size(path: Path, cells: int) -> None:
    """Refuse a file with too many filled cells."""
    if cells > MOST_CELLS:
        raise WarmError(f"{path} has more than 5 million filled cells, which is past the limit.")


def check_on_sheet(row: int, column: int) -> None:
    """Treat a cell beyond the last row or column as damage."""
    if row > LAST_ROW or column > LAST_COLUMN:
        raise ValueError("a cell lies outside its sheet")


def needs_password(path: Path) -> WarmError:
    """The refusal of an encrypted file."""
    return WarmError(f"{path} needs a password. Open it and save a copy without one.")
