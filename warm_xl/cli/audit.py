"""`warm-xl audit`."""

import json
from argparse import Namespace
from contextlib import closing
from importlib import import_module
from pathlib import Path

from warm_xl.auditing import file_selection, runner
from warm_xl.auditing.reports import terminal, wording
from warm_xl.auditing.result import Audit
from warm_xl.cli import console, progress
from warm_xl.cli.output import Output
from warm_xl.errors import WarmError
from warm_xl.spreadsheet import files

_CLEAN, _FAULTS, _BAD_INPUT = 0, 1, 2
_RENDERERS = {"html": "html_page", "xlsx": "workbook"}  # imported only when asked for


def _report(audit: Audit, output: Output, whole: bool) -> None:
    if output.format in _RENDERERS:
        output.deliver(import_module(f"warm_xl.auditing.reports.{_RENDERERS[output.format]}").render(audit))
    elif output.format == "json":
        output.deliver(json.dumps(audit.to_dict(), indent=2) + "\n")
    else:
        output.deliver(terminal.render(audit, whole or output.path is not None))


def _audit(arguments: Namespace, paths: list[Path]) -> Audit:
    output = Output(arguments, paths)
    with closing(progress.over(paths)) as each:
        audit = runner.audit_files(each)
    _report(audit, output, arguments.all)
    if output.path:
        console.note(wording.summary(audit) + " Some things were not checked." * bool(audit.not_checked))
    return audit


def _fix(arguments: Namespace, paths: list[Path]) -> Audit:
    """Audit one workbook and write its migrated copy to OUT. The report is printed."""
    from warm_xl.auditing import fixed_copy
    from warm_xl.cli import rewrite

    if len(paths) > 1 or not arguments.output or arguments.format == "xlsx":
        raise WarmError(
            "--fix takes one workbook and a name for its copy, and prints the report: audit old.xlsx --fix -o new.xlsx."
        )
    files.check_output(arguments.output, arguments.force, paths[0])
    book = runner.read(paths[0])
    copy = fixed_copy.copy_of(book)
    rewrite.check_ending(arguments.output, [copy.package.ending])
    file = runner.audit_book(book)
    file.migration = fixed_copy.migrate(book, file.findings, copy)
    files.write(arguments.output, copy.to_bytes(), arguments.force)
    _report(Audit([file]), Output(Namespace(**vars(arguments) | {"output": None})), arguments.all)
    if changes := file.migration.changes:
        console.note(
            f"Wrote {arguments.output}. Changed {wording.counted(len(changes), 'cell')}; its last sheet records them. "
            "To recalculate it, Excel needs the functions: see `warm-xl install excel` or `warm-xl attach`."
        )
    else:
        console.note(f"Wrote {arguments.output}, with no cell changed: no factor in it is beyond doubt.")
    return Audit([file])


def run(arguments: Namespace) -> int:
    """Audit workbooks."""
    audit = (_fix if arguments.fix else _audit)(arguments, file_selection.workbooks(arguments.files))
    refusals = [file.refused for file in audit.files if file.refused]
    for refusal in refusals:
        console.note(f"warm-xl: {refusal}")
    if refusals:
        return _BAD_INPUT
    return _FAULTS if any(file.faults or file.incomplete for file in audit.files) else _CLEAN
