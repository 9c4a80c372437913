"""Passes calls from Calc to warm-xl's worker.

This file runs in LibreOffice's own Python, which has neither warm-xl nor NumPy, and may be as old as 3.8.
"""

from __future__ import annotations

import json
import math
import os
import queue
import struct
import subprocess
import threading
from pathlib import Path
from typing import Any

import unohelper
from com.sun.star.lang import XServiceInfo
from com.sun.star.task import XJob

_SETTINGS = json.loads(Path(__file__).with_name("settings.json").read_text(encoding="utf-8"))
# Calc's numbers for its errors. A NaN whose low bits hold one is that error.
_NUMBERS = {"#NULL!": 521, "#DIV/0!": 532, "#VALUE!": 519, "#REF!": 524, "#NAME?": 525, "#NUM!": 503, "#N/A": 32767}
_CODES = {number: code for code, number in _NUMBERS.items()}
_QUIET_NAN = 0x7FF8 << 48
_ERROR_BITS = 0xFFFF
_FAILED = {"error": "#VALUE!"}
_ADVICE = (
    "Until that is mended, WARM_ cells show #VALUE! when they are calculated.\n\n"
    "In the warm-xl menu, Reconnect tries again, and Check set-up finds the cause."
)


class WorkerError(Exception):
    """The worker has just failed. The text finishes the sentence "Python ..."."""


class Worker:
    """The worker process, started on first use. Once it has failed, calls fail at once until `reset`."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._answers: queue.Queue[bytes] = queue.Queue()
        self._has_failed = False

    def _start(self) -> subprocess.Popen[bytes]:
        process = subprocess.Popen(
            _SETTINGS["command"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={name: value for name, value in os.environ.items() if name not in _SETTINGS["own_variables"]},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        answers = self._answers = queue.Queue()

        def listen() -> None:
            for line in process.stdout or ():
                answers.put(line)
            answers.put(b"")

        threading.Thread(target=listen, daemon=True).start()
        return process

    def ask(self, request: Any) -> Any:
        """The worker's answer, or #VALUE! if it failed earlier."""
        if self._has_failed:
            return _FAILED
        try:
            if self._process is None:
                self._process = self._start()
            requests = self._process.stdin
            assert requests
            requests.write(json.dumps(request).encode() + b"\n")
            requests.flush()
            return json.loads(self._answers.get(timeout=_SETTINGS["timeout"]))
        except queue.Empty:
            what = "did not answer in time"
        except (OSError, ValueError) as error:
            what = "stopped" if self._process else f"could not be started ({error})"
        self.reset()
        self._has_failed = True
        raise WorkerError(what)

    def reset(self) -> None:
        """End the worker, so that the next call starts a new one."""
        if self._process:
            self._process.kill()
            self._process.wait()
        self._process = None
        self._has_failed = False


_WORKER = Worker()


def _error(number: int) -> dict[str, str]:
    return {"error": _CODES.get(number, f"Err:{number}")}


def _range(cells: Any) -> Any:
    """A range's values, or a single cell's."""
    rows = [list(row) for row in cells.getDataArray()]
    for down, row in enumerate(rows):
        for across, value in enumerate(row):
            if value is None:
                row[across] = _error(cells.getCellByPosition(across, down).getError())
            elif value in (0, 1) and cells.getCellByPosition(across, down).String.isalpha():
                row[across] = bool(value)  # Calc holds TRUE and FALSE as 1 and 0, shown as words
    if len(rows) == 1 and len(rows[0]) == 1:
        return rows[0][0]
    return rows


def _to_calc(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(map(_to_calc, value))
    if isinstance(value, dict):
        code = value["error"]
        number = _NUMBERS.get(code)
        if number is None:  # such as Err:502
            number = int(code.partition(":")[2])
        return struct.unpack("<d", struct.pack("<Q", _QUIET_NAN | number))[0]
    return value


class Bridge(unohelper.Base, XJob, XServiceInfo):  # type: ignore[misc]
    """The service that the Basic functions call. As a job, it also puts them in place and removes them."""

    def __init__(self, context: Any) -> None:
        self._context = context

    def execute(self, arguments: Any) -> Any:
        request = {argument.Name: argument.Value for argument in arguments}
        if "call" in request:
            name, *cells = request["call"]
            return _to_calc(self._ask([name, *map(self._from_calc, cells)]))
        if "reconnect" in request:
            _WORKER.reset()
            return self._ask(["WARM_VERSION"]) != _FAILED
        environment = {item.Name: item.Value for item in request["Environment"]}
        return self._offer_functions(environment.get("EventName") != "OnCloseApp")

    def _ask(self, request: list[Any]) -> Any:
        """The worker's answer. If it fails, that is #VALUE!, and the user or `warm-xl calc` is told."""
        try:
            return _WORKER.ask(request)
        except WorkerError as failure:
            if _SETTINGS["failure_log"]:
                Path(_SETTINGS["failure_log"]).write_text(str(failure), encoding="utf-8")
            else:  # later, since a dialog must not open while Calc is calculating
                menu = self._create(_SETTINGS["menu"]["service"])
                self._create("com.sun.star.awt.AsyncCallback").addCallback(menu, f"Python {failure}. {_ADVICE}")
            return _FAILED

    def _offer_functions(self, offer: bool) -> None:
        """Put the Basic functions in the user's Standard library, or take them out.

        Calc counts a function in any other library as one of the document's macros, which security may block.
        """
        libraries = self._create("com.sun.star.script.ApplicationScriptLibraryContainer")
        libraries.loadLibrary("Standard")
        standard = libraries.getByName("Standard")
        module = _SETTINGS["module"]
        if standard.hasByName(module):
            standard.removeByName(module)
        if offer:
            standard.insertByName(module, Path(__file__).with_name("functions.bas").read_text(encoding="utf-8"))

    def _create(self, service: str) -> Any:
        return self._context.ServiceManager.createInstanceWithContext(service, self._context)

    def _from_calc(self, value: Any) -> Any:
        if isinstance(value, tuple):
            return [self._from_calc(item) for item in value]
        if isinstance(value, float) and not math.isfinite(value):
            (bits,) = struct.unpack("<Q", struct.pack("<d", value))
            return _error(bits & _ERROR_BITS)
        if value is None or isinstance(value, (str, float, int)):
            return value
        return _range(value)

    def getImplementationName(self) -> str:
        return str(_SETTINGS["service"])

    def supportsService(self, name: str) -> bool:
        return name == self.getImplementationName()

    def getSupportedServiceNames(self) -> tuple[str]:
        return (self.getImplementationName(),)


g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(Bridge, _SETTINGS["service"], (_SETTINGS["service"],))
