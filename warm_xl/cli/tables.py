"""`warm-xl tables`."""

from argparse import Namespace
from pathlib import Path

from warm_xl import tables
from warm_xl.book import files
from warm_xl.cli import console
from warm_xl.cli.table_formats import FORMATS
from warm_xl.core.errors import WarmError
from warm_xl.tables.comparison import Comparison
from warm_xl.tables.model import precedents, settings_for

_BY_ENDING = {".csv": "csv", ".md": "md", ".xlsx": "xlsx"}


def _format(asked: str | None, output: Path | None) -> str:
    implied = _BY_ENDING.get(output.suffix.lower()) if output else None
    chosen = asked or implied or "text"
    if (chosen == "xlsx") != (implied == "xlsx"):
        raise WarmError("The xlsx format and an output file ending in .xlsx go together, as in -o tables.xlsx.")
    return chosen


def run(arguments: Namespace) -> int:
    """Regenerate tables."""
    sheets, output = tables.select(arguments.names), arguments.output
    settings = settings_for(console.settings(arguments.set), sheets)
    chosen = _format(arguments.format, output)
    if output:
        files.check_output(output, arguments.force)
    comparison = Comparison(settings)
    results = [(sheet, list(comparison.cells(sheet.main))) for sheet in sheets]
    behind = frozenset().union(*(precedents(cell.ref) for _, cells in results for cell in cells))
    if idle := [ref.row for ref in settings if ref not in behind]:
        console.note(f"No printed cell of these tables rests on {' or '.join(idle)}: their cases have their own rates.")
    if not output:
        print(FORMATS[chosen](results), end="")
        return 0
    if chosen == "xlsx":
        from warm_xl.book.template import some_tables  # the text formats need no spreadsheet library

        content = some_tables(sheets, settings)
    else:
        content = FORMATS[chosen](results).encode()
    files.write(output, content, arguments.force)
    console.note(f"Wrote {output}.")
    return 0
