"""The checks behind `warm-xl doctor`."""

import sys
from collections.abc import Iterator

from warm_xl.book import conformance, macros
from warm_xl.book.xlsx.workbook import Workbook
from warm_xl.core.errors import WarmError
from warm_xl.hosts.excel import driver
from warm_xl.hosts.libreoffice import installation, office
from warm_xl.setup import windows, workbooks
from warm_xl.setup.finding import NOTE, OK, Finding, check
from warm_xl.version import __version__

_MOST_FAILURES = 10


def _libreoffice() -> Iterator[Finding]:
    try:
        yield Finding(OK, f"LibreOffice is at {office.find()}.")
        found = installation.installed()
    except WarmError as error:
        yield Finding(NOTE, str(error), "It is needed only for `install libreoffice` and `calc --host libreoffice`.")
        return
    fix = "Close LibreOffice and run `warm-xl install libreoffice`."
    if found:
        yield workbooks.python_in_use("The LibreOffice extension", found[1], fix)
        yield workbooks.same_version("The LibreOffice extension", "warm-xl", found[0], __version__, fix)
        if caution := installation.caution():
            yield Finding(NOTE, caution)
    else:
        yield Finding(NOTE, "The LibreOffice extension is not installed.", fix)


def machine() -> Iterator[Finding]:
    """Every check that needs no workbook."""
    yield Finding(OK, f"warm-xl {__version__} is in Python {sys.version.split()[0]}, at {sys.executable}.")
    if sys.platform == "win32":
        yield from windows.findings()
    else:
        fix = "Use `warm-xl install libreoffice`, or `warm-xl calc`."
        yield Finding(NOTE, "Excel runs Python functions only on Windows, not on a Mac or on Linux.", fix)
    yield from _libreoffice()


def _verdict(host: str, calculated: bytes, problem: str = "") -> Finding:
    wrong = conformance.failures(Workbook(calculated, f"{host}'s result"))
    total = sum(1 for _ in conformance.cases())
    details = "".join(f"\n  {line}" for line in [*filter(None, [problem]), *wrong[:_MOST_FAILURES]])
    return check(
        not wrong,
        f"{host} gave the expected result in all {total:,} cases.",
        f"{host} gave another result in {len(wrong):,} of {total:,} cases.{details}",
        f"Mend any problem above; until this passes, take your numbers from `warm-xl calc` and not from {host}.",
    )


def suite_in_excel() -> Finding:
    """Run the conformance suite in a real Excel."""
    driver.check_platform()
    return _verdict("Excel", *driver.recalculated(macros.attach(Workbook(conformance.workbook(), "The suite"))))


def suite_in_libreoffice() -> Finding:
    """Run the conformance suite in a real LibreOffice."""
    with office.throwaway() as libreoffice:
        return _verdict("LibreOffice", libreoffice.recalculated(conformance.workbook()))
