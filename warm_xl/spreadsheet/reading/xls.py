"""The values of a binary .xls workbook, through xlrd, which keeps error cells."""

import io
from pathlib import Path
from typing import Any

import xlrd  # type: ignore[import-untyped, import-not-found, unused-ignore]

from warm_xl.errors import WarmError
from warm_xl.spreadsheet.addresses import Area
from warm_xl.spreadsheet.cell_values import Cell, CellError, finite_or_error
from warm_xl.spreadsheet.model import Sheet, Workbook
from warm_xl.spreadsheet.package import is_encrypted
from warm_xl.spreadsheet.reading import refusals

_MACRO_STREAM = "_VBA_PROJECT_CUR\0".encode("utf-16-le")


def error_of(code: int) -> CellError:
    """The error value that a binary workbook stores as a number."""
    return CellError(xlrd.error_text_from_code.get(code, "#N/A"))


def read(path: Path, content: bytes) -> Workbook:
    """A workbook without its formulas."""
    if is_encrypted(content):
        raise refusals.needs_password(path)
    book = Workbook(path, "xls")
    try:
        source = xlrd.open_workbook(
            file_contents=content, logfile=io.StringIO(), formatting_info=True, ragged_rows=True, on_demand=True
        )
        book.date1904 = bool(source.datemode)
        cells = 0
        for index in range(source.nsheets):
            sheet = _sheet(source.sheet_by_index(index))
            source.unload_sheet(index)
            book.sheets[sheet.name] = sheet
            cells += len(sheet.values)
            refusals.check_size(path, cells)
    except WarmError:
        raise
    except Exception as error:  # xlrd meets damage with errors of every kind, assertions among them
        raise _refusal(path, error) from None
    if _MACRO_STREAM in content:
        book.not_checked.append(refusals.MACROS)
    return book


def _refusal(path: Path, error: Exception) -> WarmError:
    if "encrypted" in str(error):
        return refusals.needs_password(path)
    if "Can't find workbook" in str(error):
        return WarmError(f"{path} is not a spreadsheet: it is another kind of Office file.")
    reason = str(error) or type(error).__name__
    return WarmError(f"{path} is damaged or cut short ({reason}).")


def _sheet(source: Any) -> Sheet:
    """One of xlrd's sheets, whose rows and columns count from 0."""
    sheet = Sheet(source.name, hidden=bool(source.visibility))
    for row in range(source.nrows):
        for column, (kind, value) in enumerate(zip(source.row_types(row), source.row_values(row), strict=True), 1):
            if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                sheet.values[row + 1, column] = _value(kind, value)
            if kind == xlrd.XL_CELL_DATE:
                sheet.dates.add((row + 1, column))
    sheet.merged = [Area(top + 1, left + 1, bottom, right) for top, bottom, left, right in source.merged_cells]
    sheet.hidden_rows = {row + 1 for row, layout in source.rowinfo_map.items() if layout.hidden}
    sheet.hidden_columns = {column + 1 for column, layout in source.colinfo_map.items() if layout.hidden}
    sheet.comments = {(row + 1, column + 1): note.text for (row, column), note in source.cell_note_map.items()}
    return sheet


def _value(kind: int, value: Any) -> Cell:
    if kind == xlrd.XL_CELL_ERROR:
        return error_of(value)
    if kind == xlrd.XL_CELL_TEXT:
        return str(value)
    if kind == xlrd.XL_CELL_BOOLEAN:
        return bool(value)
    return finite_or_error(float(value))
