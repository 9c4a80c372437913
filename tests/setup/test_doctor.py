"""Each fault is set up in files or in stand-ins. Windows and Excel themselves are not run."""

import sys
from importlib import metadata
from pathlib import Path
from unittest import mock

import pytest

from tests.book.test_macros import attach
from tests.support import xlsx
from warm_xl import WarmError
from warm_xl.book.calc.recalculation import recalculate
from warm_xl.book.xlsx.workbook import Workbook
from warm_xl.hosts.excel import driver
from warm_xl.setup import diagnosis, windows, workbooks
from warm_xl.setup.finding import NOTE, OK, PROBLEM


def problems(findings):
    found = [finding for finding in findings if finding.level == PROBLEM]
    assert all(finding.fix.endswith(".") for finding in found)
    return " ".join(finding.text for finding in found)


def test_install_and_uninstall_the_add_in(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("APPDATA", str(tmp_path))
    add_in = tmp_path / "Microsoft" / "Excel" / "XLSTART" / "warm-xl.xlam"
    assert [finding.level for finding in windows.installed_add_in()] == [NOTE]
    assert [cli("install", "excel")[0], cli("install", "excel")[0], add_in.exists()] == [0, 0, True]
    assert {finding.level for finding in windows.installed_add_in()} == {OK}
    add_in.write_bytes(b"PK broken")
    assert "damaged" in problems(windows.installed_add_in())
    assert [cli("uninstall", "excel")[0], add_in.exists()] == [0, False]
    monkeypatch.delenv("APPDATA")
    assert cli("install", "excel")[0] == 2


def test_a_moved_python_a_changed_version_and_a_download(cli, tmp_path, monkeypatch):
    path = tmp_path / "book.xlsm"
    path.write_bytes(attach(xlsx({})))
    assert not problems(workbooks.findings(path))
    with mock.patch.object(sys, "executable", str(tmp_path / "gone" / "python.exe")):
        path.write_bytes(attach(xlsx({})))
    Path(f"{path}:Zone.Identifier").write_text("[ZoneTransfer]\nZoneId=3\n")
    monkeypatch.setattr(workbooks.metadata, "version", lambda _: "9.9")
    found = problems(workbooks.findings(path))
    assert all(text in found for text in ("which is not there", "but 9.9 is installed", "marked as downloaded"))
    monkeypatch.setattr(diagnosis, "machine", list)
    code, out, _ = cli("doctor", path)
    assert (code, out.splitlines()[-1]) == (1, "Problems found: 3.")


def test_onedrive_and_many_calls_get_a_note(tmp_path, monkeypatch):
    monkeypatch.setattr(workbooks, "_MANY_CALLS", 1)
    path = tmp_path / "OneDrive - Firm.xlsx"
    path.write_bytes(xlsx({"A1": "=WARM_VERSION()", "A2": "=WARM_VERSION()"}))
    notes = " ".join(finding.text for finding in workbooks.findings(path) if finding.level == NOTE)
    assert all(text in notes for text in ("does not hold the functions", "in OneDrive", "2 WARM_ formulas"))


def test_dlls_and_the_store_python(tmp_path):
    python = tmp_path / "Scripts" / "python.exe"
    assert "cannot be found" in problems(windows.interpreter(python))
    for bits in (32, 64):
        (tmp_path / f"xlwings{bits}-{metadata.version('xlwings')}.dll").touch()
    assert not problems(windows.interpreter(python))
    assert "Microsoft Store" in problems(windows.interpreter(tmp_path / "WindowsApps" / "python.exe"))


def test_a_com_server_that_cannot_start(tmp_path):
    assert "does not load" in problems([windows.com_server(tmp_path / "python.exe")])
    assert ("win32" in problems([windows.com_server(Path(sys.executable))])) == (sys.platform != "win32")


@pytest.mark.parametrize(("warnings", "blocked"), [(None, False), (2, False), (3, True), (4, True)])
def test_macro_settings(monkeypatch, warnings, blocked):
    monkeypatch.setattr(windows, "registry", lambda key, name: warnings if name == "VBAWarnings" else None)
    assert bool(problems(windows.trust())) == blocked


@pytest.fixture
def app(monkeypatch):
    monkeypatch.setattr(driver, "check_platform", lambda: None)
    with mock.patch("xlwings.App") as start:
        yield start.return_value


def test_the_suite_in_a_stand_in_for_excel(app):
    def calculate():
        path = Path(app.books.open.call_args.args[0])
        book = Workbook(path.read_bytes(), path.name)
        recalculate(book)
        path.write_bytes(book.to_bytes())

    app.books.open.return_value.macro.return_value.return_value = "Could not load the DLL"
    failed = diagnosis.suite_in_excel()
    assert failed.level == PROBLEM
    assert "Could not load the DLL" in failed.text
    app.api.CalculateFull.side_effect = calculate
    assert diagnosis.suite_in_excel().level == OK
    assert app.kill.call_count == 2


def test_an_excel_that_fails_is_ended_and_reported(app):
    app.books.open.side_effect = RuntimeError("RPC server unavailable")
    with pytest.raises(WarmError, match="RPC server unavailable"):
        driver.recalculated(b"")
    app.kill.assert_called_once()
