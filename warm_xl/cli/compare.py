"""`warm-xl compare`."""

from argparse import Namespace
from pathlib import Path

from warm_xl.cli import console
from warm_xl.cli.output import Output
from warm_xl.core import uncertainty
from warm_xl.errors import WarmError
from warm_xl.ledger.study import Study
from warm_xl.reports.compare.plain_formats import FORMATS


def _several(given: list[str]) -> list[str]:
    """The values of a flag that may be repeated, or given a list with commas."""
    parts = ([text] if Path(text).is_file() else text.split(",") for text in given)
    return [part.strip() for some in parts for part in some]


def run(arguments: Namespace) -> int:
    """Compare a ledger's baseline with its alternative."""
    editions = _several(arguments.edition)
    output = Output(arguments, [arguments.ledger, *map(Path, editions), *filter(None, [arguments.mapping])])
    is_unsure = arguments.uncertainty or arguments.draws is not None or arguments.seed is not None
    if arguments.live and output.format != "xlsx":
        raise WarmError("--live is for the xlsx report, as in -o report.xlsx.")
    if output.format == "csv" and (is_unsure or arguments.break_even):
        raise WarmError("A CSV file holds one table. For --uncertainty or --break-even, use text, json or xlsx.")
    reading = {"sheet": arguments.sheet, "decimal": arguments.decimal}
    settings = console.settings(arguments.set)
    study = Study.of(arguments.ledger, editions, settings, _several(arguments.by), arguments.mapping, **reading)
    if is_unsure:
        draws = uncertainty.DRAWS if arguments.draws is None else arguments.draws
        study.add_uncertainty(draws, uncertainty.SEED if arguments.seed is None else arguments.seed)
    for option in arguments.break_even:
        study.add_break_even(option)
    caveats = [one.edition.caveat for one in study.comparisons if one.edition.is_other_boundary]
    for note in dict.fromkeys([*study.notes, *(caveats if output.format != "text" else [])]):
        console.note(note)
    if output.format == "xlsx":
        from warm_xl.reports.compare.workbook import workbook  # the text formats need no spreadsheet library

        output.deliver(workbook(study, arguments.live))
    else:
        output.deliver(FORMATS[output.format](study))
    return 0
