"""`warm-xl doctor`."""

from argparse import Namespace
from collections.abc import Iterator

from warm_xl.setup import diagnosis, workbooks
from warm_xl.setup.finding import PROBLEM, Finding


def _findings(arguments: Namespace) -> Iterator[Finding]:
    yield from diagnosis.machine()
    for path in arguments.files:
        yield from workbooks.findings(path)
    if arguments.excel:
        yield diagnosis.suite_in_excel()
    if arguments.libreoffice:
        yield diagnosis.suite_in_libreoffice()


def run(arguments: Namespace) -> int:
    """Print each finding as it is made. The exit code is 1 if any is a problem."""
    problems = 0
    for level, text, fix in _findings(arguments):
        problems += level == PROBLEM
        print(f"{level:8} {text}" + f"\n{'':8} {fix}" * bool(fix), flush=True)
    print(f"Problems found: {problems}.")
    return int(problems > 0)
