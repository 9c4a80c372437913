"""Checks of what breaks xlwings on a Windows machine."""

import subprocess
import sys
from collections.abc import Iterator
from importlib import import_module, metadata
from pathlib import Path

from warm_xl.book import files
from warm_xl.book.xlsx.workbook import Workbook
from warm_xl.core.errors import WarmError
from warm_xl.setup import add_in, workbooks
from warm_xl.setup.finding import NOTE, OK, PROBLEM, Finding, check

_SECURITY = r"Microsoft\Office\16.0\Excel\Security"
_START_SECONDS = 60
_SIGNED_ONLY, _ALL_OFF = 3, 4  # values of VBAWarnings


def registry(key: str, name: str) -> object:
    """One of the user's Office settings, where an administrator's policy comes first. None if it is not set."""
    winreg = import_module("winreg")
    for root in (r"Software\Policies", "Software"):
        try:
            with winreg.OpenKey(winreg.HKEY_CURRENT_USER, rf"{root}\{key}") as opened:
                return winreg.QueryValueEx(opened, name)[0]
        except OSError:
            continue
    return None


def interpreter(python: Path) -> Iterator[Finding]:
    """Whether Excel can start a Python, and find xlwings's DLLs beside it or one folder up."""
    yield check(
        "windowsapps" not in str(python).casefold(),
        "Python is not the Microsoft Store's.",
        "This is the Microsoft Store's Python, beside which Excel cannot load xlwings's DLL.",
        "Install Python from python.org, and install warm-xl there.",
    )
    if not str(python).isascii():
        fix = "If cells show #VALUE!, install warm-xl in a virtual environment whose path has only English letters."
        yield Finding(NOTE, f"Python's path, {python}, has letters that Excel may not pass on.", fix)
    version = metadata.version("xlwings")
    names = [f"xlwings{bits}-{version}.dll" for bits in (32, 64)]
    missing = [name for name in names if not any((folder / name).exists() for folder in python.parents[:2])]
    yield check(
        not missing,
        "xlwings's DLLs are where Excel looks for them.",
        f"{' and '.join(missing)} cannot be found beside {python}.",
        "Install warm-xl in a virtual environment, or without pip's --user, so that the DLLs land beside Python.",
    )


def com_server(python: Path) -> Finding:
    """Whether the process that Excel starts can load everything that it needs."""
    command = [str(python), "-c", "import xlwings.com_server, warm_xl.hosts.excel.coded"]
    try:
        done = subprocess.run(command, capture_output=True, timeout=_START_SECONDS, check=False)
        problem = (
            (done.stderr.decode(errors="replace").strip().splitlines() or ["it failed"])[-1] if done.returncode else ""
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        problem = str(error)
    return check(
        not problem,
        "xlwings's COM server loads.",
        f"xlwings's COM server does not load: {problem}",
        f'Run "{python}" -m pip install --force-reinstall pywin32.',
    )


def trust() -> Iterator[Finding]:
    """Whether Excel's Trust Center lets the functions run."""
    yield check(
        registry(_SECURITY, "VBAWarnings") not in (_SIGNED_ONLY, _ALL_OFF),
        "Excel lets you enable a workbook's macros.",
        "Excel disables unsigned macros without asking.",
        "In File > Options > Trust Center > Macro Settings choose 'with notification', or ask your IT department to.",
    )
    if registry(_SECURITY, "AccessVBOM") != 1:
        text = "Access to the VBA project object model is not trusted, which warm-xl's own files do not need."
        yield Finding(NOTE, text, "Only for xlwings's Import Functions button, allow it in Macro Settings.")


def installed_add_in() -> Iterator[Finding]:
    """Whether the add-in is there, and still fits this Python."""
    try:
        path = add_in.path()
        if not path.exists():
            yield Finding(NOTE, "The Excel add-in is not installed.", "Run `warm-xl install excel`.")
            return
        book = Workbook(files.read(path), "The add-in")
        yield Finding(OK, f"The Excel add-in is at {path}.")
        yield from workbooks.attached(book, "Close Excel and run `warm-xl install excel` again.")
    except WarmError as error:
        yield Finding(PROBLEM, str(error), "Close Excel and run `warm-xl install excel` again.")


def findings() -> Iterator[Finding]:
    """Every check of this machine."""
    python = Path(sys.executable)
    yield from interpreter(python)
    yield com_server(python)
    yield from trust()
    yield from installed_add_in()
