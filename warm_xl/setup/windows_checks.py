"""Checks of a Windows machine: whether Excel can start this Python, and whether the add-in fits it."""

import sys
import sysconfig
from collections.abc import Iterator
from pathlib import Path

from warm_xl.errors import WarmError
from warm_xl.functions import CATALOGUE
from warm_xl.hosts.excel import coded, dll, launch
from warm_xl.setup import add_in, excel_settings, processes, workbook_checks
from warm_xl.setup.check_result import NOTE, OK, PROBLEM, CheckResult, check
from warm_xl.spreadsheet import files
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile

_INSTALL_AGAIN = "Close Excel and run `warm-xl install excel` again."


def interpreter(python: Path, dll_folder: Path) -> Iterator[CheckResult]:
    """Whether a Python is of a kind, and in a place, that Excel can use."""
    yield check(
        "windowsapps" not in str(python).casefold(),
        "Python is not the Microsoft Store's.",
        "This is the Microsoft Store's Python, whose files Excel cannot reach.",
        "Install Python from python.org, and install warm-xl there.",
    )
    yield check(
        "arm" not in sysconfig.get_platform(),
        "Python is built for a processor that xlwings supports.",
        "This Python is built for ARM64, for which xlwings has no DLL.",
        "Install python.org's 64-bit Python, not its ARM64 one, and install warm-xl there.",
    )
    for path in (python, dll_folder):
        if not launch.fits_code_page(launch.path_for_excel(str(path))):
            text = f"The path {path} has letters that this computer's code page lacks, so Excel cannot pass it on."
            yield CheckResult(PROBLEM, text, r"Install Python and warm-xl in a folder such as C:\Python.")
    dll_names = [launch.dll_name(32), launch.dll_name(64)]
    missing = " and ".join(name for name in dll_names if not (dll_folder / name).exists())
    yield check(
        not missing,
        f"xlwings's DLLs are in {dll_folder}.",
        f"{missing} cannot be found in {dll_folder}.",
        f'Run "{python}" -m pip install --force-reinstall --no-deps "xlwings=={launch.xlwings_version()}".',
    )
    beside_python = [folder.resolve() for folder in python.parents[:2]]  # a venv keeps its Python a folder down
    if not missing and dll_folder not in beside_python:
        text = (
            "xlwings's DLLs are not beside Python, as happens with `pip install --user`. That stops the standard "
            "xlwings route, and files that warm-xl 0.2 set up."
        )
        fix = "Run `warm-xl install excel` or `warm-xl attach` again, which record their folder."
        yield CheckResult(NOTE, text, fix)


def com_server(settings: dict[str, str]) -> CheckResult:
    """Whether a call gives the right number when it goes as Excel's do: through the DLL, to a new Python, over COM."""
    function = CATALOGUE["WARM_FACTOR"]
    try:
        answer = dll.call_once(settings, coded.__name__, function.name, list(function.example))
    except WarmError as error:
        cause = processes.why_it_stops([settings[launch.INTERPRETER], *launch.SERVER_ARGUMENTS]) or error
        text = f"Python does not answer when it is started as Excel starts it: {cause}"
        return CheckResult(PROBLEM, text, processes.reinstall_advice())
    expected = function(*function.example)
    return check(
        answer == expected,
        "Python answers when it is started as Excel starts it.",
        f"Started as Excel starts it, Python gives {answer!r} for a factor of {expected!r}.",
        _INSTALL_AGAIN,
    )


def installed_add_in() -> Iterator[CheckResult]:
    """Whether the add-in is there, and still fits this Python."""
    try:
        path = add_in.path()
        if not path.exists():
            yield CheckResult(NOTE, "The Excel add-in is not installed.", "Run `warm-xl install excel`.")
            return
        book = XlsxFile(files.read(path), "The add-in")
        yield CheckResult(OK, f"The Excel add-in is at {path}.")
        yield from workbook_checks.attached(book, _INSTALL_AGAIN)
    except WarmError as error:
        yield CheckResult(PROBLEM, str(error), _INSTALL_AGAIN)


def run_all() -> Iterator[CheckResult]:
    """Every check of this machine. Only this Python is ever started, whichever one a file names."""
    yield from interpreter(Path(sys.executable), launch.dll_folder())
    yield com_server(launch.settings())
    yield from excel_settings.run_all()
    yield from installed_add_in()
