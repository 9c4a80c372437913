"""`warm-xl calc`."""

from argparse import ArgumentParser, Namespace
from functools import partial

from warm_xl.calc import cell_notes, in_libreoffice
from warm_xl.calc.recalculation import evaluate, recalculate
from warm_xl.calc.tasks import Task
from warm_xl.cli.shared import console, flags, workbook_copies
from warm_xl.hosts.libreoffice import office
from warm_xl.spreadsheet import files
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile


def add_flags(parser: ArgumentParser) -> None:
    flags.add_in_and_out(parser)
    parser.add_argument("--host", choices=["embedded", "libreoffice"], default="embedded", help="what calculates")


def run(arguments: Namespace) -> int:
    """Recalculate a workbook. The exit code is 1 if a call ends in an error."""
    book = workbook_copies.open_input(arguments)
    workbook_copies.check_ending(arguments.output, [book.package.ending])
    tasks = recalculate(book) if arguments.host == "embedded" else _recalculate_in_libreoffice(book)
    files.write(arguments.output, book.to_bytes(), arguments.force)
    workbook_copies.note_problems(tasks)
    recalculated = [task for task in tasks if not task.kept]
    with_warm = sum(task.calls_warm for task in recalculated)
    console.note(
        f"Wrote {arguments.output}. Recalculated {len(recalculated)} formulas, {with_warm} of them with WARM_."
    )
    return 1 if cell_notes.errors(tasks) else 0


def _recalculate_in_libreoffice(book: XlsxFile) -> list[Task]:
    with office.throwaway() as libreoffice:
        tasks = recalculate(book, partial(in_libreoffice.calculate, libreoffice))
    if cell_notes.errors(tasks):  # LibreOffice's values stand; the embedded engine only supplies the reasons
        for task, embedded_task in zip(tasks, evaluate(book), strict=True):
            task.calls = embedded_task.calls
    return tasks
