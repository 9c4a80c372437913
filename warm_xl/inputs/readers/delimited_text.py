"""Reads CSV and other delimited text, in the encodings and with the separators that spreadsheets save."""

import codecs
import csv
import io
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import count, islice, zip_longest

import numpy as np

from warm_xl.core.plumbing.coded_columns import Coded, Places
from warm_xl.errors import WarmError
from warm_xl.inputs import user_table
from warm_xl.inputs.row_problems import Problems
from warm_xl.inputs.user_table import UserTable, Wanted

_SEPARATORS = ("\t", ";", ",", "|")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1b]")
_SAMPLE, _CHUNK, _MOST_COLUMNS = 1 << 18, 2048, 1000


def _utf8(raw: bytes, origin: str, notes: list[str]) -> bytes:
    """The text in UTF-8, without a byte-order mark."""
    encoding = next((name for mark, name in _MARKS.items() if raw.startswith(mark)), "")
    start = raw[:200]
    if not encoding and start.count(0) * 3 > len(start):
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        content = raw.decode(encoding or "utf-8-sig").encode()
    except UnicodeDecodeError:
        if encoding or raw.startswith(codecs.BOM_UTF8):
            raise WarmError(f"{origin} is damaged, or is not text or a spreadsheet.") from None
        notes.append("The file is not UTF-8, so it was read as Windows-1252.")
        content = raw.decode("cp1252", "replace").encode()
    content = content.rstrip(b"\x00\x1a\r\n")
    if len(_CONTROL.findall(content, 0, _SAMPLE)) > min(len(content), _SAMPLE) / 20:
        raise WarmError(f"{origin} is not text or a spreadsheet.")
    return content


def _records(content: bytes, separator: str, strict: bool = False) -> Iterator[list[str]]:
    stream = io.TextIOWrapper(io.BytesIO(content), "utf-8", "replace", newline="")
    return csv.reader(stream, delimiter=separator, skipinitialspace=True, strict=strict)


def _layout(content: bytes, wanted: Wanted) -> tuple[str, int, int]:
    """The separator that gives the wanted header; where the body starts; and how many cells the header has."""
    sample, found = content[:_SAMPLE], []
    for separator in _SEPARATORS:
        try:
            records = list(islice(_records(sample, separator), user_table.HEADER_DEPTH))
        except csv.Error:
            continue
        width = max(map(len, records), default=0)
        top = [[*map(user_table.text, record), *[""] * (width - len(record))] for record in records]
        if place := user_table.locate(top, wanted):
            cells = max(map(len, records[place[0] : place[1]]))
            found.append((separator, place[1], cells))
    widest = max(_SEPARATORS, key=lambda separator: sample.count(separator.encode())), 0, _MOST_COLUMNS
    return max(found, key=lambda layout: layout[2], default=widest)


def _columns(records: Iterator[list[str]], origin: str) -> list[Coded]:
    numbers: list[defaultdict[str, int]] = []
    codes: list[list[Places]] = []
    rows = 0
    while chunk := list(islice(records, _CHUNK)):
        if (width := max(map(len, chunk))) > _MOST_COLUMNS:
            raise WarmError(f"{origin} has more than {_MOST_COLUMNS:,} columns, which is past the limit.")
        for _ in range(len(numbers), width):
            numbers.append(defaultdict(count(1).__next__, {"": 0}))
            codes.append([np.zeros(rows, np.intp)])
        cells = zip_longest(*chunk, fillvalue="")
        for known, parts in zip(numbers, codes, strict=True):
            parts.append(np.fromiter(map(known.__getitem__, next(cells, [""] * len(chunk))), np.intp, len(chunk)))
        rows += len(chunk)
    return [Coded(list(known), np.concatenate(parts)) for known, parts in zip(numbers, codes, strict=True)]


def read(raw: bytes, origin: str, wanted: Wanted) -> UserTable:
    """The wanted table in a text file's bytes. Its rows are numbered as a spreadsheet would show them."""
    notes: list[str] = []
    content = _utf8(raw, origin, notes)
    separator, body, width = _layout(content, wanted)
    if max(content.count(b"\n"), content.count(b"\r")) + 1 - body > user_table.MOST_ROWS:
        raise user_table.too_long(origin)
    records = _records(content, separator, strict=separator != "\t")
    try:
        columns = _columns(records, origin)
    except csv.Error:
        line = getattr(records, "line_num", 0)
        raise WarmError(
            f"{origin} has a quotation mark that is not closed properly, at or before line {line}."
        ) from None
    rows = np.arange(1, len(columns[0]) + 1 if columns else 1)
    found = user_table.headed(UserTable(origin, columns, rows, separator=separator, notes=notes), wanted)
    problems = Problems(found)
    for column in found.columns[width:]:
        problem = f'There are more cells than headings. A number or a name that holds "{separator}" needs quotes.'
        problems.add(problem, ~user_table.blanks(column))
    for column in found.columns if separator == "\t" else ():
        runs_on = column.array(lambda cell: "\t" in cell and ("\n" in cell or "\r" in cell), bool)
        problems.add("A quotation mark is not closed, so this row runs on into the next.", runs_on)
    problems.stop_if_any()
    return found
