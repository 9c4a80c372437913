"""`warm-xl tables`."""

from argparse import Namespace

from warm_xl import tables
from warm_xl.cli import console
from warm_xl.cli.output import Output
from warm_xl.reports.published_tables import FORMATS
from warm_xl.tables.agreement import Agreement
from warm_xl.tables.evaluation import precedents, reach, settings_for


def run(arguments: Namespace) -> int:
    """Regenerate tables."""
    sheets = tables.select(arguments.names)
    settings = settings_for(console.settings(arguments.set), sheets)
    output = Output(arguments)
    comparison = Agreement(settings)
    shown = [cell.ref for sheet in sheets for cell in comparison.cells(sheet.main)]
    figures = reach(sheet.main for sheet in sheets if not sheet.main.printed)
    behind = figures.union(*map(precedents, shown))
    if idle := [ref.row for ref in settings if ref not in behind]:
        console.note(f"No printed cell of these tables rests on {' or '.join(idle)}: their cases have their own rates.")
    if output.format == "xlsx":
        from warm_xl.workbooks.template import some_tables  # the text formats need no spreadsheet library

        output.deliver(some_tables(sheets, settings))
    else:
        output.deliver(FORMATS[output.format](sheets, comparison))
    return 0
