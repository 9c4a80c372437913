"""`install` and `doctor` on a Windows Python, with real faults. These change the registry, so they need Wine."""

import ctypes
import subprocess
import sys
import winreg

import pytest

from tests.setup.test_doctor import CHILD_PROCESSES, RULES_BY_POLICY
from tests.windows.test_com import another_python
from warm_xl.setup import excel_settings
from warm_xl.setup.check_result import OK, PROBLEM

only_under_wine = pytest.mark.skipif(
    not hasattr(ctypes.WinDLL("ntdll"), "wine_get_version"), reason="would change this computer's own settings"
)
PACKAGES = r"Software\Classes\Local Settings\Software\Microsoft\Windows\CurrentVersion\AppModel\Repository\Packages"


def test_install_finds_a_server_that_cannot_start_and_says_why(tmp_path, monkeypatch):
    monkeypatch.setenv("APPDATA", str(tmp_path))
    python = another_python(tmp_path / "python")
    (tmp_path / "python" / "Lib" / "site-packages" / "win32event.py").write_text("raise ImportError('it is damaged')")
    done = subprocess.run([python, "-m", "warm_xl", "install", "excel"], capture_output=True, text=True)
    assert (done.returncode, "ImportError: it is damaged" in done.stderr) == (1, True), done.stderr


def test_dlls_that_are_not_beside_python_are_found(tmp_path, monkeypatch):
    """As after `pip install --user`."""
    monkeypatch.setenv("APPDATA", str(tmp_path))
    warm_xl = [another_python(tmp_path / "python"), "-m", "warm_xl"]
    assert subprocess.run([*warm_xl, "install", "excel"], capture_output=True).returncode == 0
    assert b"pip install --user" in subprocess.run([*warm_xl, "doctor"], capture_output=True).stdout


@only_under_wine
@pytest.mark.parametrize(
    ("hive", "key", "check"),
    [
        (winreg.HKEY_LOCAL_MACHINE, RULES_BY_POLICY.partition("\\")[2], excel_settings.defender),
        (winreg.HKEY_CURRENT_USER, rf"{PACKAGES}\Microsoft.Office.Desktop.Excel_16051_x86", excel_settings.store_excel),
    ],
    ids=["Defender", "Store"],
)
def test_a_cause_in_the_real_registry(hive, key, check):
    assert check().level == OK
    with winreg.CreateKey(hive, key) as opened:
        winreg.SetValueEx(opened, CHILD_PROCESSES, 0, winreg.REG_SZ, "1")
    try:
        assert check().level == PROBLEM
    finally:
        winreg.DeleteKey(hive, key)


def test_csv_redirected_by_cmd_keeps_its_letters(tmp_path):
    (tmp_path / "in.csv").write_text("site,material,tons,pathway\nŁódź,Food Waste,10,landfilling\n", encoding="utf-8")
    command = f'"{sys.executable}" -m warm_xl compare in.csv --edition v15 --by site --format csv > out.csv'
    subprocess.run(command, shell=True, check=True, cwd=tmp_path, input=b"", capture_output=True)
    assert "Łódź" in (tmp_path / "out.csv").read_text(encoding="utf-8-sig")
