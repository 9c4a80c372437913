"""Where a command's result goes, and in which format."""

from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path

from warm_xl.book import files
from warm_xl.cli import console
from warm_xl.core.errors import WarmError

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

    def deliver(self, content: str | bytes) -> None:
        """Print the result, or write it to its file."""
        if not self.path:
            print(content, end="")
            return
        files.write(self.path, content.encode() if isinstance(content, str) else content, self._force)
        console.note(f"Wrote {self.path}.")
