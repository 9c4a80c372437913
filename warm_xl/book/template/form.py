"""A sheet on which a user runs a model: settings and charts above, the user's rows and the results below."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from warm_xl.book.template import charts
from warm_xl.book.template import page as look
from warm_xl.book.template.inputs_sheet import validate
from warm_xl.book.template.page import Page
from warm_xl.book.xlsx.addresses import Area, Place, quoted
from warm_xl.book.xlsx.text import Live
from warm_xl.core.domains import Domain
from warm_xl.functions.cells import Cell, CellError

_FIRST_SETTING, _HEADER_ROW, _RESULTS_COLUMN = 6, 26, 10
_WIDTH, _COLUMNS_A_CHART = 12, 7


class Setting(NamedTuple):
    """One value above the rows. Without a domain, it is a formula that the user leaves alone."""

    key: str
    value: Cell
    domain: Domain | None
    note: str


class Field(NamedTuple):
    """A column of the user's, with an example in its first rows. Without a domain, it takes any text."""

    heading: str
    example: Sequence[Cell]
    domain: Domain | None
    style: str = "#,##0"


class Form:
    """Lays such a sheet out, and remembers where its results are."""

    def __init__(self, page: Page, title: str, subtitle: str) -> None:
        self.page, self.results = page, list[Area]()
        self._charts = 0
        page.set_widths(1, [20, *[_WIDTH] * (_RESULTS_COLUMN + 2 * _COLUMNS_A_CHART + 1)])
        page.heading(title, subtitle)
        page.show_master_check(3, 1)
        page.height(_HEADER_ROW, 3 * look.LINE_HEIGHT + 3)

    def settings(self, settings: Sequence[Setting]) -> dict[str, Area]:
        """Write the settings, and say where each value is."""
        self.page.put(_FIRST_SETTING - 1, 1, "Settings", look.SECTION)
        for row, (key, value, domain, note) in enumerate(settings, _FIRST_SETTING):
            self.page.put(row, 1, key, look.ROW)
            self.page.put(row, 2, value, look.INPUT if domain else look.ROW, look.RIGHT)
            self.page.put(row, 3, note, look.MUTED, look.INDENT)
            if domain:
                validate(self.page, Area.at((row, 2)), domain)
        return {setting.key: Area.at((row, 2)) for row, setting in enumerate(settings, _FIRST_SETTING)}

    def notes(self, settings: Mapping[str, Area], *texts: str) -> None:
        """Write paragraphs under the settings."""
        row = max((area.bottom + 2 for area in settings.values()), default=_FIRST_SETTING - 1)
        for text in texts:
            row = self.page.paragraph(row, text, _WIDTH * (_RESULTS_COLUMN - 2), look.MUTED)

    def years(self, first: Area, count: int) -> Area:
        """Write a column of years that follows a setting."""
        area = Area.at((_HEADER_ROW + 1, 1), count)
        self.page.put(_HEADER_ROW, 1, "Year", look.HEAD)
        for row in range(area.top, area.bottom + 1):
            formula = f"A{row - 1}+1" if row > area.top else str(first)
            self.page.put(row, 1, Live(formula), look.ROW, {"align": "left"})
        return area

    def fields(self, caption: str, fields: Sequence[Field], count: int, left: int = 2) -> list[Area]:
        """Write the user's columns, and say where each is."""
        self.page.put(_HEADER_ROW - 1, 1, caption, look.SECTION)
        areas = [Area.at((_HEADER_ROW + 1, column), count) for column in range(left, left + len(fields))]
        for area, (heading, example, domain, style) in zip(areas, fields, strict=True):
            align = look.RIGHT if domain else look.PLAIN
            self.page.put(_HEADER_ROW, area.left, heading, look.HEAD, align)
            for row, value in enumerate([*example, *[None] * count][:count], area.top):
                self.page.put(row, area.left, value, look.INPUT, align, {"num_format": style})
            if domain:
                validate(self.page, area, domain)
        return areas

    def result_area(self, caption: str, rows: int, columns: int, left: int = _RESULTS_COLUMN) -> Area:
        """Set some cells aside for results, below a row of headings."""
        self.page.put(_HEADER_ROW - 1, left, caption, look.SECTION)
        self.results.append(Area.at((_HEADER_ROW + 1, left), rows, columns))
        return self.results[-1]

    def table(self, body: Area, formula: str, style: str) -> None:
        """Write one array formula that gives some results and their headings. Its first column names the rows."""
        page, whole = self.page, body._replace(top=body.top - 1)
        saved = page.book.values.get(page.name, {})
        for row, column in whole.places():
            looks: look.Style = {"align": "left"} if column == body.left else {**look.RIGHT, "num_format": style}
            styles, value = (look.HEAD if row < body.top else look.ROW, looks), saved.get((row, column), 0)
            shown = value.code if isinstance(value, CellError) else value
            if (row, column) == whole[:2]:
                page.sheet.write_array_formula(*whole.from_zero, f"={formula}", page.book.format(*styles), shown)
            else:
                page.put(row, column, shown, *styles)

    def chart(self, title: str, y_title: str, x: Area, body: Area, columns: Sequence[int], kind: str = "line") -> None:
        """Draw some columns of the results, counted from 0."""
        series = [
            charts.Series(x, first_column(body, offset), charts.style(kind, index))
            for index, offset in enumerate(columns)
        ]
        ticks = {"interval_unit": 10, "interval_tick": 10} if kind == "line" else {}
        at: Place = _FIRST_SETTING - 1, _RESULTS_COLUMN + self._charts * _COLUMNS_A_CHART
        charts.draw(self.page, title, kind, series, (charts.axis("", "0", **ticks), charts.axis(y_title, "#,##0")), at)
        self._charts += 1

    def finish(self) -> list[str]:
        """Set the page up for printing, and say where the results are."""
        right = max(_RESULTS_COLUMN + self._charts * _COLUMNS_A_CHART - 1, *(area.right for area in self.results))
        self.page.print_setup(max(area.bottom for area in self.results), right)
        return [f"{quoted(self.page.name)}!{area}" for area in self.results]


def first_column(area: Area, offset: int = 0) -> Area:
    """The first column of an area, or one to its right."""
    return area._replace(left=area.left + offset, right=area.left + offset)
