"""Values that show, only once they are known, that the engine cannot be trusted with a formula.

Such a value is passed through DOUBT, which hands it back unchanged and notes the formula if it fails its test.
"""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from warm_xl.spreadsheet.addresses import is_range
from warm_xl.spreadsheet.cell_values import CellError

DOUBT = "WARMXL.DOUBT"
_WORDS = r"""(?:[$+\-() ]|"[^"]*")*+"""
_NUMBER = rf"{_WORDS}[#0,.]*+%?{_WORDS}"
_PLAIN_FORMAT = re.compile(rf"{_NUMBER}(;{_NUMBER})*|[dmyhs\-/.,: ]+(AM/PM)?|General|@", re.IGNORECASE)


class Test(NamedTuple):
    """`is_doubtful` takes a value and the subject. `reason` completes "It ...", with {} for the subject."""

    is_doubtful: Callable[[Any, Any], bool]
    reason: str


def watched(index: int, kind: str, subject: str | int, expression: str) -> str:
    """An expression of the formula numbered `index`, under one of the `TESTS`.

    The subject is the function concerned or, for "tall", the height of a whole column.
    """
    written_subject = f'"{subject}"' if isinstance(subject, str) else subject
    return f'{DOUBT}({index},"{kind}",{written_subject},{expression})'


def _is_array(value: Any, _: object) -> bool:
    """The engine's OFFSET gives #VALUE! for an array of offsets, where Excel gives a range for each."""
    return isinstance(value, list)


def _is_error(value: Any, _: object) -> bool:
    """The engine gives an error for some calls that Excel answers, such as CONVERT from cubic yards."""
    return isinstance(value, CellError)


def _is_rare_format(text: Any, _: object) -> bool:
    """The engine's TEXT ignores the parts of a format that it does not know, such as the E+00 of 0.00E+00."""
    return not _PLAIN_FORMAT.fullmatch(str(text))


def _is_whole_column(value: Any, height: float) -> bool:
    """Whole columns are cut short for the engine, so a result of just that height would go on in Excel."""
    return isinstance(value, list) and len(value) == height


def _is_odd_reference(text: Any, _: object) -> bool:
    """The engine's INDIRECT can follow one range or one name in this workbook, and nothing else."""
    if isinstance(text, CellError):
        return False
    if not isinstance(text, str) or "[" in text:
        return True
    without_sheet = text.rpartition("!")[2]
    return not (is_range(without_sheet) or text.isidentifier())


TESTS = {
    "array": Test(_is_array, "gives {} several values at once"),
    "error": Test(_is_error, "uses {} in a way that the engine may not support"),
    "format": Test(_is_rare_format, "gives {} a format that the engine does not know"),
    "tall": Test(_is_whole_column, "spills a whole column"),
    "reference": Test(_is_odd_reference, "gives {} a reference that the engine cannot follow"),
}
# The test for a function's argument, by its position from 0, and for a function's result.
ARGUMENTS = {
    ("TEXT", 1): "format",
    ("INDIRECT", 0): "reference",
    ("OFFSET", 1): "array",
    ("OFFSET", 2): "array",
    ("OFFSET", 3): "array",
    ("OFFSET", 4): "array",
}
RESULTS = {"CONVERT": "error", "SORTBY": "error"}
