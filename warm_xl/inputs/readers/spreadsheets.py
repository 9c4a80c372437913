"""Finds a user's table in a workbook of any format."""

from collections import defaultdict
from pathlib import Path

import numpy as np
from openpyxl.utils.datetime import from_excel

from warm_xl.core.plumbing.coded_columns import Coded
from warm_xl.core.plumbing.names import fold
from warm_xl.errors import WarmError
from warm_xl.inputs import user_table
from warm_xl.inputs.user_table import UserTable, Wanted
from warm_xl.spreadsheet import reading
from warm_xl.spreadsheet.addresses import Place
from warm_xl.spreadsheet.cell_values import Cell, CellError
from warm_xl.spreadsheet.model import Sheet

_UNCALCULATED = "#FORMULA with no saved result"


def _date(serial: float) -> str:
    try:
        return str(from_excel(serial)).removesuffix(" 00:00:00")
    except OverflowError:
        return "#DATE out of range"


def _cells(sheet: Sheet, origin: str) -> UserTable:
    """A sheet's rows and columns that hold something. A cell merged downwards counts in each of its rows."""
    values: dict[Place, Cell] = {**dict.fromkeys(sheet.formulas, _UNCALCULATED), **sheet.values}
    values |= {place: _date(serial) for place in sheet.dates if isinstance(serial := values.get(place), float)}
    rows = sorted({row for row, _ in values})
    positions = {row: position for position, row in enumerate(rows)}
    columns: defaultdict[int, list[object]] = defaultdict(lambda: [None] * len(rows))
    for (row, column), value in values.items():
        columns[column][positions[row]] = value.code if isinstance(value, CellError) else value
    order, merged = sorted(columns), defaultdict[int, list[int]](list)
    for area in sheet.merged:
        if area.width == 1 and (area.top, area.left) in values:
            first, last = np.searchsorted(rows, [area.top, area.bottom + 1])
            columns[area.left][first:last] = [columns[area.left][first]] * (last - first)
            merged[order.index(area.left)] += rows[first + 1 : last]
    return UserTable(
        origin, [Coded.of(columns[column]) for column in order], np.array(rows, np.intp), merged=dict(merged)
    )


def read(path: Path, content: bytes, wanted: Wanted, name: str | None) -> UserTable:
    """The wanted table, on the sheet named or on the only visible sheet that has one."""
    book = reading.read(path, content)
    reading.count_from_1900(book)
    if damaged := [line for line in book.not_checked if "could not be read" in line]:
        raise WarmError(f"{path} is damaged. {damaged[0]}")
    sheets = book.sheets
    if name is None:
        chosen = [sheet for sheet in sheets.values() if not sheet.hidden] or list(sheets.values())
    else:
        chosen = [sheets[name]] if name in sheets else [s for s in sheets.values() if fold(s.name) == fold(name)]
    if not chosen:
        raise WarmError(f"{path} has no sheet {name or 'of cells'}. Its sheets are: {', '.join(sheets) or 'none'}.")
    cells = {sheet.name: _cells(sheet, f"{path}, sheet {sheet.name}") for sheet in chosen}
    fitting = [name for name, one in cells.items() if user_table.locate(user_table.top_rows(one), wanted)]
    if len(fitting) > 1:
        raise WarmError(f"{path} has such a table on several sheets: {', '.join(fitting)}. Choose one with --sheet.")
    sheet = sheets[fitting[0] if fitting else max(cells, key=lambda name: len(cells[name]))]
    found = user_table.headed(cells[sheet.name], wanted)
    if others := [other.name for other in sheets.values() if other.values and other is not sheet and name is None]:
        found.notes.append(f"The sheet {sheet.name} was read, and not {', '.join(others)}.")
    if (hidden := np.intersect1d(found.rows, list(sheet.hidden_rows))).size:
        found.notes.append(f"Hidden, but counted all the same: {user_table.rows_in_words(hidden.astype(int))}.")
    return found
