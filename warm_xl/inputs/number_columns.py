"""Numbers as people write them. What could be read in two ways is settled by the rest of the table, or refused."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from warm_xl.core.plumbing.coded_columns import Coded
from warm_xl.core.plumbing.names import is_blank, shown
from warm_xl.core.plumbing.valid_values import Floats
from warm_xl.errors import OutOfRangeError, WarmError
from warm_xl.inputs.row_problems import Problems
from warm_xl.inputs.user_table import UserTable

MARKS = {"point": ".", "comma": ","}
_NOTHING = {"-", "\N{EN DASH}", "\N{EM DASH}", "--", "na", "n/a", "n.a."}
_SPACES = " \N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}'\N{RIGHT SINGLE QUOTATION MARK}"
_BRACKETED = re.compile(r"\((.*)\)")


def _numeral(decimal: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}([{other}{_SPACES}])\d{{3}}(?:\1\d{{3}})*"
    return re.compile(rf"[+-]?(?:(?:\d+|{grouped})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d{{1,3}})?", re.ASCII)


_NUMERALS = {".": _numeral(".", ","), ",": _numeral(",", ".")}
_TO_PLAIN = {".": str.maketrans("", "", f",{_SPACES}"), ",": str.maketrans(",", ".", f".{_SPACES}")}


def _signed(cell: str) -> str:
    numeral = cell.strip().replace("\N{MINUS SIGN}", "-")
    return _BRACKETED.sub(r"-\1", numeral) if numeral.endswith(")") else numeral


def _decimal_mark(table: UserTable, columns: Sequence[Coded]) -> str:
    """The table's decimal mark, where the user or its own numbers say which it is."""
    if table.decimal:
        return MARKS[table.decimal]
    texts = [cell for column in columns for cell in column.values if isinstance(cell, str)]
    joined = "\n".join(texts) + "\n"
    # Nobody writes five as 5,000 or as 5.000 in a table where eight hundred is 800.
    rounds = {mark for mark in _NUMERALS if f"{mark}000\n" in joined and any(map(str.isdigit, texts))}
    is_continental = table.separator == ";" or ("." in rounds and table.separator != ",")
    if not is_continental and "," not in joined:
        return "."
    numerals = map(_signed, texts)
    fits = (tuple(mark for mark, pattern in _NUMERALS.items() if pattern.fullmatch(numeral)) for numeral in numerals)
    if votes := Counter(marks[0] for marks in fits if len(marks) == 1):
        return votes.most_common(1)[0][0]
    return "." if "," in rounds and not is_continental else ""


def _number(cell: object, what: str, mark: str) -> float:
    if isinstance(cell, float | int) and not isinstance(cell, bool) and math.isfinite(cell):
        return float(cell)
    numeral = _signed(cell) if isinstance(cell, str) else ""
    readings = {
        float(numeral.translate(_TO_PLAIN[one])) for one in mark or _NUMERALS if _NUMERALS[one].fullmatch(numeral)
    }
    if len(readings) > 1:
        raise WarmError(
            f"{what} is {shown(cell)}, which is ambiguous: its {'comma' if ',' in numeral else 'point'} could mark "
            "thousands or decimals. Say which mark is the decimal one, with --decimal point or --decimal comma."
        )
    if readings and math.isfinite(number := max(readings)):
        return number
    if readings or not any(pattern.fullmatch(numeral) for pattern in _NUMERALS.values()):
        raise WarmError(f"{what} is {shown(cell)}, which is not a number.")
    usual = "point" if mark == "." else "comma"
    raise WarmError(f"{what} is {shown(cell)}, but the table's decimal mark is a {usual}.")


def _parse(cell: object, what: str, mark: str, blank: float | None, signed: bool) -> float:
    if is_blank(cell) or (isinstance(cell, str) and cell.strip().lower() in _NOTHING):
        if blank is None:
            raise WarmError(f"{what} is missing.")
        return blank
    if (number := _number(cell, what, mark)) < 0 and not signed:
        raise OutOfRangeError(f"{what} is {shown(cell)}, but must not be negative.")
    return number + 0.0


def _all_plain(column: Coded, mark: str) -> Floats | None:
    """The usual column, read at once: nothing but digits and the decimal mark, or numbers that are not negative."""
    cells, kinds = column.values, set(map(type, column.values))
    if kinds == {str} and not re.search(f"[^0-9{mark}]", "".join(cells)):
        cells = cells if mark == "." else [cell.replace(",", ".") for cell in cells]
    elif kinds != {float}:
        return None
    with suppress(ValueError):
        found = np.fromiter(map(float, cells), float, len(cells))
        return found[column.codes] + 0.0 if np.isfinite(found).all() and found.min() >= 0 else None
    return None


def numbers(
    table: UserTable, columns: Sequence[int], problems: Problems, blank: float | None = None, signed: bool = False
) -> list[Floats]:
    """Some columns as numbers, with NaN where a problem was noted.

    A blank, a dash or NA is a problem, unless `blank` gives its value. So is a negative number, unless `signed`.
    """
    mark = _decimal_mark(table, [table.columns[index] for index in columns])

    def read(index: int) -> Floats:
        if index in table.merged:
            problem = f"{table.headers[index]} is merged with the cell above, so it is not clear whose amount it is."
            problems.add(problem, np.isin(table.rows, table.merged[index]))
        if (plain := _all_plain(table.columns[index], mark)) is not None:
            return plain
        parse = partial(_parse, what=table.headers[index], mark=mark, blank=blank, signed=signed)
        return problems.parsed(table.columns[index], parse).floats()

    return list(map(read, columns))
