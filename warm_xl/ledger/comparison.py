"""A baseline against an alternative: the totals, and the same by row, material, component and group."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np

from warm_xl.core import factors, uncertainty
from warm_xl.core.plumbing.coded_columns import Coded, Places, distinct
from warm_xl.core.plumbing.names import Names, fold
from warm_xl.core.plumbing.valid_values import Floats
from warm_xl.errors import WarmError
from warm_xl.ledger.flows import Flows
from warm_xl.ledger.pricing import Prices

Columns = dict[str, Any]
_SUMS = ("baseline_tons", "alternative_tons", "baseline", "alternative", "change")
_OWN = {"row", "edition", "unit", "material", "baseline_pathway", "alternative_pathway", *_SUMS}


class ComparedLedger:
    """One ledger in one edition. In an inventory nothing changes, so the alternative is the baseline."""

    def __init__(self, flows: Flows, prices: Prices, by: Sequence[str]) -> None:
        self.flows, self.prices, self.edition, self.unit = flows, prices, prices.edition, prices.unit
        self.keys = dict(map(self._key, by))
        self._sides = ~flows.is_alternative, flows.is_alternative | flows.is_inventory
        self.emissions: Floats = flows.tons * prices.factors[prices.case]
        self.baseline, self.alternative = (float(self.emissions[side].sum()) + 0.0 for side in self._sides)
        self.change = self.alternative - self.baseline
        self.tons = [float(flows.tons[side].sum()) for side in self._sides]
        factors.require_finite(self.change, self.tons)

    def _name(self, column: int) -> str:
        """A column's heading, made unlike the result's own and its neighbours'."""
        headers = self.flows.table.headers
        name, before = headers[column], headers[:column].count(headers[column])
        return f"{'ledger ' * (name.lower() in _OWN)}{name}{f' ({before + 1})' if before else ''}"

    def _key(self, name: str) -> tuple[str, Coded]:
        own = {"material": self.prices.materials, "pathway": self.prices.pathways}
        headers = self.flows.table.headers
        found = Names("column", [*filter(None, reversed(headers)), *own]).parse(name, "The column to group by,")
        if fold(found) in own:
            return fold(found), own[fold(found)]
        return self._name(headers.index(found)), self.flows.label(headers.index(found))

    def sides(self, amounts: Floats, groups: Places, count: int) -> list[Floats]:
        """The sum of each group's amounts, in the baseline and in the alternative."""
        return [np.bincount(groups[side], amounts[side], count).astype(float) for side in self._sides]

    def _sums(self, groups: Places, count: int) -> Columns:
        baseline, alternative = self.sides(self.emissions, groups, count)
        sums = [*self.sides(self.flows.tons, groups, count), baseline, alternative, alternative - baseline]
        return dict(zip(_SUMS, sums, strict=True))

    def grouping(self, keys: Mapping[str, Coded]) -> tuple[Places, Places]:
        """Each group's first flow, in the ledger's order, and each flow's group."""
        order = self._in_order
        firsts, numbers = distinct([key.take(order) for key in keys.values()], len(order))
        groups = np.empty_like(numbers)
        groups[order] = numbers
        return order[firsts], groups

    @cached_property
    def _in_order(self) -> Places:
        return np.argsort(self.flows.rows, kind="stable")

    def totals(self, keys: Mapping[str, Coded]) -> Columns:
        """Tons and emissions on each side, for each combination of some keys."""
        firsts, groups = self.grouping(keys)
        return {name: key.take(firsts) for name, key in keys.items()} | self._sums(groups, len(firsts))

    def groups(self) -> Columns:
        """The totals of each group that was asked for."""
        return self.totals(self.keys) if self.keys else {}

    def materials(self) -> Columns:
        """The totals of each material."""
        return self.totals({"material": self.prices.materials})

    def _part(self, name: str) -> Floats:
        """One component of each flow's emissions."""
        return self.flows.tons * self.prices.parts[name][self.prices.case]

    def components(self) -> Columns:
        """The totals of each component."""
        sums = [[self._part(name)[side].sum() + 0.0 for name in self.prices.parts] for side in self._sides]
        baseline, alternative = np.array(sums)
        return {
            "component": list(self.prices.parts),
            "baseline": baseline,
            "alternative": alternative,
            "change": alternative - baseline,
        }

    def labels(self) -> dict[str, Coded]:
        """The ledger's other columns, for each flow."""
        return {self._name(column): self.flows.label(column) for column in self.flows.labels}

    def rows(self) -> Columns:
        """Each row of the ledger. One that a mapping splits comes once for each material."""
        flows, materials = self.flows, self.prices.materials
        firsts, groups = self.grouping({"row": Coded(range(len(flows.table)), flows.rows), "material": materials})
        labels = {name: column.take(firsts) for name, column in (self.labels() | {"material": materials}).items()}
        ways = {
            f"{name}_pathway": self._pathways(groups, len(firsts), side)
            for name, side in zip(_SUMS[2:], self._sides, strict=False)
        }
        return {"row": flows.table.rows[flows.rows[firsts]], **labels, **ways, **self._sums(groups, len(firsts))}

    def _pathways(self, groups: Places, count: int, side: Any) -> Coded:
        """The pathways that each group takes on one side, in one text."""
        pathways = self.prices.pathways
        taken = np.zeros((len(pathways.values), count), np.int8)
        taken[pathways.codes[side], groups[side]] = 1
        firsts, numbers = distinct([Coded((False, True), row.astype(np.intp)) for row in taken], count)
        return Coded([" + ".join(compress(pathways.values, taken[:, first])) for first in firsts], numbers)

    def _terms(self) -> list[uncertainty.Term]:
        """The cases and their tons. An inventory's go on one side only, so that its change is its total."""
        baseline, alternative = self.sides(self.flows.tons, self.prices.case, len(self.prices.factors))
        pairs = zip((0 * baseline if self.flows.is_inventory else baseline).tolist(), alternative.tolist(), strict=True)
        return [uncertainty.Term(*self.prices.question(case), tons) for case, tons in enumerate(pairs)]

    def ranges(self, draws: object, seed: object) -> dict[str, uncertainty.Range]:
        """The Monte Carlo ranges of the two sides and the change, or of an inventory's total."""
        found = uncertainty.ranges(self.edition, self._terms(), draws, seed)
        return {"total": found[-1]} if self.flows.is_inventory else dict(zip(_SUMS[2:], found, strict=True))

    def tornado(self) -> list[uncertainty.Swing]:
        """What each input alone does to the change, or to an inventory's total."""
        return uncertainty.tornado(self.edition, self._terms())

    def break_even(self, option: object) -> uncertainty.BreakEven:
        """The value of an option, in every row, at which the two sides emit the same."""
        if self.flows.is_inventory:
            raise WarmError("An inventory has no alternative, so it has no break-even.")
        return uncertainty.break_even(self.edition, self._terms(), option)
