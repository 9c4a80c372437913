"""A baseline against an alternative: the totals, and the same by row, material, component, group and edition."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np

from warm_xl.core import factors, uncertainty
from warm_xl.core.coded import Coded, Places, distinct
from warm_xl.core.domains import Floats
from warm_xl.core.editions import Edition
from warm_xl.core.errors import WarmError
from warm_xl.core.names import Names, fold
from warm_xl.ledger import flows as reading
from warm_xl.ledger import mapping as mappings
from warm_xl.ledger.flows import Flows
from warm_xl.ledger.pricing import Prices
from warm_xl.ledger.remarks import BALANCE
from warm_xl.ledger.table import Table, rows_in_words

Columns = dict[str, Any]
_SUMS = ("baseline_tons", "alternative_tons", "baseline", "alternative", "change")
_OWN = {"row", "edition", "unit", "material", "baseline_pathway", "alternative_pathway", *_SUMS}
_MOST_WARNINGS = 20


class Comparison:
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

    def part(self, name: str) -> Floats:
        """One component of each flow's emissions."""
        return self.flows.tons * self.prices.parts[name][self.prices.case]

    def components(self) -> Columns:
        """The totals of each component."""
        sums = [[self.part(name)[side].sum() + 0.0 for name in self.prices.parts] for side in self._sides]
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

    def imbalances(self) -> list[str]:
        """A warning for each material, or each row that has both sides, whose tons differ between the sides."""
        flows = self.flows
        shares_rows = np.isin(flows.rows[self._sides[0]], flows.rows[self._sides[1]]).any()
        keys = {"row": Coded(range(len(flows.table)), flows.rows)} if shares_rows else dict(self.keys)
        firsts, groups = self.grouping(
            {**{k: v for k, v in keys.items() if k != "pathway"}, "m": self.prices.materials}
        )
        baseline, alternative = self.sides(flows.tons, groups, len(firsts))
        off = np.flatnonzero(~np.isclose(baseline, alternative, BALANCE))
        warnings = [
            f"Warning: tons do not balance for {self.prices.materials.at(firsts[group])} in "
            f"{rows_in_words(flows.table.rows[flows.rows[groups == group]], 10)}: {baseline[group]:,.7g} short tons "
            f"in the baseline and {alternative[group]:,.7g} in the alternative."
            for group in off[:_MOST_WARNINGS]
        ]
        if (rest := off[_MOST_WARNINGS:]).size:
            where = rows_in_words(flows.table.rows[flows.rows[np.isin(groups, rest)]])
            warnings.append(f"Warning: nor do they balance in {where}.")
        return warnings


def _options_without_effect(
    flows: Flows, editions: Sequence[Edition], settings: Mapping[str, object], by: Sequence[str]
) -> list[str]:
    """Refuse an option that no edition has, and note one that only some have."""
    notes = []
    for key in dict.fromkeys([*settings, *flows.options]):
        lacking = [edition for edition in editions if key not in edition.options]
        if len(lacking) == len(editions) and (key in settings or fold(key) not in map(fold, by)):
            hint = (
                "" if key in settings else f" To keep the column as a label, group by {key} or map it to another name."
            )
            raise WarmError(
                f"Edition {lacking[0].name} has no option {key}. Allowed: {', '.join(lacking[0].options)}.{hint}"
            )
        notes += [f"Edition {edition.name} has no option {key}, so it has no effect there." for edition in lacking]
    return notes


def compare(
    table: Table,
    editions: Sequence[Edition],
    settings: Mapping[str, object],
    by: Sequence[str] = (),
    mapping: mappings.Mapping | None = None,
) -> list[Comparison]:
    """A ledger in each of some editions. What the user should be told is added to the table's notes."""

    def is_known(name: object) -> bool:
        return any(edition.materials.find(name) for edition in editions)

    with np.errstate(all="ignore"):
        flows, problems = reading.read(table, mapping or mappings.Mapping(), by, is_known)
        notes = _options_without_effect(flows, editions, settings, by)
        priced = [
            Prices(flows, edition, {key: settings[key] for key in settings if key in edition.options}, problems)
            for edition in editions
        ]
        problems.stop_if_any()
        if not len(flows):
            raise WarmError(f"{table.origin} has no tons in any row.")
        comparisons = [Comparison(flows, prices, by) for prices in priced]
    for prices in priced:
        if idle := [key for key in prices.edition.options if key in {*settings, *flows.options} - prices.read]:
            notes.append(f"In edition {prices.edition.name}, no row is affected by {' or '.join(idle)}.")
    table.notes += [*comparisons[0].imbalances(), *notes]
    return comparisons


def side_by_side(comparisons: Sequence[Comparison]) -> Columns:
    """The totals, then the result by component and by material, with a column for each edition.

    The result is the change, or an inventory's total. `difference` is the last edition less the first.
    """
    first = comparisons[0]
    firsts, groups = first.grouping({"material": first.prices.materials})
    totals = ["total"] if first.flows.is_inventory else ["baseline", "alternative", "change"]
    result = "baseline" if first.flows.is_inventory else "change"
    columns = {}
    for one in comparisons:
        baseline, alternative = one.sides(one.emissions, groups, len(firsts))
        by_material = baseline if first.flows.is_inventory else alternative - baseline
        sums = [one.baseline, one.alternative, one.change][: len(totals)]
        columns[one.edition.name] = np.concatenate([sums, one.components()[result], by_material])
    names = {
        "total": totals,
        "component": list(first.prices.parts),
        "material": first.prices.materials.take(firsts).tolist(),
    }
    return {
        "kind": [kind for kind, some in names.items() for _ in some],
        "name": [name for some in names.values() for name in some],
        **columns,
        "difference": columns[comparisons[-1].edition.name] - columns[first.edition.name],
    }
