"""Changes to a workbook as a whole: a new sheet, and the parts that a change makes wrong."""

import copy
import posixpath
from collections.abc import Iterable, Sequence
from itertools import count
from typing import TypeAlias

from lxml import etree

from warm_xl.errors import WarmError
from warm_xl.spreadsheet.addresses import a1
from warm_xl.spreadsheet.model import unused_name
from warm_xl.spreadsheet.package import Element, beside
from warm_xl.spreadsheet.patching.sheet_editor import make_inline, stored_form
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile
from warm_xl.spreadsheet.reading import xlsx

Rows: TypeAlias = Sequence[Sequence[str | float]]

FREEZE_RECORD, FIX_RECORD = RECORDS = "warm-xl record", "warm-xl changes"
_WORKSHEET = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
_LONGEST_TEXT = 32767
# What may follow calcPr in a workbook's part.
_AFTER_CALCULATION = (
    *("oleSize", "customWorkbookViews", "pivotCaches", "smartTagPr", "smartTagTypes", "webPublishing"),
    *("fileRecoveryPr", "webPublishObjects", "extLst"),
)


def check_unsigned(book: XlsxFile) -> None:
    """Refuse a file whose digital signature a change would break."""
    if any(part.startswith("_xmlsignatures/") for part in book.package.parts):
        raise WarmError(f"{book.package.name} is digitally signed, and a change would break the signature.")


def _child(parent: Element, name: str, /, **attributes: object) -> Element:
    return etree.SubElement(parent, beside(parent, name), {key: str(value) for key, value in attributes.items()})


def _bold_style(book: XlsxFile) -> int:
    """Add a bold form of the workbook's default cell format, and return its number."""
    for part in book.package.related(book.part, "styles"):
        styles = book.package.xml(part)
        fonts, formats = styles.find("{*}fonts"), styles.find("{*}cellXfs")
        if fonts is not None and formats is not None and len(fonts) and len(formats):
            for group in (fonts, formats):
                group.append(copy.deepcopy(group[0]))
                group.set("count", str(len(group)))
            if fonts[-1].find("{*}b") is None:
                fonts[-1].insert(0, fonts.makeelement(beside(fonts, "b")))
            formats[-1].attrib.update({"fontId": str(len(fonts) - 1), "applyFont": "1"})
            book.package.put_xml(part, styles)
            return len(formats) - 1
    return 0


def sheet_xml(book: XlsxFile, rows: Rows, widths: Sequence[float], styles: dict[int, int]) -> Element:
    """A worksheet of constants, which prints one page wide. `styles` gives a format's number for some rows."""
    root = etree.Element(beside(book.root, "worksheet"), nsmap={None: etree.QName(book.root).namespace})
    _child(_child(root, "sheetPr"), "pageSetUpPr", fitToPage=1)
    columns = _child(root, "cols")
    for number, width in enumerate(widths, 1):
        _child(columns, "col", min=number, max=number, width=width, customWidth=1)
    data = _child(root, "sheetData")
    for number, values in enumerate(rows, 1):
        row = _child(data, "row", r=number)
        for column, value in enumerate(values, 1):
            if value == "":
                continue
            cell = _child(row, "c", r=a1((number, column)), **{"s": styles[number]} if number in styles else {})
            if isinstance(value, str):
                make_inline(cell, value[:_LONGEST_TEXT])
            else:
                _child(cell, "v").text = stored_form(value)[1]
    _child(root, "pageSetup", orientation="landscape", fitToHeight=0)
    return root


def add_sheet(book: XlsxFile, name: str, root: Element, hidden: bool = False) -> None:
    """Put a worksheet after the others."""
    package, tabs = book.package, book.root.find("{*}sheets")
    folder = posixpath.join(posixpath.dirname(book.part), "worksheets")
    taken = {part.casefold() for part in [*package.parts, *(link.part for link in package.relationships(book.part))]}
    part = next(part for number in count(1) if (part := f"{folder}/sheet{number}.xml").casefold() not in taken)
    keys = (key for tab in book.root.iterfind("{*}sheets/{*}sheet") for key in tab.attrib)
    if not (id_attribute := next((key for key in keys if key.endswith("}id")), None)):
        raise WarmError(f"{package.name} is damaged: it lists no sheets.")
    package.put_xml(part, root)
    package.set_type(part, _WORKSHEET)
    link = package.link(book.part, part, f"{etree.QName(id_attribute).namespace}/worksheet")
    number = max((int(text) for tab in tabs if (text := tab.get("sheetId", "")).isdecimal()), default=0) + 1
    _child(tabs, "sheet", name=name, sheetId=number, **{"state": "hidden"} if hidden else {}).set(id_attribute, link)
    package.put_xml(book.part, book.root)


def add_record(book: XlsxFile, name: str, blocks: Iterable[Rows], widths: Sequence[float]) -> None:
    """Add a last sheet that says what was done. Each block starts with a heading, and is left out if that is all."""
    rows: list[Sequence[str | float]] = []
    headings = []
    for block in (block for block in blocks if len(block) > 1):
        headings.append(len(rows) + 1)
        rows += [*block, []]
    name = unused_name(name, map(xlsx.tab_name, xlsx.tabs(book.root)))
    add_sheet(book, name, sheet_xml(book, rows[:-1], widths, dict.fromkeys(headings, _bold_style(book))))


def remove_sheet(book: XlsxFile, name: str) -> None:
    """Take out a worksheet that no formula uses, and renumber what counts the sheets after it."""
    tabs = book.root.find("{*}sheets")
    position = [tab.get("name") for tab in tabs].index(name)
    del tabs[position]
    del book.sheets[name]
    book.package.remove(book.part, book.sheet_parts.pop(name))
    for element in [*book.root.iter("{*}definedName", "{*}workbookView")]:
        if element.get("localSheetId") == str(position):
            element.getparent().remove(element)
        for key in ("localSheetId", "activeTab", "firstSheet"):
            if (text := element.get(key, "")).isdecimal() and int(text) >= max(position, 1):
                element.set(key, str(int(text) - 1))
    book.package.put_xml(book.part, book.root)


def drop_calculation_order(book: XlsxFile) -> None:
    """Remove Excel's list of formula cells. It rebuilds a missing list, but calls a file with a wrong one damaged."""
    for part in book.package.related(book.part, "calcChain"):
        book.package.remove(book.part, part)


def calculate_on_opening(book: XlsxFile) -> None:
    """Ask the program that opens the file to calculate every formula."""
    settings = book.root.find("{*}calcPr")
    if settings is None:
        later = [child for child in book.root if child.tag in {beside(book.root, name) for name in _AFTER_CALCULATION}]
        settings = _child(book.root, "calcPr")
        if later:
            later[0].addprevious(settings)
    settings.set("fullCalcOnLoad", "1")
    book.package.put_xml(book.part, book.root)


def drop_link_to(book: XlsxFile, file_name: str) -> bool:
    """Remove the link to a file, and say whether one is left. Links are numbered, so only the last can go."""
    group = book.root.find("{*}externalReferences")
    parts = {link.id: link.part for link in book.package.relationships(book.part)}
    links = [
        (entry, parts.get(next(iter(entry.attrib.values()), ""), "")) for entry in (() if group is None else group)
    ]
    ours = [
        (entry, part) for entry, part in links if file_name.casefold() in book.package.outside_targets(part).casefold()
    ]
    if ours and ours[-1] == links[-1]:
        entry, part = ours.pop()
        book.package.remove(book.part, part)
        group.remove(entry)
        if not len(group):
            book.root.remove(group)
        book.package.put_xml(book.part, book.root)
    return bool(ours)
