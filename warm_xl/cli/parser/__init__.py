"""The commands and their flags."""

import argparse
from importlib import import_module
from pkgutil import iter_modules

from warm_xl.version import __version__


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

    for module in iter_modules(__path__):
        if module.name != "flags":
            import_module(f"{__name__}.{module.name}").add(command)
    return parser
