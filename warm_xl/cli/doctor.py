"""`warm-xl doctor`."""

from argparse import Namespace
from collections.abc import Iterator

from warm_xl.setup import diagnosis, trials, workbook_checks
from warm_xl.setup.check_result import PROBLEM, CheckResult


def _findings(arguments: Namespace) -> Iterator[CheckResult]:
    yield from diagnosis.machine()
    for path in arguments.files:
        yield from workbook_checks.findings(path)
    if arguments.excel:
        yield from trials.in_excel()
    if arguments.libreoffice:
        yield trials.suite_in_libreoffice()


def run(arguments: Namespace) -> int:
    """Print each finding as it is made. The exit code is 1 if any is a problem."""
    problems = 0
    for finding in _findings(arguments):
        problems += finding.level == PROBLEM
        print(finding, flush=True)
    print(f"Problems found: {problems}.")
    return int(problems > 0)
