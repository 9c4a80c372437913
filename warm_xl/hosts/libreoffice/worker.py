"""The worker process: a call on each line of standard input, and its result on a line of standard output, in JSON."""

import json
import sys
from typing import Any

from warm_xl.functions import CATALOGUE
from warm_xl.spreadsheet.cell_values import CellError


def _error_from_json(error: dict[str, str]) -> CellError:
    return CellError(error["error"])


def _error_to_json(error: CellError) -> dict[str, str]:
    return {"error": error.code}


def _answer(line: bytes) -> str:
    name, *cells = json.loads(line, object_hook=_error_from_json, parse_int=float)
    result: Any = CellError("#NAME?")
    if name in CATALOGUE:
        result = CATALOGUE[name](*cells)
    return json.dumps(result, default=_error_to_json)


def main() -> None:
    """Answer calls until LibreOffice closes the pipe."""
    for line in sys.stdin.buffer:
        print(_answer(line), flush=True)


if __name__ == "__main__":
    main()
