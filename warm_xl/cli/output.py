"""Where a command's result goes, and in which format."""

import codecs
import io
from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path

from warm_xl.cli import console
from warm_xl.errors import WarmError
from warm_xl.spreadsheet import files

_BY_ENDING = {".csv": "csv", ".md": "md", ".json": "json", ".html": "html", ".htm": "html", ".xlsx": "xlsx"}


class Output:
    """What `--format`, `-o` and `--force` ask for, checked before any work is done."""

    def __init__(self, arguments: Namespace, inputs: Iterable[Path] = ()) -> None:
        self.path: Path | None = arguments.output
        self._force: bool = arguments.force
        implied = _BY_ENDING.get(self.path.suffix.lower()) if self.path else None
        self.format: str = arguments.format or (implied if implied and implied in arguments.formats else "text")
        if (self.format == "xlsx") != (implied == "xlsx"):
            example = f"-o {arguments.command}.xlsx"
            raise WarmError(f"The xlsx format and an output file ending in .xlsx go together, as in {example}.")
        if self.path:
            for source in [*inputs, None]:
                files.check_output(self.path, force=source is not None or self._force, source=source)

    def deliver(self, content: str | bytes | Iterable[str]) -> None:
        """Print the result, whole or in pieces, or write it to its file."""
        if isinstance(content, bytes):
            self._write(content)
        elif not self.path:
            console.show([content] if isinstance(content, str) else content)
        else:
            stream = io.BytesIO()
            stream.writelines(map(str.encode, [content] if isinstance(content, str) else content))
            encoded = stream.getvalue()
            # Excel reads a CSV file that has no byte-order mark in the system's code page.
            self._write(codecs.BOM_UTF8 + encoded if self.format == "csv" and not encoded.isascii() else encoded)

    def _write(self, content: bytes) -> None:
        if not self.path:
            raise WarmError("This format needs an output file: add -o.")
        files.write(self.path, content, self._force)
        console.note(f"Wrote {self.path}.")
