"""The names by which VBA knows a workbook and its sheets."""

from itertools import count

from warm_xl.errors import WarmError
from warm_xl.spreadsheet.package import Element, beside
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile
from warm_xl.spreadsheet.reading.xlsx import link_id

_STEMS = {"worksheet": "Sheet", "chartsheet": "Chart"}
_BEFORE_PROPERTIES = ("fileVersion", "fileSharing")


def give(book: XlsxFile) -> tuple[str, list[tuple[str, str]]]:
    """Name whatever lacks a plain name of its own. Returns the workbook's name, and each sheet's kind and name."""
    package = book.package
    links = {link.id: link for link in package.relationships(book.part)}
    tabs = [links.get(link_id(tab)) for tab in book.root.iterfind("{*}sheets/{*}sheet")]
    sheets = [link for link in tabs if link and link.kind in _STEMS]
    if len(sheets) < len(tabs):
        raise WarmError(f"{package.name} has a sheet that is neither a worksheet nor a chart.")
    roots = {book.part: book.root} | {book.sheet_parts[name]: book.editor(name).root for name in book.sheets}
    owners = [(book.part, "workbookPr", "ThisWorkbook")]
    owners += [(link.part, "sheetPr", f"{_STEMS[link.kind]}{place}") for place, link in enumerate(sheets, 1)]
    roots |= {part: package.xml(part) for part, _, _ in owners if part not in roots}
    settings = [_properties(roots[part], tag) for part, tag, _ in owners]
    reserved = {element.get("codeName", "").casefold() for element in settings}
    names: dict[str, str] = {}
    for (part, _, usual), element in zip(owners, settings, strict=True):
        name = element.get("codeName", "")
        if not (name.isascii() and name.isidentifier()) or name.casefold() in names:
            choices = (f"{usual}_{number}" if number else usual for number in count())
            name = next(one for one in choices if one.casefold() not in reserved and one.casefold() not in names)
            element.set("codeName", name)
            package.put_xml(part, roots[part])
        names[name.casefold()] = name
    own, *others = names.values()
    return own, [(link.kind, name) for link, name in zip(sheets, others, strict=True)]


def _properties(root: Element, tag: str) -> Element:
    """The element that holds a code name, made if there is none."""
    if root.find(f"{{*}}{tag}") is None:
        position = sum(root.find(f"{{*}}{earlier}") is not None for earlier in _BEFORE_PROPERTIES)
        root.insert(position, root.makeelement(beside(root, tag)))
    return root.find(f"{{*}}{tag}")
