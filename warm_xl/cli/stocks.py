"""`warm-xl stocks`."""

from argparse import Namespace

from warm_xl.cli import console
from warm_xl.cli.output import Output
from warm_xl.series import formats
from warm_xl.series.reading import Source
from warm_xl.series.studies import StockStudy


def run(arguments: Namespace) -> int:
    """Give the carbon stocks of a disposal history."""
    output = Output(arguments, filter(None, [arguments.file, arguments.mapping]))
    source = Source(arguments.file, arguments.mapping, arguments.sheet, arguments.decimal, arguments.mass)
    study = StockStudy(source, arguments.through, arguments.fill)
    for note in study.notes:
        console.note(note)
    if output.format == "xlsx":
        from warm_xl.series.workbooks import stocks_workbook  # the text formats need no spreadsheet library

        output.deliver(stocks_workbook(study))
    else:
        output.deliver(formats.stocks(study, output.format))
    return 0
