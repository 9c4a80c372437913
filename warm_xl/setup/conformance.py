"""One suite for every host: each function, with each argument in turn given in every form that a cell can take."""

import io
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import xlsxwriter

from warm_xl.functions import CATALOGUE
from warm_xl.functions.declaration import Function
from warm_xl.spreadsheet.addresses import Area
from warm_xl.spreadsheet.cell_values import CellError, Grid, as_grid, literal
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile

_SHEET = "Conformance"
_DIVISION, _MISSING = CellError("#DIV/0!"), CellError("#N/A")
_ERROR_FORMULAS = {_DIVISION: "=1/0", _MISSING: "=NA()"}
_RESULTS_COLUMN = 24


class Case(NamedTuple):
    """A call, with each argument as a list of rows. If `in_cells`, they are references; if not, they are typed in."""

    label: str
    function: Function
    arguments: list[Grid]
    in_cells: bool = True

    @property
    def expected(self) -> Grid:
        """The catalogue's own answer, with no host in between."""
        return as_grid(self.function(*self.arguments))


def _floats(value: Any) -> Grid:
    return [[float(cell) if type(cell) is int else cell for cell in row] for row in as_grid(value)]


def _forms(example: Grid) -> dict[str, Grid]:
    value = example[0][0]
    as_text = literal(value) if isinstance(value, float) else "0.5"
    return {
        "a row": [[value, value, value]],
        "a column": [[value], [value]],
        "a block": [[value, value], [value, value]],
        "a blank": [[None]],
        "a number as text": [[as_text]],
        "a word": [["nonsense"]],
        "a negative number": [[-1.0]],
        "a boolean": [[True]],
        "an error": [[_DIVISION]],
        "a mixed column": [[value], [None], [_MISSING], [False], [as_text]],
    }


def cases() -> Iterator[Case]:
    """The whole suite."""
    for name, function in CATALOGUE.items():
        example = [_floats(value) for value in function.example]
        yield Case(f"{name}, typed in", function, example, in_cells=False)
        yield Case(f"{name}, in cells", function, example)
        padded = example + [[[None]]] * (len(function.args) - len(example))
        for index, arg in enumerate(function.args):
            for form, grid in _forms(padded[index]).items():
                yield Case(
                    f"{name} with {form} for {arg.name}", function, [*padded[:index], grid, *padded[index + 1 :]]
                )
    question: list[Grid] = [[["Food Discards"], ["Grass"]], [["landfilling", "composting"]], [[2009.0]]]
    settings: Grid = [["gas", "energy"], ["storage", False], ["oxidation", 0.0], ["moisture", None], [None, None]]
    factor = CATALOGUE["WARM_FACTOR"]
    yield Case("WARM_FACTOR with a column, a row and a range of options", factor, [*question, settings, [["gwp=AR5"]]])


def _placed() -> Iterator[tuple[Case, Area]]:
    """Each case, and where its result stands. Its arguments stand to the left."""
    row = 1
    for case in cases():
        area = Area.at((row, _RESULTS_COLUMN), len(case.expected), len(case.expected[0]))
        yield case, area
        row += max(map(len, [case.expected, *case.arguments]))


def _argument(sheet: Any, grid: Grid, area: Area) -> str:
    for row, column in area.places():
        cell = grid[row - area.top][column - area.left]
        if isinstance(cell, str):
            sheet.write_string(row - 1, column - 1, cell)
        elif cell is not None:
            sheet.write(row - 1, column - 1, _ERROR_FORMULAS[cell] if isinstance(cell, CellError) else cell)
    return str(area)


def workbook() -> bytes:
    """The suite as an .xlsx file that has not been calculated."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheet = book.add_worksheet(_SHEET)
        for case, area in _placed():
            sheet.write_string(area.top - 1, 0, case.label)
            texts, left = [], 2
            for grid in case.arguments:
                place = Area.at((area.top, left), len(grid), len(grid[0]))
                typed = grid if place.size > 1 else grid[0][0]
                texts.append(_argument(sheet, grid, place) if case.in_cells else literal(typed))
                left = place.right + 1
            formula = f"={case.function.name}({','.join(texts)})"
            sheet.write_array_formula(*area.from_zero, formula, None, "not calculated")
    return stream.getvalue()


def agree(expected: Any, found: Any) -> bool:
    """Whether a host's value is the expected one. Saving a file may cost a number its last digits."""
    if isinstance(expected, float) and isinstance(found, float):
        return math.isclose(expected, found, rel_tol=1e-13)
    return bool(expected == ("" if found is None else found))


def failures(calculated: XlsxFile) -> list[str]:
    """The cases that a host got wrong, given the suite's workbook as it calculated it."""
    values, wrong = calculated.sheets[_SHEET].values, []
    for case, area in _placed():
        expected = [cell for row in case.expected for cell in row]
        for place, cell in zip(area.places(), expected, strict=True):
            if not agree(cell, values.get(place)):
                wrong.append(f"{case.label}: expected {literal(cell)}, got {literal(values.get(place, ''))}")
                break
    return wrong
