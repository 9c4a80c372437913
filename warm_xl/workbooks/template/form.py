"""A sheet on which a user runs a model: settings and charts above, the user's rows and the results below."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from warm_xl.core.plumbing.valid_values import Domain
from warm_xl.spreadsheet.addresses import Area, Place, a1, quoted
from warm_xl.spreadsheet.cell_text import Live
from warm_xl.spreadsheet.cell_values import Cell
from warm_xl.spreadsheet.writing import charts
from warm_xl.spreadsheet.writing import page as look
from warm_xl.spreadsheet.writing.page import Page
from warm_xl.workbooks.template.inputs_sheet import validate

_FIRST_SETTING, _HEADER_ROW, _RESULTS_COLUMN, _WORKINGS_COLUMN = 6, 26, 10, 32
_WIDTH, _COLUMNS_A_CHART = 12, 7
_OFF = "not live"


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
    """Lays such a sheet out, and remembers which cells must hold no error."""

    def __init__(self, page: Page, title: str, subtitle: str) -> None:
        self.page, self.results = page, list[Area]()
        self._shown: list[Area] = []
        self._charts, self._next_source = 0, _WORKINGS_COLUMN
        page.set_widths(1, [20, *[_WIDTH] * (_RESULTS_COLUMN + 2 * _COLUMNS_A_CHART)])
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
        self._shown.append(Area.at((_HEADER_ROW + 1, left), rows, columns))
        return self._shown[-1]

    def table(self, body: Area, formula: str, style: str) -> None:
        """Show the table that a function gives, with its headings. Its first column names the rows.

        The function stands to the right, as one array formula, and these cells refer to it. LibreOffice recalculates
        array formulas on opening, so for a reader without the functions only plain cells keep their saved values.
        """
        page, whole = self.page, body._replace(top=body.top - 1)
        source = Area.at((whole.top, self._next_source), whole.height, whole.width)
        self._next_source = source.right + 2
        self.results.append(source)
        page.put(source.top - 1, source.left, "Workings: one formula gives this whole table", look.SECTION, look.MUTED)
        live, saved = f'=IF(ISERROR(WARM_VERSION()),"{_OFF}",{formula})', page.book.values.get(page.name, {})
        page.sheet.write_array_formula(*source.from_zero, live, page.book.format(look.MUTED), saved.get(source[:2], 0))
        if not saved:  # a draft, which is written only to be calculated
            return
        for (row, column), at in zip(whole.places(), source.places(), strict=True):
            if at != source[:2]:
                page.put(*at, saved[at], look.MUTED)
            looks: look.Style = {"align": "left"} if column == body.left else {**look.RIGHT, "num_format": style}
            shown = page.book.format(look.HEAD if row < body.top else look.ROW, looks)
            page.sheet.write_formula(row - 1, column - 1, f'=IF({a1(at)}="{_OFF}",NA(),{a1(at)})', shown, saved[at])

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
        right = max(_RESULTS_COLUMN + self._charts * _COLUMNS_A_CHART - 1, *(area.right for area in self._shown))
        self.page.print_setup(max(area.bottom for area in self._shown), right)
        return [f"{quoted(self.page.name)}!{area}" for area in self.results]


def first_column(area: Area, offset: int = 0) -> Area:
    """The first column of an area, or one to its right."""
    return area._replace(left=area.left + offset, right=area.left + offset)
