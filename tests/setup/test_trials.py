"""`doctor --excel`, with the embedded engine standing in for Excel. Excel itself is not run."""

from itertools import islice
from pathlib import Path
from unittest import mock

import pytest

from tests.support import xlsx
from warm_xl import WarmError
from warm_xl.calc.recalculation import recalculate
from warm_xl.hosts.excel import driver
from warm_xl.setup import add_in, conformance, trials
from warm_xl.setup.check_result import NOTE, OK, PROBLEM
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile

EVERY_CASE = conformance.cases


class Cell:
    def __init__(self, typed, address):
        self.__dict__.update(typed=typed, address=address, Formula2="")

    def __setattr__(self, name, formula):
        self.typed[self.address] = formula


@pytest.fixture
def app(monkeypatch, tmp_path):
    """An Excel that calculates nothing until it is given a way to. Its suite is short."""
    monkeypatch.setattr(driver, "check_platform", lambda: None)
    monkeypatch.setattr(conformance, "cases", lambda: islice(EVERY_CASE(), 20))
    monkeypatch.setenv("APPDATA", str(tmp_path))
    with mock.patch("xlwings.App") as start:
        app = start.return_value
        app.typed = {}
        app.books.open.return_value.macro.return_value.return_value = ""
        app.books.open.return_value.sheets[0].range = lambda address: mock.Mock(api=Cell(app.typed, address))
        app.api.Run.return_value = ""
        yield app


def calculates(app, spills=True, binds=True):
    def calculate():
        path = Path(app.books.open.call_args.args[0])
        content = path.read_bytes()
        if app.typed:
            saved = XlsxFile(content, "plain").sheets["Trial"].formulas[1, 1]
            cells = {"A1": f"={saved}" if binds else "=NA()"}
            for address, formula in app.typed.items():
                cells[f"{address}:{address}" if spills else address] = formula
            content = xlsx(cells, lambda _, sheet: setattr(sheet, "name", "Trial"))
        book = XlsxFile(content, path.name)
        recalculate(book)
        path.write_bytes(book.to_bytes())

    app.api.CalculateFull.side_effect = calculate


def test_a_failed_suite_gives_the_vbas_reason_and_a_missing_add_in_is_noted(app):
    app.books.open.return_value.macro.return_value.return_value = "The Python did not start."
    suite, not_tried = trials.in_excel()
    assert (suite.level, "The Python did not start." in suite.text, not_tried.level) == (PROBLEM, True, NOTE)
    app.kill.assert_called_once()


@pytest.mark.parametrize(
    ("how", "levels"),
    [({}, [OK, OK, OK, OK]), ({"binds": False}, [OK, OK, PROBLEM, OK]), ({"spills": False}, [OK, OK, OK, NOTE])],
)
def test_the_add_in_a_plain_file_and_a_spill_are_tried(app, how, levels):
    add_in.install()
    calculates(app, **how)
    assert [result.level for result in trials.in_excel()] == levels
    app.api.Workbooks.Open.assert_called_once_with(str(add_in.path()))


def test_the_whole_suite_passes_where_every_formula_is_calculated(app, monkeypatch):
    monkeypatch.setattr(conformance, "cases", EVERY_CASE)
    calculates(app)
    assert trials.in_excel()[0].level == OK


def test_an_add_in_that_calculates_nothing_fails_each_trial(app):
    add_in.install()
    assert [result.level for result in trials.in_excel()] == [PROBLEM] * 4


def test_an_excel_that_fails_is_ended_and_reported(app):
    app.books.open.side_effect = RuntimeError("RPC server unavailable")
    with pytest.raises(WarmError, match="RPC server unavailable"):
        trials.in_excel()
    app.kill.assert_called_once()
