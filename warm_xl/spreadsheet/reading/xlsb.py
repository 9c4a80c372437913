"""The values of a binary .xlsb workbook, error cells included. The records are those of Microsoft's [MS-XLSB]."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from struct import pack, unpack, unpack_from

from warm_xl.spreadsheet.addresses import LAST_COLUMN, LAST_ROW, Area
from warm_xl.spreadsheet.cell_values import Cell, CellError
from warm_xl.spreadsheet.model import Sheet, Workbook
from warm_xl.spreadsheet.package import Archive
from warm_xl.spreadsheet.reading import refusals
from warm_xl.spreadsheet.reading.xls import error_of
from warm_xl.spreadsheet.reading.xlsx import is_date_style, note_unread

_ROW, _SHORT_NUMBER, _SHARED_TEXT, _TEXT_ITEM = 0, 2, 7, 19
_FORMAT, _STYLE, _CELL_STYLES = 44, 47, 617
_ERRORS, _BOOLEANS, _NUMBERS, _TEXTS = (3, 11), (4, 10), (5, 9), (6, 8)  # a constant's record, and a formula's
_COLUMNS, _RICH_TEXT, _SETTINGS, _TAB, _MERGE = 60, 62, 153, 156, 176
_FILLED = {_SHORT_NUMBER, _SHARED_TEXT, _RICH_TEXT, *_ERRORS, *_BOOLEANS, *_NUMBERS, *_TEXTS}
_SMALLEST_CELL = 11


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Each record's kind and content. Its kind and its size come first, seven bits to a byte."""
    at = 0
    while at < len(data):
        kind, size, at = data[at], 0, at + 1
        if kind > 0x7F:
            kind, at = kind & 0x7F | data[at] << 7, at + 1
        for shift in (0, 7, 14, 21):
            size, at = size | (data[at] & 0x7F) << shift, at + 1
            if data[at - 1] <= 0x7F:
                break
        if at + size > len(data):
            raise ValueError("a record is cut short")
        yield kind, data[at : at + size]
        at += size


def _text(record: bytes, at: int) -> str:
    (length,) = unpack_from("<i", record, at)
    return record[at + 4 : at + 4 + 2 * max(length, 0)].decode("utf-16-le", "replace")


def read(path: Path, archive: Archive, main: str) -> Workbook:
    """A workbook without its formulas."""
    book = Workbook(path, "xlsb")
    parts = {link.id: link.part for link in archive.relationships(main) if link.kind == "worksheet"}
    if sum(archive.sizes.get(part, 0) for part in parts.values()) > refusals.MOST_CELLS * _SMALLEST_CELL:
        kinds = (kind for part in parts.values() for kind, _ in _records(archive.read(part)) if kind in _FILLED)
        for count, _ in enumerate(kinds, 1):
            refusals.check_size(path, count)
    shared = (record for part in archive.related(main, "sharedStrings") for record in _records(archive.read(part)))
    strings = [_text(record, 1) for kind, record in shared if kind == _TEXT_ITEM]
    dates = {style for part in archive.related(main, "styles") for style in _date_styles(archive.read(part))}
    for kind, record in _records(archive.read(main)):
        if kind == _SETTINGS:
            book.date1904 = bool(record[0] & 1)
        elif kind == _TAB and (link := _text(record, 8)) in parts:
            sheet = Sheet(_text(record, 12 + 2 * len(link)), hidden=bool(record[0]))
            _fill(sheet, archive.read(parts[link]), strings, dates)
            book.sheets[sheet.name] = sheet
    note_unread(book, archive, main)
    return book


def _date_styles(data: bytes) -> set[int]:
    formats, styles = {}, []
    for kind, record in _records(data):
        if kind == _FORMAT:
            formats[unpack_from("<H", record)[0]] = _text(record, 2)
        elif kind == _STYLE:
            styles.append(unpack_from("<H", record, 2)[0])
        elif kind == _CELL_STYLES:  # those before were named styles
            styles.clear()
    return {index for index, number in enumerate(styles) if is_date_style(number, formats)}


def _fill(sheet: Sheet, data: bytes, strings: Sequence[str], date_styles: set[int]) -> None:
    row = 1
    for kind, record in _records(data):
        if kind == _ROW:
            row = unpack_from("<I", record)[0] + 1
            if record[11] & 0x10:
                sheet.hidden_rows.add(row)
        elif kind in _FILLED:
            column = unpack_from("<I", record)[0] + 1
            if row > LAST_ROW or column > LAST_COLUMN:
                raise ValueError("a cell lies outside its sheet")
            value = sheet.values[row, column] = _value(kind, record, strings)
            if isinstance(value, float) and int.from_bytes(record[4:7], "little") in date_styles:
                sheet.dates.add((row, column))
        elif kind == _COLUMNS and record[16] & 1:
            first, last = unpack_from("<2I", record)
            sheet.hidden_columns.update(range(first + 1, min(last + 1, LAST_COLUMN) + 1))
        elif kind == _MERGE:
            top, bottom, left, right = unpack_from("<4I", record)
            sheet.merged.append(Area(top + 1, left + 1, min(bottom + 1, LAST_ROW), min(right + 1, LAST_COLUMN)))


def _value(kind: int, record: bytes, strings: Sequence[str]) -> Cell:
    if kind == _SHARED_TEXT:
        return strings[int(unpack_from("<I", record, 8)[0])]
    if kind in _TEXTS or kind == _RICH_TEXT:
        return _text(record, 9 if kind == _RICH_TEXT else 8)
    if kind in _ERRORS:
        return error_of(record[8])
    if kind in _BOOLEANS:
        return bool(record[8])
    number: float = unpack_from("<d", record, 8)[0] if kind in _NUMBERS else _short_number(record)
    return number if math.isfinite(number) else CellError("#NUM!")


def _short_number(record: bytes) -> float:
    """Thirty bits of a whole number or of a float, and a flag that divides it by 100."""
    (bits,) = unpack_from("<i", record, 8)
    number = float(bits >> 2 if bits & 2 else unpack("<d", pack("<ii", 0, bits & ~3))[0])
    return number / 100 if bits & 1 else number
