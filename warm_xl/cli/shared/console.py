"""Prints a result on standard output, and notes on standard error."""

import codecs
import io
import os
import sys
from collections.abc import Iterable


def note(text: object) -> None:
    """Tell the user something that is not the result."""
    print(text, file=sys.stderr)


def show(pieces: Iterable[str]) -> None:
    """Print a result with none of its letters lost.

    On Windows, a pipe or a redirection is in the system's code page. A result with a letter that the code page lacks
    goes as UTF-8 instead, with the byte-order mark by which Excel and Notepad know it.
    """
    stream = sys.stdout
    if not isinstance(stream, io.TextIOWrapper) or codecs.lookup(stream.encoding).name.startswith("utf"):
        stream.writelines(pieces)
        return
    text = "".join(pieces)
    try:
        text.encode(stream.encoding)
    except UnicodeEncodeError:
        stream.flush()
        stream.buffer.write(text.replace("\n", os.linesep).encode("utf-8-sig", "backslashreplace"))
    else:
        stream.write(text)
