"""The scratch copy that a host loads: values, formulas and names, and nothing else.

Loading a file takes time in proportion to its size. Setting formulas one at a time does not.
"""

import zipfile
from collections.abc import Mapping
from html import escape
from itertools import groupby
from operator import itemgetter

from warm_xl.spreadsheet import cell_text
from warm_xl.spreadsheet.addresses import Area, Place, a1
from warm_xl.spreadsheet.cell_text import Live
from warm_xl.spreadsheet.cell_values import Cell
from warm_xl.spreadsheet.formulas.lexer import tokens
from warm_xl.spreadsheet.model import Workbook
from warm_xl.spreadsheet.package import zip_parts
from warm_xl.spreadsheet.patching.sheet_editor import stored_form

_OPEN_XML = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_OPEN_XML}/spreadsheetml/2006/main"'
_LINKS = f"{_OPEN_XML}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"


class LiveArray(Live):
    """An array formula, and the cells that it fills."""

    area: Area

    @classmethod
    def over(cls, area: Area, formula: str) -> "LiveArray":
        array = cls(formula)
        array.area = area
        return array


def _cell(place: Place, content: Cell) -> str:
    if type(content) is float:
        return f'<c r="{a1(place)}"><v>{content!r}</v></c>'
    if isinstance(content, Live):
        array = f' t="array" ref="{content.area}"' if isinstance(content, LiveArray) else ""
        return f'<c r="{a1(place)}"><f{array}>{escape(cell_text.encode(content), False)}</f></c>'
    if content is None:
        return ""
    kind, stored = stored_form(content)
    if kind == "str":
        return f'<c r="{a1(place)}" t="inlineStr"><is><t xml:space="preserve">{escape(stored, False)}</t></is></c>'
    return f'<c r="{a1(place)}" t="{kind or "n"}"><v>{stored}</v></c>'


def _sheet(cells: Mapping[Place, Cell]) -> str:
    rows = (
        f'<row r="{number}">{"".join([_cell(place, cells[place]) for place in places])}</row>'
        for number, places in groupby(sorted(cells), key=itemgetter(0))
    )
    return f"<worksheet {_MAIN}><sheetData>{''.join(rows)}</sheetData></worksheet>"


def _links(targets: Mapping[str, str]) -> str:
    links = "".join(
        f'<Relationship Id="r{number}" Type="{_LINKS}/{kind}" Target="{target}"/>'
        for number, (target, kind) in enumerate(targets.items())
    )
    return f'<Relationships xmlns="{_OPEN_XML}/package/2006/relationships">{links}</Relationships>'


def _is_plain_range(book: Workbook, formula: str) -> bool:
    pieces = tokens(formula)
    return len(pieces) == 1 and pieces[0].kind == "reference" and book.sheet(pieces[0].sheet) is not None


def _names(book: Workbook) -> str:
    """The names of plain ranges, for INDIRECT. Everywhere else, names are already written out."""
    scopes = {name.casefold(): f' localSheetId="{index}"' for index, name in enumerate(book.sheets)} | {"": ""}
    found = []
    for (sheet, name), meaning in book.names.items():
        scope = scopes.get((sheet or "").casefold())
        if scope is not None and _is_plain_range(book, meaning) and not name.casefold().startswith("_xlnm."):
            found.append(f'<definedName name="{escape(name.casefold())}"{scope}>{escape(meaning, False)}</definedName>')
    return "".join(found)


def build(book: Workbook, sheets: Mapping[str, Mapping[Place, Cell]]) -> bytes:
    """An .xlsx with a workbook's names and these cells."""
    return plain(sheets, book.date1904, _names(book))


def plain(sheets: Mapping[str, Mapping[Place, Cell]], date1904: bool, names: str = "") -> bytes:
    """An .xlsx with these cells. `names` is the XML of its defined names."""
    files = [f"worksheets/sheet{number}.xml" for number in range(1, len(sheets) + 1)]
    tabs = "".join(f'<sheet name="{escape(name)}" sheetId="{n + 1}" r:id="r{n}"/>' for n, name in enumerate(sheets))
    types = "".join(f'<Override PartName="/xl/{file}" ContentType="{_TYPE}.worksheet+xml"/>' for file in files)
    parts = {
        "[Content_Types].xml": f'<Types xmlns="{_OPEN_XML}/package/2006/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Override PartName="/xl/workbook.xml" ContentType="{_TYPE}.sheet.main+xml"/>{types}</Types>',
        "_rels/.rels": _links({"xl/workbook.xml": "officeDocument"}),
        "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_LINKS}"><workbookPr date1904="{int(date1904)}"/>'
        f"<sheets>{tabs}</sheets><definedNames>{names}</definedNames></workbook>",
        "xl/_rels/workbook.xml.rels": _links(dict.fromkeys(files, "worksheet")),
        **{f"xl/{file}": _sheet(cells) for file, cells in zip(files, sheets.values(), strict=True)},
    }
    return zip_parts({name: part.encode() for name, part in parts.items()}, zipfile.ZIP_STORED)
