"""Values that show, only once they are known, that the engine cannot be trusted with a formula."""

import re
from collections.abc import Callable
from typing import Any

from warm_xl.spreadsheet.addresses import is_range
from warm_xl.spreadsheet.cell_values import CellError

DOUBT = "WARMXL.DOUBT"
_WORDS = r"""(?:[$+\-() ]|"[^"]*")*+"""
_NUMBER = rf"{_WORDS}[#0,.]*+%?{_WORDS}"
_PLAIN_FORMAT = re.compile(rf"{_NUMBER}(;{_NUMBER})*|[dmyhs\-/.,: ]+(AM/PM)?|General|@", re.IGNORECASE)


def _is_odd_reference(text: Any, _: object) -> bool:
    """Whether INDIRECT is given anything but one range or one name in this workbook."""
    if isinstance(text, CellError):
        return False
    return not isinstance(text, str) or "[" in text or not (is_range(text.rpartition("!")[2]) or text.isidentifier())


# By kind: whether a value is in doubt, given the function or the height concerned, and what the formula then does.
TESTS: dict[str, tuple[Callable[[Any, Any], bool], str]] = {
    "array": (lambda value, _: isinstance(value, list), "gives {} several values at once"),
    "error": (lambda value, _: isinstance(value, CellError), "uses {} in a way that the engine may not support"),
    "format": (
        lambda text, _: not _PLAIN_FORMAT.fullmatch(str(text)),
        "gives {} a format that the engine does not know",
    ),
    "tall": (lambda value, rows: isinstance(value, list) and len(value) == rows, "spills a whole column"),
    "reference": (_is_odd_reference, "gives {} a reference that the engine cannot follow"),
}
# The kind of test for each of a function's arguments, and for its result.
ARGUMENTS: dict[str, list[str | None]] = {
    "TEXT": [None, "format"],
    "INDIRECT": ["reference"],
    "OFFSET": [None, "array", "array", "array", "array"],
}
RESULTS = {"CONVERT": "error", "SORTBY": "error"}
