"""`warm-xl attach`."""

from argparse import Namespace

from warm_xl.cli import console, rewrite
from warm_xl.spreadsheet import files
from warm_xl.workbooks import attaching


def run(arguments: Namespace) -> int:
    """Give a workbook the functions."""
    book = rewrite.open_input(arguments, lambda ending: [".xlsm"])
    files.write(arguments.output, attaching.attach(book), arguments.force)
    console.note(f"Wrote {arguments.output}. Open it in Excel for Windows on this machine, and enable its macros.")
    return 0
