"""The flags that several commands share."""

from argparse import ArgumentParser
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeAlias

AddCommand: TypeAlias = Callable[[str, str], ArgumentParser]


def settings(command: ArgumentParser, example: str) -> None:
    """`--set`."""
    command.add_argument("--set", action="append", default=[], metavar="K=V", help=f"an option, such as {example}")


def force(command: ArgumentParser) -> None:
    """`--force`."""
    command.add_argument("--force", action="store_true", help="replace the output file if it exists")


def in_and_out(command: ArgumentParser) -> None:
    """A workbook to read, and a copy to write."""
    command.add_argument("input", type=Path, metavar="IN", help="an .xlsx or .xlsm file, which is never changed")
    command.add_argument("-o", "--output", type=Path, metavar="OUT", required=True, help="the file to write")
    force(command)


def output(command: ArgumentParser, formats: Sequence[str]) -> None:
    """`--format`, `-o` and `--force`, which `cli.output.Output` acts on."""
    command.add_argument("--format", choices=formats, help="text, unless OUT's ending says otherwise")
    command.add_argument("-o", "--output", type=Path, metavar="OUT", help="a file to write, which xlsx needs")
    command.set_defaults(formats=formats)
    force(command)


def reading(command: ArgumentParser) -> None:
    """How a user's table is read."""
    command.add_argument("--mapping", type=Path, metavar="FILE", help="your own names, beside what they stand for")
    command.add_argument("--sheet", metavar="NAME", help="the sheet to read, if several hold such a table")
    command.add_argument("--decimal", choices=["point", "comma"], help="the decimal mark, if the file is ambiguous")
