"""The worker process: a call on each line of standard input, and its result on a line of standard output, in JSON."""

import json
import sys
from typing import Any

from warm_xl.functions import CATALOGUE
from warm_xl.spreadsheet.cell_values import CellError


def _answer(line: bytes) -> str:
    name, *cells = json.loads(line, object_hook=lambda error: CellError(error["error"]), parse_int=float)
    result: Any = CATALOGUE[name](*cells) if name in CATALOGUE else CellError("#NAME?")
    return json.dumps(result, default=lambda error: {"error": error.code})


def main() -> None:
    """Answer calls until LibreOffice closes the pipe."""
    for line in sys.stdin.buffer:
        print(_answer(line), flush=True)


if __name__ == "__main__":
    main()
