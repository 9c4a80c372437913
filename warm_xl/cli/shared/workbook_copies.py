"""What the commands that copy a workbook share: opening the input, checking the output's name, and reporting."""

from argparse import Namespace
from collections.abc import Collection, Sequence
from pathlib import Path

from warm_xl.calc import cell_notes
from warm_xl.calc.cell_notes import CellNote
from warm_xl.calc.tasks import Task
from warm_xl.cli.shared import console
from warm_xl.errors import WarmError
from warm_xl.spreadsheet import files
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile


def open_input(arguments: Namespace) -> XlsxFile:
    """The input workbook. It is refused if its copy could not be written."""
    book = XlsxFile(files.read(arguments.input), str(arguments.input))
    files.check_output(arguments.output, arguments.force, arguments.input)
    return book


def check_ending(output: Path, allowed: Collection[str]) -> None:
    """Refuse a name that does not suit the kind of workbook that it is for."""
    if output.suffix.lower() not in allowed:
        endings = " or ".join(sorted(allowed))
        raise WarmError(f"{output} must end in {endings}, or Excel will not open it.")


def note_problems(tasks: Sequence[Task]) -> None:
    """Say which formulas were left as they were, which results were cut short, and which calls failed."""
    kept = cell_notes.kept(tasks)
    cut_short = cell_notes.cut_short(tasks)
    errors = cell_notes.errors(tasks)
    _note_list(f"Not recalculated: {len(kept)}. These, and cells that use them, rest on saved values:", _grouped(kept))
    _note_list(f"Results that do not fit their cells: {len(cut_short)}.", cut_short)
    _note_list(f"WARM_ cells that end in an error: {len(errors)}.", errors)


def _note_list(heading: str, notes: list[CellNote]) -> None:
    if notes:
        console.note("\n  ".join([heading, *map(str, notes)]))


def _grouped(notes: list[CellNote]) -> list[CellNote]:
    """A note for each reason on each sheet, naming every cell."""
    cells_by_reason: dict[tuple[str, str], list[str]] = {}
    for note in notes:
        cells_by_reason.setdefault((note.sheet, note.text), []).append(note.cells)
    return [CellNote(sheet, ", ".join(cells), text) for (sheet, text), cells in cells_by_reason.items()]
