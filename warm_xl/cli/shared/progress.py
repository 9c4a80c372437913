"""A progress bar on standard error."""

import shutil
import sys
from collections.abc import Generator, Sequence
from pathlib import Path

_BAR_WIDTH = 20


def over(paths: Sequence[Path]) -> Generator[Path, None, None]:
    """Each path in turn. A terminal shows one line that changes, and a log gets a line for each of several files."""
    is_terminal = sys.stderr.isatty()
    width = shutil.get_terminal_size().columns - 1
    try:
        for done, path in enumerate(paths):
            bar = "#" * (_BAR_WIDTH * done // len(paths))
            line = f"[{bar.ljust(_BAR_WIDTH)}] {done + 1}/{len(paths)} {path.name}"
            if is_terminal:
                print("\r" + line[:width].ljust(width), end="", file=sys.stderr, flush=True)
            elif len(paths) > 1:
                print(line, file=sys.stderr, flush=True)
            yield path
    finally:
        if is_terminal:
            print("\r" + " " * width + "\r", end="", file=sys.stderr, flush=True)
