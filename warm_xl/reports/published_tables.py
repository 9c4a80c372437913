"""The regenerated tables as text, Markdown and CSV."""

import csv
import io
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from warm_xl.errors import WarmError
from warm_xl.reports.text_csv_json import aligned
from warm_xl.tables.agreement import STATUSES, Agreement, Compared
from warm_xl.tables.declaration import PublishedTable, TableSheet

_MARKS = {"input": "i", "match": "=", "last_digit": "~", "erratum": "E", "unpublished": "?", "differs": "!"}
_KEY = (
    "Each cell is the computed value, a mark, and the printed value. Marks: = match, ~ one off in the last digit, "
    "i input, E erratum, ? unpublished, ! differs."
)
_WIDEST_LINE = 118


def as_csv(sheets: Sequence[TableSheet], comparison: Agreement) -> str:
    """A row for each printed cell, at full precision."""
    if figures := [sheet.name for sheet in sheets if not sheet.main.printed]:
        raise WarmError(f"{figures[0]} has no printed values for the CSV to compare. Ask for text, md or xlsx.")
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(["table", "row", "column", "printed", "computed", "status", "note"])
    for sheet in sheets:
        for ref, printed, computed, status, note in comparison.cells(sheet.main):
            value = "" if computed is None else printed.in_unit(computed)
            writer.writerow([ref.table, ref.row, ref.column, printed.text, value, status, note])
    return stream.getvalue()


def _cell(cell: Compared) -> str:
    """The computed value has one more digit than print, so that a near miss shows how near it is."""
    if isinstance(cell.computed, float):
        value = f"{cell.printed.rounded(cell.computed, 1):f}" + "%" * cell.printed.text.endswith("%")
    else:
        value = cell.computed or "-"
    return f"{value} {_MARKS[cell.status]} {cell.printed.text}"


def _grid(table: PublishedTable, cells: Sequence[Compared]) -> list[list[str]]:
    texts = {(cell.ref.row, cell.ref.column): _cell(cell) for cell in cells}
    columns = [column for column in table.columns if any(key == column.key for _, key in texts)]
    rows = [[table.corner, *(column.label for column in columns)]]
    for row in table.rows:
        item = table.print_rows()[row].get("item", "")
        label = f"{table.labels.get(row, row)}{': ' * bool(item)}{item}"
        rows.append([label, *(texts.get((row, column.key), "--") for column in columns)])
    return rows


def _notes(cells: Sequence[Compared]) -> Iterator[str]:
    counts = Counter(cell.status for cell in cells)
    yield ", ".join(f"{counts[status]} {status}" for status in STATUSES if counts[status]) + "."
    noted: dict[tuple[str, str], list[str]] = {}
    for cell in cells:
        if cell.note:
            noted.setdefault((_MARKS[cell.status], cell.note), []).append(cell.ref.row)
    for (mark, note), rows in noted.items():
        names = list(dict.fromkeys(rows))
        yield f"({mark}) {'; '.join(names) if len(names) <= 4 else f'{len(rows)} cells'}: {note}"


def _panels(grid: list[list[str]]) -> Iterator[list[str]]:
    """A table in as many parts as a console's width needs, each with the row names."""

    def lines(first: int, end: int) -> list[str]:
        return aligned([[row[0], *row[first:end]] for row in grid], range(1, end))

    first = 1
    while first < len(grid[0]):
        ends = [end for end in range(first + 1, len(grid[0]) + 1) if max(map(len, lines(first, end))) <= _WIDEST_LINE]
        end = max(ends, default=first + 1)
        yield lines(first, end)
        first = end


def _formatted(value: float | str | None, style: str) -> str:
    """A value as a spreadsheet's number format shows it."""
    if not isinstance(value, float):
        return value or "--"
    places = len(style.rstrip("%").partition(".")[2])
    return f"{value:{',' * (',' in style)}.{places}{'%' if style.endswith('%') else 'f'}}"


def _figure_grid(table: PublishedTable, comparison: Agreement) -> list[list[str]]:
    """The values behind a figure. A sweep's rows have no names."""
    rows = [[table.corner, *(column.label for column in table.columns)]]
    rows += [
        [row, *(_formatted(comparison.value(table[row, c.key]), c.style) for c in table.columns)] for row in table.rows
    ]
    return rows if table.has_row_names else [row[1:] for row in rows]


def _content(sheet: TableSheet, comparison: Agreement) -> tuple[list[tuple[str, list[list[str]]]], list[str]]:
    """A sheet's grids, each with the caption that it needs, and its notes."""
    if sheet.main.printed:
        cells = list(comparison.cells(sheet.main))
        return [("", _grid(sheet.main, cells))], list(_notes(cells))
    grids = [("" if table is sheet.main else table.title, _figure_grid(table, comparison)) for table in sheet.tables]
    return grids, list(sheet.notes)


def _key(sheets: Sequence[TableSheet]) -> list[str]:
    return [_KEY] if any(sheet.main.printed for sheet in sheets) else []


def as_text(sheets: Sequence[TableSheet], comparison: Agreement) -> str:
    """The tables for a console."""
    parts = _key(sheets)
    for sheet in sheets:
        grids, notes = _content(sheet, comparison)
        parts.append(f"{sheet.main.title} [{sheet.main.name}]\n{sheet.main.unit}")
        for caption, grid in grids:
            parts += [caption, *("\n".join(panel) for panel in _panels(grid))]
        parts.append("\n".join(notes))
    return "\n\n".join(filter(None, parts)) + "\n"


def as_markdown(sheets: Sequence[TableSheet], comparison: Agreement) -> str:
    """The tables for a document."""
    parts = _key(sheets)
    for sheet in sheets:
        grids, notes = _content(sheet, comparison)
        parts += [f"## {sheet.main.title}", f"{sheet.main.unit}. Source: {sheet.source} (`{sheet.main.name}`)."]
        for caption, (head, *body) in grids:
            rule = ["---", *["---:"] * (len(head) - 1)]
            parts += [caption, "\n".join(f"| {' | '.join(row)} |" for row in (head, rule, *body))]
        parts.append("\n".join(f"- {note}" for note in notes))
    return "\n\n".join(filter(None, parts)).replace("~", "\\~") + "\n"


FORMATS: dict[str, Callable[[Sequence[TableSheet], Agreement], str]] = {
    "text": as_text,
    "md": as_markdown,
    "csv": as_csv,
}
