"""Finds the published tables that a workbook has copied, in whole or in part, down or across."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from warm_xl import tables
from warm_xl.auditing import rule_list
from warm_xl.auditing.factors.factor_verdicts import Verdict
from warm_xl.auditing.factors.nearby_texts import Page
from warm_xl.auditing.factors.printed_rows import cited_in, rows_named
from warm_xl.auditing.factors.survey import Survey
from warm_xl.spreadsheet.addresses import Location, Place
from warm_xl.spreadsheet.model import Workbook
from warm_xl.tables.declaration import Column, PublishedTable
from warm_xl.tables.printed import Printed, printed_at

_HALF = 0.5001
_MOSTLY = 0.7
_DIFFERENT_NUMBERS = 3
_LONGEST_TABLE = 200
_WIDEST_TABLE = 40


class Copied(NamedTuple):
    """A cell beside the printed one. `scale` is 100 where a sheet holds 0.47 for a printed 47%.

    It is `whole` if it is in a copy of several columns, or of one that the sheet cites.
    """

    table: str
    row: str
    column: str
    printed: Printed
    value: float
    scale: int
    agrees: bool
    whole: bool = False
    cited: bool = False

    def settles(self, verdict: Verdict) -> bool:
        """Whether print, rather than the verdict on a wrong factor, says what is true of the cell."""
        cause = verdict.causes[0]
        if self.whole:  # a table in MTCE under a heading in MTCO2E is wrong however well it is copied
            in_co2 = not verdict.basis.gas.carbon
            return not (self.agrees and in_co2 and cause.rule == rule_list.CARBON_FOR_CO2 and not cause.weak)
        return self.agrees and not (cause.is_unit and verdict.claim.meaning.explicit)


Cells = dict[Place, Copied]
Values = dict[Place, tuple[str, float]]  # numbers, each with its printed row
Series = list[tuple[str, Place, float]]  # the numbers of a column or a row, each with the label of its place


@cache
def _column(name: str, column: Column) -> dict[str, Printed]:
    table = tables.by_name()[name]
    cells = {row: printed_at(table, row, column) for row in table.rows}
    return {row: cell for row, cell in cells.items() if cell and cell.number is not None and not cell.above}


def shows_as(value: float, printed: Printed) -> bool:
    """Whether a number in the printed unit rounds to what was printed."""
    return bool(abs(value - float(printed.number or 0)) <= _HALF * 10**-printed.places)


def _compared(table: PublishedTable, column: Column, values: Values) -> Cells:
    printed = _column(table.name, column)

    def reading(as_fractions: bool) -> Iterator[tuple[Place, Copied]]:
        for place, (row, value) in values.items():
            if cell := printed.get(row):
                scale = cell.scale if as_fractions else 1
                yield place, Copied(table.name, row, column.key, cell, value, scale, shows_as(value * scale, cell))

    has_percentages = any(cell.scale != 1 for cell in printed.values())
    cells = max((dict(reading(each)) for each in {False, has_percentages}), key=_worth)
    copied = {cell.row for cell in cells.values() if cell.agrees}  # a second row of the same name is something else
    return {place: cell for place, cell in cells.items() if cell.agrees or cell.row not in copied}


@cache
def _numbers(name: str) -> dict[str, list[tuple[Column, float, float]]]:
    """For each row, the numbers that would agree with a column: from, and to."""
    found: dict[str, list[tuple[Column, float, float]]] = defaultdict(list)
    for column in tables.by_name()[name].columns:
        for row, cell in _column(name, column).items():
            number, room = float(cell.number or 0), _HALF * 10**-cell.places
            found[row] += [(column, (number - room) / each, (number + room) / each) for each in {1, cell.scale}]
    return dict(found)


def _followed(table: PublishedTable, values: Values) -> Cells:
    """A series beside the printed column that it follows best."""
    rows = _numbers(table.name)
    hits = Counter(
        each for row, value in values.values() for each, low, high in rows.get(row, ()) if low <= value <= high
    )
    likely = (column for column, count in hits.most_common(3) if 2 * count > len(values))
    return max((_compared(table, column, values) for column in likely), key=_worth, default={})


def _worth(cells: Cells) -> int:
    return sum(1 if cell.agrees else -1 for cell in cells.values())


def _variety(cells: Cells) -> int:
    """How many different printed numbers some cells repeat, or 0 if too many of them differ."""
    agreeing = [cell.printed.number for cell in cells.values() if cell.agrees]
    enough = len(agreeing) >= min(_MOSTLY * len(cells), max(len(cells) - 1, _DIFFERENT_NUMBERS))
    return len(set(filter(None, agreeing))) if enough else 0


def _by_columns(table: PublishedTable, block: list[Values]) -> tuple[Cells, int]:
    """Each series beside the printed column that it follows best, and how many of them could be no other."""
    found = [_followed(table, values) for values in block]
    telling = sum(_variety(cells) >= _DIFFERENT_NUMBERS for cells in found)
    kept = [
        cells
        for cells in found
        if _variety(cells) >= _DIFFERENT_NUMBERS or (telling > 1 and _variety(cells) and len(cells) > 3)
    ]
    return {place: cell for cells in kept for place, cell in cells.items()}, telling


def _by_position(table: PublishedTable, block: list[Values]) -> tuple[Cells, int]:
    """A table too short for its columns to be told by their numbers, with every column in its printed place."""
    if len(block) != len(table.columns):
        return {}, 0
    pairs = zip(table.columns, block, strict=True)
    cells = {place: cell for column, values in pairs for place, cell in _compared(table, column, values).items()}
    return (cells, len(block)) if _variety(cells) > _DIFFERENT_NUMBERS else ({}, 0)


def _typed(page: Page) -> dict[Place, float]:
    """A sheet's typed numbers, if they are varied enough to be a table, without those of its long ledgers."""
    sheet = page.sheet
    typed = {at: value for at, value in sheet.values.items() if isinstance(value, float) and at not in sheet.formulas}
    if len(set(typed.values())) <= _DIFFERENT_NUMBERS:
        return {}
    columns = {place: (place[1], page.grid.header(place).bottom) for place in typed}
    lengths = Counter(columns.values())
    return {place: typed[place] for place in sorted(typed) if lengths[columns[place]] <= _LONGEST_TABLE}


def _blocks(page: Page, cited: tuple[str, ...]) -> Iterator[list[Series]]:
    """The typed numbers of each table on a sheet, once by columns and once by rows."""
    blocks: dict[object, dict[int, Series]] = defaultdict(lambda: defaultdict(list))
    rows = sorted(page.grid.number_rows)  # a table is known by its first, since its headings may end in different rows
    for place, value in _typed(page).items():
        header = page.grid.header(place)
        runs = reversed(page.grid.runs(place[0], header.bottom))
        labels = (each for run in runs for each in run.texts if each[0] < place[1])
        if named := next(((at, text) for at, text in labels if rows_named(text, cited)), None):
            blocks["down", bisect_right(rows, header.bottom), named[0]][place[1]].append((named[1], place, value))
        if header.texts and rows_named(header.texts[0], cited):
            blocks["across", header.bottom][place[0]].append((header.texts[0], place, value))
    for block in blocks.values():
        lines = [series for _, series in sorted(block.items())]
        if len(lines) <= _WIDEST_TABLE and len({each[2] for series in lines for each in series}) >= _DIFFERENT_NUMBERS:
            yield lines


def _copy(survey: Survey, page: Page, block: list[Series], cited: tuple[str, ...]) -> Cells:
    """A block's cells beside the printed table that it follows best."""
    best: Cells = {}
    printed: set[Place] = set()
    named = {text: rows_named(text, cited) for series in block for text, _, _ in series}
    for name in sorted({name for rows in named.values() for name in rows}):
        table = tables.by_name()[name]
        rows = [{at: (named[text][name], value) for text, at, value in each if name in named[text]} for each in block]
        cells, telling = max(_by_columns(table, rows), _by_position(table, rows), key=lambda found: _worth(found[0]))
        printed |= {place for place, cell in cells.items() if cell.agrees}
        if cells and _worth(cells) + (name in cited) > _worth(best):
            has_factors = any((page.sheet.name, place) in survey.in_cell for place in cells)
            whole = telling > 1 or (name in cited and not has_factors)
            best = {place: cell._replace(whole=whole, cited=name in cited) for place, cell in cells.items()}
    # Publications revise each other's tables, and a sheet may take a row from either.
    return {place: cell for place, cell in best.items() if cell.agrees or place not in printed}


def _copied_cells(book: Workbook) -> dict[Location, Copied]:
    survey, found = Survey.of(book), dict[Location, Copied]()
    for name, page in survey.pages.relevant.items():
        cited = cited_in(page.words)
        for block in _blocks(page, cited):
            found |= {(name, place): cell for place, cell in _copy(survey, page, block, cited).items()}
    return found


def copied_cells(book: Workbook) -> dict[Location, Copied]:
    """Every cell that stands for a cell of a published table."""
    return book.derived(_copied_cells)
