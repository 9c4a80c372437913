"""OpenDocument spreadsheets: values and formulas, from the file's own XML."""

import math
import re
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from warm_xl.errors import WarmError
from warm_xl.spreadsheet.addresses import LAST_COLUMN, LAST_ROW, Area, Place
from warm_xl.spreadsheet.cell_values import Cell, CellError
from warm_xl.spreadsheet.formulas.lexer import tokens
from warm_xl.spreadsheet.model import Sheet, Workbook
from warm_xl.spreadsheet.package import Archive, Element
from warm_xl.spreadsheet.reading import open_formula, refusals
from warm_xl.spreadsheet.reading.sheet_xml import elements

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
_OWN_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_MANIFEST = "META-INF/manifest.xml"
_ERROR = re.compile(r"#(?:N/A|DIV/0!|VALUE!|REF!|NAME\?|NUM!|NULL!)|Err:\d{3}")
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_PER_DAY = (1, 24, 24 * 60, 24 * 60 * 60)
_SPACES = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
_LONGEST_TEXT = 32_767
_DAY_ZERO, DAYS_TO_1904 = datetime(1899, 12, 30), 1462
_TAGS = ("table-row", "table-column", "named-range", "named-expression", "null-date", "iteration", "table")


def read(path: Path, archive: Archive) -> Workbook:
    """A whole workbook."""
    if _MANIFEST in archive and b"encryption-data" in archive.read(_MANIFEST):
        raise refusals.needs_password(path)
    if "mimetype" in archive and b"spreadsheet" not in archive.read("mimetype"):
        raise WarmError(f"{path} is not a spreadsheet: it is another kind of OpenDocument file.")
    reader = _Reader(Workbook(path, "ods"))
    for element in elements(archive.chunks("content.xml"), f"{_STYLE}style", *(_TABLE + tag for tag in _TAGS)):
        reader.take(element)
    if not reader.book.sheets:
        raise WarmError(f"{path} is not a spreadsheet: it has no sheets.")
    if any(part.startswith(("Basic/", "Scripts/")) and "script-l" not in part for part in archive.sizes):
        reader.book.not_checked.append(refusals.MACROS)
    return reader.book


class _Reader:
    """Builds a book from the elements of its content, in their order."""

    def __init__(self, book: Workbook) -> None:
        self.book = book
        self._hidden_styles: set[str] = set()
        self._sheet, self._row, self._column, self._cells = Sheet(""), 1, 1, 0

    def take(self, element: Element) -> None:
        tag = element.tag.rpartition("}")[2]
        if tag == "table-row":
            self._take_row(element)
        elif tag == "table-column":
            first, self._column = self._column, self._column + _count(element, "columns-repeated")
            if _is_hidden(element):
                self._sheet.hidden_columns.update(range(first, min(self._column, LAST_COLUMN + 1)))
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
        sheet, self._sheet, self._row, self._column = self._sheet, Sheet(""), 1, 1
        sheet.name, sheet.hidden = (
            table.get(f"{_TABLE}name", ""),
            table.get(f"{_TABLE}style-name") in self._hidden_styles,
        )
        if sheet.name and not re.match(r"'.*'#", sheet.name):  # the saved copy of another workbook's sheet
            self.book.sheets[sheet.name] = sheet

    def _take_name(self, element: Element) -> None:
        address, links = element.get(f"{_TABLE}cell-range-address"), self.book.links
        formula = open_formula.translated(f"[{address}]" if address else element.get(f"{_TABLE}expression", ""), links)
        if base := tokens(open_formula.reference(element.get(f"{_TABLE}base-cell-address", ""), links))[0].reference:
            to_a1 = 1 - base.area.top, 1 - base.area.left  # Excel stores a name as seen from A1
            formula = "".join(
                f"{t.prefix}{t.reference.moved(*to_a1).wrapped()}" if t.reference else t.text for t in tokens(formula)
            )
        scope = next((table.get(f"{_TABLE}name") for table in element.iterancestors(f"{_TABLE}table")), None)
        self.book.names[scope, element.get(f"{_TABLE}name", "")] = formula

    def _take_row(self, row: Element) -> None:
        top, self._row, left = self._row, self._row + _count(row, "rows-repeated"), 1
        cells_before = self._cells
        for cell in row:
            width = _count(cell, "columns-repeated")
            if len(cell) or len(cell.attrib) > 1:
                self._take_cell(cell, Area.at((top, left), self._row - top, width))
            left += width
        if _is_hidden(row) and self._cells > cells_before:
            self._sheet.hidden_rows.update(range(top, self._row))

    def _take_cell(self, cell: Element, copies: Area) -> None:
        sheet, place = self._sheet, (copies.top, copies.left)
        if (merged := _spanned(cell, place, "")).size > 1:
            sheet.merged.append(merged)
        if cell.get(f"{_TABLE}number-matrix-rows-spanned"):
            sheet.arrays[place] = _spanned(cell, place, "matrix-")
        if (note := cell.find(f"{_OFFICE}annotation")) is not None:
            sheet.comments[place] = _paragraphs(note)
        value, formula = _value(cell, self.book.date1904), cell.get(f"{_TABLE}formula")
        if value is None and not formula:
            return
        self._cells += copies.size
        refusals.check_size(self.book.path, self._cells)
        if copies.bottom > LAST_ROW or copies.right > LAST_COLUMN:
            raise ValueError("a cell lies outside its sheet")
        if value is not None:
            sheet.values.update(dict.fromkeys(copies.places(), value))
        if cell.get(f"{_OFFICE}value-type") in ("date", "time"):
            sheet.dates.update(copies.places())
        if formula and (text := open_formula.translated(formula, self.book.links)) not in open_formula.TYPED_BOOLEANS:
            sheet.formulas.update(dict.fromkeys(copies.places(), text))


def _count(element: Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}", 1)), 1)


def _spanned(cell: Element, place: Place, kind: str) -> Area:
    return Area.at(place, _count(cell, f"{kind}rows-spanned"), _count(cell, f"{kind}columns-spanned"))


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility") in ("collapse", "filter")


def _pieces(element: Element) -> Iterator[str]:
    yield element.text or ""
    for child in element:
        if child.tag in _SPACES:
            yield _SPACES[child.tag] * min(int(child.get(f"{_TEXT}c", 1)), _LONGEST_TEXT)
        else:
            yield from _pieces(child)
        yield child.tail or ""


def _paragraphs(element: Element) -> str:
    return "\n".join("".join(_pieces(paragraph)) for paragraph in element.iterchildren(f"{_TEXT}p"))


def _value(cell: Element, date1904: bool) -> Cell:
    kind = cell.get(f"{_OFFICE}value-type")
    shown = _paragraphs(cell) if kind != "float" or cell.get(f"{_OFFICE}value") == "0" else ""
    if cell.get(_OWN_TYPE) == "error" or kind == "error" or (cell.get(f"{_TABLE}formula") and _ERROR.fullmatch(shown)):
        return CellError(shown or "#VALUE!")
    if kind in ("float", "percentage", "currency"):
        number = float(cell.get(f"{_OFFICE}value"))
        return number if math.isfinite(number) else CellError("#NUM!")
    if kind == "boolean":
        return bool(cell.get(f"{_OFFICE}boolean-value") == "true")
    if kind == "date":
        moment = datetime.fromisoformat(cell.get(f"{_OFFICE}date-value")).replace(tzinfo=None)
        return (moment - _DAY_ZERO).total_seconds() / _PER_DAY[-1] - DAYS_TO_1904 * date1904
    if kind == "time":
        sign, *parts = _DURATION.findall(cell.get(f"{_OFFICE}time-value"))[0]
        return sum(float(f"{sign}{part or 0}") / per_day for part, per_day in zip(parts, _PER_DAY, strict=True))
    return cell.get(f"{_OFFICE}string-value") or shown or ("" if kind else None)
