"""The functions' VBA, run in an interpreter with xlwings's server object behind it. Excel is not run."""

import sys
from unittest import mock

import pytest
from pyopenvba.interpreter._values import VBAArray

from tests.hosts.vba_host import Excel, to_cells
from tests.support import xlsx
from warm_xl import factor
from warm_xl.hosts.excel import launch, vba
from warm_xl.spreadsheet.cell_values import CellError
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile
from warm_xl.workbooks import attaching

VALUE, NA = CellError("#VALUE!"), CellError("#N/A")
FOOD = factor("food", "landfilling", 2006)


def cells(book, address, sheet=0):
    return book.sheets_[sheet].vba_get("Range", [address])


def test_numbers_text_and_errors_come_back_as_cells(excel):
    assert excel.call("WARM_GWP", "AR5") == [[28.0]]
    assert excel.call("WARM_CONVERT", 2042.0, "kg", "kg") == [[2042.0]]  # the number of #N/A
    assert excel.call("WARM_GWP", NA) == [[NA]]
    assert excel.call("WARM_FACTOR", [["food", "fod"]], "landfilling", "2006") == [[FOOD, NA]]
    assert excel.call("WARM_FACTOR", [["food"], ["fod"]], "landfilling", "2006") == [[FOOD], [NA]]
    assert excel.call("WARM_UNITS")[0] == ["MTCO2E"]


def test_python_starts_once_and_a_call_carries_only_values(excel, python, opened):
    book = opened(xlsx({"A2": 7}))
    excel.run("WARM_GWP", cells(book, "A1:A2"), "CH4")
    excel.run("WARM_GWP", cells(book, "A1,A3"), "CH4")
    module = "warm_xl.hosts.excel.coded"
    assert python.calls == [(module, "WARM_GWP", (((None,), (7,)), "CH4")), (module, "WARM_GWP", (-2146826273, "CH4"))]
    assert python.starts == 1


@pytest.mark.parametrize(
    ("tons", "materials", "shape"),
    [
        ("A:A", "B:B", (3, 1)),
        ("A2:A1048576", "B2:B1048576", (2, 1)),
        ("A:A", "Longer!A:A", (5, 1)),
        ("A1:A4", "B1:B4", (4, 1)),
        ("Z:Z", "B1", (3, 1)),
        ("1:1", "B1", (1, 2)),
        ("A:XFD", "B1", (3, 2)),
    ],
)
def test_a_whole_column_or_row_is_cut_to_the_used_range(excel, opened, tons, materials, shape):
    def longer(book, _):
        book.add_worksheet("Longer").write_column("A1", ["food"] * 5)

    book = opened(xlsx({"A1": 1, "A2": 2, "A3": 3, "B1": "food", "B2": "food", "B3": "food"}, longer))
    ranges = [cells(book, text.rpartition("!")[2], "!" in text) for text in (tons, materials)]
    result = to_cells(excel.run("WARM_EMISSIONS", *ranges, "landfilling", "2006"))
    assert (excel.run("WarmProblem"), len(result), len(result[0])) == ("", *shape)
    assert result[0][0] == {"A2:A1048576": 2 * FOOD, "Z:Z": VALUE}.get(tons, FOOD)


def test_a_whole_row_stays_whole_beside_an_array_as_wide(excel, opened):
    book = opened(xlsx({"A1": "food"}))
    tons = cells(book, "2:2").vba_get("Value2")
    tons.items[0] = 3.0
    result = to_cells(excel.run("WARM_EMISSIONS", tons, cells(book, "1:1"), "landfilling", "2006"))
    assert (len(result[0]), result[0][0]) == (16384, 3 * FOOD)


@pytest.mark.parametrize(
    ("refusal", "words"),
    [
        ("Python process exited before it was possible to create the interface object.", "did not start"),
        ("Could not create Python process.\nError message: Access is denied.", "does not let Excel start it"),
    ],
)
def test_a_python_that_cannot_start_is_tried_once_and_told_once(excel, python, refusal, words):
    python.refusal = refusal
    assert [excel.call("WARM_GWP", "AR5") for _ in range(3)] == [[[VALUE]]] * 3
    (message,) = excel.told()
    assert all(text in message for text in (sys.executable, words, "Reconnect", "Check set-up"))
    python.refusal = ""
    assert (excel.call("WARM_GWP", "AR5"), python.starts) == ([[VALUE]], 1)
    excel.run("WarmReconnect")
    assert (excel.full_calculations, excel.call("WARM_GWP", "AR5"), excel.told()) == (1, [[28.0]], [])


def test_reconnecting_in_vain_recalculates_nothing(excel, python):
    python.refusal = "exited"
    excel.run("WarmReconnect")
    assert (excel.full_calculations, len(excel.told())) == (0, 1)


def test_a_hidden_excel_gets_no_message_that_nobody_could_close(excel, python):
    excel.is_visible, python.refusal = False, "exited"
    assert (excel.call("WARM_GWP", "AR5"), excel.told()) == ([[VALUE]], [])
    assert "did not start" in excel.run("WarmProblem")


def test_a_python_that_stops_is_told_once_and_a_fault_in_one_call_stops_no_other(excel, python):
    assert to_cells(excel.run("WarmCall", "WARM_NO_SUCH", VBAArray([(0, -1)]))) == [[VALUE]]
    assert (excel.call("WARM_GWP", "AR5"), excel.told()) == ([[28.0]], [])
    python.is_running = False
    assert [excel.call("WARM_GWP", "AR5") for _ in range(2)] == [[[VALUE]]] * 2
    (message,) = excel.told()
    assert (message.startswith("Python has stopped."), python.starts) == (True, 1)


def from_another_computer():
    elsewhere = {launch.INTERPRETER: r"C:\elsewhere\python.exe", launch.DLL_FOLDER: r"C:\elsewhere"}
    with mock.patch.object(launch, "settings", return_value=elsewhere):
        return attaching.attach(XlsxFile(xlsx({}), "theirs"))


def test_a_colleagues_xlsm_uses_the_add_ins_python(excel, opened):
    opened(from_another_computer(), "theirs.xlsm")
    assert excel.call("WARM_FACTOR", [["food"], ["fod"]], "landfilling", "2006", file="theirs.xlsm") == [[FOOD], [NA]]
    assert excel.told() == []


def test_with_no_add_in_it_says_what_to_install(python, tmp_path):
    excel = Excel(python)
    (tmp_path / "theirs.xlsm").write_bytes(from_another_computer())
    excel.open(tmp_path / "theirs.xlsm")
    assert excel.call("WARM_GWP", "AR5", file="theirs.xlsm") == [[VALUE]]
    (message,) = excel.told()
    assert all(text in message for text in (r"C:\elsewhere\python.exe", "install excel", "WarmReconnect"))


def test_the_functions_need_neither_the_ribbon_nor_the_binding(python, add_in):
    excel = Excel(python)
    excel.open(add_in, without=[vba.RIBBON, vba.BINDING])
    assert excel.call("WARM_GWP", "AR5") == [[28.0]]
