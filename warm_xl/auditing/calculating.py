"""A book of any format in the form that `book.calc` evaluates, without reading its file again."""

from warm_xl.auditing.model import Book
from warm_xl.book.calc import scratch
from warm_xl.book.xlsx.addresses import Area
from warm_xl.book.xlsx.workbook import Workbook
from warm_xl.book.xlsx.worksheet import Formula


def as_workbook(book: Book) -> Workbook:
    """A copy to evaluate, never to save. A formula taken out of it leaves its saved value as a constant."""
    copy = Workbook(scratch.plain({name: {} for name in book.sheets}, book.date1904), str(book.path))
    copy.tables = book.tables
    copy.names = {((scope or "").casefold(), name.casefold()): formula for (scope, name), formula in book.names.items()}
    for sheet, twin in zip(book.sheets.values(), copy.sheets.values(), strict=True):
        twin.values, twin.merged, twin.hidden_rows = dict(sheet.values), sheet.merged, sheet.hidden_rows
        twin.formulas = {
            place: Formula(text, "array", area)
            if (area := sheet.arrays.get(place))
            else Formula(text, "plain", Area(*place, *place))
            for place, text in sheet.formulas.items()
        }
    return copy
