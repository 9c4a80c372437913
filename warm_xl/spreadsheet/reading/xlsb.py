"""The values of a binary .xlsb workbook, error cells included. The records are those of Microsoft's [MS-XLSB]."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from struct import pack, unpack, unpack_from

from warm_xl.spreadsheet.addresses import LAST_COLUMN, LAST_ROW, Area
from warm_xl.spreadsheet.cell_values import Cell, finite_or_error
from warm_xl.spreadsheet.model import Sheet, Workbook
from warm_xl.spreadsheet.package import Archive
from warm_xl.spreadsheet.reading import refusals
from warm_xl.spreadsheet.reading.xls import error_of
from warm_xl.spreadsheet.reading.xlsx import is_date_style, note_unread

# The kinds of record.
_ROW = 0
_SHORT_NUMBER = 2
_SHARED_TEXT = 7
_TEXT_ITEM = 19
_FORMAT = 44
_STYLE = 47
_COLUMNS = 60
_RICH_TEXT = 62
_SETTINGS = 153
_TAB = 156
_MERGE = 176
_CELL_STYLES = 617
# Each of these has one kind for a constant, and one for a formula's result.
_ERRORS = (3, 11)
_BOOLEANS = (4, 10)
_NUMBERS = (5, 9)
_TEXTS = (6, 8)
_FILLED = {_SHORT_NUMBER, _SHARED_TEXT, _RICH_TEXT, *_ERRORS, *_BOOLEANS, *_NUMBERS, *_TEXTS}

_SMALLEST_CELL = 11  # bytes
_VALUE_AT = 8  # in a cell's record, after its column and its style
_SEVEN_BITS = 0x7F
_ROW_IS_HIDDEN = 0x10


def read(path: Path, archive: Archive, main: str) -> Workbook:
    """A workbook without its formulas."""
    book = Workbook(path, "xlsb")
    sheet_parts = {link.id: link.part for link in archive.relationships(main) if link.kind == "worksheet"}
    _check_size(path, archive, list(sheet_parts.values()))
    strings = []
    for part in archive.related(main, "sharedStrings"):
        for kind, record in _records(archive.read(part)):
            if kind == _TEXT_ITEM:
                strings.append(_text(record, 1))
    date_styles: set[int] = set()
    for part in archive.related(main, "styles"):
        date_styles |= _date_styles(archive.read(part))
    for kind, record in _records(archive.read(main)):
        if kind == _SETTINGS:
            book.date1904 = bool(record[0] & 1)
        elif kind == _TAB:  # its state and number, then its link's id, then its name
            link_id = _text(record, 8)
            if link_id in sheet_parts:
                sheet = Sheet(_text(record, 12 + 2 * len(link_id)), hidden=bool(record[0]))
                _fill(sheet, archive.read(sheet_parts[link_id]), strings, date_styles)
                book.sheets[sheet.name] = sheet
    note_unread(book, archive, main)
    return book


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Each record's kind and content.

    Its kind and its size come first, seven bits to a byte. The eighth bit says that another byte follows.
    """
    at = 0
    while at < len(data):
        kind = data[at]
        at += 1
        if kind > _SEVEN_BITS:
            kind = (kind & _SEVEN_BITS) | (data[at] << 7)
            at += 1
        size = 0
        for shift in (0, 7, 14, 21):
            byte = data[at]
            at += 1
            size |= (byte & _SEVEN_BITS) << shift
            if byte <= _SEVEN_BITS:
                break
        if at + size > len(data):
            raise ValueError("a record is cut short")
        yield kind, data[at : at + size]
        at += size


def _text(record: bytes, at: int) -> str:
    """The text at an offset: four bytes for its length, then two for each character."""
    (length,) = unpack_from("<i", record, at)
    start = at + 4
    return record[start : start + 2 * max(length, 0)].decode("utf-16-le", "replace")


def _check_size(path: Path, archive: Archive, parts: list[str]) -> None:
    """Count the filled cells, where the sheets are large enough to hold too many."""
    if sum(archive.sizes.get(part, 0) for part in parts) <= refusals.MOST_CELLS * _SMALLEST_CELL:
        return
    cells = 0
    for part in parts:
        for kind, _ in _records(archive.read(part)):
            if kind in _FILLED:
                cells += 1
                refusals.check_size(path, cells)


def _date_styles(data: bytes) -> set[int]:
    """The numbers of the cell styles that show a date or a time."""
    formats = {}
    styles = []  # the number format of each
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
            if record[11] & _ROW_IS_HIDDEN:
                sheet.hidden_rows.add(row)
        elif kind in _FILLED:
            column = unpack_from("<I", record)[0] + 1
            refusals.check_on_sheet(row, column)
            value = _value(kind, record, strings)
            sheet.values[row, column] = value
            if isinstance(value, float) and int.from_bytes(record[4:7], "little") in date_styles:
                sheet.dates.add((row, column))
        elif kind == _COLUMNS and record[16] & 1:  # hidden
            first, last = unpack_from("<2I", record)
            sheet.hidden_columns.update(range(first + 1, min(last + 1, LAST_COLUMN) + 1))
        elif kind == _MERGE:
            top, bottom, left, right = unpack_from("<4I", record)
            sheet.merged.append(Area(top + 1, left + 1, min(bottom + 1, LAST_ROW), min(right + 1, LAST_COLUMN)))


def _value(kind: int, record: bytes, strings: Sequence[str]) -> Cell:
    if kind == _SHARED_TEXT:
        return strings[int(unpack_from("<I", record, _VALUE_AT)[0])]
    if kind in _TEXTS:
        return _text(record, _VALUE_AT)
    if kind == _RICH_TEXT:  # a byte of flags comes first
        return _text(record, _VALUE_AT + 1)
    if kind in _ERRORS:
        return error_of(record[_VALUE_AT])
    if kind in _BOOLEANS:
        return bool(record[_VALUE_AT])
    if kind in _NUMBERS:
        return finite_or_error(unpack_from("<d", record, _VALUE_AT)[0])
    return finite_or_error(_short_number(record))


def _short_number(record: bytes) -> float:
    """Thirty bits of a whole number or of a float, and two flags."""
    (bits,) = unpack_from("<i", record, _VALUE_AT)
    is_hundredths, is_whole = bits & 1, bits & 2
    if is_whole:
        number = float(bits >> 2)
    else:
        (number,) = unpack("<d", pack("<ii", 0, bits & ~3))
    return number / 100 if is_hundredths else number
