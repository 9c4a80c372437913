"""Puts the add-in where Excel loads it, and takes it away."""

import os
from pathlib import Path

from warm_xl.errors import WarmError
from warm_xl.hosts.excel.vba import ADD_IN_NAME
from warm_xl.spreadsheet import files
from warm_xl.workbooks import attaching


def path() -> Path:
    """The add-in's place in the user's XLSTART folder, which Excel trusts and opens at every start."""
    roaming = os.environ.get("APPDATA")
    if not roaming:
        raise WarmError("Excel runs Python functions only on Windows. Here, use `warm-xl install libreoffice`.")
    return Path(roaming, "Microsoft", "Excel", "XLSTART", ADD_IN_NAME)


def install() -> Path:
    """Write the add-in, in place of any earlier one."""
    target = path()
    target.parent.mkdir(parents=True, exist_ok=True)
    files.write(target, attaching.add_in(), force=True)
    return target


def uninstall() -> bool:
    """Remove the add-in, and say whether it was there."""
    try:
        path().unlink()
    except FileNotFoundError:
        return False
    except PermissionError:
        raise WarmError(f"{path()} cannot be removed. Close Excel and try again.") from None
    return True
