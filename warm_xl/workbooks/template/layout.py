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


def label_columns(table: PublishedTable) -> int:
    """How many columns of text stand before a table's numbers."""
    return 1 + len(table.texts) if table.has_row_names else 0


def source_lines(block: Block) -> list[str]:
    """The sources written under a grid of inputs."""
    if block.is_list:
        return []
    by_source: dict[str, list[tuple[str, str]]] = {}
    for place, found in block.cells.items():
        by_source.setdefault(found.source, []).append(place)
    return [f"{_which(block, places)}{source}" for source, places in by_source.items()]


def _which(block: Block, places: list[tuple[str, str]]) -> str:
    """Names some cells of a grid, by whole rows or columns where it can."""
    rows, columns = (list(dict.fromkeys(keys)) for keys in zip(*places, strict=True))
    if len(places) == len(block.cells):
        return "Source: "
    if len(places) == len(rows) * len(block.columns):
        return f"{', '.join(rows)}: "
    parts = []
    for column in columns:
        have = [row for row, at in places if at == column]
        lack = [row for row in block.rows if row not in have and (row, column) in block.cells]
        but = f" ({', '.join(have)})" if len(have) <= len(lack) else f" (except {', '.join(lack)})" if lack else ""
        parts.append(block.headings[column] + but)
    return f"{'; '.join(parts)}: "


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
                self.placed[table.name] = Placed(sheet.name, area, table.rows, [c.key for c in table.columns])
                row = area.bottom + 3

    def area(self, place: Ref | Span) -> Area:
        """The cells at a place."""
        if isinstance(place, Span):
            return Area(*self.area(place.first)[:2], *self.area(place.last)[2:])
        placed = self.placed[place.table]
        top, left = placed.area[:2]
        return Area.at((top + placed.rows.index(place.row), left + placed.columns.index(place.column)))

    def seen_from(self, sheet: str) -> "View":
        """How the formulas of a sheet refer to places."""
        return View(self, sheet)


class View(NamedTuple):
    """Addresses as one sheet writes them."""

    layout: Layout
    sheet: str

    def of(self, place: Ref | Span) -> str:
        """A place's defined name if it has one, and otherwise its address."""
        home = self.layout.placed[(place.first if isinstance(place, Span) else place).table].sheet
        prefix = "" if home == self.sheet else f"{quoted(home)}!"
        return self.layout.names.get(place) or f"{prefix}{self.layout.area(place)}"


def _names(block: Block) -> dict[Ref | Span, str]:
    def name(*words: str) -> str:
        return re.sub(r"\W+", "_", "_".join(words).lower()).strip("_")

    if block.is_list:
        return {Ref(block.name, row, VALUE): row for row in block.rows}
    if block.name == "schedule":
        return {Ref(block.name, row, "1").to(column=block.columns[-1]): name(block.name, row) for row in block.rows}
    spans = {column: Ref(block.name, block.rows[0], column).to(block.rows[-1]) for column in block.columns}
    return {span: name(block.name, column) if len(spans) > 1 else block.name for column, span in spans.items()}
