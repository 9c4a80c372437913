"""The command that audits workbooks."""

from pathlib import Path

from warm_xl.cli.parser import flags


def add(command: flags.AddCommand) -> None:
    """Declare the command."""
    audit = command("audit", "Audit legacy workbooks. Exits with 1 if there are errors or warnings.")
    audit.add_argument(
        "files", nargs="+", type=Path, metavar="FILE", help="a workbook, a folder or a wildcard; none is ever changed"
    )
    flags.output(audit, ["text", "json", "html", "xlsx"])
    audit.add_argument(
        "--fix", action="store_true", help="write to OUT a copy with WARM_ formulas for the known factors"
    )
    audit.add_argument(
        "--all", action="store_true", help="print every finding; a file and the other formats always have all"
    )
