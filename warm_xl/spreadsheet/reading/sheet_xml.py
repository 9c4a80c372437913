"""One worksheet of an .xlsx file, read as a stream, so that formatting costs no memory and little time.

Rows written in the usual way are read with one pattern, which is some three times as fast. Any others, and all that
is not a row, go to the XML parser.
"""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from operator import itemgetter

from lxml import etree

from warm_xl.spreadsheet import cell_text
from warm_xl.spreadsheet.addresses import LAST_COLUMN, LAST_ROW, Area, Place, a1, column_number
from warm_xl.spreadsheet.cell_values import Cell, CellError
from warm_xl.spreadsheet.formulas.filled_down import Filler
from warm_xl.spreadsheet.formulas.lexer import Token, moved, tokens
from warm_xl.spreadsheet.model import Sheet
from warm_xl.spreadsheet.package import Element
from warm_xl.spreadsheet.reading import refusals

TRUE = ("1", "true")
_NUMBERED = b'<row r="'
_USUAL_CELL = re.compile(
    r'<c r="([A-Z]{1,3})([1-9][0-9]*)"(?: s="([0-9]+)")?(?: t="(\w+)")?>'
    r"(?:(<f[^>]*+)(?:(?<=/)>|>([^<]*+)</f>))?(?:(<v)(?:>([^<]*+)</v>| ?/>)|<is><t[^>]*+>([^<]++)</t></is>)?</c>"
)
_HIDDEN_ROW = re.compile(r'<row r="([0-9]+)"[^>]* (?:hidden="(?:1|true)"|ht="0")')
_ATTRIBUTE = re.compile(r"""(\w+)=["']([^"']*)""")
_ENTITIES = {"&lt;": "<", "&gt;": ">", "&quot;": '"', "&apos;": "'", "&amp;": "&"}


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


def string_of(item: Element) -> str:
    """The text of a shared or inline string, without its phonetic hints."""
    return cell_text.decode("".join(t.text or "" for t in [*item.iterfind("{*}t"), *item.iterfind("{*}r/{*}t")]))


def serial_of(moment: str, date1904: bool) -> float:
    """The number for a date or a time that a strict file stores as text."""
    from openpyxl.utils import datetime  # openpyxl is slow to import

    return float(
        datetime.to_excel(datetime.from_ISO8601(moment), datetime.MAC_EPOCH if date1904 else datetime.WINDOWS_EPOCH)
    )


def _pieces(chunks: Iterable[bytes]) -> Iterator[tuple[bytes, bool]]:
    """A sheet's XML in pieces, each with whether it is whole rows that the rest does not count on for a position."""
    rest = b""
    for chunk in chunks:
        pending = rest + chunk
        start, stop = pending.find(_NUMBERED), pending.rfind(b"</sheetData>")
        stop = stop if stop >= 0 else pending.rfind(_NUMBERED)
        if 0 <= start < stop:
            yield pending[:start], False
            yield pending[start:stop], True
            rest = pending[stop:]
        else:
            yield pending, False
            rest = b""
    yield rest, False


def _unescaped(stored: str) -> str:
    for entity, character in _ENTITIES.items() if "&" in stored else ():
        stored = stored.replace(entity, character)
    return stored


class SheetReader:
    """Fills a sheet from its XML."""

    def __init__(self, sheet: Sheet, strings: Sequence[str], date_styles: set[str], date1904: bool) -> None:
        self._date_styles = date_styles
        self._sheet, self._strings, self._date1904 = sheet, strings, date1904
        self._masters: dict[str, tuple[tuple[Token, ...], Place]] = {}
        self._followers: dict[Place, str] = {}

    def read(self, chunks: Iterable[bytes]) -> None:
        """Read the whole sheet."""
        sheet, number = self._sheet, 0
        for element in elements(
            (piece for piece, are_rows in _pieces(chunks) if not (are_rows and self._took(piece))),
            "{*}row",
            "{*}col",
            "{*}mergeCell",
        ):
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
        for places in (sheet.values, sheet.formulas):
            if places and not (max(places)[0] <= LAST_ROW and max(map(itemgetter(1), places)) <= LAST_COLUMN):
                raise ValueError("a cell lies outside its sheet")

    def _took(self, piece: bytes) -> bool:
        """Read some whole rows if all their filled cells are written in the usual way, and say whether they were."""
        if b"</c>" not in piece:  # formats alone
            return True
        rows = piece.decode(errors="replace")
        cells = _USUAL_CELL.findall(rows)
        if len(cells) != rows.count("</c>") or any(sign in rows for sign in ("&#", "<!", "\ufffd")):
            return False
        self._sheet.hidden_rows.update(map(int, _HIDDEN_ROW.findall(rows)))
        for letters, row, style, kind, f, formula, v, stored, inline in cells:
            place = int(row), column_number(letters)
            if f:
                self._formula(place, _unescaped(formula), dict(_ATTRIBUTE.findall(f)) if " t=" in f else {})
            if v or inline:
                self._store(place, kind, _unescaped(stored or inline), style)
        return True

    def _write_out(self) -> None:
        """Give each cell of a shared formula its own text."""
        fillers: dict[tuple[str, int], Filler] = {}
        for (row, column), index in self._followers.items():
            if index not in self._masters:
                self._sheet.special_kinds[row, column] = "unreadable"
                continue
            formula, first = self._masters[index]
            if (index, column) not in fillers:
                fillers[index, column] = Filler(tokens(moved(formula, 0, column - first[1])))
            self._sheet.formulas[row, column] = fillers[index, column].down(row - first[0])

    def _row(self, row: Element, number: int) -> None:
        if number < 1:
            raise ValueError(f"there is no row {number}")
        if row.get("hidden") in TRUE or row.get("ht") == "0":
            self._sheet.hidden_rows.add(number)
        column = 0
        for cell in row:
            address = cell.get("r")
            column = column_number(address.rstrip("0123456789")) if address else column + 1
            for part in cell:
                if (tag := part.tag.rpartition("}")[2]) == "v":
                    self._store((number, column), cell.get("t"), part.text, cell.get("s"))
                elif tag == "f":
                    self._formula((number, column), part.text or "", part.attrib, spills=bool(cell.get("cm")))
                elif tag == "is":
                    self._sheet.values[number, column] = string_of(part)

    def _store(self, place: Place, kind: str | None, stored: str | None, style: str | None) -> None:
        if (value := self._value(kind, stored)) is not None:
            self._sheet.values[place] = value
            if style in self._date_styles and isinstance(value, float):
                self._sheet.dates.add(place)

    def _value(self, kind: str | None, stored: str | None) -> Cell:
        if kind in ("str", "inlineStr"):
            return cell_text.decode(stored or "")
        if not stored:
            return None
        if kind == "s":
            return self._strings[int(stored)]
        if kind == "b":
            return stored in TRUE
        if kind == "e":
            return CellError(stored)
        number = serial_of(stored, self._date1904) if kind == "d" else float(stored)
        return number if math.isfinite(number) else CellError("#NUM!")

    def _formula(self, place: Place, stored: str, f: Mapping[str, str], spills: bool = False) -> None:
        """Take a formula, given the text and the attributes of its element."""
        kind, formula = f.get("t"), cell_text.decode(stored).removeprefix("=")
        if formula and kind != "dataTable":
            self._sheet.formulas[place] = formula
        if kind in ("array", "dataTable"):
            area = Area.parse(f["ref"]) if f.get("ref") else Area.at(place)
            if area[:2] != place or area.size > refusals.MOST_CELLS:
                raise ValueError(f"the array formula in {a1(place)} says that it fills {area}")
            self._sheet.arrays[place] = area
            if kind == "dataTable":
                self._sheet.special_kinds[place] = "data_table"
            elif spills and formula:
                self._sheet.special_kinds[place] = "dynamic"
        elif kind == "shared" and formula:
            self._masters[f["si"]] = tokens(formula), place
        elif kind == "shared":
            self._followers[place] = f["si"]
