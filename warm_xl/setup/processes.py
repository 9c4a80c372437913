"""Finds out why one of the Python processes that a host starts does not stay up."""

import subprocess
import sys
from collections.abc import Sequence

_MOST_SECONDS = 120


def why_it_stops(command: Sequence[str]) -> str:
    """The last thing that a command says when it fails. Empty if, given no input, it ends well."""
    try:
        process = subprocess.run(
            command,
            input=b"",
            capture_output=True,
            timeout=_MOST_SECONDS,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            check=False,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return str(error)
    if not process.returncode:
        return ""
    lines = process.stderr.decode(errors="replace").strip().splitlines()
    if not lines:
        return f"it stopped with code {process.returncode}"
    return lines[-1]


def reinstall_advice() -> str:
    """The fix for a Python in which something does not load."""
    return f'In the warm-xl folder, run `"{sys.executable}" -m pip install --force-reinstall .`, and check again.'
