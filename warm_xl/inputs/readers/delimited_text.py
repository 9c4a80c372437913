"""Reads CSV and other delimited text, in the encodings and with the separators that spreadsheets save."""

import codecs
import csv
import io
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import count, islice, zip_longest
from typing import NamedTuple

import numpy as np

from warm_xl.core.plumbing.coded_columns import Coded, Places
from warm_xl.errors import WarmError
from warm_xl.inputs import user_table
from warm_xl.inputs.notes import Note
from warm_xl.inputs.row_problems import Problems
from warm_xl.inputs.user_table import UserTable, Wanted

_SEPARATORS = ("\t", ";", ",", "|")
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1b]")
_BYTES_PER_CONTROL = 20  # a file with control characters closer than this, on average, is not text
_ENCODING_SAMPLE = 200  # bytes
_SAMPLE = 1 << 18  # bytes
_ROWS_AT_A_TIME = 2048
_MOST_COLUMNS = 1000


class _Layout(NamedTuple):
    separator: str
    body_start: int
    width: int  # how many cells the header has


def read(raw: bytes, origin: str, wanted: Wanted) -> UserTable:
    """The wanted table in a text file's bytes. Its rows are numbered as a spreadsheet would show them."""
    notes: list[Note] = []
    content = _utf8(raw, origin, notes)
    layout = _layout(content, wanted)
    lines = max(content.count(b"\n"), content.count(b"\r")) + 1
    if lines - layout.body_start > user_table.MOST_ROWS:
        raise user_table.too_long(origin)
    records = _records(content, layout.separator, strict=layout.separator != "\t")
    try:
        columns = _columns(records, origin)
    except csv.Error:
        line = getattr(records, "line_num", 0)
        problem = f"{origin} has a quotation mark that is not closed properly, at or before line {line}."
        raise WarmError(problem) from None
    height = len(columns[0]) if columns else 0
    cells = UserTable(origin, columns, np.arange(1, height + 1), separator=layout.separator, typed_notes=notes)
    table = user_table.headed(cells, wanted)
    _refuse_broken_rows(table, layout)
    return table


def _wide_encoding(raw: bytes) -> str:
    """Which of UTF-16 and UTF-32 some text is in, if either. With no mark, UTF-16 shows by its many zero bytes."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if raw.startswith(mark):
            return encoding
    start = raw[:_ENCODING_SAMPLE]
    if start.count(0) * 3 <= len(start):
        return ""
    return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"


def _utf8(raw: bytes, origin: str, notes: list[Note]) -> bytes:
    """The text in UTF-8, without a byte-order mark."""
    encoding = _wide_encoding(raw)
    try:
        content = raw.decode(encoding or "utf-8-sig").encode()
    except UnicodeDecodeError:
        if encoding or raw.startswith(codecs.BOM_UTF8):
            raise WarmError(f"{origin} is damaged, or is not text or a spreadsheet.") from None
        notes.append(Note("The file is not UTF-8, so it was read as Windows-1252."))
        content = raw.decode("cp1252", "replace").encode()
    content = content.rstrip(b"\x00\x1a\r\n")
    sample = content[:_SAMPLE]
    if len(_CONTROL.findall(sample)) > len(sample) / _BYTES_PER_CONTROL:
        raise WarmError(f"{origin} is not text or a spreadsheet.")
    return content


def _records(content: bytes, separator: str, strict: bool = False) -> Iterator[list[str]]:
    stream = io.TextIOWrapper(io.BytesIO(content), "utf-8", "replace", newline="")
    return csv.reader(stream, delimiter=separator, skipinitialspace=True, strict=strict)


def _layout(content: bytes, wanted: Wanted) -> _Layout:
    """The layout that gives the widest wanted header. If none gives one, that of the commonest separator."""
    sample = content[:_SAMPLE]
    layouts = []
    for separator in _SEPARATORS:
        try:
            records = list(islice(_records(sample, separator), user_table.HEADER_DEPTH))
        except csv.Error:
            continue
        widths = [len(record) for record in records]
        top = []
        for record in records:
            padding = [""] * (max(widths) - len(record))
            top.append([*map(user_table.text, record), *padding])
        if header := user_table.locate(top, wanted):
            layouts.append(_Layout(separator, header.body_start, max(widths[header.start : header.body_start])))
    if layouts:
        return max(layouts, key=lambda layout: layout.width)
    commonest = max(_SEPARATORS, key=lambda separator: sample.count(separator.encode()))
    return _Layout(commonest, 0, _MOST_COLUMNS)


def _columns(records: Iterator[list[str]], origin: str) -> list[Coded]:
    """The records as columns. They are coded a chunk at a time, so that a text is held once however often it comes."""
    codebooks: list[defaultdict[str, int]] = []  # for each column, each text's code; a new text takes the next
    codes: list[list[Places]] = []  # for each column, each chunk's codes
    height = 0
    while chunk := list(islice(records, _ROWS_AT_A_TIME)):
        width = max(map(len, chunk))
        if width > _MOST_COLUMNS:
            raise WarmError(f"{origin} has more than {_MOST_COLUMNS:,} columns, which is past the limit.")
        while len(codebooks) < width:
            codebooks.append(defaultdict(count(1).__next__, {"": 0}))
            codes.append([np.zeros(height, np.intp)])
        chunk_columns = zip_longest(*chunk, fillvalue="")
        blank_column = [""] * len(chunk)
        for codebook, pieces in zip(codebooks, codes, strict=True):
            cells = next(chunk_columns, blank_column)
            pieces.append(np.fromiter(map(codebook.__getitem__, cells), np.intp, len(chunk)))
        height += len(chunk)
    return [Coded(list(codebook), np.concatenate(pieces)) for codebook, pieces in zip(codebooks, codes, strict=True)]


def _holds_other_rows(cell: str) -> bool:
    return "\t" in cell and ("\n" in cell or "\r" in cell)


def _refuse_broken_rows(table: UserTable, layout: _Layout) -> None:
    problems = Problems(table)
    overflow = f'There are more cells than headings. A number or a name that holds "{layout.separator}" needs quotes.'
    for column in table.columns[layout.width :]:
        problems.add(overflow, ~user_table.blanks(column))
    if layout.separator == "\t":
        for column in table.columns:
            runs_on = column.array(_holds_other_rows, bool)
            problems.add("A quotation mark is not closed, so this row runs on into the next.", runs_on)
    problems.stop_if_any()
