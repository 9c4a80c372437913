"""The add-in's own VBA, in an interpreter, against xlwings's real DLL and COM server. Excel is not run.

The VBA reads its settings and builds the server's command line itself, so nothing here can drift from it.
"""

import os
import shutil
import subprocess
import sys
from functools import partial
from itertools import chain
from pathlib import Path
from unittest import mock

import pytest
from lxml import etree
from pyopenvba.interpreter._values import MISSING, VBAArray

from tests.hosts.vba_host import ComError, Excel, to_cells
from tests.support import FOOD, parts, values, with_inputs, xlsx
from tests.windows import version_0_2
from tests.windows.com_client import RealDll
from warm_xl import factor
from warm_xl.calc import in_embedded
from warm_xl.calc.recalculation import evaluate
from warm_xl.hosts.excel import launch, ribbon, vba
from warm_xl.setup import conformance
from warm_xl.spreadsheet.cell_values import CellError, as_grid
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile
from warm_xl.workbooks import attaching

VALUE = CellError("#VALUE!")


@pytest.fixture
def library():
    real = RealDll()
    yield real
    real.stop()


@pytest.fixture
def start(library, tmp_path):
    """Builds the add-in, perhaps for another Python, and opens it."""

    def start_(python=sys.executable):
        with mock.patch.object(sys, "executable", str(python)):
            (tmp_path / vba.ADD_IN_NAME).write_bytes(attaching.add_in())
        (tmp_path / "Documents").mkdir()
        excel = Excel(library, tmp_path / "Documents")
        excel.open(tmp_path / vba.ADD_IN_NAME)
        return excel

    return start_


def another_python(folder):
    """A virtual environment that has this one's packages."""
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder], check=True)
    ours = str(Path(sys.prefix, "Lib", "site-packages"))
    (folder / "Lib" / "site-packages" / "ours.pth").write_text(f"import site; site.addsitedir({ours!a})")
    return folder / "Scripts" / "python.exe"


def test_every_conformance_case(start, library):
    excel = start()
    wrong = []
    longest = 0
    cases = list(conformance.cases())
    for case in cases:
        result = excel.call(case.function.name, *case.arguments)
        for cell in chain.from_iterable(result):
            if isinstance(cell, str):
                longest = max(longest, len(cell))
        if result != case.expected:
            wrong.append(case.label)
    problem = excel.run("WarmProblem")
    assert not (problem or library.refusals), f"{problem} The DLL said: {library.refusals}"
    assert (wrong, excel.told()) == ([], [])
    assert 200 < longest <= 255
    print(f"{len(cases):,} conformance cases agree over COM.")


def test_every_call_in_the_template_with_an_input_changed(start, template_bytes):
    excel = start()
    tasks = evaluate(with_inputs(template_bytes, oxidation=0.25), partial(in_embedded.calculate, every_call=True))
    assert all(task.calls and all(task.calls) for task in tasks if task.calls_warm)  # in branches not taken, too
    calls = []
    for task in tasks:
        calls += chain.from_iterable(task.calls)
    wrong = [call for call in calls if excel.call(call.function.name, *call.arguments) != as_grid(call.result)]
    assert (wrong, excel.run("WarmProblem")) == ([], "")
    saved = XlsxFile(template_bytes, "template").sheets
    moved = sum(task.at(0, 0) != saved[task.sheet.name].values.get(task.place) for task in tasks if task.calls_warm)
    assert moved > 100
    print(f"{len(calls):,} calls in the template agree over COM; the changed input moved {moved:,} of their cells.")


def test_nothing_is_imported_from_the_current_folder_or_the_workbooks(start, tmp_path, monkeypatch):
    for name in ("random", "xlwings", "numpy", "warm_xl"):
        (tmp_path / f"{name}.py").write_text(f"open({str(tmp_path / 'ran')!a}, 'w'); raise SystemExit(9)")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", f".{os.pathsep}")
    assert (start().call("WARM_GWP", "AR5"), (tmp_path / "ran").exists()) == ([[28.0]], False)


def test_a_python_that_dies_is_noticed_at_once_and_works_after_reconnecting(start, library, tmp_path):
    excel = start(another_python(tmp_path / "Program Files & (x86) 100%"))
    fault = next(tmp_path.glob("Program*")) / "Lib" / "site-packages" / "xlwings.py"
    fault.write_text("raise ImportError('broken')")
    assert [excel.call("WARM_GWP", "AR5") for _ in range(3)] == [[[VALUE]]] * 3
    (refusal,) = library.refusals
    (message,) = excel.told()
    assert refusal.startswith("Python process exited")  # which the DLL says in place of waiting out its two minutes
    assert "did not start" in message
    fault.unlink()
    excel.run("WarmReconnect")
    assert (excel.call("WARM_GWP", "AR5"), excel.full_calculations, excel.told()) == ([[28.0]], 1, [])


def test_a_python_that_is_gone(start, tmp_path):
    excel = start(tmp_path / "gone" / "python.exe")
    assert excel.call("WARM_GWP", "AR5") == [[VALUE]]
    assert "is missing" in excel.told()[0]


def test_a_server_that_stops_is_told_once_and_started_again_on_request(start, library):
    excel = start()
    excel.call("WARM_GWP", "AR5")
    with pytest.raises(ComError):
        library.connection.invoke("Exec", ["import os; os._exit(1)"])
    assert [excel.call("WARM_GWP", "AR5") for _ in range(2)] == [[[VALUE]]] * 2
    assert [message[:19] for message in excel.told()] == ["Python has stopped."]
    for _ in range(2):  # the second time, over a server that is still running
        excel.run("WarmReconnect")
        assert (excel.call("WARM_GWP", "AR5"), excel.told()) == ([[28.0]], [])


def test_a_python_whose_path_is_outside_the_code_page(start, tmp_path):
    python = another_python(tmp_path / "Łukasz 中")
    for bits in (32, 64):
        shutil.copy(launch.dll_folder() / launch.dll_name(bits), tmp_path / "Łukasz 中")
    assert not launch.fits_code_page(str(python))
    with mock.patch.object(launch, "dll_folder", return_value=tmp_path / "Łukasz 中"):
        excel = start(python)
    assert (excel.call("WARM_GWP", "AR5"), excel.told()) == ([[28.0]], [])


def test_the_ribbon_over_com(start, tmp_path):
    excel = start()
    name = "-o Łódź & calc %PATH% ';$(x)"
    buttons = etree.fromstring(parts((tmp_path / vba.ADD_IN_NAME).read_bytes())[ribbon.PART])
    (tmp_path / f"{name}.xlsx").write_bytes(xlsx({"A1": f"={FOOD}"}))
    book = excel.open(tmp_path / f"{name}.xlsx")
    for tag in ("explain", "audit", "client", "check"):
        excel.model.activate_workbook(book)
        excel.press(buttons.find(f".//{{*}}button[@tag='{tag}']"))
    copy = tmp_path / f"{name} for client.xlsx"
    assert [message.splitlines()[0] for message in excel.told()] == [f"Saved {copy}"]
    assert values(copy.read_bytes())["S"]["A1"].value == factor("food", "landfilling", 2006)
    opened = {path.stem: values(path.read_bytes()).worksheets[0] for path in (tmp_path / "Documents").iterdir()}
    assert (set(opened), opened["Set-up"]["A2"].value) == ({"Explanation", "Audit", "Set-up"}, "Problems found: 0.")


def test_the_command_that_check_set_up_falls_back_on(start, tmp_path):
    excel = start(another_python(tmp_path / "Program Files (x86)"))
    excel.run("RunDoctor")
    done = subprocess.run(excel.windows.started[0], input=b"exit\r\n", capture_output=True)
    assert b"Problems found: 0." in done.stdout


def test_an_add_in_from_version_0_2_still_calculates(library):
    server = version_0_2.connect(library)
    objects = version_0_2.workbook_and_caller()
    for material, expected in (("food", factor("food", "landfilling", 2006)), ("fod", -2146826246)):
        arguments = VBAArray([(0, 4)], items=[material, "landfilling", 2006.0, MISSING, MISSING])
        result = server.invoke("CallUDF", [version_0_2.MODULE, "WARM_FACTOR", arguments, *objects])
        assert to_cells(result) == [[expected]]
