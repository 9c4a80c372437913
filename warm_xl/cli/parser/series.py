"""The commands that work year by year."""

from argparse import ArgumentParser
from pathlib import Path

from warm_xl.cli.parser import flags

_TABLE = "year, material and {}; or year and a column for each material"
_OPTIONS = (
    "moisture=wet. The keys: moisture, k, ultimate_yield, gas, collection, opening, closure, oxidation, gwp, storage, "
    "errata and unit"
)


def _shared(command: ArgumentParser, last_year: str) -> None:
    command.add_argument("--through", metavar="YEAR", help=f"the last year of the results; by default {last_year}")
    command.add_argument("--fill", choices=["none", "linear"], help="linear draws a line across years with no entry")
    command.add_argument("--mass", metavar="UNIT", help="the unit of the amounts, if the file does not give it")
    flags.reading(command)
    flags.output(command, ["text", "csv", "json", "xlsx"])


def add(command: flags.AddCommand) -> None:
    """Declare the commands."""
    stocks = command("stocks", "Give the carbon stock and flux of landfilled yard trimmings and food, year by year.")
    about = f"{_TABLE.format('tonnes')}. Without it, the United States is run beside the Inventory paper"
    stocks.add_argument("file", type=Path, nargs="?", metavar="FILE", help=about)
    _shared(stocks, "the file's last")

    forecast = command("forecast", "Forecast a landfill's methane, electricity, emissions and carbon, year by year.")
    about = f"{_TABLE.format('tons')}. A column headed site gives a forecast for each"
    forecast.add_argument("file", type=Path, metavar="FILE", help=about)
    flags.settings(forecast, _OPTIONS)
    forecast.add_argument(
        "--horizons", action="store_true", help="in a CSV, the 30-year and 100-year totals, not the years"
    )
    _shared(forecast, "the 100th of the last waste")
