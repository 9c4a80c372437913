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
    for path in paths:
        for file in _search(path) or [path]:
            unique.setdefault(os.path.normcase(os.path.realpath(file)), file)
    files = list(unique.values())
    wanted = [file for file in files if not file.name.startswith(_NOT_WORKBOOKS)]
    return wanted or files  # if only lock files were named, they are kept, to be refused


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
    return ("*" in str(path) or "?" in str(path)) and not os.path.lexists(path)


def _is_workbook(file: Path) -> bool:
    return file.suffix.lower() in _ENDINGS and not file.name.startswith(_NOT_WORKBOOKS)


def _search(path: Path) -> list[Path]:
    """The workbooks in a folder and those below it, or that a wildcard matches; and the folders that are shut."""
    matches = []
    if _is_wildcard(path):
        pattern = str(path).replace("[", "[[]")  # brackets are common in file names, and are no wildcard on Windows
        matches = glob.glob(pattern, recursive=True)  # noqa: PTH207
    files = [Path(match) for match in matches if os.path.isfile(match)]  # noqa: PTH113
    errors: list[OSError] = []
    for top in matches or [str(path)]:
        for folder, _, names in os.walk(top, onerror=errors.append):
            for name in names:
                files.append(Path(folder, name))
    results = list(filter(_is_workbook, files))
    for error in errors:
        if isinstance(error, PermissionError):
            results.append(Path(error.filename))
    return sorted(results, key=lambda file: str(file).casefold())
