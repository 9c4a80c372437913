"""`warm_xl.audit`."""

import os
from collections.abc import Iterable
from io import IOBase
from pathlib import Path
from typing import TypeAlias

from warm_xl.auditing import file_selection
from warm_xl.auditing.result import Audit
from warm_xl.auditing.runner import audit_files
from warm_xl.errors import WarmError

Where: TypeAlias = str | os.PathLike[str]


def audit(*paths: Where | Iterable[Where]) -> Audit:
    """Audit workbooks, given as files, folders or wildcards. They are never changed.

    The result has `findings`, `not_checked`, `files`, and `to_dict()`, which gives the command's JSON. A file that
    cannot be read is listed in `not_checked`; if none can be, that is a `WarmError`.
    """
    return audit_files(file_selection.workbooks(_paths(paths)))


def _paths(given: object) -> list[Path]:
    """The paths in one name, or in lists of names to any depth."""
    if isinstance(given, str | os.PathLike) and given != "" and "\0" not in str(given):
        return [Path(given)]
    paths = []
    if isinstance(given, Iterable) and not isinstance(given, str | bytes | IOBase):
        for item in given:
            paths += _paths(item)
    if not paths:
        raise WarmError(f"paths must be the names of files or folders, not {given!r:.80}.")
    return paths
