"""The commands that give factors."""

from warm_xl.cli.parser import flags


def add(command: flags.AddCommand) -> None:
    """Declare the commands."""
    factor = command("factor", "Print one factor per wet short ton, in MTCO2E unless unit=MTCE. Positive is emitted.")
    factor.add_argument("material", metavar="MATERIAL", help='such as "Food Discards"')
    factor.add_argument("pathway", metavar="PATHWAY", help="landfilling, composting or adc")
    factor.add_argument("--edition", required=True, metavar="E", help="2006, 2009 or lacsd")
    flags.settings(factor, "gas=flaring")
    factor.add_argument("--explain", action="store_true", help="print each step, with its unit and source")
