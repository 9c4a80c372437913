"""`warm-xl forecast`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from warm_xl.cli.shared import console, flags
from warm_xl.cli.shared.output import Output
from warm_xl.core import landfill_site
from warm_xl.core.plumbing import options
from warm_xl.reports.yearly import plain_formats
from warm_xl.yearly.studies import SiteStudy
from warm_xl.yearly.tonnages import Source


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "file",
        type=Path,
        metavar="FILE",
        help="year, material and tons; or year and a column for each material. "
        "A column headed site gives a forecast for each",
    )
    flags.add_set(
        parser,
        "moisture=wet. The keys: moisture, k, ultimate_yield, gas, collection, opening, closure, oxidation, gwp, "
        "storage, errata and unit",
    )
    parser.add_argument(
        "--horizons", action="store_true", help="in a CSV, the 30-year and 100-year totals, not the years"
    )
    flags.add_history(parser, last_year="the 100th of the last waste")
    flags.add_output(parser, ["text", "csv", "json", "xlsx"])


def run(arguments: Namespace) -> int:
    """Forecast a landfill's gas and carbon."""
    output = Output(arguments, [arguments.file, arguments.mapping])
    site_options = {}
    for text in arguments.set:  # a later flag overrides an earlier one
        site_options.update(options.checked(landfill_site.OPTIONS, options.split_text(text)))
    source = Source(arguments.file, arguments.mapping, arguments.sheet, arguments.decimal, arguments.mass)
    study = SiteStudy(source, site_options, arguments.through, arguments.fill)
    for note in study.notes:
        console.note(note)
    if output.format == "xlsx":
        from warm_xl.reports.yearly.workbooks import site_workbook  # the text formats need no spreadsheet library

        output.deliver(site_workbook(study))
    else:
        output.deliver(plain_formats.site(study, output.format, arguments.horizons))
    return 0
