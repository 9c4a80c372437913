"""`warm-xl forecast`."""

from argparse import Namespace

from warm_xl.cli import console
from warm_xl.cli.output import Output
from warm_xl.core import options, settings, site
from warm_xl.series import formats
from warm_xl.series.reading import Source
from warm_xl.series.studies import SiteStudy


def run(arguments: Namespace) -> int:
    """Forecast a landfill's gas and carbon."""
    output = Output(arguments, filter(None, [arguments.file, arguments.mapping]))
    given = [settings.given(site.OPTIONS, options.split_text(text)) for text in arguments.set]
    chosen = {key: value for some in given for key, value in some.items()}  # a later flag overrides an earlier one
    source = Source(arguments.file, arguments.mapping, arguments.sheet, arguments.decimal, arguments.mass)
    study = SiteStudy(source, chosen, arguments.through, arguments.fill)
    for note in study.notes:
        console.note(note)
    if output.format == "xlsx":
        from warm_xl.series.workbooks import site_workbook  # the text formats need no spreadsheet library

        output.deliver(site_workbook(study))
    else:
        output.deliver(formats.site(study, output.format, arguments.horizons))
    return 0
