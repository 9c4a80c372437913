"""Finds and runs LibreOffice's programs."""

import contextlib
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from warm_xl.errors import WarmError
from warm_xl.hosts.libreoffice import oxt

SETTING = "WARM_XL_SOFFICE"
_MOST_SECONDS = 600
_SETTINGS = {
    ("/org.openoffice.Office.Calc/Content/Update", "Link"): "1",  # never update links
    ("/org.openoffice.Office.Common/Security/Scripting", "MacroSecurityLevel"): "3",  # never run a file's macros
    ("/org.openoffice.Office.Common/Security/Scripting", "BlockUntrustedRefererLinks"): "true",  # nor fetch pictures
}
_RECALCULATION = "/org.openoffice.Office.Calc/Formula/Load", "OOXMLRecalcMode"
_ALWAYS, _NEVER = "0", "1"


def find() -> Path:
    """The soffice program."""
    if chosen := os.environ.get(SETTING):
        if not (found := shutil.which(chosen)):
            raise WarmError(f"{SETTING} names {chosen}, which is not a program. Point it at LibreOffice's soffice.")
        return Path(found)
    usual = [
        Path(os.environ[name], "LibreOffice", "program")
        for name in ("PROGRAMFILES", "PROGRAMFILES(X86)")
        if name in os.environ
    ]
    usual.append(Path("/Applications/LibreOffice.app/Contents/MacOS"))
    if found := shutil.which("soffice") or shutil.which("soffice", path=os.pathsep.join(map(str, usual))):
        return Path(found)
    raise WarmError(f"LibreOffice was not found. Install it, or set {SETTING} to the path of its soffice program.")


def run(*command: str | Path) -> tuple[int, str]:
    """Run one of LibreOffice's programs, and return its exit code and what it printed. It is ended if it hangs."""
    # LibreOffice's own Python must not pick up ours.
    environment = {name: value for name, value in os.environ.items() if name not in ("PYTHONHOME", "PYTHONPATH")}
    ours = {Path(sys.executable).parent, Path(sys.base_prefix, "bin")} - {Path("/usr/bin")}
    path = [folder for folder in environment.get("PATH", "").split(os.pathsep) if Path(folder) not in ours]
    with tempfile.TemporaryFile() as printed:
        process = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=printed,
            stderr=subprocess.STDOUT,
            env=environment | {"PATH": os.pathsep.join(path)},
            start_new_session=True,
        )
        try:
            process.wait(_MOST_SECONDS)
        except subprocess.TimeoutExpired:
            raise WarmError(f"LibreOffice did not finish in {_MOST_SECONDS} seconds, and was stopped.") from None
        finally:
            _end(process)
        printed.seek(0)
        return process.returncode, re.sub(r".*javaldx.*\n", "", printed.read().decode(errors="replace")).strip()


def _end(process: subprocess.Popen[bytes]) -> None:
    """End a process that we started, with its children."""
    if sys.platform != "win32":
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
    elif process.poll() is None:
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True, check=False)
    process.wait()


class Throwaway:
    """A headless LibreOffice with the functions, in a profile of its own. The user's profile is never touched.

    One that does not calculate has no functions, and keeps the values that a file was saved with.
    """

    def __init__(self, folder: Path, calculates: bool = True) -> None:
        self.folder, self._soffice = folder, find()
        self._failure_log = folder / "failure.txt"
        items = "".join(
            f'<item oor:path="{path}"><prop oor:name="{name}"><value>{value}</value></prop></item>'
            for (path, name), value in (_SETTINGS | {_RECALCULATION: _ALWAYS if calculates else _NEVER}).items()
        )
        settings = f'<oor:items xmlns:oor="http://openoffice.org/2001/registry">{items}</oor:items>'
        functions = oxt.parts(self._failure_log) if calculates else {}
        files = {f"extensions/warm-xl/{name}": content for name, content in functions.items()}
        for name, content in (files | {"profile/user/registrymodifications.xcu": settings.encode()}).items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)

    def run(self, *arguments: str | Path) -> str:
        """Start it with some arguments, wait for it to finish, and return what it printed."""
        places = {"UserInstallation": "profile", "BUNDLED_EXTENSIONS": "extensions", "UNO_SHARED_PACKAGES": "shared"}
        bootstrap = [f"-env:{name}={(self.folder / place).as_uri()}" for name, place in places.items()]
        printed = run(self._soffice, *bootstrap, "--headless", "--norestore", *arguments)[1]
        if self._failure_log.exists():
            raise WarmError(f"LibreOffice's Python worker {self._failure_log.read_text(encoding='utf-8')}.")
        return printed

    def recalculated(self, xlsx: bytes) -> bytes:
        """A workbook of ours, as LibreOffice saves it after calculating every formula."""
        return self.as_xlsx(xlsx, "xlsx", "calculate")

    def as_xlsx(self, content: bytes, ending: str, purpose: str = "convert") -> bytes:
        """A workbook in any format, as LibreOffice saves it in .xlsx."""
        source, result = self.folder / f"book.{ending}", self.folder / "out" / "book.xlsx"
        source.write_bytes(content)
        result.unlink(missing_ok=True)
        printed = self.run("--convert-to", "xlsx:Calc MS Excel 2007 XML", "--outdir", result.parent, source)
        if not result.exists():
            raise WarmError(f"LibreOffice did not {purpose} the workbook. Is Calc installed? {printed}".strip())
        return result.read_bytes()


@contextlib.contextmanager
def throwaway(calculates: bool = True) -> Iterator[Throwaway]:
    """A LibreOffice whose profile is deleted afterwards."""
    with tempfile.TemporaryDirectory(prefix="warm-xl-", ignore_cleanup_errors=True) as folder:
        yield Throwaway(Path(folder).resolve(), calculates)
