"""A table's sheet: the computed table, the printed one beside it, their difference, and notes and charts."""

from warm_xl.spreadsheet.addresses import Area, Place, a1
from warm_xl.spreadsheet.cell_text import Live
from warm_xl.spreadsheet.writing import charts
from warm_xl.spreadsheet.writing import page as look
from warm_xl.spreadsheet.writing.page import Page
from warm_xl.tables.agreement import ERRATA, as_published
from warm_xl.tables.declaration import Chart, Column, PublishedTable, TableSheet
from warm_xl.tables.expressions import Constant
from warm_xl.tables.printed import Printed, printed_at
from warm_xl.workbooks.template.layout import Layout, column_of, label_columns, moved_right

# In column widths.
_NUMBER_WIDTH = 11.5
_GAP_WIDTH = 2
_NARROWEST_LABEL = 14
_WIDEST_PAGE = 190
_NARROWEST_PAGE = 105

_MOST_ROWS_ON_SCREEN = 20  # a longer table has its header frozen
_MOST_ROWS_IN_LANDSCAPE = 60
_LEGEND = "Amber: one off in the last printed digit. Red: further from print. A difference is in units of that digit."
_NOTHING = "\N{EN DASH}"


def difference_area(layout: Layout, table: PublishedTable) -> Area:
    """Where a printed table's differences stand: after the computed table, a gap, the printed one and a gap."""
    computed = layout.placed[table.name].area
    width = len(_printed_columns(table))
    return Area.at((computed.top, computed.right + width + 3), len(table.rows), width)


def _printed_columns(table: PublishedTable) -> list[Column]:
    first_row = table.print_rows().get(table.rows[0], {})
    return [column for column in table.columns if column.key in first_row]


def _number_format(printed: Printed | None, column: Column) -> look.Style:
    """The format that shows a cell to its printed precision."""
    if printed is None or printed.number is None:
        return {"num_format": column.style, **look.RIGHT}
    decimals = ""
    if printed.places > 0:
        decimals = "." + "0" * printed.places
    if printed.scale == 100:
        return {"num_format": f"0{decimals}%", **look.RIGHT}
    return {"num_format": f"#,##0{decimals}", **look.RIGHT}


def _printed_value(printed: Printed | None) -> str | float:
    if printed is None:
        return _NOTHING
    if printed.number is not None and printed.is_number:
        return float(printed.number / printed.scale)
    return printed.text


def _difference(printed: Printed, computed: str, beside: str) -> Live:
    """A formula for how many of the last printed digit a cell is above print."""
    if printed.number is None:
        return Live(f'IF({computed}={beside},0,"differs")')
    if printed.above:
        return Live(f"MIN({computed}-{printed.number},0)")
    places = printed.places
    if printed.scale == 100:
        places += 2
    if not printed.is_number:  # the cell beside holds a range, as text
        beside = str(printed.number / printed.scale)
    return Live(f"ROUND((ROUND({computed},{places})-{beside})*10^{places},0)")


def _header(page: Page, area: Area, caption: str, columns: list[Column], is_grey: bool = False) -> None:
    if is_grey:
        caption_style, heading_style = look.MUTED, look.GREY_HEAD
    else:
        caption_style, heading_style = look.PLAIN, look.HEAD
    page.put(area.top - 2, area.left, caption, look.SECTION, caption_style)
    page.across(area.top - 1, area.left, [column.label for column in columns], heading_style, look.RIGHT)
    gap = page.widths.get(area.left + len(columns), _GAP_WIDTH)  # a wider table above may be using that column
    page.set_widths(area.left, [_NUMBER_WIDTH] * len(columns) + [gap])


def _exactly(count: int, texts: list[str]) -> list[str]:
    """Some texts, cut or padded with blanks to a length."""
    return (texts + [""] * count)[:count]


def _labels(page: Page, area: Area, table: PublishedTable) -> None:
    """Write the columns of text before a table's numbers. Every table on a sheet has as many as its main one."""
    count = area.left - 1
    headings = [column.label for column in table.texts]
    page.across(area.top - 1, 1, _exactly(count, [table.corner, *headings]), look.HEAD)
    narrowest = max(len(table.corner) + 1, _NARROWEST_LABEL)
    for number, row in enumerate(table.rows, area.top):
        texts = [table.labels.get(row, row)]
        for text_column in table.texts:
            texts.append(table.print_rows()[row][text_column.key])
        for column, text in enumerate(_exactly(count, texts), 1):
            page.put(number, column, text.replace("--", _NOTHING), look.ROW, look.MUTED if column > 1 else look.PLAIN)
            page.set_widths(column, [max(page.widths.get(column, 0), len(text) * 0.9 + 2, narrowest)])


def _computed(page: Page, layout: Layout, table: PublishedTable, caption: str) -> None:
    area = layout.placed[table.name].area
    view = layout.seen_from(page.name)
    _labels(page, area, table)
    _header(page, area, caption, list(table.columns))
    page.fit_row(area.top - 1, {number: column.label for number, column in enumerate(table.columns, area.left)})
    for top, row in enumerate(table.rows, area.top):
        for left, column in enumerate(table.columns, area.left):
            entry = table.entries.get((row, column.key))
            style = _number_format(printed_at(table, row, column), column)
            if entry is None:
                page.put(top, left, _NOTHING, look.ROW, look.RIGHT, look.MUTED)
            elif entry.expression is None:
                page.put(top, left, "unpublished", look.ROW, look.RIGHT, look.MUTED)
            elif isinstance(entry.expression, Constant):
                page.put(top, left, entry.expression.constant, look.ROW, style)
            else:
                page.put(top, left, Live(entry.expression.formula(view)), look.ROW, style)


def _beside(page: Page, layout: Layout, table: PublishedTable) -> int:
    """Write the printed table and its differences, mark the computed cells, and return the last printed column."""
    columns = _printed_columns(table)
    differences = difference_area(layout, table)
    shift = len(columns) + 1
    beside = moved_right(differences, -shift)
    _header(page, beside, "As printed", columns, is_grey=True)
    _header(page, differences, "Difference", columns, is_grey=True)
    for top, row in enumerate(table.rows, beside.top):
        for left, column in enumerate(columns, beside.left):
            printed = printed_at(table, row, column)
            page.put(top, left, _printed_value(printed), look.ROW, look.MUTED, _number_format(printed, column))
            entry = table.entries.get((row, column.key))
            formula = None
            if printed and entry and entry.expression and not entry.stand_in:
                formula = _difference(printed, str(layout.area(table[row, column.key])), a1((top, left)))
            page.put(top, left + shift, formula, look.ROW, look.MUTED, look.RIGHT, {"num_format": "+0;-0;0"})
    computed = layout.area(table[table.rows[0], columns[0].key].to(table.rows[-1], columns[-1].key))
    first = a1((differences.top, differences.left))
    for area in (computed, differences):
        page.mark(area, f"IFERROR(ABS({first})>1,TRUE)", look.BAD)
        page.mark(area, f"{first}<>0", look.NEAR)
    return beside.right


def _row_names_again(page: Page, area: Area, table: PublishedTable) -> None:
    """Name the rows in the gap after the computed table, for a printed table that goes on a page of its own."""
    column = area.right + 1
    page.set_widths(column, [page.widths[1] + _GAP_WIDTH])
    page.put(area.top - 1, column, table.corner, look.GREY_HEAD, look.INDENT)
    for row, name in enumerate(table.rows, area.top):
        page.put(row, column, name, look.ROW, look.MUTED, look.INDENT)


def _notes(sheet: TableSheet) -> list[str]:
    notes = list(sheet.notes)
    for key in sheet.errata:
        notes.append(f"Erratum, {ERRATA[key]['where']}: {ERRATA[key]['what']}")
    if sheet.main.printed:
        cell_notes = [cell.note for cell in as_published(sheet.main.name) if cell.note and cell.status != "erratum"]
        notes += dict.fromkeys(cell_notes)
        notes.append(_LEGEND)
    notes.append(f"Source: {sheet.source}.")
    return notes


def _draw(page: Page, layout: Layout, chart: Chart, at: Place) -> None:
    """Draw a chart of a table on the same sheet."""
    if chart.x:
        x = layout.area(chart.table.down(chart.x))
        x_axis = charts.axis(chart.x_title, chart.x_style, min=chart.x_min, max=chart.x_max)
    else:
        x = column_of(layout.placed[chart.table.name].area, 1)
        x_axis = charts.axis(chart.x_title, chart.x_style)
    colours = len(chart.series) // 2 if chart.paired else len(chart.series)
    series = []
    for index, key in enumerate(chart.series):
        style = charts.style(chart.kind, index % colours, dashed=index >= colours)
        series.append(charts.Series(x, layout.area(chart.table.down(key)), style))
    if chart.points:
        table, x_key, y_key = chart.points
        points = layout.area(table.down(x_key)), layout.area(table.down(y_key))
        series.append(charts.Series(*points, charts.style("points", 1)))
    charts.draw(page, chart.title, chart.kind, series, (x_axis, charts.axis(chart.y_title, chart.y_style)), at)


def _width_through(page: Page, last_column: int) -> float:
    return sum(page.widths[column] for column in range(1, last_column + 1))


def write(page: Page, layout: Layout, sheet: TableSheet, with_checks: bool) -> None:
    """Write one sheet."""
    main = sheet.main
    page.heading(main.title, main.unit)
    if with_checks:
        page.show_master_check(3, 1)
    for table in sheet.tables:
        _computed(page, layout, table, "Computed" if table is main else table.title)
    area = layout.placed[main.name].area
    right = area.right  # the last column that is printed
    if main.printed:
        right = _beside(page, layout, main)
    page_break = 0
    if _width_through(page, right) > _WIDEST_PAGE:
        page_break = area.right
        _row_names_again(page, area, main)

    chart_row, chart_column = area.top, right + 2
    for chart in sheet.charts:
        _draw(page, layout, chart, (chart_row, chart_column))
        page.set_widths(chart_column, [charts.WIDTH])
        chart_row += charts.ROWS
        right = chart_column
    if main.printed and _width_through(page, right) < _NARROWEST_PAGE:  # there is room to print the differences too
        right = difference_area(layout, main).right + 1
        page.set_widths(right, [max(_GAP_WIDTH, _NARROWEST_PAGE - _width_through(page, right - 1))])

    last_table = layout.placed[sheet.tables[-1].name].area
    row = max(last_table.bottom + 2, chart_row)
    for note in _notes(sheet):
        row = page.paragraph(row, note, _width_through(page, page_break or right), look.MUTED)
    frozen_rows = area.top - 1 if len(main.rows) > _MOST_ROWS_ON_SCREEN else 0
    page.sheet.freeze_panes(frozen_rows, min(label_columns(main), 1))
    if len(main.rows) > _MOST_ROWS_IN_LANDSCAPE:
        page.sheet.set_portrait()
        page.sheet.repeat_rows(area.top - 2)
    page.print_setup(row, right, page_break)
