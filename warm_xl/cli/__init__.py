"""The `warm-xl` command. Each command imports what it needs only when it runs, so that `factor` starts quickly."""

import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import TextIO

from warm_xl.cli.parser import build_parser
from warm_xl.errors import WarmError

_BAD_INPUT, _INTERRUPTED = 2, 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit code."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Windows code page cannot show every name that a user may give
            stream.reconfigure(errors="backslashreplace")
    parsed = build_parser().parse_args(arguments)
    try:
        code: int = import_module(f"warm_xl.cli.{parsed.command}").run(parsed)
        sys.stdout.flush()
    except WarmError as error:
        return _fail(str(error))
    except KeyboardInterrupt:
        return _fail("interrupted.", _INTERRUPTED)
    except MemoryError:
        return _fail("there is not enough memory for this input.")
    except BrokenPipeError:  # the reader, such as `more`, has seen enough
        _flush(sys.stdout)
        return 0
    except OSError as error:
        return _fail(
            f"{error.filename or 'The output cannot be written'}: {error.strerror}." if error.strerror else str(error)
        )
    return code


def _fail(message: str, code: int = _BAD_INPUT) -> int:
    _flush(sys.stdout)
    _flush(sys.stderr, f"warm-xl: {message}\n")
    return code


def _flush(stream: TextIO, text: str = "") -> None:
    """Write out what is left, or else drop it: Python would try again as it exits, and complain."""
    try:
        stream.write(text)
        stream.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
