"""Office Open XML: .xlsx, .xlsm and their strict forms."""

import contextlib
import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from lxml import etree

from warm_xl.errors import WarmError
from warm_xl.spreadsheet import cell_text
from warm_xl.spreadsheet.addresses import place_of
from warm_xl.spreadsheet.model import Sheet, Workbook
from warm_xl.spreadsheet.package import Archive, Element
from warm_xl.spreadsheet.patching.sheet_editor import string_of
from warm_xl.spreadsheet.patching.xlsx_file import link_id, table_of
from warm_xl.spreadsheet.reading import refusals
from warm_xl.spreadsheet.reading.sheet_xml import TRUE, SheetReader, elements

_SMALLEST_CELL = len("<c><v>1</v></c>")
_DATE_FORMATS = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}  # built in, the Asian ones too
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]')  # text, padding, colours and locales
_NOT_READ = {
    "vbaProject": refusals.MACROS,
    "xlMacrosheet": refusals.MACROS,
    "xlIntlMacrosheet": refusals.MACROS,
    "connections": "It has data connections or queries, which were not refreshed.",
    "pivotCacheDefinition": "It has pivot tables, which were not compared with their sources.",
}


def read(path: Path, archive: Archive, main: str) -> Workbook:
    """The workbook whose own part is `main`. A damaged sheet is left out and noted, unless there is no other."""
    root, book = archive.xml(main), Workbook(path, "xlsx")
    links = {link.id: link for link in archive.relationships(main)}
    tabs = [(tab, cell_text.decode(tab.get("name", ""))) for tab in root.iterfind("{*}sheets/{*}sheet")]
    _check_size(path, archive, archive.related(main, "worksheet"))
    _read_settings(book, root)
    shared = archive.related(main, "sharedStrings")
    strings = [string_of(item) for part in shared for item in elements(archive.chunks(part), "{*}si")]
    date_styles: set[str] = set()
    with _or_noted(book, "The number formats"):
        date_styles = {style for part in archive.related(main, "styles") for style in _date_styles(archive.xml(part))}
    for tab, name in tabs:
        with _or_noted(book, f"The sheet '{name}'"):
            if not (link := links.get(link_id(tab))):
                if not link_id(tab) and tab.get("state") == "veryHidden":  # a module of Excel 95, long since converted
                    continue
                raise ValueError("its part is missing")
            if link.kind == "worksheet":
                sheet = Sheet(name, hidden=tab.get("state", "visible") != "visible")
                SheetReader(sheet, strings, date_styles, book.date1904).read(archive.chunks(link.part))
                book.sheets[name] = sheet
                with _or_noted(book, f"The tables and comments of '{name}'"):
                    _read_attachments(book, sheet, archive, link.part)
    book.is_partial = any(note.startswith("The sheet ") for note in book.not_checked)
    if not book.sheets and (book.not_checked or not tabs):
        raise WarmError(f"{path} is damaged. {' '.join(book.not_checked[:1]) or 'It has no sheets.'}")
    for defined in root.iterfind("{*}definedNames/{*}definedName"):
        with _or_noted(book, f"The name {defined.get('name')}"):
            scope = tabs[int(defined.get("localSheetId"))][1] if defined.get("localSheetId") else None
            book.names[scope, cell_text.decode(defined.attrib["name"])] = (defined.text or "").removeprefix("=")
    for outside in root.iterfind("{*}externalReferences/{*}externalReference"):
        link = links.get(link_id(outside))
        book.links.append(archive.outside_targets(link.part).partition("\n")[0] if link else "")
    note_unread(book, archive, main)
    _drop_placeholders(book)
    return book


def is_date_style(number: int, formats: Mapping[int, str]) -> bool:
    """Whether a number format, built in or one of a workbook's own, shows a date or a time."""
    if number not in formats:
        return number in _DATE_FORMATS
    return bool(re.search("[dmyhs]", _LITERALS.sub("", formats[number] or ""), re.IGNORECASE))


def _date_styles(styles: Element) -> Iterator[str]:
    formats = {int(own.get("numFmtId")): own.get("formatCode") for own in styles.iterfind("{*}numFmts/{*}numFmt")}
    for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
        if is_date_style(int(style.get("numFmtId", 0)), formats):
            yield str(index)


def _drop_placeholders(book: Workbook) -> None:
    """A program that cannot calculate saves 0 for every result, and asks Excel to work them out on opening."""
    sheets = book.sheets.values()
    if book.recalculates_on_load and not any(sheet.values.get(place) for sheet in sheets for place in sheet.formulas):
        for sheet in sheets:
            for place in sheet.formulas:
                sheet.values.pop(place, None)


def note_unread(book: Workbook, archive: Archive, main: str) -> None:
    """Say which kinds of part a workbook has that the audit does not look into."""
    kinds = {link.kind for link in archive.relationships(main)}
    book.not_checked.extend(dict.fromkeys(note for kind, note in _NOT_READ.items() if kind in kinds))


@contextlib.contextmanager
def _or_noted(book: Workbook, what: str) -> Iterator[None]:
    try:
        yield
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, etree.XMLSyntaxError) as error:
        refusals.unreadable(book, what, error)


def _check_size(path: Path, archive: Archive, parts: list[str]) -> None:
    """Count the filled cells without parsing them, where the sheets are large enough to hold too many."""
    parts = [part for part in parts if part in archive]
    if sum(archive.sizes[part] for part in parts) > refusals.MOST_CELLS * _SMALLEST_CELL:
        cells, tail = 0, b""  # a tag may be split between two chunks
        for chunk in (chunk for part in parts for chunk in archive.chunks(part)):
            cells += _filled_cells(joined := tail + chunk) - _filled_cells(tail)
            tail = joined[-_SMALLEST_CELL:]
            refusals.check_size(path, cells)


def _filled_cells(xml: bytes) -> int:
    return xml.count(b"</c>") + xml.count(b"</x:c>") - xml.count(b'"></c>')


def _read_settings(book: Workbook, root: Element) -> None:
    settings = {
        key: value
        for tag in ("workbookPr", "calcPr")
        for found in root.iterfind(f"{{*}}{tag}")
        for key, value in found.items()
    }
    book.date1904 = settings.get("date1904") in TRUE
    book.iterates = settings.get("iterate") in TRUE
    book.manual_calculation = settings.get("calcMode") == "manual"
    book.rounds_as_shown = settings.get("fullPrecision", "1") not in TRUE
    book.recalculates_on_load = settings.get("fullCalcOnLoad") in TRUE


def _read_attachments(book: Workbook, sheet: Sheet, archive: Archive, part: str) -> None:
    for table in map(archive.xml, archive.related(part, "table")):
        book.tables[table.get("displayName", "").casefold()] = table_of(sheet.name, table)
    for comments in map(archive.xml, archive.related(part, "comments")):
        for comment in comments.iterfind("{*}commentList/{*}comment"):
            place = place_of(comment.get("ref").partition(":")[0])
            sheet.comments[place] = "".join(map(string_of, comment.iterfind("{*}text")))
