"""`warm-xl tables`."""

from argparse import ArgumentParser, Namespace

from warm_xl import tables
from warm_xl.cli.shared import console, flags
from warm_xl.cli.shared.output import Output
from warm_xl.reports.published_tables import FORMATS
from warm_xl.tables.agreement import Agreement
from warm_xl.tables.evaluation import precedents, reach, settings_for


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help="such as epa2006_exhibit_6-8, 6-8 or lacsd; all by default"
    )
    flags.add_set(parser, "oxidation=0.25")
    flags.add_output(parser, ["text", "csv", "md", "xlsx"])


def run(arguments: Namespace) -> int:
    """Regenerate tables."""
    sheets = tables.select(arguments.names)
    settings = settings_for(flags.read_set(arguments.set), sheets)
    output = Output(arguments)
    agreement = Agreement(settings)

    # A user who sets an option that moves nothing in these tables is told so.
    used = set(reach(sheet.main for sheet in sheets if not sheet.main.printed))
    for sheet in sheets:
        for cell in agreement.cells(sheet.main):
            used.update(precedents(cell.ref))
    unused_options = " or ".join(ref.row for ref in settings if ref not in used)
    if unused_options:
        console.note(f"No printed cell of these tables rests on {unused_options}: their cases have their own rates.")

    if output.format == "xlsx":
        from warm_xl.workbooks.template import some_tables  # the text formats need no spreadsheet library

        output.deliver(some_tables(sheets, settings))
    else:
        output.deliver(FORMATS[output.format](sheets, agreement))
    return 0
