"""Works a real Excel, for `warm-xl doctor --excel`."""

import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

from warm_xl.errors import WarmError

_MOST_SECONDS = 600


def check_platform() -> None:
    """Refuse where Excel cannot call Python."""
    if sys.platform != "win32":
        raise WarmError("Excel runs Python functions only on Windows. Here, use LibreOffice or `warm-xl calc`.")


class Excel:
    """A new, hidden Excel. One that a script starts does not load the add-ins in XLSTART by itself."""

    def __init__(self, app: Any, folder: Path) -> None:
        self._app = app
        self._folder = folder

    def recalculated(self, xlsm: bytes) -> tuple[bytes, str]:
        """A workbook that has the functions inside, after every formula is calculated; and its VBA's last problem."""
        book, file = self._open(xlsm, "conformance.xlsm")
        self._app.api.CalculateFull()
        problem = book.macro("WarmProblem")()
        return self._saved(book, file), problem or ""

    def with_add_in(self, add_in: Path, xlsx: bytes, typed: dict[str, str]) -> tuple[bytes, str]:
        """A plain workbook after it is opened, formulas are typed into its first sheet, and all is calculated."""
        self._app.api.Workbooks.Open(str(add_in))
        book, file = self._open(xlsx, "plain.xlsx")
        self._app.api.Run(f"'{add_in.name}'!WarmBindWaiting")  # which Excel would run once it was idle
        for address, formula in typed.items():
            cell = book.sheets[0].range(address).api
            if hasattr(cell, "Formula2"):  # an Excel whose arrays spill
                cell.Formula2 = formula
            else:
                cell.Formula = formula
        self._app.api.CalculateFull()
        problem = self._app.api.Run(f"'{add_in.name}'!WarmProblem")
        return self._saved(book, file), problem or ""

    def _open(self, content: bytes, name: str) -> tuple[Any, Path]:
        file = self._folder / name
        file.write_bytes(content)
        return self._app.books.open(str(file)), file

    def _saved(self, book: Any, file: Path) -> bytes:
        book.save()
        book.close()
        return file.read_bytes()


@contextmanager
def started() -> Iterator[Excel]:
    """An Excel that is ended afterwards, or when it has taken too long."""
    with tempfile.TemporaryDirectory(prefix="warm-xl-", ignore_cleanup_errors=True) as folder:
        try:
            app = import_module("xlwings").App(visible=False, add_book=False)
        except Exception as error:  # pywin32 raises its own kinds, and only it can name them
            raise WarmError(f"Excel could not be started: {error}") from None
        watchdog = threading.Timer(_MOST_SECONDS, app.kill)
        watchdog.start()
        try:
            app.display_alerts = False
            yield Excel(app, Path(folder))
        except WarmError:
            raise
        except Exception as error:
            raise WarmError(f"Excel failed, or did not finish in {_MOST_SECONDS} seconds: {error}") from None
        finally:
            if watchdog.is_alive():
                watchdog.cancel()
                app.kill()
