"""`warm-xl install`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from pathlib import Path

from warm_xl.cli.shared import console, flags
from warm_xl.errors import WarmError
from warm_xl.hosts.libreoffice import installation, oxt
from warm_xl.setup import add_in, diagnosis
from warm_xl.setup.check_result import PROBLEM, CheckResult
from warm_xl.spreadsheet import files
from warm_xl.spreadsheet.package import zip_parts
from warm_xl.workbooks import attaching

_ENDINGS = {"excel": ".xlam", "libreoffice": ".oxt"}
_TRY_A_CALL = 'then try =WARM_FACTOR("Food Discards", "landfilling", "2006") in any workbook.'


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("host", choices=flags.HOSTS)
    parser.add_argument("-o", "--output", type=Path, metavar="OUT", help="only write the .xlam or .oxt file")
    flags.add_force(parser)


def run(arguments: Namespace) -> int:
    """Install a host's add-in and check it, or only write it to a file. The exit code is 1 if it finds a problem."""
    if arguments.output:
        _write_only(arguments.host, arguments.output, arguments.force)
        return 0
    if arguments.host == "excel":
        path = add_in.install()
        console.note(f"Installed {path}. Checking it...")
        return _report(diagnosis.add_in(), f"Restart Excel, {_TRY_A_CALL}")
    installation.install(zip_parts(oxt.parts()))
    for_whom = " for all users, as you are root" if installation.for_all_users() else ""
    console.note(f"Installed the extension{for_whom}. Checking it...")
    return _report(diagnosis.new_extension(), f"Restart LibreOffice, {_TRY_A_CALL} {installation.caution()}")


def _write_only(host: str, output: Path, force: bool) -> None:
    if output.suffix.lower() != _ENDINGS[host]:
        raise WarmError(f"{output} must end in {_ENDINGS[host]}.")
    content = attaching.add_in() if host == "excel" else zip_parts(oxt.parts())
    files.write(output, content, force)
    console.note(f"Wrote {output}, set up for this Python. Nothing was installed.")


def _report(results: Iterable[CheckResult], next_step: str) -> int:
    """Tell the user of each problem, or else what to do next. Returns the exit code."""
    problems = [result for result in results if result.level == PROBLEM]
    for problem in problems:
        console.note(problem)
    if problems:
        console.note("The functions may not work until this is mended. `warm-xl doctor` checks again.")
        return 1
    console.note(f"No problem was found. {next_step}".rstrip())
    return 0
