"""One ledger in several editions, side by side."""

from collections.abc import Sequence

import numpy as np

from warm_xl.core.plumbing.coded_columns import Columns
from warm_xl.ledger.comparison import ComparedLedger


def side_by_side(comparisons: Sequence[ComparedLedger]) -> Columns:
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
    return Columns(
        {
            "kind": [kind for kind, some in names.items() for _ in some],
            "name": [name for some in names.values() for name in some],
            **columns,
            "difference": columns[comparisons[-1].edition.name] - columns[first.edition.name],
        }
    )
