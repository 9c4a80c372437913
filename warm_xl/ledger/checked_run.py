"""Runs a ledger through its editions, and checks what no single row shows: idle options, tons that do not balance."""

from collections.abc import Mapping, Sequence

import numpy as np

from warm_xl.core.editions import Edition
from warm_xl.core.plumbing.names import fold
from warm_xl.errors import WarmError
from warm_xl.inputs import mapping as mappings
from warm_xl.inputs.user_table import UserTable, rows_in_words
from warm_xl.ledger.comparison import ComparedLedger
from warm_xl.ledger.flows import Flows, read_flows
from warm_xl.ledger.pricing import Prices
from warm_xl.ledger.uncounted_notes import BALANCE

_MOST_WARNINGS = 20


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
        flows, problems = read_flows(table, mapping or mappings.Mapping(), by, is_known)
        given = list(dict.fromkeys([*settings, *flows.options]))
        _refuse_unknown_options(given, editions, settings, by)
        priced = []
        for edition in editions:
            own_settings = {key: value for key, value in settings.items() if key in edition.options}
            priced.append(Prices(flows, edition, own_settings, problems))
        problems.stop_if_any()
        if not len(flows):
            raise WarmError(f"{table.origin} has no tons in any row.")
        comparisons = [ComparedLedger(flows, prices, by) for prices in priced]
    _warn_of_imbalances(flows, comparisons[0])
    _note_idle_options(table, given, priced)
    return comparisons


def _refuse_unknown_options(
    given: Sequence[str], editions: Sequence[Edition], settings: Mapping[str, object], by: Sequence[str]
) -> None:
    """Refuse an option that no edition has, unless it is only a column to group by."""
    first = editions[0]
    for key in given:
        if any(key in edition.options for edition in editions):
            continue
        problem = f"Edition {first.name} has no option {key}. Allowed: {', '.join(first.options)}."
        if key in settings:
            raise WarmError(problem)
        if fold(key) not in map(fold, by):
            raise WarmError(f"{problem} To keep the column as a label, group by {key} or map it to another name.")


def _note_idle_options(table: UserTable, given: Sequence[str], priced: Sequence[Prices]) -> None:
    """Note the options that an edition lacks, and then those that it has but that no row uses."""
    for key in given:
        for prices in priced:
            if key not in prices.edition.options:
                table.note(f"Edition {prices.edition.name} has no option {key}, so it has no effect there.")
    for prices in priced:
        idle = [key for key in prices.edition.options if key in given and key not in prices.options_used]
        if idle:
            table.note(f"In edition {prices.edition.name}, no row is affected by {' or '.join(idle)}.")


def _warn_of_imbalances(flows: Flows, compared: ComparedLedger) -> None:
    """Warn of each material, or each row that has both sides, whose tons differ between the sides."""
    table = flows.table
    materials = compared.prices.materials
    rows_have_both_sides = np.isin(flows.rows[~flows.is_alternative], flows.rows[flows.is_alternative]).any()
    if rows_have_both_sides:
        keys = {"row": flows.row_key()}
    else:
        keys = {name: key for name, key in compared.keys.items() if name != "pathway"}
    firsts, groups = compared.grouping({**keys, "m": materials})
    baseline, alternative = compared.sides(flows.tons, groups, len(firsts))
    unbalanced = np.flatnonzero(~np.isclose(baseline, alternative, BALANCE))
    for group in unbalanced[:_MOST_WARNINGS]:
        where = rows_in_words(flows.row_numbers(groups == group), most=10)
        table.warn(
            f"tons do not balance for {materials.at(firsts[group])} in {where}: {baseline[group]:,.7g} short tons "
            f"in the baseline and {alternative[group]:,.7g} in the alternative."
        )
    rest = unbalanced[_MOST_WARNINGS:]
    if rest.size:
        where = rows_in_words(flows.row_numbers(np.isin(groups, rest)))
        table.warn(f"nor do they balance in {where}.")
