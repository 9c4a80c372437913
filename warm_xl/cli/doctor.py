"""`warm-xl doctor`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path

from warm_xl.setup import diagnosis, trials, workbook_checks
from warm_xl.setup.check_result import PROBLEM, CheckResult


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE", help="a workbook to check too")
    parser.add_argument("--excel", action="store_true", help="run the conformance suite in Excel, and try the add-in")
    parser.add_argument("--libreoffice", action="store_true", help="run the conformance suite in LibreOffice")


def run(arguments: Namespace) -> int:
    """Print each check's result as soon as it is known. The exit code is 1 if any is a problem."""
    problems = 0
    for result in _run_checks(arguments):
        if result.level == PROBLEM:
            problems += 1
        print(result, flush=True)
    print(f"Problems found: {problems}.")
    return 1 if problems else 0


def _run_checks(arguments: Namespace) -> Iterator[CheckResult]:
    yield from diagnosis.machine()
    for path in arguments.files:
        yield from workbook_checks.run_all(path)
    if arguments.excel:
        yield from trials.in_excel()
    if arguments.libreoffice:
        yield trials.suite_in_libreoffice()
