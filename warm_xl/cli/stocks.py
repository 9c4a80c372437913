"""`warm-xl stocks`."""

from argparse import Namespace

from warm_xl.cli import console
from warm_xl.cli.output import Output
from warm_xl.reports.yearly import plain_formats
from warm_xl.yearly.studies import StockStudy
from warm_xl.yearly.tonnages import Source


def run(arguments: Namespace) -> int:
    """Give the carbon stocks of a disposal history."""
    output = Output(arguments, filter(None, [arguments.file, arguments.mapping]))
    source = Source(arguments.file, arguments.mapping, arguments.sheet, arguments.decimal, arguments.mass)
    study = StockStudy(source, arguments.through, arguments.fill)
    for note in study.notes:
        console.note(note)
    if output.format == "xlsx":
        from warm_xl.reports.yearly.workbooks import stocks_workbook  # the text formats need no spreadsheet library

        output.deliver(stocks_workbook(study))
    else:
        output.deliver(plain_formats.stocks(study, output.format))
    return 0
