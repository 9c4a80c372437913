"""Results as text, CSV and JSON. The last two come a piece at a time, so that a million rows need little memory."""

import csv
import io
import json
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from warm_xl.core.plumbing.coded_columns import Coded, Columns

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_encode = json.JSONEncoder(allow_nan=False).encode


def capitalised(heading: str) -> str:
    """A heading with a capital first. Unlike `str.capitalize`, it leaves the rest alone."""
    return heading[:1].upper() + heading[1:]


def shown_label(label: str) -> str:
    """A row's label, which is never left empty."""
    return label or "(blank)"


def aligned(rows: Sequence[Sequence[str]], right: Container[int] = ()) -> list[str]:
    """Rows as lines of text, in columns. `right` has the columns that are set to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        cells = []
        for index, text in enumerate(row):
            cells.append(text.rjust(widths[index]) if index in right else text.ljust(widths[index]))
        lines.append("  ".join(cells).rstrip())
    return lines


def _safe_cell(cell: Any) -> Any:
    """A cell that a spreadsheet cannot take for a formula."""
    if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS):
        return f"'{cell}"
    return cell


def _safe_column(column: Any) -> Any:
    if isinstance(column, Coded):
        return column.map(_safe_cell)
    if isinstance(column, np.ndarray) and column.dtype.kind in "iuf":
        return column
    return list(map(_safe_cell, column))


def _csv_lines(rows: Iterable[Iterable[Any]]) -> str:
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows(rows)
    return stream.getvalue()


def csv_pieces(columns: Columns, header: bool = True) -> Iterator[str]:
    """A table as CSV. Text that starts as a formula does gets an apostrophe before it."""
    if header:
        yield _csv_lines([map(_safe_cell, columns)])
    safe = Columns({name: _safe_column(column) for name, column in columns.items()})
    yield from map(_csv_lines, safe.chunks())


def _json_table(table: Columns) -> Iterator[str]:
    yield "["
    separator = ""
    for rows in table.chunks():
        objects = [_encode(dict(zip(table, row, strict=True))) for row in rows]
        yield separator + "\n  " + ",\n  ".join(objects)
        separator = ","
    yield "\n ]"


def json_pieces(document: Mapping[str, Any]) -> Iterator[str]:
    """A JSON object, in which each table is a list with an object for each row."""
    opening = "{"
    for key, value in document.items():
        yield f"{opening}\n {_encode(key)}: "
        opening = ","
        if isinstance(value, Columns):
            yield from _json_table(value)
        else:
            yield _encode(value)
    yield "\n}\n"
