"""What the commands that copy a workbook share: opening the input, checking the output's name, and reporting."""

from argparse import Namespace
from collections.abc import Callable, Collection, Sequence
from pathlib import Path

from warm_xl.calc import cell_notes
from warm_xl.calc.tasks import Task
from warm_xl.cli import console
from warm_xl.errors import WarmError
from warm_xl.spreadsheet import files
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile


def open_input(arguments: Namespace, endings: Callable[[str], Collection[str]]) -> XlsxFile:
    """The input workbook. `endings` gives those that the output may have, for the input's own."""
    source, output = arguments.input, arguments.output
    book = XlsxFile(files.read(source), str(source))
    files.check_output(output, arguments.force, source)
    check_ending(output, endings(book.package.ending))
    return book


def check_ending(output: Path, allowed: Collection[str]) -> None:
    """Refuse a name that does not suit the kind of workbook that it is for."""
    if output.suffix.lower() not in allowed:
        raise WarmError(f"{output} must end in {' or '.join(sorted(allowed))}, or Excel will not open it.")


def _grouped(notes: list[cell_notes.CellNote]) -> list[cell_notes.CellNote]:
    """A note for each reason on each sheet, naming every cell."""
    cells: dict[tuple[str, str], list[str]] = {}
    for note in notes:
        cells.setdefault((note.sheet, note.text), []).append(note.cells)
    return [cell_notes.CellNote(sheet, ", ".join(found), text) for (sheet, text), found in cells.items()]


def tell(tasks: Sequence[Task]) -> None:
    """Say what failed, and what was left as it was."""
    kept, cut_short, errors = cell_notes.kept(tasks), cell_notes.cut_short(tasks), cell_notes.errors(tasks)
    for heading, notes in (
        (f"Not recalculated: {len(kept)}. These, and cells that use them, rest on saved values:", _grouped(kept)),
        (f"Results that do not fit their cells: {len(cut_short)}.", cut_short),
        (f"WARM_ cells that end in an error: {len(errors)}.", errors),
    ):
        if notes:
            console.note("\n  ".join([heading, *map(str, notes)]))
