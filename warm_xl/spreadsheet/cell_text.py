"""Text in cells: telling it from formulas, and OOXML's escapes, such as _x000D_ for a carriage return."""

import re

LONGEST = 32_767  # characters in a cell
_ESCAPED = re.compile(r"_x([0-9A-Fa-f]{4})_")
_UNSAFE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


class Live(str):
    """A formula, without its "=". Any other text is written as text, whatever it looks like."""


def decode(text: str) -> str:
    """Text as it was typed."""
    if "_x" not in text:
        return text
    plain = _ESCAPED.sub(lambda match: chr(int(match[1], 16)), text)
    return plain.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def encode(text: str) -> str:
    """Text as a file stores it."""
    if text.isprintable() and "_x" not in text:
        return text
    return _UNSAFE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
