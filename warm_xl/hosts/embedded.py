"""The catalogue in formualizer, a spreadsheet engine that runs inside Python."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any, NamedTuple

import formualizer

from warm_xl.functions import CATALOGUE
from warm_xl.functions.declaration import Function
from warm_xl.spreadsheet.cell_values import Cell, CellError, Grid, is_plain

_CODES = {
    "Null": "#NULL!",
    "Div": "#DIV/0!",
    "Value": "#VALUE!",
    "Ref": "#REF!",
    "Name": "#NAME?",
    "Num": "#NUM!",
    "Na": "#N/A",
    "Spill": "#SPILL!",
    "Calc": "#CALC!",
    "Circ": "#CIRC!",
    "NImpl": "#N/IMPL!",
}
_KINDS = {code: kind for kind, code in _CODES.items()}
# Errors that say the engine could not evaluate a formula, not that the formula is wrong.
CIRCULAR = CellError("#CIRC!")
UNSUPPORTED = CellError("#N/IMPL!")
FAILURES = (formualizer.ExcelEvaluationError, formualizer.ParserError, RuntimeError, OSError)


class Evaluation(NamedTuple):
    """One call to a function of the catalogue."""

    function: Function
    arguments: tuple[Any, ...]
    result: Cell | Grid


def _from_engine(value: Any) -> Any:
    """A value or a range of the engine's as ours. It gives an error as a dict, and a whole number as an int."""
    if isinstance(value, list):
        return _converted(value, _from_engine)
    if isinstance(value, dict):
        return CellError(_CODES.get(value.get("kind", ""), UNSUPPORTED.code))
    if type(value) is int:  # and not a bool
        return float(value)
    return value


def _to_engine(value: Any) -> Any:
    """A value or a range of ours as the engine's."""
    if isinstance(value, list):
        return _converted(value, _to_engine)
    if isinstance(value, CellError):
        return {"type": "Error", "kind": _KINDS.get(value.code, "Value")}
    return value


def _converted(grid: Grid, convert: Callable[[Any], Any]) -> Grid:
    if is_plain(grid):
        return grid
    return [list(map(convert, row)) for row in grid]


def _settings(date1904: bool) -> formualizer.WorkbookConfig:
    config = formualizer.EvaluationConfig()
    config.date_system = "1904" if date1904 else "1900"
    config.enable_parallel = False  # the callbacks hold the interpreter's lock anyway
    return formualizer.WorkbookConfig(mode=formualizer.WorkbookMode.Ephemeral, eval_config=config)


class Engine:
    """A workbook loaded for calculation.

    The engine drops an error's message, so each `WARM_` call takes an extra first argument: a number that
    identifies it. `calls` then holds each call's arguments and results, with the reasons for any errors.
    """

    def __init__(self, xlsx: bytes, date1904: bool = False) -> None:
        self._book = formualizer.Workbook.from_bytes(xlsx, config=_settings(date1904))
        self._book.set_temporal_egress("serial")
        self._raised: BaseException | None = None
        self.calls: dict[int, list[Evaluation]] = {}
        for name, function in CATALOGUE.items():
            self.register(name, partial(self._call, function))

    def register(self, name: str, function: Callable[..., Any]) -> None:
        """Offer a function of cell values to the formulas."""

        def callback(*arguments: Any) -> Any:
            try:
                return _to_engine(function(*map(_from_engine, arguments)))
            except BaseException as error:  # the engine would turn an interrupt or a bug into #VALUE! and go on
                self._raised = error
                self._book.cancel()
                raise

        self._book.register_function(name, callback, min_args=1)

    def _call(self, function: Function, tag: float, *cells: Any) -> Cell | Grid:
        result = function(*cells)
        self.calls.setdefault(int(tag), []).append(Evaluation(function, cells, result))
        return result

    def calculate(self) -> None:
        """Evaluate every formula."""
        try:
            self._book.evaluate_all()
        except BaseException as error:
            if type(error).__name__ != "PanicException":  # a crash in the engine's Rust, whose class has no import
                raise
            raise RuntimeError(f"it crashed ({error}). Try --host libreoffice.") from None
        finally:
            if self._raised:
                raise self._raised

    def value(self, sheet: str, row: int, column: int) -> Cell:
        """A cell's value."""
        value: Cell = _from_engine(self._book.get_value(sheet, row, column))
        return value


def can_parse(formula: str) -> bool:
    """Whether the engine understands a formula's syntax."""
    try:
        formualizer.parse(f"={formula}")
    except (formualizer.ParserError, formualizer.TokenizerError):
        return False
    return True


class Probe:
    """A blank sheet on which to try one of the engine's own functions."""

    _SHEET = "Probe"

    def __init__(self, date1904: bool = False) -> None:
        self._book = formualizer.Workbook(config=_settings(date1904))
        self._book.set_temporal_egress("serial")
        self._book.add_sheet(self._SHEET)

    def set_values(self, row: int, column: int, grid: Grid) -> None:
        """Put values on it, from a cell down and across."""
        self._book.set_values_batch(self._SHEET, row, column, _to_engine(grid))

    def set_formula(self, row: int, column: int, formula: str) -> None:
        """Put a formula on it."""
        self._book.set_formula(self._SHEET, row, column, f"={formula}")

    def value(self, row: int, column: int) -> Cell:
        """Evaluate a cell."""
        value: Cell = _from_engine(self._book.evaluate_cell(self._SHEET, row, column))
        return value


@cache
def has_function(name: str) -> bool:
    """Whether the engine has a built-in function: a call to one that it lacks gives #NAME?."""
    probe = Probe()
    try:
        probe.set_formula(1, 1, f"{name}(1)")
        return probe.value(1, 1) != CellError("#NAME?")
    except FAILURES:
        return False
