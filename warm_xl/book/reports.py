"""Writes reports as workbooks: titled sheets of tables and native charts, in the template's look."""

import io
from collections.abc import Iterable, Sequence
from typing import Any, Literal, NamedTuple

import xlsxwriter

from warm_xl.book import page as look
from warm_xl.book.page import Book, Page, Style
from warm_xl.book.xlsx.addresses import Area, Place, quoted
from warm_xl.functions.cells import Cell

TEXT: Style = {"align": "left"}
WHOLE: Style = {"num_format": "0", **look.RIGHT}
AMOUNT: Style = {"num_format": '#,##0.0;-#,##0.0;"\N{EN DASH}"', **look.RIGHT}
FACTOR: Style = {"num_format": '0.000;-0.000;"\N{EN DASH}"', **look.RIGHT}
PERCENT: Style = {"num_format": "0%", **look.RIGHT}
TOTAL: Style = {"bold": True, "top": 1, "top_color": look.NAVY}
COLOURS = (look.NAVY, "#D9822B", "#5B9A68", "#8A97A8", "#3B7EA1", "#A23B4A", "#C9A227", "#6F5499")
CHART_ROWS = 18
# Excel recalculates on load any file saved by an older engine. That would turn the cached values into
# #NAME? for a reader who lacks the functions, so the file claims the current one.
_CALCULATION_ENGINE = 191029
_FONT = {"name": "Calibri", "size": 9, "color": "#333333"}
_AXIS_NUMBERS = "[>=100]#,##0;[<=-100]-#,##0;General"
_CHARTS = {
    "bar": {"type": "bar"},
    "column": {"type": "column"},
    "stacked": {"type": "column", "subtype": "stacked"},
    "area": {"type": "area", "subtype": "stacked"},
    "lines": {"type": "scatter", "subtype": "straight"},
}


class Worked(NamedTuple):
    """A formula, without its "=", and its result."""

    formula: str
    value: float | str


class Series(NamedTuple):
    """One series of a chart. Its cells are on the chart's own sheet, unless another is named."""

    name: str
    categories: Area
    values: Area
    sheet: str = ""


class Report:
    """A workbook being written."""

    def __init__(self, title: str) -> None:
        self._stream = io.BytesIO()
        self.workbook = xlsxwriter.Workbook(self._stream, {"in_memory": True})
        self.workbook.set_properties({"title": title})
        self.workbook.set_calc_mode("auto", _CALCULATION_ENGINE)
        self.workbook.calc_on_load = False
        self._book = Book(self.workbook, {})

    def page(self, name: str, title: str, subtitle: str, widths: Iterable[float]) -> "ReportPage":
        """A new sheet, with its heading in the first two rows. It prints one page wide."""
        page = ReportPage(self._book, name, look.NAVY)
        page.set_widths(1, widths)
        page.heading(title, subtitle)
        page.sheet.fit_to_pages(1, 0)
        return page

    def content(self) -> bytes:
        """The finished .xlsx file."""
        self.workbook.close()
        return self._stream.getvalue()


class ReportPage(Page):
    """A sheet of a report. Text is always written as text."""

    def put(self, row: int, column: int, content: Cell | Worked, *styles: Style) -> None:
        """Write a cell."""
        if isinstance(content, Worked):
            self.sheet.write_formula(row - 1, column - 1, content.formula, self.book.format(*styles), content.value)
        elif isinstance(content, str) and content.startswith("<r>"):  # XlsxWriter would take it for its own markup
            self.sheet.write_rich_string(
                row - 1, column - 1, content[:1], content[1:2], content[2:], self.book.format(*styles)
            )
        else:
            super().put(row, column, content, *styles)

    def table(self, at: Place, headings: Sequence[str], rows: Iterable[Sequence[Any]], styles: Sequence[Style]) -> Area:
        """Write a header and rows, with a style for each column. Returns the cells under the header."""
        top, left = at
        for column, (heading, style) in enumerate(zip(headings, styles, strict=True), left):
            self.put(top, column, heading, look.HEAD, {key: style[key] for key in ("align", "indent") if key in style})
        self.fit_row(top, dict(enumerate(headings, left)))
        wrapped = [index for index, style in enumerate(styles) if style.get("text_wrap")]
        line = top
        for line, cells in enumerate(rows, top + 1):
            self.line((line, left), cells, styles, look.ROW, {"valign": "top"} if wrapped else look.PLAIN)
            if wrapped:
                self.fit_row(line, {left + index: str(cells[index]) for index in wrapped})
        return Area(top + 1, left, line, left + len(headings) - 1)

    def line(self, at: Place, cells: Sequence[Any], styles: Sequence[Style], *common: Style) -> None:
        """Write one row, with a style for each cell and some for all."""
        for column, (cell, style) in enumerate(zip(cells, styles, strict=True), at[1]):
            self.put(at[0], column, cell, *common, style)

    def chart(
        self,
        at: Place,
        kind: Literal["bar", "column", "stacked", "area", "lines"],
        title: str,
        unit: str,
        series: Sequence[Series],
        size: tuple[int, int] = (620, 20 * (CHART_ROWS - 1)),
        overlap: bool = False,
    ) -> Any:
        """Draw a chart, `size` in pixels, with `unit` on its axis of values. Returns XlsxWriter's chart."""
        drawn = self.book.workbook.add_chart(_CHARTS[kind])
        for index, one in enumerate(series):
            colour, sheet = {"color": COLOURS[index % len(COLOURS)]}, quoted(one.sheet or self.name)
            paint = {"line": colour | {"width": 2}} if kind == "lines" else {"fill": colour, "gap": 60}
            cells = {key: f"={sheet}!{getattr(one, key).absolute}" for key in ("categories", "values")}
            name = one.name.replace("!", "\N{LATIN LETTER RETROFLEX CLICK}")  # XlsxWriter reads a!B1 as a reference
            drawn.add_series({"name": name, **cells, **paint, **({"overlap": 100} if overlap else {})})
        names, values = _axis("", "0", False) | {"reverse": kind == "bar"}, _axis(unit, _AXIS_NUMBERS, True)
        if kind == "bar":
            names["crossing"], values["label_position"] = "max", "next_to"  # the values' axis goes below the bars
        drawn.set_x_axis(values if kind == "bar" else names)
        drawn.set_y_axis(names if kind == "bar" else values)
        drawn.set_title({"name": title, "name_font": _FONT | {"size": 11, "bold": True, "color": look.NAVY}})
        drawn.set_legend({"position": "bottom", "font": _FONT} if len(series) > 1 else {"none": True})
        drawn.set_chartarea({"border": {"color": look.RULE}})
        drawn.set_size({"width": size[0], "height": size[1]})
        self.sheet.insert_chart(at[0] - 1, at[1] - 1, drawn, {"description": title})
        return drawn


def _axis(title: str, style: str, gridlines: bool) -> dict[str, Any]:
    return {
        "name": title,
        "name_font": _FONT | {"bold": False},
        "num_font": _FONT,
        "num_format": style,
        "label_position": "low",
        "line": {"color": look.GREY},
        "major_gridlines": {"visible": gridlines, "line": {"color": look.RULE}},
    }
