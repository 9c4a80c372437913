"""`warm-xl factor`."""

from argparse import Namespace

from warm_xl.cli import console
from warm_xl.core import factors, options


def run(arguments: Namespace) -> int:
    """Print one factor, or the steps behind it."""
    question = arguments.material, arguments.pathway, arguments.edition
    given = console.settings(arguments.set)
    if not arguments.explain:
        print(factors.factor(*question, **given))
        return 0
    rows = [
        (name, f"{value:.6g}" if isinstance(value, float) else options.as_text(value), unit, source)
        for name, value, unit, source in factors.explain(*question, **given)
    ]
    print("\n".join(console.aligned([("Step", "Value", "Unit", "Source"), *rows])))
    return 0
