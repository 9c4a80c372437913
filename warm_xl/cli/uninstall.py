"""`warm-xl uninstall`."""

from argparse import Namespace
from collections.abc import Callable

from warm_xl.cli import console
from warm_xl.errors import WarmError
from warm_xl.hosts.libreoffice import installation, office
from warm_xl.setup import add_in

# For each host: what raises if the machine does not have it, what removes ours, and what that is called.
_HOSTS: dict[str, tuple[Callable[[], object], Callable[[], bool], str]] = {
    "excel": (add_in.path, add_in.uninstall, "The Excel add-in"),
    "libreoffice": (office.find, installation.uninstall, "The LibreOffice extension"),
}


def run(arguments: Namespace) -> int:
    """Remove the functions from one host, or from each that the machine has."""
    for host in [arguments.host] if arguments.host else _HOSTS:
        find, remove, what = _HOSTS[host]
        try:
            find()
        except WarmError:
            removed = False
        else:
            removed = remove()
        console.note(f"{what} was removed." if removed else f"{what} was not installed.")
    return 0
