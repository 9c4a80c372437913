"""The commands and their flags."""

import argparse
from pathlib import Path

from warm_xl.version import __version__

TEMPLATE_NAME = "warm-xl.xlsx"
_HOSTS = ["excel", "libreoffice"]


def _settings(command: argparse.ArgumentParser, example: str) -> None:
    command.add_argument("--set", action="append", default=[], metavar="K=V", help=f"an option, such as {example}")


def _force(command: argparse.ArgumentParser) -> None:
    command.add_argument("--force", action="store_true", help="replace the output file if it exists")


def _in_and_out(command: argparse.ArgumentParser) -> None:
    command.add_argument("input", type=Path, metavar="IN", help="an .xlsx or .xlsm file, which is never changed")
    command.add_argument("-o", "--output", type=Path, metavar="OUT", required=True, help="the file to write")
    _force(command)


def build_parser() -> argparse.ArgumentParser:
    """The parser for the whole command line."""
    # Abbreviated flags are off: a script that used one would break when a flag is added.
    parser = argparse.ArgumentParser(
        prog="warm-xl", description="Traceable greenhouse-gas factors for waste.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"warm-xl {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, does: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=does, description=does, allow_abbrev=False)

    factor = command("factor", "Print one factor per wet short ton, in MTCO2E unless unit=MTCE. Positive is emitted.")
    factor.add_argument("material", metavar="MATERIAL", help='such as "Food Discards"')
    factor.add_argument("pathway", metavar="PATHWAY", help="landfilling, composting or adc")
    factor.add_argument("--edition", required=True, metavar="E", help="2006, 2009 or lacsd")
    _settings(factor, "gas=flaring")
    factor.add_argument("--explain", action="store_true", help="print each step, with its unit and source")

    tables = command("tables", "Regenerate the published tables, with the printed values beside them.")
    tables.add_argument(
        "names", nargs="*", metavar="NAME", help="such as epa2006_exhibit_6-8, 6-8 or lacsd; all by default"
    )
    _settings(tables, "oxidation=0.25")
    tables.add_argument(
        "--format", choices=["text", "csv", "md", "xlsx"], help="text, unless OUT's ending says otherwise"
    )
    tables.add_argument("-o", "--output", type=Path, metavar="OUT", help="a file to write, which xlsx needs")
    _force(tables)

    workbook = command("workbook", "Write the template: .xlsx, or .xlsm with the functions built in.")
    workbook.add_argument(
        "output", nargs="?", type=Path, default=Path(TEMPLATE_NAME), metavar="OUT", help=f"{TEMPLATE_NAME} by default"
    )
    _force(workbook)

    calc = command("calc", "Recalculate a workbook without Excel. Exits with 1 if a WARM_ cell ends in an error.")
    _in_and_out(calc)
    calc.add_argument("--host", choices=["embedded", "libreoffice"], default="embedded", help="what calculates")

    install = command("install", "Make the functions work in every workbook, in Excel for Windows or in LibreOffice.")
    install.add_argument("host", choices=_HOSTS)
    install.add_argument("-o", "--output", type=Path, metavar="OUT", help="only write the .xlam or .oxt file")
    _force(install)
    uninstall = command("uninstall", "Undo install.")
    uninstall.add_argument("host", nargs="?", choices=_HOSTS, help="both by default")

    doctor = command("doctor", "Find what stops the functions from working. Exits with 1 if there is a problem.")
    doctor.add_argument("files", nargs="*", type=Path, metavar="FILE", help="a workbook to check too")
    doctor.add_argument("--excel", action="store_true", help="run the conformance suite in Excel")
    doctor.add_argument("--libreoffice", action="store_true", help="run the conformance suite in LibreOffice")

    _in_and_out(command("attach", "Copy a workbook to an .xlsm file that has the functions built in."))
    _in_and_out(command("freeze", "Copy a workbook with its WARM_ calls turned into values, for a client."))
    return parser
