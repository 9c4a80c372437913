"""OpenDocument spreadsheets: values and formulas, from the file's own XML."""

import re
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from warm_xl.errors import WarmError
from warm_xl.spreadsheet import cell_text
from warm_xl.spreadsheet.addresses import LAST_COLUMN, Area, Place
from warm_xl.spreadsheet.cell_values import Cell, CellError, finite_or_error
from warm_xl.spreadsheet.formulas.lexer import tokens
from warm_xl.spreadsheet.model import DAYS_TO_1904, Sheet, Workbook
from warm_xl.spreadsheet.package import Archive, Element, elements
from warm_xl.spreadsheet.reading import open_formula, refusals

_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_OWN_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_MANIFEST = "META-INF/manifest.xml"
_ERROR = re.compile(r"#(?:N/A|DIV/0!|VALUE!|REF!|NAME\?|NUM!|NULL!)|Err:\d{3}")
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_SECONDS_PER_DAY = 24 * 60 * 60
_PER_DAY = (1, 24, 24 * 60, _SECONDS_PER_DAY)  # of each part of a duration
_SPACES = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
_DAY_ZERO = datetime(1899, 12, 30)
_OTHER_WORKBOOKS_SHEET = re.compile(r"'.*'#")  # the name of the copy that is saved with a link
_TAGS = ("table-row", "table-column", "named-range", "named-expression", "null-date", "iteration", "table")


def read(path: Path, archive: Archive) -> Workbook:
    """A whole workbook."""
    if _MANIFEST in archive and b"encryption-data" in archive.read(_MANIFEST):
        raise refusals.needs_password(path)
    if "mimetype" in archive and b"spreadsheet" not in archive.read("mimetype"):
        raise WarmError(f"{path} is not a spreadsheet: it is another kind of OpenDocument file.")
    reader = _Reader(Workbook(path, "ods"))
    table_tags = [_TABLE + tag for tag in _TAGS]
    for element in elements(archive.chunks("content.xml"), f"{_STYLE}style", *table_tags):
        reader.take(element)
    if not reader.book.sheets:
        raise WarmError(f"{path} is not a spreadsheet: it has no sheets.")
    if any(map(_is_macro, archive.sizes)):
        reader.book.not_checked.append(refusals.MACROS)
    return reader.book


def _is_macro(part: str) -> bool:
    is_list_of_libraries = "script-l" in part  # script-lb.xml and script-lc.xml are there even when they list nothing
    return part.startswith(("Basic/", "Scripts/")) and not is_list_of_libraries


class _Reader:
    """Builds a book from the elements of its content, in their order."""

    def __init__(self, book: Workbook) -> None:
        self.book = book
        self._hidden_styles: set[str] = set()
        self._filled_cells = 0
        self._start_sheet()

    def _start_sheet(self) -> None:
        self._sheet = Sheet("")  # its name comes with its own element, which ends after its rows
        self._next_row = 1
        self._next_column = 1

    def take(self, element: Element) -> None:
        tag = element.tag.rpartition("}")[2]
        if tag == "table-row":
            self._take_row(element)
        elif tag == "table-column":
            self._take_columns(element)
        elif tag == "table":
            self._end_sheet(element)
        elif tag == "style":
            if any(part.get(f"{_TABLE}display") == "false" for part in element):
                self._hidden_styles.add(element.get(f"{_STYLE}name"))
        elif tag == "null-date":
            self.book.date1904 = element.get(f"{_TABLE}date-value", "").startswith("1904")
        elif tag == "iteration":
            self.book.iterates = element.get(f"{_TABLE}status") == "enable"
        else:
            self._take_name(element)

    def _end_sheet(self, table: Element) -> None:
        sheet = self._sheet
        sheet.name = table.get(f"{_TABLE}name", "")
        sheet.hidden = table.get(f"{_TABLE}style-name") in self._hidden_styles
        if sheet.name and not _OTHER_WORKBOOKS_SHEET.match(sheet.name):
            self.book.sheets[sheet.name] = sheet
        self._start_sheet()

    def _take_name(self, element: Element) -> None:
        links = self.book.links
        if address := element.get(f"{_TABLE}cell-range-address"):
            formula = open_formula.translated(f"[{address}]", links)
        else:
            formula = open_formula.translated(element.get(f"{_TABLE}expression", ""), links)
        base_address = open_formula.reference(element.get(f"{_TABLE}base-cell-address", ""), links)
        if base := tokens(base_address)[0].reference:
            formula = _seen_from_a1(formula, base.area)
        self.book.names[_sheet_around(element), element.get(f"{_TABLE}name", "")] = formula

    def _take_columns(self, columns: Element) -> None:
        first = self._next_column
        self._next_column += _count(columns, "columns-repeated")
        if _is_hidden(columns):
            self._sheet.hidden_columns.update(range(first, min(self._next_column, LAST_COLUMN + 1)))

    def _take_row(self, row: Element) -> None:
        top, left = self._next_row, 1
        height = _count(row, "rows-repeated")
        self._next_row += height
        filled_before = self._filled_cells
        for cell in row:
            width = _count(cell, "columns-repeated")
            if len(cell) or len(cell.attrib) > 1:  # a lone attribute is a style or a count of blanks
                self._take_cell(cell, Area.at((top, left), height, width))
            left += width
        if _is_hidden(row) and self._filled_cells > filled_before:
            self._sheet.hidden_rows.update(range(top, top + height))

    def _take_cell(self, cell: Element, copies: Area) -> None:
        """Take a cell that is repeated over an area."""
        sheet = self._sheet
        place = copies.top, copies.left
        merged = _spanned(cell, place, "")
        if merged.size > 1:
            sheet.merged.append(merged)
        if cell.get(f"{_TABLE}number-matrix-rows-spanned"):
            sheet.arrays[place] = _spanned(cell, place, "matrix-")
        comment = cell.find(f"{_OFFICE}annotation")
        if comment is not None:
            sheet.comments[place] = _paragraphs(comment)
        value = _value(cell, self.book.date1904)
        formula = cell.get(f"{_TABLE}formula")
        if value is None and not formula:
            return
        self._filled_cells += copies.size
        refusals.check_size(self.book.path, self._filled_cells)
        refusals.check_on_sheet(copies.bottom, copies.right)
        if value is not None:
            sheet.values.update(dict.fromkeys(copies.places(), value))
        if cell.get(f"{_OFFICE}value-type") in ("date", "time"):
            sheet.dates.update(copies.places())
        if formula:
            text = open_formula.translated(formula, self.book.links)
            if text not in open_formula.TYPED_BOOLEANS:
                sheet.formulas.update(dict.fromkeys(copies.places(), text))


def _seen_from_a1(formula: str, base: Area) -> str:
    """A name's formula as Excel stores it. OpenDocument stores it as seen from a base cell of its own."""
    pieces = []
    for token in tokens(formula):
        if token.reference:
            reference = token.reference.moved(1 - base.top, 1 - base.left).wrapped()
            pieces.append(f"{token.prefix}{reference}")
        else:
            pieces.append(token.text)
    return "".join(pieces)


def _sheet_around(element: Element) -> str | None:
    for table in element.iterancestors(f"{_TABLE}table"):
        name: str | None = table.get(f"{_TABLE}name")
        return name
    return None


def _count(element: Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}", 1)), 1)


def _spanned(cell: Element, place: Place, kind: str) -> Area:
    return Area.at(place, _count(cell, f"{kind}rows-spanned"), _count(cell, f"{kind}columns-spanned"))


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility") in ("collapse", "filter")


def _text_pieces(element: Element) -> Iterator[str]:
    yield element.text or ""
    for child in element:
        if child.tag in _SPACES:
            yield _SPACES[child.tag] * min(int(child.get(f"{_TEXT}c", 1)), cell_text.LONGEST)
        else:
            yield from _text_pieces(child)
        yield child.tail or ""


def _paragraphs(element: Element) -> str:
    return "\n".join("".join(_text_pieces(paragraph)) for paragraph in element.iterchildren(f"{_TEXT}p"))


def _value(cell: Element, date1904: bool) -> Cell:
    kind = cell.get(f"{_OFFICE}value-type")
    shown = ""
    if kind != "float" or cell.get(f"{_OFFICE}value") == "0":  # an error may be saved as 0, and only shown as itself
        shown = _paragraphs(cell)
    is_marked_as_error = kind == "error" or cell.get(_OWN_TYPE) == "error"
    if is_marked_as_error or (cell.get(f"{_TABLE}formula") and _ERROR.fullmatch(shown)):
        return CellError(shown or "#VALUE!")
    if kind in ("float", "percentage", "currency"):
        return finite_or_error(float(cell.get(f"{_OFFICE}value")))
    if kind == "boolean":
        return bool(cell.get(f"{_OFFICE}boolean-value") == "true")
    if kind == "date":
        moment = datetime.fromisoformat(cell.get(f"{_OFFICE}date-value")).replace(tzinfo=None)
        days = (moment - _DAY_ZERO).total_seconds() / _SECONDS_PER_DAY
        return days - DAYS_TO_1904 if date1904 else days
    if kind == "time":
        return _days_in(cell.get(f"{_OFFICE}time-value"))
    text: str = cell.get(f"{_OFFICE}string-value") or shown
    if text or kind:
        return text
    return None


def _days_in(duration: str) -> float:
    """A duration such as PT12H30M, in days."""
    sign, *amounts = _DURATION.findall(duration)[0]
    days = sum(float(amount or 0) / per_day for amount, per_day in zip(amounts, _PER_DAY, strict=True))
    return -days if sign else days
