"""Where a command's result goes, and in which format."""

import codecs
import io
from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path

from warm_xl.cli.shared import console
from warm_xl.errors import WarmError
from warm_xl.spreadsheet import files

_FORMAT_BY_ENDING = {".csv": "csv", ".md": "md", ".json": "json", ".html": "html", ".htm": "html", ".xlsx": "xlsx"}


class Output:
    """What `--format`, `-o` and `--force` ask for, checked before any work is done.

    `inputs` are the files that the command reads, which the output may not replace. One that was not given is None.
    """

    def __init__(self, arguments: Namespace, inputs: Iterable[Path | None] = ()) -> None:
        self.path: Path | None = arguments.output
        self._force: bool = arguments.force
        implied = _FORMAT_BY_ENDING.get(self.path.suffix.lower(), "") if self.path else ""
        if arguments.format:
            self.format: str = arguments.format
        elif implied in arguments.formats:
            self.format = implied
        else:
            self.format = "text"
        if (self.format == "xlsx") != (implied == "xlsx"):
            example = f"-o {arguments.command}.xlsx"
            raise WarmError(f"The xlsx format and an output file ending in .xlsx go together, as in {example}.")
        if self.path:
            # The inputs come first, so that nobody is told to add --force for a file that it would not replace.
            for source in inputs:
                if source:
                    files.check_output(self.path, force=True, source=source)
            files.check_output(self.path, force=self._force)

    def deliver(self, content: str | bytes | Iterable[str]) -> None:
        """Print the result, whole or in pieces, or write it to its file."""
        if isinstance(content, bytes):
            self._write(content)
            return
        pieces = [content] if isinstance(content, str) else content
        if self.path:
            self._write(self._encoded(pieces))
        else:
            console.show(pieces)

    def _encoded(self, pieces: Iterable[str]) -> bytes:
        stream = io.BytesIO()
        stream.writelines(map(str.encode, pieces))
        encoded = stream.getvalue()
        if self.format == "csv" and not encoded.isascii():
            return codecs.BOM_UTF8 + encoded  # without the mark, Excel reads a CSV file in the system's code page
        return encoded

    def _write(self, content: bytes) -> None:
        if not self.path:
            raise WarmError("This format needs an output file: add -o.")
        files.write(self.path, content, self._force)
        console.note(f"Wrote {self.path}.")
