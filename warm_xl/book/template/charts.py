"""Native charts."""

from typing import Any

from warm_xl.book.template import page as look
from warm_xl.book.template.layout import Layout
from warm_xl.book.template.page import Page
from warm_xl.book.xlsx.addresses import Area, Place
from warm_xl.tables.table import Chart

ROWS, WIDTH = 18, 88  # the room that a chart takes, in rows and in column widths
_COLOURS = (look.NAVY, "#D9822B", "#8A97A8")
_FONT = {"name": "Calibri", "size": 9, "color": "#333333"}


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


def insert(page: Page, layout: Layout, chart: Chart, at: Place) -> None:
    """Draw a chart of a table on the same sheet, with its corner in a cell."""

    def cells(area: Area) -> list[Any]:
        return [page.name, *area.from_zero]

    lines = chart.kind == "scatter"
    drawn = page.book.workbook.add_chart({"type": "scatter", "subtype": "straight"} if lines else {"type": "column"})
    for index, key in enumerate(chart.series):
        values = layout.area(chart.table.down(key))
        x = layout.area(chart.table.down(chart.x)) if lines else values._replace(left=1, right=1)
        series: dict[str, Any] = {
            "name": cells(Area.at((values.top - 1, values.left))),
            "categories": cells(x),
            "values": cells(values),
        }
        if lines:  # a third and a fourth line are the dashed partners of the first two
            series["line"] = {"color": _COLOURS[index % 2], "width": 2, "dash_type": "dash" if index > 1 else "solid"}
        else:
            labels = {"value": True, "num_format": "0.000", "font": _FONT}
            series |= {"fill": {"color": _COLOURS[index]}, "gap": 80, "data_labels": labels}
        drawn.add_series(series)
    drawn.set_title({"name": chart.title, "name_font": _FONT | {"size": 11, "bold": True, "color": look.NAVY}})
    drawn.set_x_axis(_axis(chart.x_title, chart.x_style, False) | ({"min": 0, "max": chart.x_max} if lines else {}))
    drawn.set_y_axis(_axis(chart.y_title, chart.y_style, True))
    drawn.set_legend({"position": "bottom", "font": _FONT} if len(chart.series) > 1 else {"none": True})
    drawn.set_chartarea({"border": {"color": look.RULE}})
    drawn.set_size({"width": WIDTH * 7, "height": (ROWS - 1) * 20})
    page.sheet.insert_chart(at[0] - 1, at[1] - 1, drawn, {"description": chart.title})
