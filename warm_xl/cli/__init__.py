"""The `warm-xl` command. Each command imports what it needs only when it runs, so that `factor` starts quickly."""

import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from warm_xl.cli.parser import build_parser
from warm_xl.core.errors import WarmError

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
        print(f"warm-xl: {error}", file=sys.stderr)
        return _BAD_INPUT
    except KeyboardInterrupt:
        print("warm-xl: interrupted.", file=sys.stderr)
        return _INTERRUPTED
    except BrokenPipeError:  # the reader, such as `more`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        print(f"warm-xl: {error}", file=sys.stderr)
        return _BAD_INPUT
    return code
