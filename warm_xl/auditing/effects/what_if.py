"""What a workbook's cells would come to if some were changed.

Only the formulas downstream of a change are evaluated, through `warm_xl.calc`. A result is sound only if the same
evaluation, with nothing changed, gives the values that the file saved all the way from the change to that result.
"""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from warm_xl.auditing.effects.change_reach import Flow
from warm_xl.calc.from_saved_values import inner_subtotals, without_cells
from warm_xl.calc.recalculation import evaluate
from warm_xl.calc.tasks import Task
from warm_xl.spreadsheet.addresses import LAST_COLUMN, LAST_ROW, Area, Location, Place
from warm_xl.spreadsheet.cell_values import Cell
from warm_xl.spreadsheet.formulas.dependencies import Range
from warm_xl.spreadsheet.formulas.lexer import tokens
from warm_xl.spreadsheet.model import Workbook

Changes: TypeAlias = Mapping[Location, float | str]  # a number, or a formula with its "="
_Formulas: TypeAlias = Mapping[Location, str]

_WHOLE_SHEET = Area(1, 1, LAST_ROW, LAST_COLUMN)
_RANDOM = {"RAND", "RANDBETWEEN", "RANDARRAY"}
# Work is counted in formulas evaluated, and not in seconds, so that a report is the same on any machine.
_WORK_TO_START = 15
_WORK_TO_READ_A_CELL = 0.02
_WORK_TO_COUNT = 0.1  # to count the cells that one formula reads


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
        self.flow = Flow(book)
        self.work = math.inf
        self._book = book
        self._index = self.flow.index
        self._copy = without_cells(book)
        self._values: dict[str, dict[Place, Cell]] = {}  # as saved, and as worked out where nothing was saved
        self._unsaved: set[Location] = set()  # formulas with no saved value
        self._checked: set[Location] = set()  # formulas that have been evaluated as they are
        data_tables = []
        for name, sheet in book.sheets.items():
            self._values[name] = dict(sheet.values)
            self._unsaved.update((name, place) for place in sheet.formulas.keys() - sheet.values.keys())
            data_tables += [(name, place) for place in sheet.arrays if place not in sheet.formulas]
        self._unsound = set(self.flow.downstream([*data_tables, *self.flow.calling(_RANDOM)]))

    def outcome(self, changes: Changes) -> Outcome:
        """Try some changes."""
        reached = self._reach(changes)
        old_formulas = {}
        for cell in reached:
            if text := self._formula(cell):
                old_formulas[cell] = text
        new_formulas, numbers = {}, {}
        for cell, content in changes.items():
            if isinstance(content, str):
                new_formulas[cell] = content.removeprefix("=")
            else:
                numbers[cell] = float(content)

        self._afford(old_formulas)
        unsaved_inputs = self._read_by(new_formulas) & self._unsaved
        self._check([*old_formulas, *unsaved_inputs])
        formulas = {cell: text for cell, text in (old_formulas | new_formulas).items() if cell not in numbers}
        tasks = self._evaluate(formulas, numbers)

        failed = [task.location for task in tasks if _failed(task)]
        if unsound_elsewhere := self._unsound.difference(reached):
            for cell, text in new_formulas.items():
                if self._read_by({cell: text}) & unsound_elsewhere:
                    failed.append(cell)
        unsound = {*self.flow.downstream(failed), *self._unsound.intersection(reached)}
        before = {cell: self._value(cell) for cell in reached}
        return Outcome(before, before | numbers | _results(tasks), unsound)

    def results(self) -> dict[Location, Cell]:
        """Each formula's saved result or, where it has none, the one that can be worked out."""
        self._check(self._unsaved)
        unknown = self._unsaved & self._unsound
        results = {}
        for name, sheet in self._book.sheets.items():
            for first in sheet.formulas:
                if (name, first) not in unknown:
                    for place in self._area((name, first)).places():
                        results[name, place] = self._value((name, place))
        return results

    def _reach(self, changes: Changes) -> list[Location]:
        """The cells that some changes may reach, nearest first."""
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
        cost: float = _WORK_TO_START + len(formulas)
        counted = 0
        for cell, text in formulas.items():
            if passes * cost > self.work:
                break
            cost += self._reading_cost(Counter(self._ranges_named(cell, text)))
            counted += 1
        if passes * cost > self.work:
            self._spend(counted * _WORK_TO_COUNT)
            raise TooMuchWorkError

    def _check(self, cells: Iterable[Location]) -> None:
        """Evaluate formulas as they are: to compare them with their saved values, or to supply those that they lack."""
        formulas = self._still_to_check(cells)
        unsound = []
        for task in self._evaluate(formulas, {}):
            results = _results([task])
            if task.location in self._unsaved:
                for (sheet, place), value in results.items():
                    self._values[sheet][place] = value
                is_sound = not _failed(task)
            else:
                is_sound = all(same(value, self._value(cell)) for cell, value in results.items())
            if not is_sound:
                unsound.append(task.location)
        self._checked.update(formulas)
        self._unsound.update(self.flow.downstream(cell for cell in unsound if cell not in self._unsound))

    def _still_to_check(self, cells: Iterable[Location]) -> dict[Location, str]:
        """The unchecked formulas among some cells, with all those that they rest on and that have no saved value."""
        formulas: dict[Location, str] = {}
        while True:
            added = {cell: self._formula(cell) for cell in cells if cell not in self._checked and cell not in formulas}
            formulas |= added
            if not (added and self._unsaved):
                return formulas
            cells = self._read_by(added) & self._unsaved

    def _evaluate(self, asked: _Formulas, numbers: Mapping[Location, float]) -> list[Task]:
        """Evaluate some formulas in a copy that holds nothing but them and what they read."""
        if not asked:
            return []
        subtotals = inner_subtotals(self._book, {cell: tokens(text) for cell, text in asked.items()})
        formulas = {cell: text for cell, text in subtotals.items() if cell not in numbers}
        formulas.update(asked)
        reads = self._ranges_read(formulas)
        self._spend(_WORK_TO_START + len(formulas) + self._reading_cost(reads))

        for sheet in self._copy.sheets.values():
            sheet.formulas = {}
            sheet.values = {}
        for name, area in reads:
            self._copy_values(name, area)
        for (name, place), text in formulas.items():
            self._copy_values(name, self._area((name, place)))
            self._copy.sheets[name].formulas[place] = text
        for (name, place), number in numbers.items():
            self._copy.sheets[name].values[place] = number
        return [task for task in evaluate(self._copy) if task.location in asked]

    def _copy_values(self, sheet: str, area: Area) -> None:
        values = self._values[sheet]
        filled = self._index.filled[sheet].within(area)
        self._copy.sheets[sheet].values |= {place: values[place] for place in filled if place in values}

    def _ranges_read(self, formulas: _Formulas) -> Counter[Range]:
        """What some formulas read, and how often. One that works out which cells to read may read any."""
        reads: Counter[Range] = Counter()
        for cell, text in formulas.items():
            reads.update(self._ranges_named(cell, text))
        if any(cell in self.flow.roaming for cell in formulas):
            for name in self._values:
                reads[Range(name, _WHOLE_SHEET)] += 1
        return reads

    def _ranges_named(self, cell: Location, formula: str) -> list[Range]:
        ranges: list[Range] = []
        for token in tokens(formula):
            ranges += self._index.ranges(token, *cell)
        return ranges

    def _read_by(self, formulas: _Formulas) -> set[Location]:
        """The formulas that some others read."""
        ranges = self._ranges_read(formulas)
        calculated = self._index.calculated
        self._spend(sum(calculated[sheet].count(area) for sheet, area in ranges) * _WORK_TO_READ_A_CELL)
        cells = set()
        for sheet, area in ranges:
            for place in calculated[sheet].within(area):
                cells.add((sheet, place))
        return cells

    def _formula(self, cell: Location) -> str:
        sheet, place = cell
        return self._book.sheets[sheet].formulas.get(place, "")

    def _area(self, cell: Location) -> Area:
        sheet, place = cell
        return self._book.sheets[sheet].arrays.get(place) or Area.at(place)

    def _value(self, cell: Location) -> Cell:
        sheet, place = cell
        return self._values[sheet].get(place)

    def _reading_cost(self, reads: Counter[Range]) -> float:
        cells = sum(self._index.filled[sheet].count(area) * times for (sheet, area), times in reads.items())
        return cells * _WORK_TO_READ_A_CELL

    def _spend(self, work: float) -> None:
        if work > self.work:
            raise TooMuchWorkError
        self.work -= work


def _failed(task: Task) -> bool:
    """Whether a formula could not be evaluated, or its array no longer fits its cells."""
    if task.kept:
        return True
    if task.formula.kind == "plain" or not task.result:
        return False
    return len(task.result) > task.area.height or len(task.result[0]) > task.area.width


def _results(tasks: Iterable[Task]) -> dict[Location, Cell]:
    results = {}
    for task in tasks:
        if not task.kept:
            for place, down, across in task.cells():
                results[task.sheet.name, place] = task.at(down, across)
    return results
