"""Finds the files that a user means: by name, by folder, or by a wildcard, which cmd.exe does not expand."""

import glob
import os
from collections.abc import Iterable
from pathlib import Path

from warm_xl.errors import WarmError

_ENDINGS = (".xlsx", ".xlsm", ".xltx", ".xltm", ".xls", ".xlt", ".xlsb", ".ods")
_NOT_WORKBOOKS = ("~$", "._")  # Excel's lock files, and the attributes that macOS keeps beside a file


def workbooks(paths: Iterable[Path]) -> list[Path]:
    """The files that some arguments stand for, each once. One that stands for none is kept, for `check` to refuse."""
    unique: dict[str, Path] = {}
    for found in (found for path in paths for found in _search(path) or [path]):
        unique.setdefault(os.path.normcase(os.path.realpath(found)), found)
    files = list(unique.values())
    return [file for file in files if not file.name.startswith(_NOT_WORKBOOKS)] or files


def check(path: Path) -> None:
    """Refuse a folder that cannot be opened, and a folder or a wildcard in which nothing was found."""
    try:
        os.scandir(path).close()
    except PermissionError as error:
        if os.path.isdir(path):  # noqa: PTH112 - Path's own test can raise
            raise WarmError(f"{path} cannot be opened: {error.strerror}.") from None
        return
    except OSError:
        if not _is_wildcard(path):
            return
    raise WarmError(f"{path} has no workbook ({', '.join(_ENDINGS)}).")


def _is_wildcard(path: Path) -> bool:
    return not os.path.lexists(path) and not {"*", "?"}.isdisjoint(str(path))


def _search(path: Path) -> list[Path]:
    """The workbooks in a folder and those below it, or that a wildcard matches; and the folders that are shut."""
    # Square brackets are common in file names, and are no wildcard on Windows.
    tops = glob.glob(str(path).replace("[", "[[]"), recursive=True) if _is_wildcard(path) else []  # noqa: PTH207
    errors: list[OSError] = []
    found = [Path(top) for top in tops if os.path.isfile(top)]  # noqa: PTH113
    for top in tops or [str(path)]:
        found += [Path(folder, name) for folder, _, names in os.walk(top, onerror=errors.append) for name in names]
    wanted = [file for file in found if file.suffix.lower() in _ENDINGS and not file.name.startswith(_NOT_WORKBOOKS)]
    shut = [Path(error.filename) for error in errors if isinstance(error, PermissionError)]
    return sorted([*wanted, *shut], key=lambda file: str(file).casefold())
