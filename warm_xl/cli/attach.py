"""`warm-xl attach`."""

from argparse import ArgumentParser, Namespace

from warm_xl.cli.shared import console, flags, workbook_copies
from warm_xl.spreadsheet import files
from warm_xl.workbooks import attaching


def add_flags(parser: ArgumentParser) -> None:
    flags.add_in_and_out(parser)


def run(arguments: Namespace) -> int:
    """Give a workbook the functions."""
    book = workbook_copies.open_input(arguments)
    workbook_copies.check_ending(arguments.output, [".xlsm"])
    files.write(arguments.output, attaching.attach(book), arguments.force)
    console.note(f"Wrote {arguments.output}. Open it in Excel for Windows on this machine, and enable its macros.")
    return 0
