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
    try:
        yield CheckResult(OK, f"LibreOffice is at {office.find()}.")
        found = installation.installed()
    except WarmError as error:
        yield CheckResult(
            NOTE, str(error), "It is needed only for `install libreoffice` and `calc --host libreoffice`."
        )
        return
    if found:
        yield workbook_checks.python_in_use("The LibreOffice extension", found[1], _INSTALL_EXTENSION)
        yield workbook_checks.up_to_date("The LibreOffice extension", found[0], _INSTALL_EXTENSION)
        if caution := installation.caution():
            yield CheckResult(NOTE, caution)
    else:
        yield CheckResult(NOTE, "The LibreOffice extension is not installed.", _INSTALL_EXTENSION)


def _this_python() -> CheckResult:
    return CheckResult(OK, f"warm-xl {__version__} is in Python {sys.version.split()[0]}, at {sys.executable}.")


def from_excel() -> Iterator[CheckResult]:
    """The checks behind Check set-up in Excel."""
    yield _this_python()
    yield from add_in()


def from_libreoffice(extension_version: str) -> Iterator[CheckResult]:
    """The checks behind Check set-up in LibreOffice. None may use unopkg, which would wait for that LibreOffice."""
    yield _this_python()
    yield workbook_checks.up_to_date("The LibreOffice extension", extension_version, _INSTALL_EXTENSION)
    problem = processes.why_it_stops(oxt.WORKER)
    yield check(not problem, "The functions load.", f"The functions do not load: {problem}", processes.reinstalling())


def machine() -> Iterator[CheckResult]:
    """Every check that needs no workbook."""
    yield _this_python()
    if sys.platform == "win32":
        yield from windows_checks.findings()
    else:
        fix = "Use `warm-xl install libreoffice`, or `warm-xl calc`."
        yield CheckResult(NOTE, "Excel runs Python functions only on Windows, not on a Mac or on Linux.", fix)
    yield from _libreoffice()


def add_in() -> Iterator[CheckResult]:
    """Whether the installed add-in reads back, and Excel will be able to use it."""
    return windows_checks.findings() if sys.platform == "win32" else windows_checks.installed_add_in()


def new_extension() -> Iterator[CheckResult]:
    """Whether LibreOffice lists the extension that has just been installed, and can calculate with one like it."""
    if not installation.installed():
        yield CheckResult(PROBLEM, "LibreOffice does not list the extension.", _INSTALL_EXTENSION)
    try:
        yield trials.call_in_libreoffice()
    except WarmError as error:
        yield CheckResult(PROBLEM, str(error), _INSTALL_EXTENSION)
