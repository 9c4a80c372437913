"""What a workbook's cells would come to if some were changed.

Only the formulas downstream of a change are evaluated, through `book.calc`. A result is sound only if the same
evaluation, with nothing changed, gives the values that the file saved all the way from the change to that result.
"""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import accumulate
from typing import TypeAlias

from warm_xl.auditing.effects.change_reach import Flow
from warm_xl.calc.from_saved_values import inner_subtotals, without_cells
from warm_xl.calc.recalculation import evaluate
from warm_xl.calc.tasks import Task
from warm_xl.spreadsheet.addresses import LAST_COLUMN, LAST_ROW, Area, Location
from warm_xl.spreadsheet.cell_values import Cell
from warm_xl.spreadsheet.formulas.dependencies import Range
from warm_xl.spreadsheet.formulas.lexer import tokens
from warm_xl.spreadsheet.model import Workbook

Changes: TypeAlias = Mapping[Location, float | str]  # a number, or a formula with its "="
_Formulas: TypeAlias = Mapping[Location, str]

_WHOLE_SHEET = Area(1, 1, LAST_ROW, LAST_COLUMN)
_RANDOM = {"RAND", "RANDBETWEEN", "RANDARRAY"}
# Work is counted in formulas evaluated, and not in seconds, so that a report is the same on any machine.
_WORK_TO_START, _WORK_TO_READ_A_CELL, _WORK_TO_COUNT = 15, 0.02, 0.1


class TooMuchWorkError(Exception):
    """A change reaches more formulas than the work that is left allows."""


@dataclass
class Outcome:
    """The cells that a change reaches, nearest first, before and after it. Those in `unsound` must not be quoted."""

    before: dict[Location, Cell]
    after: dict[Location, Cell]
    unsound: set[Location]


def same(first: Cell, second: Cell) -> bool:
    """Whether two values differ by no more than arithmetic in another order would make them."""
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=1e-9, abs_tol=1e-12)
    return first == second


class WhatIf:
    """Tries changes on a book, which itself never changes. `work` is what is left for trials to use."""

    def __init__(self, book: Workbook) -> None:
        self.flow, self.work = Flow(book), math.inf
        self._book, self._index = book, self.flow.index
        self._copy = without_cells(book)
        self._values = {name: dict(sheet.values) for name, sheet in book.sheets.items()}
        self._unsaved = {(s.name, place) for s in book.sheets.values() for place in s.formulas.keys() - s.values.keys()}
        self._checked: set[Location] = set()
        what_if_tables = [(s.name, at) for s in book.sheets.values() for at in s.arrays if at not in s.formulas]
        self._unsound = set(self.flow.downstream([*what_if_tables, *self.flow.calling(_RANDOM)]))

    def outcome(self, changes: Changes) -> Outcome:
        """Try some changes."""
        reached = self._reach(changes)
        old = {(sheet, at): text for sheet, at in reached if (text := self._formula((sheet, at)))}
        new = {cell: text.removeprefix("=") for cell, text in changes.items() if isinstance(text, str)}
        numbers = {cell: float(number) for cell, number in changes.items() if not isinstance(number, str)}
        self._afford(old)
        self._check([*old, *self._read_by(new) & self._unsaved])
        tasks = self._evaluate({cell: text for cell, text in (old | new).items() if cell not in numbers}, numbers)
        failed = [(task.sheet.name, task.place) for task in tasks if _failed(task)]
        if doubtful := self._unsound.difference(reached):
            failed += [cell for cell in new if self._read_by({cell: new[cell]}) & doubtful]
        before = {cell: self._value(cell) for cell in reached}
        unsound = {*self.flow.downstream(failed), *self._unsound.intersection(reached)}
        return Outcome(before, before | numbers | _results(tasks), unsound)

    def results(self) -> dict[Location, Cell]:
        """Each formula's saved result or, where it has none, the one that can be worked out."""
        self._check(self._unsaved)
        unknown = self._unsaved & self._unsound
        known = ((s.name, first) for s in self._book.sheets.values() for first in s.formulas)
        cells = ((cell[0], at) for cell in known if cell not in unknown for at in self._area(cell).places())
        return {cell: self._value(cell) for cell in cells}

    def _reach(self, changes: Changes) -> list[Location]:
        reached = []
        for cell in self.flow.downstream([*changes, *sorted(self.flow.roaming)]):
            reached.append(cell)
            self._spend(_WORK_TO_READ_A_CELL)
            if len(reached) > self.work:
                raise TooMuchWorkError
        return reached

    def _afford(self, formulas: _Formulas) -> None:
        """Give up before evaluating anything, unless there is work left to see a trial through."""
        passes = 1 if self._checked.issuperset(formulas) else 2
        costs = (self._reading_cost(Counter(self._named(cell, text))) for cell, text in formulas.items())
        for counted, cost in enumerate(accumulate(costs, initial=_WORK_TO_START + len(formulas))):
            if passes * cost > self.work:
                self._spend(counted * _WORK_TO_COUNT)
                raise TooMuchWorkError

    def _check(self, cells: Iterable[Location]) -> None:
        """Evaluate formulas as they are: to compare them with their saved values, or to supply those that they lack."""
        formulas: dict[Location, str] = {}
        while new := {at: self._formula(at) for at in cells if at not in self._checked and at not in formulas}:
            formulas |= new
            cells = self._read_by(new) & self._unsaved if self._unsaved else ()
        unsound = []
        for task in self._evaluate(formulas, {}):
            cell, results = (task.sheet.name, task.place), _results([task])
            if cell in self._unsaved:
                for (sheet, place), value in results.items():
                    self._values[sheet][place] = value
                unsound += [cell] * _failed(task)
            elif not all(same(value, self._value(at)) for at, value in results.items()):
                unsound.append(cell)
        self._checked.update(formulas)
        self._unsound.update(self.flow.downstream(cell for cell in unsound if cell not in self._unsound))

    def _evaluate(self, formulas: _Formulas, numbers: Mapping[Location, float]) -> list[Task]:
        """Evaluate some formulas in a copy that holds nothing but them and what they read."""
        if not formulas:
            return []
        asked, inner = formulas, inner_subtotals(self._book, {at: tokens(text) for at, text in formulas.items()})
        formulas = {at: text for at, text in inner.items() if at not in numbers} | dict(asked)
        reads = self._ranges(formulas)
        self._spend(_WORK_TO_START + len(formulas) + self._reading_cost(reads))
        sheets = self._copy.sheets
        for sheet in sheets.values():
            sheet.formulas, sheet.values = {}, {}
        for name, area in [*reads, *((cell[0], self._area(cell)) for cell in formulas)]:
            values = self._values[name]
            sheets[name].values |= {at: values[at] for at in self._index.filled[name].within(area) if at in values}
        for (name, place), text in formulas.items():
            sheets[name].formulas[place] = text
        for (name, place), number in numbers.items():
            sheets[name].values[place] = number
        return [task for task in evaluate(self._copy) if (task.sheet.name, task.place) in asked]

    def _ranges(self, formulas: _Formulas) -> Counter[Range]:
        """What some formulas read, and how often. One that works out which cells to read may read any."""
        reads = Counter(found for cell, text in formulas.items() for found in self._named(cell, text))
        if any(cell in self.flow.roaming for cell in formulas):
            reads.update(Range(name, _WHOLE_SHEET) for name in self._values)
        return reads

    def _named(self, cell: Location, formula: str) -> list[Range]:
        return [found for token in tokens(formula) for found in self._index.ranges(token, *cell)]

    def _read_by(self, formulas: _Formulas) -> set[Location]:
        """The formulas that some others read."""
        areas, calculated = self._ranges(formulas), self._index.calculated
        self._spend(sum(calculated[sheet].count(area) for sheet, area in areas) * _WORK_TO_READ_A_CELL)
        return {(sheet, place) for sheet, area in areas for place in calculated[sheet].within(area)}

    def _formula(self, cell: Location) -> str:
        return self._book.sheets[cell[0]].formulas.get(cell[1], "")

    def _area(self, cell: Location) -> Area:
        return self._book.sheets[cell[0]].arrays.get(cell[1]) or Area.at(cell[1])

    def _value(self, cell: Location) -> Cell:
        return self._values[cell[0]].get(cell[1])

    def _reading_cost(self, reads: Counter[Range]) -> float:
        cells = sum(self._index.filled[sheet].count(area) * times for (sheet, area), times in reads.items())
        return cells * _WORK_TO_READ_A_CELL

    def _spend(self, work: float) -> None:
        if work > self.work:
            raise TooMuchWorkError
        self.work -= work


def _failed(task: Task) -> bool:
    """Whether a formula could not be evaluated, or its array no longer fits its cells."""
    result = task.result or [[None]]
    outgrown = task.formula.kind != "plain" and (len(result) > task.area.height or len(result[0]) > task.area.width)
    return bool(task.kept) or outgrown


def _results(tasks: Iterable[Task]) -> dict[Location, Cell]:
    return {(task.sheet.name, at): task.at(*offset) for task in tasks if not task.kept for at, *offset in task.cells()}
