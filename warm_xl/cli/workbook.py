"""`warm-xl workbook`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from warm_xl.cli.shared import console, flags
from warm_xl.errors import WarmError
from warm_xl.spreadsheet import files
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile
from warm_xl.workbooks import attaching
from warm_xl.workbooks.template import template

_DEFAULT_PATH = Path("warm-xl.xlsx")


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "output", nargs="?", type=Path, default=_DEFAULT_PATH, metavar="OUT", help=f"{_DEFAULT_PATH} by default"
    )
    flags.add_force(parser)


def run(arguments: Namespace) -> int:
    """Write the template."""
    output = arguments.output
    files.check_output(output, arguments.force)
    if output.suffix.lower() == ".xlsx":
        content = template()
        next_step = "Its About sheet says how to switch the functions on."
    elif output.suffix.lower() == ".xlsm":
        content = attaching.attach(XlsxFile(template(), "The template"))
        next_step = "Open it in Excel for Windows on this machine, and enable its macros."
    else:
        raise WarmError(f"{output} must end in .xlsx, or in .xlsm to have the functions built in.")
    files.write(output, content, arguments.force)
    console.note(f"Wrote {output}. {next_step}")
    return 0
