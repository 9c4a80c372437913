"""Runs a workbook of ours in a real Excel, for `warm-xl doctor --excel`."""

import sys
import tempfile
import threading
from importlib import import_module
from pathlib import Path

from warm_xl.core.errors import WarmError

_MOST_SECONDS = 600


def check_platform() -> None:
    """Refuse where Excel cannot call Python."""
    if sys.platform != "win32":
        raise WarmError("Excel runs Python functions only on Windows. Here, use LibreOffice or `warm-xl calc`.")


def recalculated(xlsm: bytes) -> tuple[bytes, str]:
    """The workbook as a new Excel saves it after calculating every formula, and the last problem that its VBA met."""
    with tempfile.TemporaryDirectory(prefix="warm-xl-", ignore_cleanup_errors=True) as folder:
        file = Path(folder, "conformance.xlsm")
        file.write_bytes(xlsm)
        try:
            app = import_module("xlwings").App(visible=False, add_book=False)
        except Exception as error:  # pywin32 raises its own kinds, and only it can name them
            raise WarmError(f"Excel could not be started: {error}") from None
        watchdog = threading.Timer(_MOST_SECONDS, app.kill)
        watchdog.start()
        try:
            app.display_alerts = False
            book = app.books.open(str(file))
            app.api.CalculateFull()
            problem = book.macro("WarmProblem")()
            book.save()
            book.close()
        except Exception as error:
            raise WarmError(f"Excel failed, or did not finish in {_MOST_SECONDS} seconds: {error}") from None
        finally:
            if watchdog.is_alive():
                watchdog.cancel()
                app.kill()
        return file.read_bytes(), problem or ""
