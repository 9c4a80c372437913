"""The names by which VBA knows a workbook and its sheets."""

from typing import NamedTuple

from warm_xl.errors import WarmError
from warm_xl.spreadsheet.model import unused_name
from warm_xl.spreadsheet.package import Element, Relationship, beside
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile
from warm_xl.spreadsheet.reading import xlsx

_STEMS = {"worksheet": "Sheet", "chartsheet": "Chart"}
_BEFORE_PROPERTIES = ("fileVersion", "fileSharing")


class _Owner(NamedTuple):
    """The workbook or a sheet. `properties` is the element that holds its code name."""

    part: str
    root: Element
    properties: Element
    usual_name: str


def give(book: XlsxFile) -> tuple[str, list[tuple[str, str]]]:
    """Name whatever lacks a plain name of its own. Returns the workbook's name, and each sheet's kind and name."""
    sheets = _sheet_links(book)
    owners = _owners(book, sheets)
    reserved = [owner.properties.get("codeName", "") for owner in owners]
    names: dict[str, str] = {}  # by their lower case
    for owner in owners:
        name = owner.properties.get("codeName", "")
        if not (name.isascii() and name.isidentifier()) or name.casefold() in names:
            name = unused_name(owner.usual_name, [*reserved, *names], separator="_", first_number=1)
            owner.properties.set("codeName", name)
            book.package.put_xml(owner.part, owner.root)
        names[name.casefold()] = name
    workbook_name, *sheet_names = names.values()
    return workbook_name, [(link.kind, name) for link, name in zip(sheets, sheet_names, strict=True)]


def _sheet_links(book: XlsxFile) -> list[Relationship]:
    links = book.package.relationships_by_id(book.part)
    sheets = []
    for tab in xlsx.tabs(book.root):
        link = links.get(xlsx.link_id(tab))
        if not link or link.kind not in _STEMS:
            raise WarmError(f"{book.package.name} has a sheet that is neither a worksheet nor a chart.")
        sheets.append(link)
    return sheets


def _owners(book: XlsxFile, sheets: list[Relationship]) -> list[_Owner]:
    """The workbook, and then each of its sheets."""
    roots = {book.sheet_parts[name]: book.editor(name).root for name in book.sheets}
    owners = [_Owner(book.part, book.root, _properties(book.root, "workbookPr"), "ThisWorkbook")]
    for position, link in enumerate(sheets, 1):
        if link.part not in roots:  # a chart, which has no editor
            roots[link.part] = book.package.xml(link.part)
        root = roots[link.part]
        owners.append(_Owner(link.part, root, _properties(root, "sheetPr"), f"{_STEMS[link.kind]}{position}"))
    return owners


def _properties(root: Element, tag: str) -> Element:
    """The element that holds a code name, made if there is none."""
    properties = root.find(f"{{*}}{tag}")
    if properties is None:
        earlier = [name for name in _BEFORE_PROPERTIES if root.find(f"{{*}}{name}") is not None]
        properties = root.makeelement(beside(root, tag))
        root.insert(len(earlier), properties)
    return properties
