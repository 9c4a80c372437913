"""Each ribbon button's callback, run in an interpreter with the real commands behind it. Excel is not run."""

import sys
import tempfile
from pathlib import Path

import pytest
from lxml import etree

from tests.support import FOOD, ROOT, parts, values, xlsx
from warm_xl import factor
from warm_xl.hosts import menu_commands
from warm_xl.hosts.excel import ribbon, ribbon_calls
from warm_xl.spreadsheet.addresses import a1
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile

VALUE = factor("food", "landfilling", 2006)
ODD_NAME = "-o Łódź & calc %PATH% ';$(x)"


@pytest.fixture
def press(excel, add_in, tmp_path, monkeypatch):
    """Presses the button with a label, and checks that Excel is left as it was and no copy is left behind."""
    root = etree.fromstring(parts(add_in.read_bytes())[ribbon.PART])
    temporary = tmp_path / "Temp"
    temporary.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))

    def press_(label):
        excel.press(root.find(f".//{{*}}button[@label='{label}']"))
        assert (excel.application.vba_get("StatusBar"), excel.application.vba_get("DisplayAlerts")) == (False, True)
        assert not list(temporary.iterdir())
        return excel.told()

    return press_


def shown(excel):
    """The first sheet of the workbook that is in front."""
    book = excel.application.active_book
    return values(Path(book.path, book.name).read_bytes()).worksheets[0]


def test_the_tab_is_linked_and_has_the_six_buttons(add_in):
    files = parts(add_in.read_bytes())
    link = etree.fromstring(files["_rels/.rels"]).find(f"*[@Type='{ribbon.LINK_TYPE}']")
    labels = [button.get("label") for button in etree.fromstring(files[link.get("Target")]).iter("{*}button")]
    assert labels == [
        *("Explain this cell", "Audit this workbook", "Copy for a client"),
        *("Open the template", "Reconnect", "Check set-up"),
    ]


def test_explain(excel, opened, press):
    book = opened(xlsx({"B2": f"=2*{FOOD}"}))
    assert "S!A1 has no WARM_ call" in press("Explain this cell")[0]
    book.sheets_[0].vba_get("Range", ["B2"]).vba_get("Select")
    assert press("Explain this cell") == []
    assert (shown(excel)["A1"].value, shown(excel)["B4"].value) == ("S!B2 in book.xlsx", pytest.approx(2 * VALUE))


def test_audit(excel, opened, press):
    opened((ROOT / "workbook" / "flawed-example.xlsx").read_bytes())
    assert press("Audit this workbook") == []
    assert shown(excel)["A2"].value.startswith("book.xlsx: ")
    assert shown(excel)["B5"].value == "error"


def test_copy_for_a_client_takes_the_name_as_text_and_changes_nothing(opened, press, tmp_path):
    book = opened(source := xlsx({"A1": f"={FOOD}"}), f"{ODD_NAME}.xlsx")
    (message,) = press("Copy for a client")
    copy = tmp_path / f"{ODD_NAME} for client.xlsx"
    assert message.startswith(f"Saved {copy}")
    assert values(copy.read_bytes())["S"]["A1"].value == VALUE
    assert (book.saved, (tmp_path / book.name).read_bytes()) == (True, source)


def test_open_the_template_binds_every_call(excel, press, entered, template_bytes):
    assert (press("Open the template"), shown(excel).title) == ([], "About")
    sheets = XlsxFile(template_bytes, "template").sheets.values()
    calls = {(s.name, a1(place)) for s in sheets for place, formula in s.formulas.items() if "WARM_" in formula}
    assert {(sheet, address.partition(":")[0]) for sheet, address, _, _ in entered} == calls


def test_reconnect_binds_and_recalculates(excel, python, opened, press):
    python.refusal = "exited"
    book = opened(xlsx({}))
    book.links = [r"D:\warm-xl.xlam"]
    assert ("did not start" in press("Reconnect")[0], excel.full_calculations) == (True, 0)
    assert "did not start" in press("Audit this workbook")[0]
    python.refusal = ""
    assert press("Reconnect") == ["Python is running, and the open workbooks have been recalculated."]
    assert (excel.full_calculations, r"D:\warm-xl.xlam" in book.links) == (1, False)


def test_check_set_up(excel, press):
    assert press("Check set-up") == []
    assert sys.executable in shown(excel)["B5"].value


def test_check_set_up_with_no_server_runs_the_doctor_in_a_window(excel, python, press):
    python.refusal = "exited"
    press("Check set-up")
    assert excel.windows.started == [rf'"C:\windows\system32\cmd.exe" /K ""{sys.executable}" -E -P -m warm_xl doctor"']


def test_with_no_workbook_open(press):
    assert press("Audit this workbook")[0].startswith("Open a workbook first.")


@pytest.mark.parametrize(
    ("program", "message"),
    [("import os; os._exit(3)", menu_commands.STOPPED), ("import time; time.sleep(60)", menu_commands.TOO_SLOW)],
    ids=["stops", "hangs"],
)
def test_a_command_that_fails_leaves_the_functions_working(excel, python, press, monkeypatch, program, message):
    monkeypatch.setattr(menu_commands, "PROGRAM", (sys.executable, "-c", program))
    monkeypatch.setattr(menu_commands, "MOST_SECONDS", 2 if "sleep" in program else 60)
    assert press("Open the template") == [message]
    assert (excel.call("WARM_GWP", "AR5"), python.starts) == ([[28.0]], 1)


def test_an_error_in_the_callback_itself_is_caught(excel, press, monkeypatch):
    monkeypatch.delattr(ribbon_calls, "run")
    assert press("Open the template")[0].startswith("The command did not finish")
    assert excel.call("WARM_GWP", "AR5") == [[28.0]]
