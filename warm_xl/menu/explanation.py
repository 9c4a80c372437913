"""Explain this cell: each `WARM_` call in its formula, with its arguments, its result and its working."""

from collections.abc import Iterator
from typing import Any

from warm_xl.calc.recalculation import evaluate_one
from warm_xl.calc.tasks import Task
from warm_xl.calc.workarounds.stand_ins import spread
from warm_xl.errors import WarmError
from warm_xl.functions import CATALOGUE
from warm_xl.hosts.embedded import Evaluation
from warm_xl.setup import conformance
from warm_xl.spreadsheet.addresses import Area, Place, a1, place_of
from warm_xl.spreadsheet.cell_values import CellError, Grid, as_grid, literal
from warm_xl.spreadsheet.formulas import syntax_tree
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile
from warm_xl.spreadsheet.writing.page import BAD, INDENT, NEAR, RIGHT, SECTION, WRAP, Style
from warm_xl.spreadsheet.writing.report_pages import Report, ReportPage

_EXPLAIN = CATALOGUE["WARM_EXPLAIN"]
_MOST_CALLS, _MOST_CELLS_SHOWN = 20, 12
_WIDTHS = 32, 18, 20, 60
_PROBLEM: Style = {"font_color": BAD["font_color"]}
_STYLES: list[Style] = [WRAP, {**WRAP, **RIGHT}, {**WRAP, **INDENT}, WRAP]


def of_cell(book: XlsxFile, sheet_name: str, address: str) -> bytes:
    """The explanation as a workbook. Every other cell counts for the value that it was saved with."""
    sheet = book.sheet(sheet_name) or book.sheet(sheet_name[:31])  # LibreOffice cuts a name to Excel's length
    if not sheet or not address:
        raise WarmError("Select a cell on a worksheet first.")
    place = place_of(address)
    where = f"{sheet.name}!{a1(place)}"
    anchor = next((at for at, formula in sheet.all_formulas() if formula.area.holds(place)), None)
    task = evaluate_one(book, sheet, anchor) if anchor else None
    if not task or not task.calls_warm:
        raise WarmError(f"{where} has no WARM_ call. Select a cell that has; Trace Precedents can lead you to one.")
    if task.kept:
        raise WarmError(f"{where} cannot be explained, as its formula {task.kept}.")
    if task.failure:
        raise WarmError(f"{where} gives {task.failure.code}. {task.failure.reason}")
    report = Report("Explanation")
    page = report.page("Explanation", f"{where} in {book.package.name}", f"={task.formula.text}", _WIDTHS)
    row = _write_value(page, task, place)
    calls = _single_calls(task, place)
    for call in calls[:_MOST_CALLS]:
        row = _write_call(page, row + 1, call)
    if len(calls) > _MOST_CALLS:
        page.put(row + 1, 1, f"These are the first {_MOST_CALLS} of the {len(calls):,} results that the cell uses.")
    return report.content()


def _write_value(page: ReportPage, task: Task, place: Place) -> int:
    """Write what the formula gives, and warn if the cell shows something else. Returns the next free row."""
    value = task.at(place[0] - task.place[0], place[1] - task.place[1])
    page.line((4, 1), ["The formula gives", _shown([[value]])], _STYLES[:2], {"bold": True})
    saved = task.sheet.values.get(place)
    if conformance.agree(value, saved):
        return 5
    page.line((5, 1), ["But the cell shows", _shown([[saved]])], _STYLES[:2], NEAR)
    page.put(5, 3, "Press Reconnect, which recalculates it. If the two still differ, rely on neither.", INDENT)
    return 6


def _single_calls(task: Task, place: Place) -> list[Evaluation]:
    """A call for each distinct result that a cell uses. A cell in the spill of a bare call uses only its own."""
    is_bare = len(task.nodes) == 1 and syntax_tree.is_warm_call(task.nodes[0])
    own = place[0] - task.place[0], place[1] - task.place[1]
    distinct: dict[str, Evaluation] = {}
    for number, evaluations in enumerate(task.calls):
        for evaluation in evaluations:
            for call in _split(evaluation, own if is_bare and number == 0 else None):
                distinct.setdefault(repr((call.function.name, call.arguments)), call)
    return list(distinct.values())


def _split(evaluation: Evaluation, only: Place | None) -> Iterator[Evaluation]:
    """A call with ranges as calls with single values: one for each result, or `only` for that at one offset."""
    function, arguments, result = evaluation
    if function.spills or not isinstance(result, list):
        yield evaluation
        return
    grids = list(map(as_grid, arguments))
    values = [arg.read(grid) for arg, grid in zip(function.args, grids, strict=False)]
    results = Area.at((0, 0), len(result), len(result[0]))
    for down, across in [only] if only and results.holds(only) else results.places():
        picked = []
        for grid, read in zip(grids, values, strict=True):
            is_whole = len(read) == len(read[0]) == 1  # such as two columns of options, which serve every result
            picked.append(grid if is_whole else spread(grid, down, across))
        yield Evaluation(function, tuple(picked), result[down][across])


def _write_call(page: ReportPage, row: int, call: Evaluation) -> int:
    """Write one call, and return the next free row."""
    function, result = call.function, call.result
    page.put(row, 1, function.name, SECTION)
    if isinstance(result, CellError):
        reason = result.reason or "A cell that it uses holds this error."
        row = page.paragraph(row + 1, f"{result.code}: {reason}", sum(_WIDTHS), _PROBLEM)
    lines: Grid = []
    for arg, argument in zip(function.args, call.arguments, strict=False):
        lines.append([arg.name, _shown(as_grid(argument)), "", arg.help])
    lines.append(["Result", _shown(as_grid(result)), "", function.help])
    row = page.table((row + 1, 1), ["Argument", "Value", "", "Meaning"], lines, _STYLES).bottom + 1
    if isinstance(result, CellError) or list(function.args[-len(_EXPLAIN.args) :]) != list(_EXPLAIN.args):
        return row
    steps = _EXPLAIN(*call.arguments[len(function.args) - len(_EXPLAIN.args) :])
    header, *rows = as_grid(steps)
    return page.table((row + 1, 1), header, rows, _STYLES).bottom + 1


def _shown(grid: Grid) -> Any:
    """A value or a range, as one cell's content."""
    size = len(grid) * len(grid[0])
    if size > _MOST_CELLS_SHOWN:
        return f"{len(grid):,} by {len(grid[0]):,} cells"
    if size > 1:
        return literal([["" if cell is None else cell for cell in row] for row in grid])
    cell = grid[0][0]
    if cell is None:
        return "(blank)"
    return cell if isinstance(cell, float | str) else literal(cell)
