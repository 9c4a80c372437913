"""`warm-xl calc`."""

from argparse import Namespace

from warm_xl.book import files
from warm_xl.book.calc.recalculation import recalculate
from warm_xl.book.calc.report import Note, Report
from warm_xl.book.xlsx.workbook import Workbook
from warm_xl.cli import console
from warm_xl.core.errors import WarmError


def _grouped(notes: list[Note]) -> list[str]:
    """A line for each reason on each sheet, naming every cell."""
    cells: dict[tuple[str, str], list[str]] = {}
    for note in notes:
        cells.setdefault((note.sheet, note.text), []).append(note.cells)
    return [f"  {Note(sheet, ', '.join(found), text)}" for (sheet, text), found in cells.items()]


def tell(report: Report) -> None:
    """Say what failed, and what was left as it was."""
    if report.kept:
        console.note(f"Not recalculated: {len(report.kept)}. These, and cells that use them, rest on saved values:")
        console.note("\n".join(_grouped(report.kept)))
    if report.cut_short:
        console.note(f"Results that do not fit their cells: {len(report.cut_short)}.")
        console.note("\n".join(f"  {note}" for note in report.cut_short))
    if report.errors:
        console.note(f"WARM_ cells that end in an error: {len(report.errors)}.")
        console.note("\n".join(f"  {note}" for note in report.errors))


def run(arguments: Namespace) -> int:
    """Recalculate a workbook."""
    source, output = arguments.input, arguments.output
    book = Workbook(files.read(source), str(source))
    files.check_output(output, arguments.force, source)
    if output.suffix.lower() != book.package.ending:
        raise WarmError(f"{output} must end in {book.package.ending}, or Excel will not open it.")
    report = recalculate(book)
    files.write(output, book.to_bytes(), arguments.force)
    tell(report)
    console.note(f"Wrote {output}. Recalculated {report.calculated} formulas, {report.warm_cells} of them with WARM_.")
    return 1 if report.errors else 0
