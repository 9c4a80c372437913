"""Where each input and each table cell stands in the workbook, and so how formulas refer to it."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from warm_xl.spreadsheet.addresses import Area, quoted
from warm_xl.tables.declaration import PublishedTable, TableSheet
from warm_xl.tables.expressions import Ref, Span
from warm_xl.tables.input_blocks import VALUE, Block, blocks

INPUTS = "Inputs"
FIRST_ROW = 5


class Placed(NamedTuple):
    """The cells of a table or a block of inputs, below its caption and its header."""

    sheet: str
    area: Area
    rows: Sequence[str]
    columns: Sequence[str]


def column_of(area: Area, column: int) -> Area:
    """The cells of one of the sheet's columns, in the rows of an area."""
    return area._replace(left=column, right=column)


def moved_right(area: Area, columns: int) -> Area:
    """An area of the same size, some columns to the right."""
    return area._replace(left=area.left + columns, right=area.right + columns)


def label_columns(table: PublishedTable) -> int:
    """How many columns of text stand before a table's numbers."""
    if not table.has_row_names:
        return 0
    return 1 + len(table.texts)


def source_lines(block: Block) -> list[str]:
    """The sources written under a grid of inputs."""
    if block.is_list:
        return []
    by_source: dict[str, list[tuple[str, str]]] = {}
    for place, cell in block.cells.items():
        by_source.setdefault(cell.source, []).append(place)
    return [f"{_name_cells(block, places)}: {source}" for source, places in by_source.items()]


def _name_cells(block: Block, places: list[tuple[str, str]]) -> str:
    """Names some cells of a grid, by whole rows or columns where it can: "Water; Lignin (except Grass)"."""
    if len(places) == len(block.cells):
        return "Source"
    rows = dict.fromkeys(row for row, _ in places)
    if len(places) == len(rows) * len(block.columns):
        return ", ".join(rows)
    rows_by_column: dict[str, list[str]] = {}
    for row, column in places:
        rows_by_column.setdefault(column, []).append(row)
    parts = []
    for column, included in rows_by_column.items():
        left_out = [row for row in block.rows if row not in included and (row, column) in block.cells]
        part = block.headings[column]
        if len(included) <= len(left_out):
            part += f" ({', '.join(included)})"
        elif left_out:
            part += f" (except {', '.join(left_out)})"
        parts.append(part)
    return "; ".join(parts)


class Layout:
    """The places of the inputs and of some sheets' tables."""

    def __init__(self, sheets: Sequence[TableSheet]) -> None:
        self.placed: dict[str, Placed] = {}
        self.names: dict[Ref | Span, str] = {}
        row = FIRST_ROW + 2
        for block in blocks().values():
            area = Area.at((row, 2), len(block.rows), len(block.columns))
            self.placed[block.name] = Placed(INPUTS, area, block.rows, block.columns)
            self.names |= _names(block)
            row = area.bottom + len(source_lines(block)) + 4
        for sheet in sheets:
            row = FIRST_ROW + 1
            for table in sheet.tables:
                area = Area.at((row + 1, label_columns(sheet.main) + 1), len(table.rows), len(table.columns))
                keys = [column.key for column in table.columns]
                self.placed[table.name] = Placed(sheet.name, area, table.rows, keys)
                row = area.bottom + 3

    def area(self, place: Ref | Span) -> Area:
        """The cells at a place."""
        if isinstance(place, Span):
            first, last = self.area(place.first), self.area(place.last)
            return Area(first.top, first.left, last.bottom, last.right)
        placed = self.placed[place.table]
        row = placed.area.top + placed.rows.index(place.row)
        column = placed.area.left + placed.columns.index(place.column)
        return Area.at((row, column))

    def seen_from(self, sheet: str) -> "View":
        """How the formulas of a sheet refer to places."""
        return View(self, sheet)


class View(NamedTuple):
    """Addresses as one sheet writes them."""

    layout: Layout
    sheet: str

    def of(self, place: Ref | Span) -> str:
        """A place's defined name if it has one, and otherwise its address."""
        if name := self.layout.names.get(place):
            return name
        first_cell = place.first if isinstance(place, Span) else place
        home = self.layout.placed[first_cell.table].sheet
        if home == self.sheet:
            return str(self.layout.area(place))
        return f"{quoted(home)}!{self.layout.area(place)}"


def _names(block: Block) -> dict[Ref | Span, str]:
    """A block's defined names: one for each value of a list, each row of the schedules or each column of a grid."""
    names: dict[Ref | Span, str] = {}
    if block.is_list:
        for row in block.rows:
            names[Ref(block.name, row, VALUE)] = row
    elif block.name == "schedule":
        for row in block.rows:
            years = Ref(block.name, row, block.columns[0]).to(column=block.columns[-1])
            names[years] = _defined_name(block, row)
    else:
        for column in block.columns:
            cells = Ref(block.name, block.rows[0], column).to(block.rows[-1])
            names[cells] = _defined_name(block, column) if len(block.columns) > 1 else block.name
    return names


def _defined_name(block: Block, part: str) -> str:
    return re.sub(r"\W+", "_", f"{block.name}_{part}".lower()).strip("_")
