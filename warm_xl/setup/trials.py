"""The checks that calculate in a real Excel or LibreOffice."""

from collections.abc import Iterator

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


def _holds_example(calculated: XlsxFile, place: Place, function: Function) -> bool:
    """Whether the whole result of a function's example stands in a workbook, from a cell down and across."""
    expected, values = as_grid(function(*function.example)), calculated.sheets[_SHEET].values
    found = map(values.get, Area.at(place, len(expected), len(expected[0])).places())
    return all(map(conformance.agree, (cell for row in expected for cell in row), found))


def _verdict(host: str, calculated: bytes, problem: str = "") -> CheckResult:
    wrong = conformance.failures(XlsxFile(calculated, f"{host}'s result"))
    total = sum(1 for _ in conformance.cases())
    details = "".join(f"\n  {line}" for line in [*filter(None, [problem]), *wrong[:_MOST_FAILURES]])
    return check(
        not wrong,
        f"{host} gave the expected result in all {total:,} cases.",
        f"{host} gave another result in {len(wrong):,} of {total:,} cases.{details}",
        f"Mend any problem above; until this passes, take your numbers from `warm-xl calc` and not from {host}.",
    )


def _add_in_findings(excel: driver.Excel) -> Iterator[CheckResult]:
    if not add_in.path().exists():
        yield CheckResult(NOTE, "The add-in was not tried, as it is not installed.", "Run `warm-xl install excel`.")
        return
    typed = {a1(_TYPED_CALL): f"={_FACTOR.example_call}", a1(_TYPED_TABLE): f"={_TABLE.example_call}"}
    content, problem = excel.with_add_in(add_in.path(), _plain_workbook(), typed)
    calculated = XlsxFile(content, "Excel's result")
    values = calculated.sheets[_SHEET].values
    yield check(
        _holds_example(calculated, _TYPED_CALL, _FACTOR),
        "A call typed into Excel reaches the installed add-in.",
        f"A call typed into Excel gives {literal(values.get(_TYPED_CALL, ''))} with the add-in. {problem}".strip(),
        "Mend any problem above, close Excel, and run `warm-xl install excel` again.",
    )
    yield check(
        _holds_example(calculated, _SAVED_CALL, _FACTOR),
        "A plain .xlsx file's calls reach the add-in.",
        f"A plain .xlsx file's call gives {literal(values.get(_SAVED_CALL, ''))} with the add-in.",
        "Use `warm-xl attach` on the template and on reports, which puts the functions inside them.",
    )
    formula = calculated.sheets[_SHEET].formula_at(_TYPED_TABLE)
    if formula.text and formula.kind == "plain" and not isinstance(values.get(_TYPED_TABLE), CellError):
        yield CheckResult(NOTE, "This Excel does not spill a table.", "Enter a table's formula with Ctrl+Shift+Enter.")
    else:
        yield check(
            _holds_example(calculated, _TYPED_TABLE, _TABLE),
            "A table spills whole.",
            f"{_TABLE.name} does not spill its table: its first cell has {literal(values.get(_TYPED_TABLE, ''))}.",
            "Mend any problem above; until this passes, take tables from `warm-xl calc`.",
        )


def in_excel() -> list[CheckResult]:
    """Run the conformance suite in a real Excel, and then try the installed add-in there."""
    driver.check_platform()
    suite = attaching.attach(XlsxFile(conformance.workbook(), "The suite"))
    with driver.started() as excel:
        return [_verdict("Excel", *excel.recalculated(suite)), *_add_in_findings(excel)]


def suite_in_libreoffice() -> CheckResult:
    """Run the conformance suite in a real LibreOffice."""
    with office.throwaway() as libreoffice:
        return _verdict("LibreOffice", libreoffice.recalculated(conformance.workbook()))


def call_in_libreoffice() -> CheckResult:
    """Calculate one call in a real LibreOffice."""
    with office.throwaway() as libreoffice:
        calculated = XlsxFile(libreoffice.recalculated(_plain_workbook()), "LibreOffice's result")
    return check(
        _holds_example(calculated, _SAVED_CALL, _FACTOR),
        "A call in LibreOffice gives the right number.",
        f"A call in LibreOffice gives {literal(calculated.sheets[_SHEET].values.get(_SAVED_CALL, ''))}.",
        "On Linux, install the package python3-uno. Elsewhere, repair LibreOffice with its Python support.",
    )
