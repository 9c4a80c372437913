"""`warm-xl audit`."""

import json
from argparse import Namespace
from contextlib import closing

from warm_xl.auditing import runner, sources
from warm_xl.auditing.reports import terminal
from warm_xl.auditing.result import Audit
from warm_xl.cli import console, progress
from warm_xl.cli.output import Output

_CLEAN, _FAULTS, _BAD_INPUT = 0, 1, 2


def _report(audit: Audit, output: Output, whole: bool) -> str | bytes:
    if output.format == "json":
        return json.dumps(audit.to_dict(), indent=2) + "\n"
    if output.format == "html":
        from warm_xl.auditing.reports import page

        return page.render(audit)
    return terminal.render(audit, whole)


def run(arguments: Namespace) -> int:
    """Audit workbooks."""
    paths = sources.workbooks(arguments.files)
    output = Output(arguments, paths)
    with closing(progress.over(paths)) as each:
        audit = runner.audit_files(each)
    output.deliver(_report(audit, output, whole=arguments.all or output.path is not None))
    for file in audit.files:
        if file.refused:
            console.note(f"warm-xl: {file.refused}")
    if any(file.refused for file in audit.files):
        return _BAD_INPUT
    return _FAULTS if any(file.faults for file in audit.files) else _CLEAN
