"""The formulas of a binary workbook, from LibreOffice's conversion of it. The values stay those of the file itself."""

from warm_xl.errors import WarmError
from warm_xl.hosts.libreoffice import office
from warm_xl.spreadsheet.addresses import Area
from warm_xl.spreadsheet.model import Sheet, Workbook
from warm_xl.spreadsheet.package import Archive
from warm_xl.spreadsheet.reading import xlsx
from warm_xl.spreadsheet.reading.open_formula import TYPED_BOOLEANS

_MAIN = "xl/workbook.xml"
_WHAT_IF = ("TABLE(", "MULTIPLE.OPERATIONS(")  # how LibreOffice writes the cells of a data table


def add_formulas(book: Workbook, content: bytes) -> None:
    """Give a book its formulas, names and links, or say why it has none."""
    try:
        with office.throwaway(calculates=False) as libreoffice:
            converted = libreoffice.as_xlsx(content, book.format)
        copy = xlsx.read(book.path, Archive(converted, "LibreOffice's copy"), _MAIN)
    except WarmError as error:
        book.not_checked.append(
            f"The formula rules did not run, and results were read as if typed: formulas in .{book.format} files are "
            f"read with LibreOffice. {error} Or save the workbook as .xlsx, and audit that."
        )
        return
    for name, sheet in book.sheets.items():
        if converted_sheet := copy.sheets.get(name):
            _take_formulas(sheet, converted_sheet)
        else:
            book.not_checked.append(f"The formulas of '{name}' were not read: LibreOffice left the sheet out.")
    book.xlsx = converted
    book.names = copy.names
    book.tables = copy.tables
    book.links = [link.rpartition("/")[2] for link in copy.links]  # their folders are as seen from the copy
    book.iterates = copy.iterates
    book.rounds_as_shown = copy.rounds_as_shown


def _take_formulas(sheet: Sheet, converted: Sheet) -> None:
    sheet.arrays = converted.arrays
    sheet.comments = sheet.comments or converted.comments
    for place, text in converted.formulas.items():
        if text.startswith(_WHAT_IF):
            sheet.arrays[place] = Area.at(place)
        elif text not in TYPED_BOOLEANS:
            sheet.formulas[place] = text
