"""Works out a ledger's shape from its headings: where its materials, pathways, amounts and options stand."""

from collections.abc import Sequence
from typing import NamedTuple

from warm_xl.core.plumbing.names import fold
from warm_xl.errors import WarmError
from warm_xl.inputs import headings
from warm_xl.inputs.headings import SIDES, Heading


class Leg(NamedTuple):
    """One column of amounts on one side. Its pathway is a name, or the column that holds each row's."""

    side: str  # blank in an inventory, and where a column gives each row's scenario
    amount: int
    pathway: str | int


class Shape:
    """The part that each column plays. Columns are given by position."""

    def __init__(self, names: Sequence[str], origin: str, labels: Sequence[str] = ()) -> None:
        self.names, self._origin = names, origin
        self.headings, self.second_set = _sided([headings.parse(name) for name in names])
        self._labels = set(map(fold, labels))
        self.material, self.unit = self._one("material"), self._one("unit")
        self.options = self._all("options") + sorted(self._all("option"), key=self._specificity)
        self.legs = self._long_legs() or self._wide_legs()
        self.is_wide = any(isinstance(leg.pathway, str) for leg in self.legs)
        self.is_sided = any(leg.side for leg in self.legs)
        self.scenario = None if self.is_sided else self._one("scenario")
        totals = [i for i in self._all("pathway") if "total" in names[i].lower()]
        totals += [i for i, name in enumerate(names) if fold(name) == "total"] + self._all("amount", pathway="")
        self.stated = totals if self.is_wide else []  # the columns that say what a row's pathways add up to

    @property
    def amounts(self) -> list[int]:
        """The columns whose amounts are counted."""
        return list(dict.fromkeys(leg.amount for leg in self.legs))

    @property
    def unused(self) -> list[int]:
        """The columns that play no part in the sums."""
        used: set[object] = {self.material, self.unit, self.scenario, *self.options, *self.amounts, *self.stated}
        used |= {leg.pathway for leg in self.legs}
        return [index for index in range(len(self.names)) if index not in used]

    def _specificity(self, index: int) -> int:
        return bool(self.headings[index].side) + 2 * bool(self.headings[index].pathway)

    def _all(self, role: str, side: str | None = None, pathway: str | None = None) -> list[int]:
        return [
            index
            for index, heading in enumerate(self.headings)
            if heading.role == role and side in (None, heading.side) and pathway in (None, heading.pathway)
        ]

    def _one(self, role: str, side: str | None = None, pathway: str | None = None) -> int | None:
        """The column with a role. Of several, the most plainly headed; if two are as plain, nobody can tell."""

        def plainness(index: int) -> tuple[bool, int, bool]:
            heading = self.headings[index]
            is_vague = role == "pathway" and not heading.kinds & {"pathway"}
            return fold(self.names[index]) in self._labels, heading.rank, is_vague

        found = sorted(self._all(role, side, pathway), key=plainness)
        if len(found) > 1 and plainness(found[0]) == plainness(found[1]):
            first, second = (self.names[index] for index in found[:2])
            raise WarmError(
                f'{self._origin} has two columns that could each hold the {role}: "{first}" and "{second}". '
                "Head them baseline and alternative if that is what they are, or rename one in a mapping file."
            )
        return found[0] if found else None

    def _long_legs(self) -> list[Leg]:
        if not self._all("amount", pathway="") or len({self.headings[i].pathway for i in self._all("amount")}) > 2:
            return []
        is_sided = any(self._all(role, side) for role in ("amount", "pathway") for side in SIDES)
        legs = []
        for side in SIDES if is_sided else [""]:
            amount, pathway = (self._of_side(role, side) for role in ("amount", "pathway"))
            if amount is not None and pathway is not None:
                legs.append(Leg(side, amount, pathway))
        return self._both_sides(legs)

    def _of_side(self, role: str, side: str) -> int | None:
        own = self._one(role, side, "")
        return self._one(role, "", "") if own is None else own

    def _wide_legs(self) -> list[Leg]:
        legs = [Leg(h.side, i, h.pathway) for i in self._all("amount") if (h := self.headings[i]).pathway]
        for leg in legs:
            self._one("amount", leg.side, str(leg.pathway))
        if len({bool(leg.side) for leg in legs}) > 1:
            name = next(self.names[leg.amount] for leg in legs if not leg.side)
            raise WarmError(f'{self._origin} does not say whether "{name}" is the baseline or the alternative.')
        return self._both_sides(legs)

    def _both_sides(self, legs: list[Leg]) -> list[Leg]:
        sides = {leg.side for leg in legs}
        if len(sides) == 1 and sides != {""}:
            (missing,) = set(SIDES) - sides
            raise WarmError(
                f"{self._origin} has no column for the {missing}. Its headings are: "
                f"{', '.join(filter(None, self.names))}. For one scenario alone, head the column pathway."
            )
        return legs


def _sided(found: list[Heading]) -> tuple[list[Heading], int | None]:
    """Headings with the sides that their order implies, and the column at which the alternative was taken to start.

    EPA's sheet lists the pathways twice with no word for the side, and has the tons generated, then source
    reduction, between the two sets. Source reduction with no side is the alternative's wherever there are sides.
    """
    ways = {i: h.pathway for i, h in enumerate(found) if h.role == "amount" and h.pathway}
    if any(found[i].side for i in ways) or len(set(ways.values())) == len(ways):
        return [h._replace(side=SIDES[1]) if _is_lone_reduction(h, found) else h for h in found], None
    between = (i for i, h in enumerate(found) if h.role == "amount" and h.pathway in ("", "source_reduction"))
    start = next((i for i in between if i > min(ways)), None)
    return [h._replace(side=SIDES[i >= start]) if start and i in ways else h for i, h in enumerate(found)], start


def _is_lone_reduction(heading: Heading, found: list[Heading]) -> bool:
    return heading.pathway == "source_reduction" and not heading.side and any(other.side for other in found)
