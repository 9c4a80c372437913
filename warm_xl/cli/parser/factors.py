"""The commands that give factors, and apply them to a ledger."""

from pathlib import Path

from warm_xl.cli.parser import flags
from warm_xl.core import editions

_EDITIONS = f"{editions.NAMES.allowed}, or a file of your own factors"


def add(command: flags.AddCommand) -> None:
    """Declare the commands."""
    factor = command("factor", "Print one factor per wet short ton, in MTCO2E unless unit=MTCE. Positive is emitted.")
    factor.add_argument("material", metavar="MATERIAL", help='such as "Food Waste"')
    factor.add_argument("pathway", metavar="PATHWAY", help=editions.PATHWAYS.allowed)
    factor.add_argument("--edition", required=True, metavar="E", help=_EDITIONS)
    flags.settings(factor, "gas=flaring")
    factor.add_argument("--explain", action="store_true", help="print each step, with its unit and source")

    compare = command("compare", "Set a ledger's baseline against its alternative, or add up an inventory.")
    compare.add_argument("ledger", type=Path, metavar="LEDGER", help="CSV, tab-separated text, xlsx, xls, xlsb or ods")
    compare.add_argument(
        "--edition",
        required=True,
        action="append",
        metavar="E",
        help=f"{_EDITIONS}; repeat it to set them side by side",
    )
    flags.settings(compare, "state=Ohio; a column of the ledger overrides it")
    compare.add_argument("--by", action="append", default=[], metavar="COLUMN", help="group by a column, such as site")
    flags.reading(compare)
    compare.add_argument("--uncertainty", action="store_true", help="add Monte Carlo ranges, in 2006 and 2009")
    compare.add_argument("--draws", type=int, metavar="N", help="how many draws; 10,000 by default")
    compare.add_argument("--seed", type=int, metavar="N", help="another seed gives other draws")
    compare.add_argument(
        "--break-even", action="append", default=[], metavar="OPTION", help="solve for an option, such as collection"
    )
    flags.output(compare, ["text", "csv", "json", "xlsx"])
    state = compare.add_mutually_exclusive_group()
    state.add_argument("--live", action="store_true", help="write the report's factors as WARM_ formulas")
    state.add_argument("--frozen", action="store_true", help="write them as values, which is the default")
