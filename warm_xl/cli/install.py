"""`warm-xl install`."""

from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path

from warm_xl.cli import console
from warm_xl.errors import WarmError
from warm_xl.hosts.libreoffice import installation, oxt
from warm_xl.setup import add_in, diagnosis
from warm_xl.setup.check_result import PROBLEM, CheckResult
from warm_xl.spreadsheet import files
from warm_xl.spreadsheet.package import zip_parts
from warm_xl.workbooks import attaching

_TRY = 'then try =WARM_FACTOR("Food Discards", "landfilling", "2006") in any workbook.'


def _write_only(is_excel: bool, output: Path, force: bool) -> None:
    ending = ".xlam" if is_excel else ".oxt"
    if output.suffix.lower() != ending:
        raise WarmError(f"{output} must end in {ending}.")
    files.write(output, attaching.add_in() if is_excel else zip_parts(oxt.parts()), force)
    console.note(f"Wrote {output}, set up for this Python. Nothing was installed.")


def _report(findings: Iterable[CheckResult], next_step: str) -> int:
    problems = [finding for finding in findings if finding.level == PROBLEM]
    for problem in problems:
        console.note(problem)
    if problems:
        console.note("The functions may not work until this is mended. `warm-xl doctor` checks again.")
        return 1
    console.note(f"No problem was found. {next_step}".rstrip())
    return 0


def run(arguments: Namespace) -> int:
    """Install a host's add-in and check it, or only write it to a file. The exit code is 1 if it finds a problem."""
    is_excel = arguments.host == "excel"
    if arguments.output:
        _write_only(is_excel, arguments.output, arguments.force)
        return 0
    if is_excel:
        console.note(f"Installed {add_in.install()}. Checking it...")
        return _report(diagnosis.add_in(), f"Restart Excel, {_TRY}")
    installation.install(zip_parts(oxt.parts()))
    whom = " for all users, as you are root" if installation.for_all_users() else ""
    console.note(f"Installed the extension{whom}. Checking it...")
    return _report(diagnosis.new_extension(), f"Restart LibreOffice, {_TRY} {installation.caution()}")
