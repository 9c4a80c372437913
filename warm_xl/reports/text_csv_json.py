"""Results as text, CSV and JSON. The last two come a piece at a time, so that a million rows need little memory."""

import csv
import io
import json
from collections.abc import Container, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from warm_xl.core.plumbing.coded_columns import Coded, Columns

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def aligned(rows: Sequence[Sequence[str]], right: Container[int] = ()) -> list[str]:
    """Rows as lines of text, in columns."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(text.rjust(widths[i]) if i in right else text.ljust(widths[i]) for i, text in enumerate(row)).rstrip()
        for row in rows
    ]


def _as_text(cell: Any) -> Any:
    """A cell that a spreadsheet cannot take for a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell


def _safe(column: Any) -> Any:
    if isinstance(column, Coded):
        return column.map(_as_text)
    return column if isinstance(column, np.ndarray) and column.dtype.kind in "iuf" else list(map(_as_text, column))


def csv_pieces(columns: Columns) -> Iterator[str]:
    """A table as CSV. Text that starts as a formula does gets an apostrophe before it."""

    def written(rows: Any) -> str:
        stream = io.StringIO()
        csv.writer(stream, lineterminator="\n").writerows(rows)
        return stream.getvalue()

    yield written([map(_as_text, columns)])
    yield from map(written, Columns({name: _safe(column) for name, column in columns.items()}).chunks())


def json_pieces(document: Mapping[str, Any]) -> Iterator[str]:
    """A JSON object, in which each table is a list with an object for each row."""
    encode = json.JSONEncoder(allow_nan=False).encode
    for number, (key, value) in enumerate(document.items()):
        yield f"{',' if number else '{'}\n {encode(key)}: "
        if not isinstance(value, Columns):
            yield encode(value)
            continue
        yield "["
        for count, rows in enumerate(value.chunks()):
            yield "," * bool(count) + ",".join(f"\n  {encode(dict(zip(value, row, strict=True)))}" for row in rows)
        yield "\n ]"
    yield "\n}\n"
