"""A small picture of the cells around a finding, with their row labels and column headings."""

from itertools import product

from warm_xl.auditing.cell_labels import Labels, shortened
from warm_xl.auditing.finding import Excerpt, Finding, Shown
from warm_xl.spreadsheet.addresses import Area, Place, column_letters
from warm_xl.spreadsheet.cell_values import Cell, literal
from warm_xl.spreadsheet.model import Sheet, Workbook

_MARGIN = 2  # rows and columns on each side of the first cell at fault
_LONGEST_TEXT = 48
_LONGEST_FORMULA = 120


def excerpt(book: Workbook, finding: Finding) -> Excerpt | None:
    """The picture, if the finding is about cells. Empty rows and columns are left out."""
    sheet = book.sheets.get(finding.sheet)
    at_fault = finding.areas
    if not sheet or not at_fault:
        return None
    rows, columns = _rows_and_columns(book, sheet, (at_fault[0].top, at_fault[0].left))
    shown = {}
    for row in rows:
        shown[row] = [_shown(sheet, (row, column), at_fault) for column in columns]
    return Excerpt(list(map(column_letters, columns)), shown)


def _rows_and_columns(book: Workbook, sheet: Sheet, centre: Place) -> tuple[list[int], list[int]]:
    """Those of a cell itself, and those near it or with its labels that have something to show."""
    labels = Labels.of(book, sheet.name)
    row, column = centre
    near_rows = [*range(row - _MARGIN, row + _MARGIN + 1), labels.heading_row(centre) or row]
    near_columns = [*range(column - _MARGIN, column + _MARGIN + 1), *labels.label_columns(centre)]
    rows, columns = {row}, {column}
    for place in product(near_rows, near_columns):
        if place in sheet.values or place in sheet.formulas:
            rows.add(place[0])
            columns.add(place[1])
    return sorted(rows), sorted(columns)


def _shown(sheet: Sheet, place: Place, at_fault: list[Area]) -> Shown:
    value = sheet.values.get(place, "")
    formula = sheet.formulas.get(place)
    return Shown(
        text=shortened(_text(value), _LONGEST_TEXT),
        formula=shortened(f"={formula}", _LONGEST_FORMULA) if formula else "",
        is_number=isinstance(value, float),
        at_fault=any(area.holds(place) for area in at_fault),
    )


def _text(value: Cell) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        return f"{value:,.8g}"
    return literal(value)
