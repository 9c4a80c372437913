"""Runs a ledger through its editions, and checks what no single row shows: idle options, tons that do not balance."""

from collections.abc import Mapping, Sequence

import numpy as np

from warm_xl.core.editions import Edition
from warm_xl.core.plumbing.coded_columns import Coded
from warm_xl.core.plumbing.names import fold
from warm_xl.errors import WarmError
from warm_xl.inputs import mapping as mappings
from warm_xl.inputs.user_table import UserTable, rows_in_words
from warm_xl.ledger import flows as reading
from warm_xl.ledger.comparison import ComparedLedger
from warm_xl.ledger.flows import Flows
from warm_xl.ledger.pricing import Prices
from warm_xl.ledger.uncounted_notes import BALANCE

_MOST_WARNINGS = 20


def _imbalances(compared: ComparedLedger) -> list[str]:
    """A warning for each material, or each row that has both sides, whose tons differ between the sides."""
    flows = compared.flows
    shares_rows = np.isin(flows.rows[~flows.is_alternative], flows.rows[flows.is_alternative]).any()
    keys = {"row": Coded(range(len(flows.table)), flows.rows)} if shares_rows else dict(compared.keys)
    firsts, groups = compared.grouping(
        {**{k: v for k, v in keys.items() if k != "pathway"}, "m": compared.prices.materials}
    )
    baseline, alternative = compared.sides(flows.tons, groups, len(firsts))
    off = np.flatnonzero(~np.isclose(baseline, alternative, BALANCE))
    warnings = [
        f"Warning: tons do not balance for {compared.prices.materials.at(firsts[group])} in "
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
    table: UserTable,
    editions: Sequence[Edition],
    settings: Mapping[str, object],
    by: Sequence[str] = (),
    mapping: mappings.Mapping | None = None,
) -> list[ComparedLedger]:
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
        comparisons = [ComparedLedger(flows, prices, by) for prices in priced]
    for prices in priced:
        if idle := [key for key in prices.edition.options if key in {*settings, *flows.options} - prices.read]:
            notes.append(f"In edition {prices.edition.name}, no row is affected by {' or '.join(idle)}.")
    table.notes += [*_imbalances(comparisons[0]), *notes]
    return comparisons
