"""Excel's functions that stand in for the engine's own, which give other answers."""

import math
import re
from collections import Counter
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import Any

from warm_xl.calc.workarounds.lookups import comparable, transposed
from warm_xl.spreadsheet.cell_values import Cell, CellError, Grid, first_error

_VALUE, _NUM, _EMPTY = CellError("#VALUE!"), CellError("#NUM!"), CellError("#CALC!")
_FORMATTED = re.compile(r"\s*([+-]?)\$?([+-]?)(\d{1,3}(?:,\d{3})+(?:\.\d*)?|\d+\.?\d*|\.\d+)(%?)\s*", re.ASCII)


def formatted_number(text: object) -> float | None:
    """The number that Excel, in English, reads in text such as "$1,250.50" or "30%"."""
    if not isinstance(text, str) or not re.search(r"[,$%]", text) or not (match := _FORMATTED.fullmatch(text)):
        return None
    return float(Decimal((match[1] or match[2]) + match[3].replace(",", "")).scaleb(-2 * len(match[4])))


def spread(grid: Grid, down: int, across: int) -> Cell:
    """An array's value at an offset. One row or column repeats; past the end of any other is #N/A."""
    row, column = down * (len(grid) > 1), across * (len(grid[0]) > 1)
    value: Cell = grid[row][column] if row < len(grid) and column < len(grid[0]) else CellError("#N/A")
    return value


def _multiple(number: Any, step: Any, direction: Callable[[Decimal], int]) -> float:
    """A multiple of a step, worked in decimals: in binary, 0.3 is not quite three times 0.1."""
    amount, unit = (Decimal(f"{float(value or 0):.15g}") for value in (number, step))
    return float(direction(amount / unit) * unit) if unit else 0.0


def _to_step(direction: Callable[[Decimal], int], number: Any, step: Any) -> Cell:
    if float(number or 0) > 0 > float(step or 0):
        return _NUM
    return (
        CellError("#DIV/0!") if direction is math.floor and number and not step else _multiple(number, step, direction)
    )


def _to_step_math(direction: Callable[[Decimal], int], number: Any, step: Any = None, mode: Any = None) -> Cell:
    sign = -1 if mode and float(number or 0) < 0 else 1
    return sign * _multiple(sign * float(number or 0), 1 if step is None else abs(float(step)), direction)


def _mround(number: Any, step: Any) -> Cell:
    opposite = float(number or 0) * float(step or 0) < 0
    return _NUM if opposite else _multiple(number, step, lambda ratio: math.floor(ratio + Decimal("0.5")))


def _filter(cells: Grid, keep: Grid, otherwise: Grid | None = None) -> Any:
    by_row = len(keep[0]) == 1 and len(keep) == len(cells)
    if not by_row and (len(keep) > 1 or len(keep[0]) != len(cells[0])):
        return _VALUE
    flags = [cell for row in keep for cell in row]
    if error := first_error(keep) or (any(isinstance(flag, str) for flag in flags) and _VALUE):
        return error
    lines = [line for line, flag in zip(cells if by_row else transposed(cells), flags, strict=True) if flag]
    return (lines if by_row else transposed(lines)) or otherwise or _EMPTY


def _unique(cells: Grid, by_column: Grid | None = None, only_once: Grid | None = None) -> Any:
    turn = transposed if by_column and by_column[0][0] else list
    lines = turn(cells)
    keys = [tuple((type(cell), comparable(cell)) for cell in line) for line in lines]
    counts, first = Counter(keys), dict(zip(reversed(keys), reversed(lines), strict=True))
    return (
        turn([first[key] for key, count in counts.items() if count == 1 or not (only_once and only_once[0][0])])
        or _EMPTY
    )


def _choose(index: Grid, *choices: Grid) -> Any:
    def chosen(number: Any) -> Grid:
        if isinstance(number, CellError):
            return [[number]]
        return choices[int(number) - 1] if 1 <= int(number or 0) <= len(choices) else [[_VALUE]]

    grids = [index, *(chosen(number) for row in index for number in row)]
    height, width = max(map(len, grids)), max(len(grid[0]) for grid in grids)
    return [[spread(chosen(spread(index, r, c)), r, c) for c in range(width)] for r in range(height)]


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
