"""Which checks are made by `warm-xl doctor`, by Check set-up, and by `warm-xl install` of its own work."""

import sys
from collections.abc import Iterator

from warm_xl.errors import WarmError
from warm_xl.hosts.libreoffice import installation, office, oxt
from warm_xl.setup import processes, trials, windows_checks, workbook_checks
from warm_xl.setup.check_result import NOTE, OK, PROBLEM, CheckResult, check
from warm_xl.version import __version__

_INSTALL_EXTENSION = "Close LibreOffice and run `warm-xl install libreoffice`."


def _libreoffice() -> Iterator[CheckResult]:
    """Whether LibreOffice is there, and has an extension that fits this Python."""
    try:
        yield CheckResult(OK, f"LibreOffice is at {office.find()}.")
        extension = installation.installed()
    except WarmError as error:
        fix = "It is needed only for `install libreoffice` and `calc --host libreoffice`."
        yield CheckResult(NOTE, str(error), fix)
        return
    if not extension:
        yield CheckResult(NOTE, "The LibreOffice extension is not installed.", _INSTALL_EXTENSION)
        return
    version, python = extension
    yield workbook_checks.python_in_use("The LibreOffice extension", python, _INSTALL_EXTENSION)
    yield workbook_checks.up_to_date("The LibreOffice extension", version, _INSTALL_EXTENSION)
    caution = installation.caution()
    if caution:
        yield CheckResult(NOTE, caution)


def _this_python() -> CheckResult:
    python_version = sys.version.split()[0]
    return CheckResult(OK, f"warm-xl {__version__} is in Python {python_version}, at {sys.executable}.")


def from_excel() -> Iterator[CheckResult]:
    """The checks behind Check set-up in Excel."""
    yield _this_python()
    yield from add_in()


def from_libreoffice(extension_version: str) -> Iterator[CheckResult]:
    """The checks behind Check set-up in LibreOffice. None may use unopkg, which would wait for that LibreOffice."""
    yield _this_python()
    yield workbook_checks.up_to_date("The LibreOffice extension", extension_version, _INSTALL_EXTENSION)
    problem = processes.why_it_stops(oxt.WORKER)
    yield check(
        not problem, "The functions load.", f"The functions do not load: {problem}", processes.reinstall_advice()
    )


def machine() -> Iterator[CheckResult]:
    """Every check that needs no workbook."""
    yield _this_python()
    if sys.platform == "win32":
        yield from windows_checks.run_all()
    else:
        fix = "Use `warm-xl install libreoffice`, or `warm-xl calc`."
        yield CheckResult(NOTE, "Excel runs Python functions only on Windows, not on a Mac or on Linux.", fix)
    yield from _libreoffice()


def add_in() -> Iterator[CheckResult]:
    """Whether the installed add-in reads back, and Excel will be able to use it."""
    if sys.platform == "win32":
        return windows_checks.run_all()
    return windows_checks.installed_add_in()


def new_extension() -> Iterator[CheckResult]:
    """Whether LibreOffice lists the extension that has just been installed, and can calculate with one like it."""
    if not installation.installed():
        yield CheckResult(PROBLEM, "LibreOffice does not list the extension.", _INSTALL_EXTENSION)
    try:
        yield trials.call_in_libreoffice()
    except WarmError as error:
        yield CheckResult(PROBLEM, str(error), _INSTALL_EXTENSION)
