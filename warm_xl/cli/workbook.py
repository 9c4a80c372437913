"""`warm-xl workbook`."""

from argparse import Namespace

from warm_xl.book import files
from warm_xl.book.template import template
from warm_xl.cli import console
from warm_xl.core.errors import WarmError


def run(arguments: Namespace) -> int:
    """Write the template."""
    output = arguments.output
    files.check_output(output, arguments.force)
    if output.suffix.lower() != ".xlsx":
        raise WarmError(f"{output} must end in .xlsx.")
    files.write(output, template(), arguments.force)
    console.note(f"Wrote {output}. Its About sheet says how to switch the functions on.")
    return 0
