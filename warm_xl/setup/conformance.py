"""One suite for every host: each function, with each argument in turn given in every form that a cell can take."""

import io
import math
from collections.abc import Iterator
from itertools import chain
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
_FIRST_ARGUMENT_COLUMN, _RESULTS_COLUMN = 2, 24  # the case's label is in the first column
_SAVING_TOLERANCE = 1e-13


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


def _as_cells(value: Any) -> Grid:
    """An example's argument as cells would hold it, where every number is a float."""
    grid = []
    for row in as_grid(value):
        grid.append([float(cell) if type(cell) is int else cell for cell in row])
    return grid


def _forms(example: Grid) -> dict[str, Grid]:
    """Each form in which an argument is tried, by its name."""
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


def _cases_of(function: Function) -> Iterator[Case]:
    """A function's example, and then the example with one argument at a time in each other form."""
    example = [_as_cells(value) for value in function.example]
    yield Case(f"{function.name}, typed in", function, example, in_cells=False)
    yield Case(f"{function.name}, in cells", function, example)
    blank: Grid = [[None]]
    padded = example + [blank] * (len(function.args) - len(example))
    for index, arg in enumerate(function.args):
        for form, grid in _forms(padded[index]).items():
            arguments = padded.copy()
            arguments[index] = grid
            yield Case(f"{function.name} with {form} for {arg.name}", function, arguments)


def cases() -> Iterator[Case]:
    """The whole suite."""
    for function in CATALOGUE.values():
        yield from _cases_of(function)
    question: list[Grid] = [[["Food Discards"], ["Grass"]], [["landfilling", "composting"]], [[2009.0]]]
    settings: Grid = [["gas", "energy"], ["storage", False], ["oxidation", 0.0], ["moisture", None], [None, None]]
    factor = CATALOGUE["WARM_FACTOR"]
    yield Case("WARM_FACTOR with a column, a row and a range of options", factor, [*question, settings, [["gwp=AR5"]]])


def _placed_cases() -> Iterator[tuple[Case, Area]]:
    """Each case, and where its result stands. Its arguments stand to the left."""
    row = 1
    for case in cases():
        expected = case.expected
        yield case, Area.at((row, _RESULTS_COLUMN), len(expected), len(expected[0]))
        row += max(len(grid) for grid in [expected, *case.arguments])


def _write_grid(sheet: Any, grid: Grid, area: Area) -> None:
    for row, column in area.places():
        cell = grid[row - area.top][column - area.left]
        if isinstance(cell, str):
            sheet.write_string(row - 1, column - 1, cell)
        elif isinstance(cell, CellError):
            sheet.write(row - 1, column - 1, _ERROR_FORMULAS[cell])
        elif cell is not None:
            sheet.write(row - 1, column - 1, cell)


def _write_case(sheet: Any, case: Case, result_area: Area) -> None:
    """Write a case's label, its arguments side by side, and its call."""
    sheet.write_string(result_area.top - 1, 0, case.label)
    argument_texts = []
    column = _FIRST_ARGUMENT_COLUMN
    for grid in case.arguments:
        area = Area.at((result_area.top, column), len(grid), len(grid[0]))
        if case.in_cells:
            _write_grid(sheet, grid, area)
            argument_texts.append(str(area))
        elif area.size > 1:
            argument_texts.append(literal(grid))
        else:
            argument_texts.append(literal(grid[0][0]))
        column = area.right + 1
    arguments = ",".join(argument_texts)
    sheet.write_array_formula(*result_area.from_zero, f"={case.function.name}({arguments})", None, "not calculated")


def workbook() -> bytes:
    """The suite as an .xlsx file that has not been calculated."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheet = book.add_worksheet(_SHEET)
        for case, result_area in _placed_cases():
            _write_case(sheet, case, result_area)
    return stream.getvalue()


def agree(expected: Any, actual: Any) -> bool:
    """Whether a host's value is the expected one. Saving a file may cost a number its last digits."""
    if isinstance(expected, float) and isinstance(actual, float):
        return math.isclose(expected, actual, rel_tol=_SAVING_TOLERANCE)
    if actual is None:
        actual = ""
    return bool(expected == actual)


def failures(calculated: XlsxFile) -> list[str]:
    """The cases that a host got wrong, given the suite's workbook as it calculated it."""
    values = calculated.sheets[_SHEET].values
    wrong = []
    for case, area in _placed_cases():
        for place, expected in zip(area.places(), chain.from_iterable(case.expected), strict=True):
            if not agree(expected, values.get(place)):
                actual = values.get(place, "")
                wrong.append(f"{case.label}: expected {literal(expected)}, got {literal(actual)}")
                break
    return wrong
