"""A small picture of the cells around a finding, with their row labels and column headings."""

from warm_xl.auditing.cell_labels import Labels, shortened
from warm_xl.auditing.finding import Excerpt, Finding, Shown
from warm_xl.spreadsheet.addresses import Area, Place, column_letters
from warm_xl.spreadsheet.cell_values import literal
from warm_xl.spreadsheet.model import Sheet, Workbook

_ROWS, _COLUMNS = 2, 2  # on each side of the first cell at fault
_LONGEST_TEXT, _LONGEST_FORMULA = 48, 120


def excerpt(book: Workbook, finding: Finding) -> Excerpt | None:
    """The picture, if the finding is about cells. Empty rows and columns are left out."""
    sheet, areas = book.sheets.get(finding.sheet), finding.areas
    if not sheet or not areas:
        return None
    row, column = first = areas[0][:2]
    labels = Labels.of(book, sheet.name)
    rows = {*range(row - _ROWS, row + _ROWS + 1), labels.heading_row(first) or row}
    columns = {*range(column - _COLUMNS, column + _COLUMNS + 1), *labels.label_columns(first)[:2]}
    filled = [first, *((r, c) for r in rows for c in columns if (r, c) in sheet.values or (r, c) in sheet.formulas)]
    down, across = sorted({r for r, _ in filled}), sorted({c for _, c in filled})
    return Excerpt(
        [column_letters(c) for c in across], {r: [_shown(sheet, (r, c), areas) for c in across] for r in down}
    )


def _shown(sheet: Sheet, place: Place, at_fault: list[Area]) -> Shown:
    value, formula = sheet.values.get(place, ""), sheet.formulas.get(place)
    text = value if isinstance(value, str) else f"{value:,.8g}" if isinstance(value, float) else literal(value)
    return Shown(
        shortened(text, _LONGEST_TEXT),
        shortened(f"={formula}", _LONGEST_FORMULA) if formula else "",
        isinstance(value, float),
        any(area.holds(place) for area in at_fault),
    )
