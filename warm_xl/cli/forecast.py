"""`warm-xl forecast`."""

from argparse import Namespace

from warm_xl.cli import console
from warm_xl.cli.output import Output
from warm_xl.core import landfill_site
from warm_xl.core.plumbing import options, settings
from warm_xl.reports.yearly import plain_formats
from warm_xl.yearly.studies import SiteStudy
from warm_xl.yearly.tonnages import Source


def run(arguments: Namespace) -> int:
    """Forecast a landfill's gas and carbon."""
    output = Output(arguments, filter(None, [arguments.file, arguments.mapping]))
    given = [settings.given(landfill_site.OPTIONS, options.split_text(text)) for text in arguments.set]
    chosen = {key: value for some in given for key, value in some.items()}  # a later flag overrides an earlier one
    source = Source(arguments.file, arguments.mapping, arguments.sheet, arguments.decimal, arguments.mass)
    study = SiteStudy(source, chosen, arguments.through, arguments.fill)
    for note in study.notes:
        console.note(note)
    if output.format == "xlsx":
        from warm_xl.reports.yearly.workbooks import site_workbook  # the text formats need no spreadsheet library

        output.deliver(site_workbook(study))
    else:
        output.deliver(plain_formats.site(study, output.format, arguments.horizons))
    return 0
