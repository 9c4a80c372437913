"""A table's sheet: the computed table, the printed one beside it, their difference, and notes and charts."""

from collections.abc import Iterator

from warm_xl.spreadsheet.addresses import Area, Place, a1
from warm_xl.spreadsheet.cell_text import Live
from warm_xl.spreadsheet.writing import charts
from warm_xl.spreadsheet.writing import page as look
from warm_xl.spreadsheet.writing.page import Page
from warm_xl.tables.agreement import ERRATA, as_published
from warm_xl.tables.declaration import Chart, Column, PublishedTable, TableSheet
from warm_xl.tables.expressions import Constant
from warm_xl.tables.printed import Printed, printed_at
from warm_xl.workbooks.template.layout import Layout, label_columns

_NUMBER_WIDTH, _GAP_WIDTH, _WIDEST_PAGE, _NARROWEST_PAGE = 11.5, 2, 190, 105
_LEGEND = "Amber: one off in the last printed digit. Red: further from print. A difference is in units of that digit."
_NOTHING = "\N{EN DASH}"


def difference_area(layout: Layout, table: PublishedTable) -> Area:
    """Where a printed table's differences stand."""
    area, columns = layout.placed[table.name].area, len(_printed_columns(table))
    return Area.at((area.top, area.right + columns + 3), len(table.rows), columns)


def _printed_columns(table: PublishedTable) -> list[Column]:
    return [column for column in table.columns if column.key in table.print_rows().get(table.rows[0], {})]


def _number_format(printed: Printed | None, column: Column) -> look.Style:
    if printed is None or printed.number is None:
        return {"num_format": column.style, **look.RIGHT}
    decimals = "." + "0" * printed.places if printed.places > 0 else ""
    return {"num_format": f"0{decimals}%" if printed.scale == 100 else f"#,##0{decimals}", **look.RIGHT}


def _difference(printed: Printed, computed: str, beside: str) -> Live:
    """A formula for how many of the last printed digit a cell is above print."""
    if printed.number is None:
        return Live(f'IF({computed}={beside},0,"differs")')
    if printed.above:
        return Live(f"MIN({computed}-{printed.number},0)")
    places = printed.places + 2 * (printed.scale == 100)
    beside = beside if printed.is_number else str(printed.number / printed.scale)
    return Live(f"ROUND((ROUND({computed},{places})-{beside})*10^{places},0)")


def _header(page: Page, area: Area, caption: str, columns: list[Column], style: look.Style) -> None:
    page.put(area.top - 2, area.left, caption, look.SECTION if style is look.HEAD else {**look.SECTION, **look.MUTED})
    page.across(area.top - 1, area.left, [column.label for column in columns], style, look.RIGHT)
    gap = page.widths.get(area.left + len(columns), _GAP_WIDTH)  # a wider table above may be using that column
    page.set_widths(area.left, [_NUMBER_WIDTH] * len(columns) + [gap])


def _labels(page: Page, area: Area, table: PublishedTable) -> None:
    headings = [table.corner, *(column.label for column in table.texts)]
    page.across(area.top - 1, 1, (headings + [""] * area.left)[: area.left - 1], look.HEAD)
    for number, row in enumerate(table.rows, area.top):
        texts = [table.labels.get(row, row), *(table.print_rows()[row][column.key] for column in table.texts)]
        for column, text in enumerate((texts + [""] * area.left)[: area.left - 1], 1):
            page.put(number, column, text.replace("--", _NOTHING), look.ROW, look.MUTED if column > 1 else look.PLAIN)
            page.set_widths(column, [max(page.widths.get(column, 0), len(text) * 0.9 + 2, len(headings[0]) + 1, 14)])


def _computed(page: Page, layout: Layout, table: PublishedTable, caption: str) -> None:
    area, view = layout.placed[table.name].area, layout.seen_from(page.name)
    _labels(page, area, table)
    _header(page, area, caption, list(table.columns), look.HEAD)
    page.fit_row(area.top - 1, {number: column.label for number, column in enumerate(table.columns, area.left)})
    for row in table.rows:
        for column in table.columns:
            at, entry = layout.area(table[row, column.key])[:2], table.entries.get((row, column.key))
            style = _number_format(printed_at(table, row, column), column)
            if entry is None or entry.expression is None:
                page.put(*at, _NOTHING if entry is None else "unpublished", look.ROW, look.RIGHT, look.MUTED)
            elif isinstance(entry.expression, Constant):
                page.put(*at, entry.expression.constant, look.ROW, style)
            else:
                page.put(*at, Live(entry.expression.formula(view)), look.ROW, style)


def _beside(page: Page, layout: Layout, table: PublishedTable) -> int:
    """Write the printed table and its differences, mark the computed cells, and return the last printed column."""
    columns, differences = _printed_columns(table), difference_area(layout, table)
    shift = len(columns) + 1
    beside = differences._replace(left=differences.left - shift, right=differences.right - shift)
    _header(page, beside, "As printed", columns, look.GREY_HEAD)
    _header(page, differences, "Difference", columns, look.GREY_HEAD)
    for number, row in enumerate(table.rows, beside.top):
        for left, column in enumerate(columns, beside.left):
            printed = printed_at(table, row, column)
            value: str | float = printed.text if printed else _NOTHING
            if printed and printed.number is not None and printed.is_number:
                value = float(printed.number / printed.scale)
            page.put(number, left, value, look.ROW, look.MUTED, _number_format(printed, column))
            entry = table.entries.get((row, column.key))
            compared = entry and entry.expression and not entry.stand_in
            computed = str(layout.area(table[row, column.key]))
            formula = _difference(printed, computed, a1((number, left))) if printed and compared else None
            page.put(number, left + shift, formula, look.ROW, look.MUTED, look.RIGHT, {"num_format": "+0;-0;0"})
    marked = layout.area(table[table.rows[0], columns[0].key].to(table.rows[-1], columns[-1].key))
    first = a1(differences[:2])
    for area in (marked, differences):
        page.mark(area, f"IFERROR(ABS({first})>1,TRUE)", look.BAD)
        page.mark(area, f"{first}<>0", look.NEAR)
    return beside.right


def _notes(sheet: TableSheet) -> Iterator[str]:
    yield from sheet.notes
    yield from (f"Erratum, {ERRATA[key]['where']}: {ERRATA[key]['what']}" for key in sheet.errata)
    if sheet.main.printed:
        yield from dict.fromkeys(
            cell.note for cell in as_published(sheet.main.name) if cell.note and cell.status != "erratum"
        )
        yield _LEGEND


def _draw(page: Page, layout: Layout, chart: Chart, at: Place) -> None:
    """Draw a chart of a table on the same sheet."""
    series, pair = [], len(chart.series) // 2 if chart.paired else len(chart.series)
    for index, key in enumerate(chart.series):
        values = layout.area(chart.table.down(key))
        x = layout.area(chart.table.down(chart.x)) if chart.x else values._replace(left=1, right=1)
        series.append(charts.Series(x, values, charts.style(chart.kind, index % pair, dashed=index >= pair)))
    if chart.points:
        table, *columns = chart.points
        x, values = (layout.area(table.down(column)) for column in columns)
        series.append(charts.Series(x, values, charts.style("points", 1)))
    limits = {"min": chart.x_min, "max": chart.x_max} if chart.x else {}
    charts.draw(
        page,
        chart.title,
        chart.kind,
        series,
        (charts.axis(chart.x_title, chart.x_style, **limits), charts.axis(chart.y_title, chart.y_style)),
        at,
    )


def write(page: Page, layout: Layout, sheet: TableSheet, with_checks: bool) -> None:
    """Write one sheet."""
    main = sheet.main
    page.heading(main.title, main.unit)
    if with_checks:
        page.show_master_check(3, 1)
    for table in sheet.tables:
        _computed(page, layout, table, "Computed" if table is main else table.title)
    area = layout.placed[main.name].area
    right = _beside(page, layout, main) if main.printed else area.right
    row = layout.placed[sheet.tables[-1].name].area.bottom + 2

    def width(last_column: int) -> float:
        return sum(page.widths[column] for column in range(1, last_column + 1))

    two_pages = width(right) > _WIDEST_PAGE
    if two_pages:  # the printed table goes on a page of its own, which needs the rows' names again
        page.set_widths(area.right + 1, [page.widths[1] + _GAP_WIDTH])
        page.put(area.top - 1, area.right + 1, main.corner, look.GREY_HEAD, look.INDENT)
        for number, name in enumerate(main.rows, area.top):
            page.put(number, area.right + 1, name, look.ROW, look.MUTED, look.INDENT)
    chart_row, chart_column = area.top, right + 2
    for chart in sheet.charts:
        _draw(page, layout, chart, (chart_row, chart_column))
        page.set_widths(chart_column, [charts.WIDTH])
        chart_row, right = chart_row + charts.ROWS, chart_column
    if width(right) < _NARROWEST_PAGE and main.printed:  # there is room to print the differences too
        right = difference_area(layout, main).right + 1
        page.set_widths(right, [max(_GAP_WIDTH, _NARROWEST_PAGE - width(right - 1))])
    row = max(row, chart_row)
    for note in (*_notes(sheet), f"Source: {sheet.source}."):
        row = page.paragraph(row, note, width(area.right if two_pages else right), look.MUTED)
    page.sheet.freeze_panes(area.top - 1 if len(main.rows) > 20 else 0, min(label_columns(main), 1))
    if len(main.rows) > 60:
        page.sheet.set_portrait()
        page.sheet.repeat_rows(area.top - 2)
    page.print_setup(row, right, area.right if two_pages else 0)
