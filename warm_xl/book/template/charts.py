"""Native charts."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from warm_xl.book import page as look
from warm_xl.book.page import Page
from warm_xl.book.template.layout import Layout
from warm_xl.book.xlsx.addresses import Area, Place
from warm_xl.tables.table import Chart

ROWS, WIDTH = 18, 88  # the room that a chart takes, in rows and in column widths
_COLOURS = (look.NAVY, "#D9822B", "#8A97A8", "#5B9A68", "#7E5FA6")
_FONT = {"name": "Calibri", "size": 9, "color": "#333333"}
_TYPES = {
    "scatter": {"type": "scatter", "subtype": "straight"},
    "line": {"type": "line"},
    "column": {"type": "column"},
    "stacked": {"type": "column", "subtype": "stacked"},
}


class Series(NamedTuple):
    """Values and what they stand against, on the chart's own sheet. The cell above the values names them."""

    x: Area
    values: Area
    style: dict[str, Any]


def axis(title: str, style: str, **more: Any) -> dict[str, Any]:
    """An axis with a title and a number format."""
    return {
        "name": title,
        "name_font": _FONT | {"bold": False},
        "num_font": _FONT,
        "num_format": style,
        "label_position": "low",
        "line": {"color": look.GREY},
        **more,
    }


def style(kind: str, index: int, dashed: bool = False) -> dict[str, Any]:
    """How a chart of some kind draws its first, second or later series."""
    colour = _COLOURS[index % len(_COLOURS)]
    if kind in ("scatter", "line"):
        return {"line": {"color": colour, "width": 2, "dash_type": "dash" if dashed else "solid"}}
    labels = {"data_labels": {"value": True, "num_format": "0.000", "font": _FONT}} if kind == "column" else {}
    return {"fill": {"color": colour}, "gap": 80, **labels}


def draw(
    page: Page, title: str, kind: str, series: Sequence[Series], axes: Sequence[dict[str, Any]], at: Place
) -> None:
    """Draw a chart with its corner in a cell."""

    def cells(area: Area) -> list[Any]:
        return [page.name, *area.from_zero]

    drawn = page.book.workbook.add_chart(_TYPES[kind])
    for x, values, looks in series:
        name = Area.at((values.top - 1, values.left))
        drawn.add_series({"name": cells(name), "categories": cells(x), "values": cells(values), **looks})
    drawn.set_title({"name": title, "name_font": _FONT | {"size": 11, "bold": True, "color": look.NAVY}})
    drawn.set_x_axis(axes[0] | {"major_gridlines": {"visible": False}})
    drawn.set_y_axis(axes[1] | {"major_gridlines": {"visible": True, "line": {"color": look.RULE}}})
    drawn.set_legend({"position": "bottom", "font": _FONT} if len(series) > 1 else {"none": True})
    drawn.set_chartarea({"border": {"color": look.RULE}})
    drawn.set_size({"width": WIDTH * 7, "height": (ROWS - 1) * 20})
    page.sheet.insert_chart(at[0] - 1, at[1] - 1, drawn, {"description": title})


def insert(page: Page, layout: Layout, chart: Chart, at: Place) -> None:
    """Draw a chart of a table on the same sheet."""
    series, pair = [], len(chart.series) // 2 if chart.paired else len(chart.series)
    for index, key in enumerate(chart.series):
        values = layout.area(chart.table.down(key))
        x = layout.area(chart.table.down(chart.x)) if chart.x else values._replace(left=1, right=1)
        series.append(Series(x, values, style(chart.kind, index % pair, dashed=index >= pair)))
    if chart.points:
        table, *columns = chart.points
        dot = {"type": "circle", "size": 7, "fill": {"color": _COLOURS[1]}, "border": {"color": _COLOURS[1]}}
        x, values = (layout.area(table.down(column)) for column in columns)
        series.append(Series(x, values, {"line": {"none": True}, "marker": dot}))
    limits = {"min": chart.x_min, "max": chart.x_max} if chart.x else {}
    draw(
        page,
        chart.title,
        chart.kind,
        series,
        (axis(chart.x_title, chart.x_style, **limits), axis(chart.y_title, chart.y_style)),
        at,
    )
