"""A progress bar on standard error."""

import shutil
import sys
from collections.abc import Generator, Sequence
from pathlib import Path

_CELLS = 20


def over(paths: Sequence[Path]) -> Generator[Path, None, None]:
    """Each path in turn. A terminal shows one line that changes, and a log gets a line for each of several files."""
    is_live, width = sys.stderr.isatty(), shutil.get_terminal_size().columns - 1
    try:
        for done, path in enumerate(paths):
            line = f"[{'#' * (_CELLS * done // len(paths)):<{_CELLS}}] {done + 1}/{len(paths)} {path.name}"
            if is_live:
                print(f"\r{line:<{width}.{width}}", end="", file=sys.stderr, flush=True)
            elif len(paths) > 1:
                print(line, file=sys.stderr, flush=True)
            yield path
    finally:
        if is_live:
            print(f"\r{'':<{width}}\r", end="", file=sys.stderr, flush=True)
