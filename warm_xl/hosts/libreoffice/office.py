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
_JAVA_WARNING = re.compile(r".*javaldx.*\n")


def find() -> Path:
    """The soffice program."""
    if chosen := os.environ.get(SETTING):
        program = shutil.which(chosen)
        if not program:
            raise WarmError(f"{SETTING} names {chosen}, which is not a program. Point it at LibreOffice's soffice.")
        return Path(program)
    usual_folders = []
    for variable in ("PROGRAMFILES", "PROGRAMFILES(X86)"):
        if variable in os.environ:
            usual_folders.append(Path(os.environ[variable], "LibreOffice", "program"))
    usual_folders.append(Path("/Applications/LibreOffice.app/Contents/MacOS"))
    program = shutil.which("soffice") or shutil.which("soffice", path=os.pathsep.join(map(str, usual_folders)))
    if not program:
        raise WarmError(f"LibreOffice was not found. Install it, or set {SETTING} to the path of its soffice program.")
    return Path(program)


def _environment() -> dict[str, str]:
    """Our environment without our Python, which LibreOffice's own must not pick up."""
    environment = dict(os.environ)
    environment.pop("PYTHONHOME", None)
    environment.pop("PYTHONPATH", None)
    ours = {Path(sys.executable).parent, Path(sys.base_prefix, "bin")} - {Path("/usr/bin")}
    folders = environment.get("PATH", "").split(os.pathsep)
    environment["PATH"] = os.pathsep.join(folder for folder in folders if Path(folder) not in ours)
    return environment


def run(*command: str | Path) -> tuple[int, str]:
    """Run one of LibreOffice's programs, and return its exit code and what it printed. It is ended if it hangs."""
    with tempfile.TemporaryFile() as printed:
        process = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=printed,
            stderr=subprocess.STDOUT,
            env=_environment(),
            start_new_session=True,
        )
        try:
            process.wait(_MOST_SECONDS)
        except subprocess.TimeoutExpired:
            raise WarmError(f"LibreOffice did not finish in {_MOST_SECONDS} seconds, and was stopped.") from None
        finally:
            _end(process)
        printed.seek(0)
        text = printed.read().decode(errors="replace")
    return process.returncode, _JAVA_WARNING.sub("", text).strip()


def _end(process: subprocess.Popen[bytes]) -> None:
    """End a process that we started, with its children."""
    if sys.platform != "win32":
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
    elif process.poll() is None:
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True, check=False)
    process.wait()


def _profile_settings(calculates: bool) -> bytes:
    settings = dict(_SETTINGS)
    settings[_RECALCULATION] = _ALWAYS if calculates else _NEVER
    items = ""
    for (path, name), value in settings.items():
        items += f'<item oor:path="{path}"><prop oor:name="{name}"><value>{value}</value></prop></item>'
    return f'<oor:items xmlns:oor="http://openoffice.org/2001/registry">{items}</oor:items>'.encode()


class Throwaway:
    """A headless LibreOffice with the functions, in a profile of its own. The user's profile is never touched.

    One that does not calculate has no functions, and keeps the values that a file was saved with.
    """

    def __init__(self, folder: Path, calculates: bool = True) -> None:
        self.folder = folder
        self._soffice = find()
        self._failure_log = folder / "failure.txt"
        if calculates:
            for name, content in oxt.parts(self._failure_log).items():
                self._write(f"extensions/warm-xl/{name}", content)
        self._write("profile/user/registrymodifications.xcu", _profile_settings(calculates))

    def _write(self, name: str, content: bytes) -> None:
        file = self.folder / name
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content)

    def run(self, *arguments: str | Path) -> str:
        """Start it with some arguments, wait for it to finish, and return what it printed."""
        places = {"UserInstallation": "profile", "BUNDLED_EXTENSIONS": "extensions", "UNO_SHARED_PACKAGES": "shared"}
        bootstrap = [f"-env:{name}={(self.folder / place).as_uri()}" for name, place in places.items()]
        _, printed = run(self._soffice, *bootstrap, "--headless", "--norestore", *arguments)
        if self._failure_log.exists():
            raise WarmError(f"LibreOffice's Python worker {self._failure_log.read_text(encoding='utf-8')}.")
        return printed

    def recalculated(self, xlsx: bytes) -> bytes:
        """A workbook of ours, as LibreOffice saves it after calculating every formula."""
        return self.as_xlsx(xlsx, "xlsx", "calculate")

    def as_xlsx(self, content: bytes, ending: str, purpose: str = "convert") -> bytes:
        """A workbook in any format, as LibreOffice saves it in .xlsx."""
        source = self.folder / f"book.{ending}"
        result = self.folder / "out" / "book.xlsx"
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
