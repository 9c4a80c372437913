"""Gives each flow its factor in one edition. Flows that ask the same question are one case, worked out once."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from warm_xl.core import factors
from warm_xl.core.editions import Edition
from warm_xl.core.plumbing.broadcast import batches
from warm_xl.core.plumbing.coded_columns import Places, distinct
from warm_xl.core.plumbing.names import is_blank
from warm_xl.core.plumbing.valid_values import Floats
from warm_xl.core.plumbing.working import PARTS
from warm_xl.errors import WarmError
from warm_xl.inputs.row_problems import Problems
from warm_xl.ledger.flows import Flows


def _required(what: str, parse: Any, cell: object) -> Any:
    if is_blank(cell):
        raise WarmError(f"The {what} is missing.")
    return parse(cell)


class Prices:
    """The cases among some flows, and the factor of each. What cannot be priced is added to `problems`."""

    def __init__(self, flows: Flows, edition: Edition, settings: Mapping[str, object], problems: Problems) -> None:
        self.edition = edition
        self.settings = {key: edition.checked(key, value) for key, value in settings.items()}
        self.unit: str = self.settings.get("unit", edition.options["unit"].default)
        parsers = {"material": edition.material, "pathway": edition.pathway}
        asked = {
            what: problems.parsed(column, partial(_required, what, parsers[what]), flows.rows)
            for what, column in {"material": flows.materials, "pathway": flows.pathways}.items()
        }
        if None in asked["material"].values:
            problems.advice["A mapping file can say what your own streams stand for: see --mapping."] = None
        for key in flows.options.keys() & edition.options.keys():
            asked[key] = problems.parsed(flows.options[key], partial(self._option, key), flows.rows)
        asked = {key: asked[key].tidied() for key in (*parsers, *edition.options) if key in asked}
        firsts, self.case = distinct(asked.values(), len(flows))
        self._cases = {key: column.take(firsts) for key, column in asked.items()}
        self.materials, self.pathways = asked["material"], asked["pathway"]
        self.factors: Floats = np.zeros(len(firsts))
        self.parts: dict[str, Floats] = {part: np.zeros(len(firsts)) for part in PARTS}
        self.read: set[str] = set()  # the options that some case used
        failures: dict[str, tuple[WarmError, list[Places]]] = {}
        for error, cases in self._price():
            failures.setdefault(str(error), (error, []))[1].append(cases)
        for error, some in failures.values():
            problems.add(error, flows.rows[np.isin(self.case, np.concatenate(some))])

    def _option(self, key: str, cell: object) -> Any:
        value = self.settings.get(key) if is_blank(cell) else self.edition.checked(key, cell)
        if key == "unit" and value not in (None, self.unit):
            raise WarmError(f"unit is {value}, but the total is in {self.unit}. Set the unit for the whole ledger.")
        return value

    def question(self, case: int) -> tuple[str, str, dict[str, Any]]:
        """One case's material, pathway and the options that were given for it."""
        material, pathway, *_ = (column.at(case) for column in self._cases.values())
        own = {key: column.at(case) for key, column in self._cases.items() if key in self.edition.options}
        return material, pathway, {key: value for key, value in (self.settings | own).items() if value is not None}

    def _column(self, key: str) -> Any:
        """A column of the cases. One of numbers is an array, so that a different haul in each row costs nothing."""
        column = self._cases[key]
        if key in factors.NUMERIC:
            filled = column.map(lambda value: self.edition.options[key].default if value is None else value)
            if all(isinstance(value, float) for value in filled.values):
                return filled.floats()
        return column

    def _price(self) -> Iterator[tuple[WarmError, Places]]:
        """Fill in the factors, and yield each error with its cases."""
        materials, pathways = self._cases["material"], self._cases["pathway"]
        can = materials.array(bool, bool) & pathways.array(bool, bool)
        firsts, pairs = distinct([materials, pathways], len(can))
        for pair, first in enumerate(firsts.tolist()):
            try:
                if can[first]:
                    self.edition.require(materials.at(first), pathways.at(first))
            except WarmError as error:
                can[pairs == pair] = False
                yield error, np.flatnonzero(pairs == pair)
        columns = {key: self._column(key) for key in self._cases}
        columns["material"] = materials.map(lambda name: name or self.edition.materials.names[0])
        yield from self._solve(columns, np.flatnonzero(can))

    def _solve(self, columns: dict[str, Any], cases: Places) -> Iterator[tuple[WarmError, Places]]:
        chosen = {key: column.take(cases) for key, column in columns.items()}
        for values, places in batches(chosen, self.edition.looks_up, len(cases)):
            material, pathway, some = values.pop("material"), values.pop("pathway"), cases[places]
            options = self.settings | {key: value for key, value in values.items() if value is not None}
            try:
                self.factors[some], working = factors.solve(material, pathway, self.edition, options)
            except WarmError as error:  # halve the batch until the cases at fault stand alone
                if len(some) == 1:
                    yield error, some
                for half in np.array_split(some, 2) if len(some) > 1 else ():
                    yield from self._solve(columns, half)
                continue
            self.read |= working.read
            for part, amount in working.parts().items():
                self.parts[part][some] = amount
