"""`warm-xl uninstall`."""

from argparse import ArgumentParser, Namespace

from warm_xl.cli.shared import console, flags
from warm_xl.errors import WarmError
from warm_xl.hosts.libreoffice import installation, office
from warm_xl.setup import add_in


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("host", nargs="?", choices=flags.HOSTS, help="both by default")


def run(arguments: Namespace) -> int:
    """Remove the functions from one host, or from each that the machine has."""
    if arguments.host in ("excel", None):
        _report("The Excel add-in", _remove_add_in())
    if arguments.host in ("libreoffice", None):
        _report("The LibreOffice extension", _remove_extension())
    return 0


def _remove_add_in() -> bool:
    try:
        add_in.path()
    except WarmError:  # this is not Windows
        return False
    return add_in.uninstall()


def _remove_extension() -> bool:
    try:
        office.find()
    except WarmError:  # this machine has no LibreOffice
        return False
    return installation.uninstall()


def _report(what: str, was_removed: bool) -> None:
    console.note(f"{what} was removed." if was_removed else f"{what} was not installed.")
