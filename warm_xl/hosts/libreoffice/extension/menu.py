"""The warm-xl menu. It saves a copy of the open workbook, has `warm_xl.menu` do the work, and shows the result.

This file runs in LibreOffice's own Python, which has neither warm-xl nor NumPy, and may be as old as 3.8.
It is a component apart from the bridge, so that a fault here cannot stop the functions.
"""

from __future__ import annotations

import json
import os
import re
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import unohelper
from com.sun.star.awt import XCallback
from com.sun.star.awt.MessageBoxType import INFOBOX
from com.sun.star.beans import NamedValue, PropertyValue
from com.sun.star.task import XJobExecutor

_SETTINGS = json.loads(Path(__file__).with_name("settings.json").read_text(encoding="utf-8"))
_MENU = _SETTINGS["menu"]
_SPREADSHEET = "com.sun.star.sheet.SpreadsheetDocument"
_OK_BUTTON = 1
_NOT_IN_A_FILE_NAME = re.compile(r'[\\/:*?"<>|]' if os.name == "nt" else "/")


def _properties(**values: Any) -> tuple[Any, ...]:
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


def _local_path(url: str) -> str:
    if not url.startswith("file:"):
        return ""
    return str(unohelper.fileUrlToSystemPath(url))


def _selected_cell(document: Any) -> tuple[str, str]:
    """The sheet and the address of the selection's first cell. The address is empty if a drawing is selected."""
    controller = document.getCurrentController()
    name = getattr(controller.getSelection(), "AbsoluteName", "")  # such as $'My sheet'.$B$2:$C$9
    without_sheet = re.sub(r"'[^']*'", "", name)
    cell = re.search(r"\.\$([A-Z]+)\$(\d+)", without_sheet)
    address = cell[1] + cell[2] if cell else ""
    return controller.getActiveSheet().getName(), address


def _run(request: dict[str, str]) -> dict[str, str]:
    """Run a command in warm-xl's Python. File names go as JSON on standard input, never through a command line."""
    try:
        done = subprocess.run(
            _MENU["program"],
            input=json.dumps(request).encode(),
            capture_output=True,
            env={name: value for name, value in os.environ.items() if name not in _SETTINGS["own_variables"]},
            timeout=_MENU["timeout"],
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            check=True,
        )
        return dict(json.loads(done.stdout))
    except subprocess.TimeoutExpired:
        return {"message": _MENU["too_slow"]}
    except OSError:
        return {"message": _MENU["missing"]}
    except (ValueError, subprocess.CalledProcessError):
        return {"message": _MENU["stopped"]}


class Menu(unohelper.Base, XJobExecutor, XCallback):  # type: ignore[misc]
    """The service that the menu's entries call."""

    def __init__(self, context: Any) -> None:
        self._context = context
        self._desktop = self._create("com.sun.star.frame.Desktop")

    def trigger(self, command: str) -> None:
        """Run one of the menu's commands."""
        try:
            message = self._reconnect() if command == "reconnect" else self._run_in_python(command)
        except Exception as error:  # LibreOffice would drop it without a word
            reason = getattr(error, "Message", "") or error
            message = f"The command did not finish: {reason}"
        if message:
            self.notify(message)

    def notify(self, message: str) -> None:
        """Show a message. The bridge has this called, once Calc is idle, when its worker fails."""
        frame = self._desktop.getCurrentFrame()
        window = frame.getContainerWindow() if frame else None
        toolkit = self._create("com.sun.star.awt.Toolkit")
        toolkit.createMessageBox(window, INFOBOX, _OK_BUTTON, _MENU["title"], message).execute()

    def _reconnect(self) -> str:
        bridge = self._create(_SETTINGS["service"])
        if not bridge.execute((NamedValue("reconnect", True),)):
            return ""  # the bridge says why
        documents = self._desktop.getComponents().createEnumeration()
        while documents.hasMoreElements():
            document = documents.nextElement()
            if document.supportsService(_SPREADSHEET):
                document.calculateAll()
        return "Python is running, and the open workbooks have been recalculated."

    def _run_in_python(self, command: str) -> str:
        document = self._desktop.getCurrentComponent()
        needs_workbook = command in _MENU["need_workbook"]
        if needs_workbook and not (document and document.supportsService(_SPREADSHEET)):
            return "Open a workbook first."
        frame = self._desktop.getCurrentFrame()
        progress = frame.createStatusIndicator() if frame else None
        with tempfile.TemporaryDirectory(prefix="warm-xl-") as folder:
            request = {"command": command, "copy": str(Path(folder, "Workbook.xlsx"))}
            request["extension_version"] = _MENU["version"]
            if needs_workbook:
                request.update(self._saved_copy(document, Path(folder)))
            if progress:
                progress.start("warm-xl is working...", 0)
            try:
                reply = _run(request)
            finally:
                if progress:
                    progress.end()
            if reply.get("workbook"):
                url = unohelper.systemPathToFileUrl(reply["workbook"])
                self._desktop.loadComponentFromURL(url, "_blank", 0, _properties(AsTemplate=True))
        return reply["message"]

    def _saved_copy(self, document: Any, folder: Path) -> dict[str, str]:
        """Save a copy of a document as .xlsx, and return what a request says of it."""
        original = _local_path(document.getURL())
        if original:
            name = Path(original).stem
            home = str(Path(original).parent)
        else:
            name = _NOT_IN_A_FILE_NAME.sub(" ", document.getTitle())
            home = ""
        copy = folder / f"{name}.xlsx"
        document.storeToURL(unohelper.systemPathToFileUrl(str(copy)), _properties(FilterName="Calc MS Excel 2007 XML"))
        sheet, cell = _selected_cell(document)
        return {
            "copy": str(copy),
            "home": home,
            "documents": _local_path(self._create("com.sun.star.util.PathSettings").Work),
            "sheet": sheet,
            "cell": cell,
        }

    def _create(self, service: str) -> Any:
        return self._context.ServiceManager.createInstanceWithContext(service, self._context)


g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(Menu, _MENU["service"], (_MENU["service"],))
