"""Reads a workbook for the rules, and supplies what its file lacks: its formulas, or their results."""

from pathlib import Path

from warm_xl.auditing.loading import binary_formulas, unsaved_results
from warm_xl.spreadsheet import files, garbage_collection, reading
from warm_xl.spreadsheet.model import Workbook


@garbage_collection.paused()
def load(path: Path) -> Workbook:
    """A workbook of any format, with its formulas and their results as far as they can be had."""
    content = files.read(path)
    book = reading.read(path, content)
    if book.format in ("xls", "xlsb"):
        binary_formulas.add_formulas(book, content)
    else:
        unsaved_results.fill_in(book)
    return book
