"""The checks that calculate in a real Excel or LibreOffice."""

from collections.abc import Iterator
from itertools import chain

from warm_xl.functions import CATALOGUE
from warm_xl.functions.declaration import Function
from warm_xl.hosts.excel import driver
from warm_xl.hosts.libreoffice import office
from warm_xl.setup import add_in, conformance
from warm_xl.setup.check_result import NOTE, CheckResult, check
from warm_xl.spreadsheet.addresses import Area, Place, a1
from warm_xl.spreadsheet.cell_text import Live
from warm_xl.spreadsheet.cell_values import CellError, as_grid, literal
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile
from warm_xl.spreadsheet.writing.page import NAVY, NewWorkbook, Page
from warm_xl.workbooks import attaching

_MOST_FAILURES = 10
_SHEET = "Trial"
_FACTOR, _TABLE = CATALOGUE["WARM_FACTOR"], CATALOGUE["WARM_EXPLAIN"]
_SAVED_CALL, _TYPED_CALL, _TYPED_TABLE = (1, 1), (2, 1), (4, 1)


def _plain_workbook() -> bytes:
    """An .xlsx file with one bare call, as the template and the reports have them. Its saved value is 0."""
    book = NewWorkbook({})
    Page(book, _SHEET, NAVY).put(*_SAVED_CALL, Live(_FACTOR.example_call))
    return book.content()


def _holds_example(calculated: XlsxFile, corner: Place, function: Function) -> bool:
    """Whether the whole result of a function's example stands in a workbook, from a cell down and across."""
    expected = as_grid(function(*function.example))
    values = calculated.sheets[_SHEET].values
    area = Area.at(corner, len(expected), len(expected[0]))
    for place, cell in zip(area.places(), chain.from_iterable(expected), strict=True):
        if not conformance.agree(cell, values.get(place)):
            return False
    return True


def _shown(calculated: XlsxFile, place: Place) -> str:
    """A cell's value, for a message."""
    return literal(calculated.sheets[_SHEET].values.get(place, ""))


def _suite_result(host: str, calculated: bytes, problem: str = "") -> CheckResult:
    """Whether a host passed the conformance suite. `problem` is the host's own account of what went wrong."""
    wrong = conformance.failures(XlsxFile(calculated, f"{host}'s result"))
    total = len(list(conformance.cases()))
    lines = [f"{host} gave another result in {len(wrong):,} of {total:,} cases."]
    if problem:
        lines.append(problem)
    lines += wrong[:_MOST_FAILURES]
    return check(
        not wrong,
        f"{host} gave the expected result in all {total:,} cases.",
        "\n  ".join(lines),
        f"Mend any problem above; until this passes, take your numbers from `warm-xl calc` and not from {host}.",
    )


def _try_add_in(excel: driver.Excel) -> Iterator[CheckResult]:
    """Whether a typed call and a saved one reach the installed add-in, and a table spills."""
    if not add_in.path().exists():
        yield CheckResult(NOTE, "The add-in was not tried, as it is not installed.", "Run `warm-xl install excel`.")
        return
    typed = {a1(_TYPED_CALL): f"={_FACTOR.example_call}", a1(_TYPED_TABLE): f"={_TABLE.example_call}"}
    content, problem = excel.with_add_in(add_in.path(), _plain_workbook(), typed)
    calculated = XlsxFile(content, "Excel's result")
    yield check(
        _holds_example(calculated, _TYPED_CALL, _FACTOR),
        "A call typed into Excel reaches the installed add-in.",
        f"A call typed into Excel gives {_shown(calculated, _TYPED_CALL)} with the add-in. {problem}".strip(),
        "Mend any problem above, close Excel, and run `warm-xl install excel` again.",
    )
    yield check(
        _holds_example(calculated, _SAVED_CALL, _FACTOR),
        "A plain .xlsx file's calls reach the add-in.",
        f"A plain .xlsx file's call gives {_shown(calculated, _SAVED_CALL)} with the add-in.",
        "Use `warm-xl attach` on the template and on reports, which puts the functions inside them.",
    )
    yield _spill_result(calculated)


def _spill_result(calculated: XlsxFile) -> CheckResult:
    """Whether the typed table spilled whole. An Excel that has no dynamic arrays gets only a note."""
    sheet = calculated.sheets[_SHEET]
    formula = sheet.formula_at(_TYPED_TABLE)
    is_error = isinstance(sheet.values.get(_TYPED_TABLE), CellError)
    if formula.text and formula.kind == "plain" and not is_error:
        return CheckResult(NOTE, "This Excel does not spill a table.", "Enter a table's formula with Ctrl+Shift+Enter.")
    return check(
        _holds_example(calculated, _TYPED_TABLE, _TABLE),
        "A table spills whole.",
        f"{_TABLE.name} does not spill its table: its first cell has {_shown(calculated, _TYPED_TABLE)}.",
        "Mend any problem above; until this passes, take tables from `warm-xl calc`.",
    )


def in_excel() -> list[CheckResult]:
    """Run the conformance suite in a real Excel, and then try the installed add-in there."""
    driver.check_platform()
    suite = attaching.attach(XlsxFile(conformance.workbook(), "The suite"))
    with driver.started() as excel:
        calculated, problem = excel.recalculated(suite)
        return [_suite_result("Excel", calculated, problem), *_try_add_in(excel)]


def suite_in_libreoffice() -> CheckResult:
    """Run the conformance suite in a real LibreOffice."""
    with office.throwaway() as libreoffice:
        return _suite_result("LibreOffice", libreoffice.recalculated(conformance.workbook()))


def call_in_libreoffice() -> CheckResult:
    """Calculate one call in a real LibreOffice."""
    with office.throwaway() as libreoffice:
        calculated = XlsxFile(libreoffice.recalculated(_plain_workbook()), "LibreOffice's result")
    return check(
        _holds_example(calculated, _SAVED_CALL, _FACTOR),
        "A call in LibreOffice gives the right number.",
        f"A call in LibreOffice gives {_shown(calculated, _SAVED_CALL)}.",
        "On Linux, install the package python3-uno. Elsewhere, repair LibreOffice with its Python support.",
    )
