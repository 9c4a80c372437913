"""Checks of one workbook."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

from warm_xl.hosts.excel import launch, vba
from warm_xl.setup.check_result import NOTE, OK, PROBLEM, CheckResult, check
from warm_xl.spreadsheet import files
from warm_xl.spreadsheet.formulas import syntax_tree
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile
from warm_xl.version import __version__
from warm_xl.workbooks import attaching

_MANY_CALLS = 5000
_UNKNOWN_VERSION = "of an unknown version"


def python_in_use(owner: str, python: str, fix: str) -> CheckResult:
    """Whether the Python that something was set up for is still there, and is this one."""
    is_on_network = python.startswith(("\\\\", "//"))
    if is_on_network and python != sys.executable:  # to look for it would be to contact a server that a file names
        return CheckResult(NOTE, f"{owner} uses the Python at {python}, on the network, which was not looked for.", fix)
    if not python or not Path(python).is_file():
        where = python or "no path"
        return CheckResult(PROBLEM, f"{owner} uses the Python at {where}, which is not there.", fix)
    if not Path(python).parent.samefile(Path(sys.executable).parent):
        return CheckResult(NOTE, f"{owner} uses the Python at {python}, not this one.", fix)
    return CheckResult(OK, f"{owner} uses this Python.")


def up_to_date(owner: str, written_by: str, fix: str) -> CheckResult:
    """Whether something was written by this version of warm-xl. What an earlier one wrote still calculates."""
    if written_by == __version__:
        return CheckResult(OK, f"{owner} matches warm-xl {__version__}.")
    text = f"{owner} was written by warm-xl {written_by or _UNKNOWN_VERSION}, but {__version__} is installed."
    return CheckResult(NOTE, f"{text} It calculates with the installed one, but lacks its changes to the set-up.", fix)


def attached(book: XlsxFile, fix: str) -> Iterator[CheckResult]:
    """Whether a file that has the functions still fits this Python."""
    name = book.package.name
    modules = attaching.sources(book)
    written_by, its_xlwings = vba.versions(modules)
    python = attaching.settings(book).get(launch.INTERPRETER, "")
    our_xlwings = launch.xlwings_version()
    yield python_in_use(name, python, fix)
    if not launch.fits_code_page(python):
        text = f"{name} names a Python whose path has letters that this computer's code page lacks."
        yield CheckResult(PROBLEM, text, fix)
    yield check(
        its_xlwings == our_xlwings,
        f"{name} matches xlwings {our_xlwings}.",
        f"{name} was written for xlwings {its_xlwings or _UNKNOWN_VERSION}, but {our_xlwings} is installed.",
        fix,
    )
    yield up_to_date(name, written_by, fix)
    if vba.CONNECTION not in modules:
        text = (
            f"{name} starts Python in a way that can run a .py file in the current folder, and that makes Excel wait "
            "for two minutes if Python stops."
        )
        yield CheckResult(NOTE, text, fix)


def _was_downloaded(path: Path) -> bool:
    """Whether Windows has marked a file as coming from the internet or from mail."""
    try:
        mark = Path(f"{path}:Zone.Identifier").read_bytes()
    except OSError:
        return False
    return b"ZoneId=3" in mark or b"ZoneId=4" in mark  # the internet, and restricted sites


def run_all(path: Path) -> Iterator[CheckResult]:
    """Every check of a workbook. None of its macros is run."""
    book = XlsxFile(files.read(path), path.name)
    attach = f'Run `warm-xl attach "{path}" -o NEW.xlsm`.'
    yield check(
        not _was_downloaded(path),
        f"{path.name} is not marked as downloaded.",
        f"{path.name} is marked as downloaded, so Excel blocks its macros.",
        "Right-click the file, choose Properties and tick Unblock.",
    )
    if vba.WRAPPERS in attaching.sources(book):
        yield from attached(book, attach)
    else:
        text = f"{path.name} does not hold the functions, so it needs the add-in or the extension."
        yield CheckResult(NOTE, text, attach)
        if re.search("onedrive|sharepoint", str(path.resolve()), re.IGNORECASE):
            text = (
                f"{path.name} is in OneDrive or SharePoint, where xlwings's own add-in often fails to find its folder."
            )
            yield CheckResult(NOTE, text, "Use `warm-xl install excel` or `warm-xl attach`, which do not look for it.")
    calls = 0
    for sheet in book.sheets.values():
        calls += sum(map(syntax_tree.mentions_warm, sheet.formulas.values()))
    if calls > _MANY_CALLS:
        text = f"{path.name} has {calls:,} WARM_ formulas, and each is a slow trip to Python."
        fix = "Give one formula a whole column, as in =WARM_FACTOR(A2:A9000, ...), and let it spill."
        yield CheckResult(NOTE, text, fix)
