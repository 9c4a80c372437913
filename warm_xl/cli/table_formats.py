"""The regenerated tables as text, Markdown and CSV."""

import csv
import io
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from warm_xl.cli import console
from warm_xl.tables.comparison import STATUSES, Compared
from warm_xl.tables.table import Sheet, Table

Results = Sequence[tuple[Sheet, Sequence[Compared]]]

_MARKS = {"input": "i", "match": "=", "last_digit": "~", "erratum": "E", "unpublished": "?", "differs": "!"}
_KEY = (
    "Each cell is the computed value, a mark, and the printed value. Marks: = match, ~ one off in the last digit, "
    "i input, E erratum, ? unpublished, ! differs."
)
_WIDEST_LINE = 118


def as_csv(results: Results) -> str:
    """A row for each cell, at full precision."""
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(["table", "row", "column", "printed", "computed", "status", "note"])
    for _, cells in results:
        for ref, printed, computed, status, note in cells:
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


def _grid(table: Table, cells: Sequence[Compared]) -> list[list[str]]:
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
        return console.aligned([[row[0], *row[first:end]] for row in grid], range(1, end))

    first = 1
    while first < len(grid[0]):
        ends = [end for end in range(first + 1, len(grid[0]) + 1) if max(map(len, lines(first, end))) <= _WIDEST_LINE]
        end = max(ends, default=first + 1)
        yield lines(first, end)
        first = end


def as_text(results: Results) -> str:
    """The tables for a console."""
    parts = [_KEY]
    for sheet, cells in results:
        table = sheet.main
        parts.append(f"{table.title} [{table.name}]\n{table.unit}")
        parts += ["\n".join(panel) for panel in _panels(_grid(table, cells))]
        parts.append("\n".join(_notes(cells)))
    return "\n\n".join(parts) + "\n"


def as_markdown(results: Results) -> str:
    """The tables for a document."""
    parts = [_KEY]
    for sheet, cells in results:
        head, *body = _grid(sheet.main, cells)
        rule = ["---", *["---:"] * (len(head) - 1)]
        parts += [f"## {sheet.main.title}", f"{sheet.main.unit}. Source: {sheet.source} (`{sheet.main.name}`)."]
        parts.append("\n".join(f"| {' | '.join(row)} |" for row in (head, rule, *body)))
        parts.append("\n".join(f"- {note}" for note in _notes(cells)))
    return "\n\n".join(parts).replace("~", "\\~") + "\n"


FORMATS: dict[str, Callable[[Results], str]] = {"text": as_text, "md": as_markdown, "csv": as_csv}
