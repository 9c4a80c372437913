"""One worksheet of a generated workbook: its styles, its cached values and its print set-up."""

import io
import textwrap
from collections.abc import Iterable, Mapping
from typing import Any

import xlsxwriter

from warm_xl.spreadsheet.addresses import Area, Place, quoted
from warm_xl.spreadsheet.cell_text import Live
from warm_xl.spreadsheet.cell_values import Cell, CellError

Style = Mapping[str, Any]

NAVY, GREY, RULE = "#1F3A5F", "#666666", "#D5DAE1"
PLAIN: Style = {}
TITLE: Style = {"bold": True, "font_size": 15, "font_color": NAVY}
SECTION: Style = {"bold": True, "font_size": 11, "font_color": NAVY}
MUTED: Style = {"font_color": GREY}
LINK: Style = {"font_color": "#0B5CAD", "underline": 1}
HEAD: Style = {"bold": True, "font_color": "#FFFFFF", "bg_color": NAVY, "text_wrap": True, "valign": "bottom"}
GREY_HEAD: Style = {**HEAD, "bg_color": "#6B7686"}
ROW: Style = {"bottom": 1, "bottom_color": RULE}
RIGHT: Style = {"align": "right"}
INDENT: Style = {"align": "left", "indent": 1}
WRAP: Style = {"text_wrap": True, "valign": "top"}
INPUT: Style = {"font_color": "#0000C0", "bg_color": "#FFF9E5", "border": 1, "border_color": RULE, "locked": False}
GOOD: Style = {"font_color": "#1E6B34", "bg_color": "#E2F2E5"}
NEAR: Style = {"font_color": "#7A4B00", "bg_color": "#FFE3A8"}
BAD: Style = {"font_color": "#9C0006", "bg_color": "#FFC7CE"}
_SWITCH: Style = {"num_format": '"TRUE";"TRUE";"FALSE"'}  # without it, LibreOffice shows 1 and 0

# Excel recalculates a file on opening if an older engine calculated it. That would turn the cached values into
# #NAME? for a reader who lacks the functions, so the file claims the current one.
_CALCULATION_ENGINE = 191029
MASTER_CHECK = "master_check"
LINE_HEIGHT = 13.5
_PAGE_WIDTH = 120  # in column widths, across a landscape Letter page at full size
_MOST_ROWS_ON_ONE_PAGE = 90
_LETTER_PAPER, _HIDE_ON_SCREEN_AND_PAPER = 1, 2  # XlsxWriter's codes


class NewWorkbook:
    """An XlsxWriter workbook, and the values that its formulas are known to have."""

    def __init__(self, values: Mapping[str, Mapping[Place, Cell]], **properties: Any) -> None:
        self.values = values
        self._stream = io.BytesIO()
        self.workbook = xlsxwriter.Workbook(self._stream, {"in_memory": True})
        self.workbook.set_properties(properties)
        self.workbook.set_calc_mode("auto", _CALCULATION_ENGINE)
        self.workbook.calc_on_load = False
        self._formats: dict[frozenset[tuple[str, Any]], Any] = {}

    def format(self, *styles: Style) -> Any:
        """The cell format for some styles, of which the later win."""
        merged = {"font_name": "Calibri", "font_size": 10}
        for style in styles:
            merged.update(style)
        key = frozenset(merged.items())
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format(merged)
        return self._formats[key]

    def content(self) -> bytes:
        """The finished .xlsx file."""
        self.workbook.close()
        return self._stream.getvalue()


class Page:
    """A worksheet being written. Rows and columns count from 1."""

    def __init__(self, book: NewWorkbook, name: str, tab: str) -> None:
        self.book = book
        self.name = name
        self.sheet = book.workbook.add_worksheet(name)
        self.widths: dict[int, float] = {}
        self.sheet.hide_gridlines(_HIDE_ON_SCREEN_AND_PAPER)
        self.sheet.set_tab_color(tab)
        self.sheet.set_landscape()
        self.sheet.set_paper(_LETTER_PAPER)
        self.sheet.set_margins(0.5, 0.5, 0.6, 0.7)
        self.sheet.set_footer("&L&8warm-xl: &F&C&8&A&R&8Page &P of &N")

    def put(self, row: int, column: int, content: Cell, *styles: Style) -> None:
        """Write a cell. A formula gets its cached value."""
        value = content
        if isinstance(content, Live):
            value = self.book.values.get(self.name, {}).get((row, column), 0)
        if isinstance(value, bool):
            styles = (*styles, _SWITCH)
        cell_format = self.book.format(*styles)
        if isinstance(content, Live):
            cached = value.code if isinstance(value, CellError) else value
            self.sheet.write_formula(row - 1, column - 1, f"={content}", cell_format, cached)
        elif isinstance(content, str) and content:
            self.sheet.write_string(row - 1, column - 1, content, cell_format)
        else:
            self.sheet.write(row - 1, column - 1, content, cell_format)

    def across(self, row: int, column: int, contents: Iterable[Cell], *styles: Style) -> None:
        """Write cells side by side."""
        for offset, content in enumerate(contents):
            self.put(row, column + offset, content, *styles)

    def link(self, row: int, column: int, sheet: str, *styles: Style) -> None:
        """Write a link to another sheet."""
        self.sheet.write_url(
            row - 1, column - 1, f"internal:{quoted(sheet)}!A1", self.book.format(LINK, *styles), sheet
        )

    def heading(self, title: str, subtitle: str) -> None:
        """Write the first two rows."""
        self.put(1, 1, title, TITLE)
        self.put(2, 1, subtitle, MUTED)
        self.height(1, 24)

    def paragraph(self, row: int, text: str, width: float, *styles: Style) -> int:
        """Write text a line to a row, so that no cells need merging, and return the next free row."""
        lines = textwrap.wrap(text, int(width * 1.15))
        for offset, line in enumerate(lines):
            self.put(row + offset, 1, line, *styles)
        return row + len(lines)

    def set_widths(self, column: int, widths: Iterable[float]) -> None:
        """Set the widths of columns side by side."""
        for number, width in enumerate(widths, column):
            self.widths[number] = width
            self.sheet.set_column(number - 1, number - 1, width)

    def height(self, row: int, points: float) -> None:
        """Set a row's height."""
        self.sheet.set_row(row - 1, points)

    def fit_row(self, row: int, texts: Mapping[int, str]) -> None:
        """Make a row tall enough for the wrapped text in some of its columns."""
        most_lines = 1
        for column, text in texts.items():
            letters_a_line = int(self.widths[column] * 1.1)
            lines = sum(len(textwrap.wrap(part, letters_a_line)) for part in text.split("\n"))
            most_lines = max(most_lines, lines)
        self.height(row, most_lines * LINE_HEIGHT + 3)

    def mark(self, area: Area, formula: str, style: Style) -> None:
        """Colour the cells for which a formula, written for the first of them, is true."""
        rule = {"type": "formula", "criteria": f"={formula}", "format": self.book.workbook.add_format(dict(style))}
        self.sheet.conditional_format(*area.from_zero, rule | {"stop_if_true": True})

    def mark_words(self, area: Area, styles: Mapping[str, Style]) -> None:
        """Colour the cells that begin with certain words."""
        first_cell = Area.at((area.top, area.left))
        for word, style in styles.items():
            self.mark(area, f'LEFT({first_cell},{len(word)})="{word}"', style)

    def show_master_check(self, row: int, column: int) -> None:
        """Write the master check's state."""
        self.put(row, column, Live(f'"Checks: "&{MASTER_CHECK}'), {"bold": True})
        self.mark_words(Area.at((row, column)), {"Checks: OK": GOOD, "Checks": BAD})

    def name_area(self, name: str, area: Area) -> None:
        """Give cells a workbook-wide name."""
        self.book.workbook.define_name(name, f"={quoted(self.name)}!{area.absolute}")

    def print_setup(self, last_row: int, last_column: int, page_break: int = 0) -> None:
        """Print one page wide, or two with a break after the column given."""
        self.sheet.print_area(0, 0, last_row - 1, last_column - 1)
        if page_break:
            width = sum(self.widths[column] + 0.8 for column in range(1, page_break + 1))
            self.sheet.set_print_scale(min(100, int(100 * _PAGE_WIDTH / width)))
            self.sheet.set_v_pagebreaks([page_break])
        elif last_row > _MOST_ROWS_ON_ONE_PAGE:
            self.sheet.fit_to_pages(1, 0)  # as many pages down as it takes
        else:
            self.sheet.fit_to_pages(1, 1)
