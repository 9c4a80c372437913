"""Excel's functions that stand in for the engine's own, which give other answers."""

import math
import re
import string
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from itertools import chain, compress
from typing import Any

from warm_xl.calc.workarounds.lookups import comparable, transposed
from warm_xl.core.plumbing import numerals
from warm_xl.spreadsheet.cell_values import Cell, CellError, Grid, first_error

_VALUE = CellError("#VALUE!")
_NUM = CellError("#NUM!")
_EMPTY = CellError("#CALC!")
_FORMATTING = re.compile(r"[,$%]")
_PREFIXES = {"", "+", "-", "$", "+$", "-$", "$+", "$-"}


def formatted_number(text: object) -> float | None:
    """The number that Excel, in English, reads in text such as "$1,250.50" or "30%"."""
    if not isinstance(text, str) or not _FORMATTING.search(text):
        return None
    numeral = numerals.scan(text.strip(string.whitespace), numerals.POINT)
    if numeral is None or numeral.prefix not in _PREFIXES or numeral.suffix not in ("", "%"):
        return None
    if numeral.exponent or not numeral.separators <= {","}:
        return None
    return numeral.value


def spread(grid: Grid, down: int, across: int) -> Cell:
    """An array's value at an offset. One row or column repeats; past the end of any other is #N/A."""
    height, width = len(grid), len(grid[0])
    row = down if height > 1 else 0
    column = across if width > 1 else 0
    if row >= height or column >= width:
        return CellError("#N/A")
    value: Cell = grid[row][column]
    return value


def _number(cell: Any) -> float:
    """A cell as a number. A blank is 0."""
    return float(cell or 0)


def _multiple(number: Any, step: Any, direction: Callable[[Decimal], int]) -> float:
    """A multiple of a step, worked in decimals. The engine works in binary, and makes FLOOR(0.3,0.1) come to 0.2."""
    amount = Decimal(f"{_number(number):.15g}")
    unit = Decimal(f"{_number(step):.15g}")
    if not unit:
        return 0.0
    return float(direction(amount / unit) * unit)


def _to_step(direction: Callable[[Decimal], int], number: Any, step: Any) -> Cell:
    """FLOOR or CEILING."""
    if _number(number) > 0 > _number(step):
        return _NUM
    if direction is math.floor and number and not step:
        return CellError("#DIV/0!")
    return _multiple(number, step, direction)


def _to_step_math(direction: Callable[[Decimal], int], number: Any, step: Any = None, mode: Any = None) -> Cell:
    """FLOOR.MATH or CEILING.MATH. With a `mode`, a negative number is rounded as its size would be."""
    amount = _number(number)
    size = 1 if step is None else abs(float(step))
    if mode and amount < 0:
        return -_multiple(-amount, size, direction)
    return _multiple(amount, size, direction)


def _half_up(ratio: Decimal) -> int:
    return math.floor(ratio + Decimal("0.5"))


def _mround(number: Any, step: Any) -> Cell:
    if _number(number) * _number(step) < 0:
        return _NUM
    return _multiple(number, step, _half_up)


def _filter(cells: Grid, keep: Grid, otherwise: Grid | None = None) -> Any:
    """The engine's FILTER passes over an error among its conditions. Excel's gives the error."""
    by_row = len(keep[0]) == 1 and len(keep) == len(cells)
    by_column = len(keep) == 1 and len(keep[0]) == len(cells[0])
    if not (by_row or by_column):
        return _VALUE
    if error := first_error(keep):
        return error
    flags = list(chain.from_iterable(keep))
    if any(isinstance(flag, str) for flag in flags):
        return _VALUE
    lines = cells if by_row else transposed(cells)
    kept = list(compress(lines, flags))
    if not by_row:
        kept = transposed(kept)
    return kept or otherwise or _EMPTY


def _is_true(argument: Grid | None) -> bool:
    return bool(argument and argument[0][0])


def _unique(cells: Grid, by_column: Grid | None = None, only_once: Grid | None = None) -> Any:
    """The engine's UNIQUE counts "Grass" and "grass" as two. Excel's ignores case."""
    lines = transposed(cells) if _is_true(by_column) else cells
    alike: dict[object, Grid] = {}
    for line in lines:
        key = tuple((type(cell), comparable(cell)) for cell in line)
        alike.setdefault(key, []).append(line)
    keeps_repeated = not _is_true(only_once)
    kept = [copies[0] for copies in alike.values() if keeps_repeated or len(copies) == 1]
    if _is_true(by_column):
        kept = transposed(kept)
    return kept or _EMPTY


def _choose(index: Grid, *choices: Grid) -> Any:
    """The engine's CHOOSE gives #VALUE! for an index such as {1,2}. Excel's sets the choices side by side."""

    def chosen(number: Any) -> Grid:
        if isinstance(number, CellError):
            return [[number]]
        if not 1 <= int(number or 0) <= len(choices):
            return [[_VALUE]]
        return choices[int(number) - 1]

    grids = [index, *map(chosen, chain.from_iterable(index))]
    height = max(map(len, grids))
    width = max(len(grid[0]) for grid in grids)
    rows = []
    for down in range(height):
        rows.append([spread(chosen(spread(index, down, across)), down, across) for across in range(width)])
    return rows


# These take single values.
ELEMENTWISE: dict[str, Callable[..., Any]] = {
    "FLOOR": partial(_to_step, math.floor),
    "CEILING": partial(_to_step, math.ceil),
    "FLOOR.MATH": partial(_to_step_math, math.floor),
    "CEILING.MATH": partial(_to_step_math, math.ceil),
    "MROUND": _mround,
}
# These take every argument as a list of rows.
WHOLE: dict[str, Callable[..., Any]] = {"FILTER": _filter, "UNIQUE": _unique, "CHOOSE": _choose}
