"""`warm-xl calc`."""

from argparse import Namespace
from functools import partial

from warm_xl.calc import cell_notes, in_libreoffice
from warm_xl.calc.recalculation import evaluate, recalculate
from warm_xl.calc.tasks import Task
from warm_xl.cli import console, rewrite
from warm_xl.hosts.libreoffice import office
from warm_xl.spreadsheet import files
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile


def _in_libreoffice(book: XlsxFile) -> list[Task]:
    with office.throwaway() as libreoffice:
        tasks = recalculate(book, partial(in_libreoffice.calculate, libreoffice))
    if cell_notes.errors(tasks):  # LibreOffice's values stand; the embedded engine only supplies the reasons
        for task, twin in zip(tasks, evaluate(book), strict=True):
            task.calls = twin.calls
    return tasks


def run(arguments: Namespace) -> int:
    """Recalculate a workbook."""
    book = rewrite.open_input(arguments, lambda ending: [ending])
    tasks = recalculate(book) if arguments.host == "embedded" else _in_libreoffice(book)
    files.write(arguments.output, book.to_bytes(), arguments.force)
    rewrite.tell(tasks)
    done = [task.calls_warm for task in tasks if not task.kept]
    console.note(f"Wrote {arguments.output}. Recalculated {len(done)} formulas, {sum(done)} of them with WARM_.")
    return 1 if cell_notes.errors(tasks) else 0
