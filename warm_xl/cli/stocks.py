"""`warm-xl stocks`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from warm_xl.cli.shared import console, flags
from warm_xl.cli.shared.output import Output
from warm_xl.reports.yearly import plain_formats
from warm_xl.yearly.studies import StockStudy
from warm_xl.yearly.tonnages import Source


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "file",
        type=Path,
        nargs="?",
        metavar="FILE",
        help="year, material and tonnes; or year and a column for each material. "
        "Without it, the United States is run beside the Inventory paper",
    )
    flags.add_history(parser, last_year="the file's last")
    flags.add_output(parser, ["text", "csv", "json", "xlsx"])


def run(arguments: Namespace) -> int:
    """Give the carbon stocks of a disposal history."""
    output = Output(arguments, [arguments.file, arguments.mapping])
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
