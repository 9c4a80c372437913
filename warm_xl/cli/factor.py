"""`warm-xl factor`."""

from argparse import Namespace

from warm_xl.api.factors import edition_of
from warm_xl.cli import console
from warm_xl.core import editions, factors
from warm_xl.core.plumbing import options
from warm_xl.reports.text_csv_json import aligned


def run(arguments: Namespace) -> int:
    """Print one factor, or the steps behind it."""
    edition = editions.find(edition_of(arguments.edition))
    question, given = (arguments.material, arguments.pathway, edition), console.settings(arguments.set)
    if not arguments.explain:
        print(factors.factor(*question, **given))
        if edition.is_other_boundary:
            console.note(edition.caveat)
        return 0
    rows = [
        (name, f"{value:.6g}" if isinstance(value, float) else options.as_text(value), unit, source)
        for name, value, unit, source in factors.explain(*question, **given)
    ]
    console.show(f"{line}\n" for line in aligned([("Step", "Value", "Unit", "Source"), *rows]))
    return 0
