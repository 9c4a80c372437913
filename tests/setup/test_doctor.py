"""Each fault is set up in files or in stand-ins. tests/windows has those that need Windows."""

import sys
from pathlib import Path
from unittest import mock

import pytest

from tests.support import xlsx
from tests.workbooks.test_attaching import OWN, as_version_0_2_wrote_it, attach
from warm_xl.hosts.excel import launch
from warm_xl.hosts.libreoffice import installation, oxt
from warm_xl.setup import diagnosis, excel_settings, processes, registry, windows_checks, workbook_checks
from warm_xl.setup.check_result import NOTE, OK, PROBLEM, CheckResult

CHILD_PROCESSES = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"
WIN32_CALLS = "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b"
POLICY = r"HKEY_LOCAL_MACHINE\SOFTWARE\Policies\Microsoft\Windows Defender"
RULES_BY_POLICY = rf"{POLICY}\Windows Defender Exploit Guard\ASR\Rules"
OWN_RULES = RULES_BY_POLICY.replace("Policies\\", "")
SECURITY = r"HKEY_CURRENT_USER\Software\Microsoft\Office\16.0\Excel\Security"
SECURITY_BY_POLICY = SECURITY.replace("Software", r"Software\Policies")


def problems(results):
    """The text of every problem among some checks' results. Each must come with a fix."""
    failed = [result for result in results if result.level == PROBLEM]
    assert all(result.fix.endswith(".") for result in failed)
    return " ".join(result.text for result in failed)


def test_install_and_uninstall_the_add_in(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("APPDATA", str(tmp_path))
    monkeypatch.setattr(windows_checks, "run_all", windows_checks.installed_add_in)  # not this machine's faults
    add_in = tmp_path / "Microsoft" / "Excel" / "XLSTART" / "warm-xl.xlam"
    assert [result.level for result in windows_checks.installed_add_in()] == [NOTE]
    assert [cli("install", "excel")[0], cli("install", "excel")[0], add_in.exists()] == [0, 0, True]
    assert {result.level for result in windows_checks.installed_add_in()} == {OK}
    add_in.write_bytes(b"PK broken")
    assert "damaged" in problems(windows_checks.installed_add_in())
    assert [cli("uninstall", "excel")[0], add_in.exists()] == [0, False]
    monkeypatch.delenv("APPDATA")
    assert cli("install", "excel")[0] == 2


def test_a_moved_python_a_changed_version_and_a_download(cli, tmp_path, monkeypatch):
    path = tmp_path / "book.xlsm"
    path.write_bytes(attach(xlsx({})))
    assert not problems(workbook_checks.run_all(path))
    with mock.patch.object(sys, "executable", str(tmp_path / "gone" / "python.exe")):
        path.write_bytes(attach(xlsx({})))
    Path(f"{path}:Zone.Identifier").write_text("[ZoneTransfer]\nZoneId=3\n")
    monkeypatch.setattr(launch, "xlwings_version", lambda: "9.9")
    reported = problems(workbook_checks.run_all(path))
    assert all(text in reported for text in ("which is not there", "but 9.9 is installed", "marked as downloaded"))
    monkeypatch.setattr(diagnosis, "machine", list)
    code, out, _ = cli("doctor", path)
    assert (code, out.splitlines()[-1]) == (1, "Problems found: 3.")


def test_onedrive_and_many_calls_get_a_note(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook_checks, "_MANY_CALLS", 1)
    path = tmp_path / "OneDrive - Firm.xlsx"
    path.write_bytes(xlsx({"A1": "=WARM_VERSION()", "A2": "=WARM_VERSION()"}))
    notes = " ".join(result.text for result in workbook_checks.run_all(path) if result.level == NOTE)
    assert all(text in notes for text in ("does not hold the functions", "in OneDrive", "2 WARM_ formulas"))


def test_install_reports_what_its_check_finds(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("APPDATA", str(tmp_path))
    monkeypatch.setattr(
        diagnosis, "add_in", lambda: [CheckResult(OK, "Fine."), CheckResult(PROBLEM, "Broken.", "Mend.")]
    )
    code, _, notes = cli("install", "excel")
    assert (code, "Broken." in notes, "Fine." in notes, "Restart Excel" in notes) == (1, True, False, False)


def test_a_file_from_version_0_2_works_and_gets_a_note(tmp_path):
    path = tmp_path / "book.xlsm"
    path.write_bytes(as_version_0_2_wrote_it(tmp_path, OWN))
    results = list(workbook_checks.run_all(path))
    assert not problems(results)
    assert any("in the current folder" in result.text and "attach" in result.fix for result in results)


def test_a_python_on_the_network_is_not_looked_for(monkeypatch):
    monkeypatch.setattr(Path, "is_file", mock.Mock(side_effect=AssertionError))
    assert workbook_checks.python_in_use("Book", r"\\server\share\python.exe", "Attach.").level == NOTE


def test_a_python_that_excel_cannot_use(tmp_path, monkeypatch):
    monkeypatch.setattr(windows_checks.sysconfig, "get_platform", lambda: "win-amd64")
    python = tmp_path / "Scripts" / "python.exe"
    assert "cannot be found" in problems(windows_checks.interpreter(python, tmp_path))
    for bits in (32, 64):
        (tmp_path / launch.dll_name(bits)).touch()
    assert {result.level for result in windows_checks.interpreter(python, tmp_path.resolve())} == {OK}
    assert "Microsoft Store" in problems(windows_checks.interpreter(tmp_path / "WindowsApps" / "python.exe", tmp_path))
    assert "pip install --user" in list(windows_checks.interpreter(Path("/a/b/python.exe"), tmp_path))[-1].text
    monkeypatch.setattr(launch, "fits_code_page", lambda path: "Scripts" not in path)
    assert "code page" in problems(windows_checks.interpreter(python, tmp_path))
    monkeypatch.setattr(windows_checks.sysconfig, "get_platform", lambda: "win-arm64")
    assert "ARM64" in problems(windows_checks.interpreter(python, tmp_path))


def test_a_com_server_that_cannot_start(tmp_path):
    gone = {launch.INTERPRETER: str(tmp_path / "python.exe"), launch.DLL_FOLDER: str(tmp_path)}
    assert "does not answer" in problems([windows_checks.com_server(gone)])
    cause = processes.why_it_stops([sys.executable, *launch.SERVER_ARGUMENTS])
    assert ("win32" in cause) == (sys.platform != "win32")


def test_check_set_up_in_libreoffice_says_why_the_functions_do_not_load(monkeypatch):
    monkeypatch.setattr(installation, "installed", mock.Mock(side_effect=AssertionError))
    assert [result.level for result in diagnosis.from_libreoffice("0.1")] == [OK, NOTE, OK]
    monkeypatch.setattr(oxt, "WORKER", (sys.executable, "-c", "import no_such_library"))
    assert "No module named 'no_such_library'" in problems(diagnosis.from_libreoffice("0.1"))


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({}, ""),
        ({(SECURITY, "VBAWarnings"): 2}, ""),
        ({(SECURITY, "VBAWarnings"): 3}, "unsigned macros"),
        ({(SECURITY, "VBAWarnings"): 2, (SECURITY_BY_POLICY, "VBAWarnings"): 4}, "unsigned macros"),
        ({(SECURITY, "RequireAddinSig"): 1}, "disables add-ins"),
        ({(OWN_RULES, CHILD_PROCESSES): 1}, "creating child processes"),
        ({(OWN_RULES, CHILD_PROCESSES): 1, (RULES_BY_POLICY, CHILD_PROCESSES): "2"}, ""),
        ({(RULES_BY_POLICY, WIN32_CALLS): "6"}, "Win32 API calls"),
        (
            {(rf"{POLICY}\Policy Manager", "ASRRules"): f"{WIN32_CALLS}=0|{CHILD_PROCESSES.upper()}=1"},
            "child processes",
        ),
    ],
)
def test_settings_that_stop_excel(monkeypatch, values, words):
    monkeypatch.setattr(registry, "value", lambda path, name: values.get((path, name)))
    monkeypatch.setattr(registry, "subkeys", lambda path: ["Microsoft.MicrosoftOfficeHub_18.2_x64__8wekyb3d8bbwe"])
    reported = problems(excel_settings.run_all())
    assert (words in reported, bool(reported)) == (True, bool(words))


def test_the_stores_excel(monkeypatch):
    monkeypatch.setattr(registry, "subkeys", lambda path: ["Microsoft.Office.Desktop.Excel_16051_x86__8wekyb3d8bbwe"])
    assert "Microsoft Store's" in problems([excel_settings.store_excel()])
