"""Adds the extension to the user's LibreOffice, and removes it, with LibreOffice's own unopkg."""

import os
import shutil
import sys
import tempfile
from pathlib import Path

from warm_xl.errors import WarmError
from warm_xl.hosts.libreoffice import office, oxt


def for_all_users() -> bool:
    """Whether this is root, for whom unopkg installs only into the shared folder."""
    return hasattr(os, "geteuid") and os.geteuid() == 0


def caution() -> str:
    """A warning for a Linux terminal with a virtual environment active, whose Python LibreOffice takes for its own."""
    if sys.platform == "linux":
        python = shutil.which("python3")
        if python and (Path(python).parent.parent / "pyvenv.cfg").exists():
            return "Start LibreOffice from the menu or a new terminal. It fails where a virtual environment is active."
    return ""


def _unopkg(action: str, *arguments: str | Path) -> tuple[int, str]:
    soffice = office.find()
    folders = [str(soffice.parent), str(soffice.resolve().parent)]
    program = shutil.which("unopkg", path=os.pathsep.join(folders))
    if not program:
        raise WarmError(f"LibreOffice's unopkg was not found beside {soffice}.")
    if for_all_users():
        arguments = ("--shared", *arguments)
    return office.run(program, action, *arguments)


def _must(action: str, *arguments: str | Path) -> None:
    code, printed = _unopkg(action, *arguments)
    if code:
        raise WarmError(
            f"LibreOffice could not {action} the extension. Close LibreOffice and try again; on Linux it also needs "
            f"its Python support (python3-uno). It said: {printed}"
        )


def install(extension: bytes) -> None:
    """Add the extension, in place of any earlier one."""
    with tempfile.TemporaryDirectory(prefix="warm-xl-") as folder:
        file = Path(folder, "warm-xl.oxt")
        file.write_bytes(extension)
        _must("add", "--force", file)


def installed() -> tuple[str, str] | None:
    """The installed extension's version and the Python that it calculates with, if it is installed."""
    code, printed = _unopkg("list", oxt.IDENTIFIER)
    if code or oxt.ABOUT not in printed:
        return None
    return _rest_of_line(printed, "Version:"), _rest_of_line(printed, oxt.ABOUT)


def _rest_of_line(text: str, label: str) -> str:
    _, _, rest = text.partition(label)
    return rest.splitlines()[0].strip()


def uninstall() -> bool:
    """Remove the extension, and say whether it was there."""
    if not installed():
        return False
    _must("remove", oxt.IDENTIFIER)
    return True
