"""One worksheet of an .xlsx file, read as a stream, so that formatting costs no memory and little time."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from functools import cache

from lxml import etree
from openpyxl.utils.cell import column_index_from_string
from openpyxl.utils.datetime import from_ISO8601, to_excel

from warm_xl.auditing.formulas import Filler, Token, moved, tokens
from warm_xl.auditing.model import Sheet
from warm_xl.auditing.reading import notices
from warm_xl.book.xlsx import text
from warm_xl.book.xlsx.addresses import LAST_COLUMN, LAST_ROW, Area, Place, a1
from warm_xl.book.xlsx.package import Element
from warm_xl.book.xlsx.worksheet import string_of
from warm_xl.functions.cells import Cell, CellError

TRUE = ("1", "true")
_NUMBERED = b'<row r="'
_UNNUMBERED = re.compile(rb'<(?:c|row)(?! r=")[ >/]')
_BLANK_CELLS = re.compile(rb"<c [^>]*+(?:(?<=/)>|></c>)")
_BLANK_ROWS = re.compile(rb"<row [^>]*+(?:(?<=/)>|></row>)")
_column = cache(column_index_from_string)


def elements(chunks: Iterable[bytes], *tags: str) -> Iterator[Element]:
    """The elements of an XML part that have these tags. Each is thrown away once it has been looked at."""
    parser = etree.XMLPullParser(
        tag=tags, resolve_entities=False, no_network=True, huge_tree=True, remove_comments=True, remove_pis=True
    )
    for number, chunk in enumerate(chunks):
        if not number and b"<!DOCTYPE" in chunk:
            raise ValueError("it has a document type, which no spreadsheet has")
        parser.feed(chunk)
        for _, element in parser.read_events():
            yield element
            element.clear()
            if (before := element.getprevious()) is not None and before.tag == element.tag:
                element.getparent().remove(before)
    parser.close()


def _without_blanks(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """A sheet's XML less the cells and rows that hold only a format, unless others count on them for a position."""
    rest = b""
    for chunk in chunks:
        pending = rest + chunk
        cut = pending.rfind(b"<row ", 0, len(pending) - len(_NUMBERED))
        rows, rest = (pending[:cut], pending[cut:]) if cut > 0 else (pending, b"")
        is_numbered = cut > 0 and rest.startswith(_NUMBERED)
        if is_numbered and rows.startswith(b"<row ") and b"</c>" not in rows:
            continue
        if is_numbered and not _UNNUMBERED.search(rows):
            rows = _BLANK_ROWS.sub(b"", _BLANK_CELLS.sub(b"", rows))
        yield rows
    yield rest


class SheetReader:
    """Fills a sheet from its XML."""

    def __init__(self, sheet: Sheet, strings: Sequence[str], date_styles: set[str], epoch: datetime) -> None:
        self._date_styles = date_styles
        self._sheet, self._strings, self._epoch = sheet, strings, epoch
        self._masters: dict[str, tuple[tuple[Token, ...], Place]] = {}
        self._followers: dict[Place, str] = {}

    def read(self, chunks: Iterable[bytes]) -> None:
        """Read the whole sheet."""
        sheet, number = self._sheet, 0
        for element in elements(_without_blanks(chunks), "{*}row", "{*}col", "{*}mergeCell"):
            namespace, _, tag = element.tag.rpartition("}")
            if "drawing" in namespace.lower():  # the corners of a control have rows and columns too
                continue
            if tag == "row":
                number = int(element.get("r", number + 1))
                self._row(element, number)
            elif tag == "mergeCell":
                sheet.merged.append(Area.parse(element.get("ref")))
            elif element.get("hidden") in TRUE or float(element.get("width", 1)) == 0:
                last = min(int(element.get("max")), LAST_COLUMN)
                sheet.hidden_columns.update(range(max(int(element.get("min")), 1), last + 1))
        self._write_out()

    def _write_out(self) -> None:
        """Give each cell of a shared formula its own text."""
        fillers: dict[tuple[str, int], Filler] = {}
        for (row, column), index in self._followers.items():
            if index not in self._masters:
                raise ValueError("a shared formula has lost its first cell")
            formula, first = self._masters[index]
            if (index, column) not in fillers:
                fillers[index, column] = Filler(tokens(moved(formula, 0, column - first[1])))
            self._sheet.formulas[row, column] = fillers[index, column].down(row - first[0])

    def _row(self, row: Element, number: int) -> None:
        if not 0 < number <= LAST_ROW:
            raise ValueError(f"there is no row {number}")
        if row.get("hidden") in TRUE or row.get("ht") == "0":
            self._sheet.hidden_rows.add(number)
        values, column = self._sheet.values, 0
        v, f, inline = (row.tag.removesuffix("row") + tag for tag in ("v", "f", "is"))
        for cell in row:
            address = cell.get("r")
            column = _column(address.rstrip("0123456789")) if address else column + 1
            place = number, column
            for part in cell:
                if (tag := part.tag) == v:
                    if (value := self._value(cell.get("t"), part.text)) is not None:
                        values[place] = value
                        if self._date_styles and type(value) is float and cell.get("s") in self._date_styles:
                            self._sheet.dates.add(place)
                elif tag == f:
                    self._formula(part, place)
                elif tag == inline:
                    values[place] = string_of(part)

    def _value(self, kind: str | None, stored: str | None) -> Cell:
        if kind in ("str", "inlineStr"):
            return text.decode(stored or "")
        if not stored:
            return None
        if kind == "s":
            return self._strings[int(stored)]
        if kind == "b":
            return stored in TRUE
        if kind == "e":
            return CellError(stored)
        number = float(to_excel(from_ISO8601(stored), self._epoch) if kind == "d" else stored)
        return number if math.isfinite(number) else CellError("#NUM!")

    def _formula(self, f: Element, place: Place) -> None:
        kind, formula = f.get("t"), text.decode(f.text or "").removeprefix("=")
        if formula and kind != "dataTable":
            self._sheet.formulas[place] = formula
        if kind in ("array", "dataTable"):
            area = Area.parse(f.get("ref")) if f.get("ref") else Area.at(place)
            if area[:2] != place or area.size > notices.MOST_CELLS:
                raise ValueError(f"the array formula in {a1(place)} says that it fills {area}")
            self._sheet.arrays[place] = area
        elif kind == "shared" and formula:
            self._masters[f.get("si")] = tokens(formula), place
        elif kind == "shared":
            self._followers[place] = f.get("si")
