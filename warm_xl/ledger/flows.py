"""A ledger of any shape as flows: so many tons of a material, on one pathway, on one side."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from operator import methodcaller
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from warm_xl.core import editions
from warm_xl.core.plumbing import options
from warm_xl.core.plumbing.coded_columns import Coded, Places
from warm_xl.core.plumbing.names import fold, is_blank
from warm_xl.core.plumbing.valid_values import Floats
from warm_xl.errors import WarmError
from warm_xl.inputs import amount_units, number_columns, total_rows
from warm_xl.inputs.headings import Heading
from warm_xl.inputs.mapping import Mapping, is_not_counted
from warm_xl.inputs.row_problems import Problems
from warm_xl.inputs.user_table import UserTable, blanks, rows_in_words, text
from warm_xl.ledger import scenarios, uncounted_notes
from warm_xl.ledger.shapes import ALTERNATIVE, Leg, Shape


@dataclass(frozen=True)
class Flows:
    """The flows of a table. Names and options are as the user wrote them: what they mean depends on the edition."""

    table: UserTable
    is_inventory: bool
    rows: Places  # each flow's position in the table
    is_alternative: NDArray[np.bool_]
    materials: Coded
    pathways: Coded
    tons: Floats  # wet short tons
    options: dict[str, Coded]
    labels: list[int]  # the table's columns that describe a row

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, which: Any) -> "Flows":
        """Some of the flows."""
        return replace(
            self,
            rows=self.rows[which],
            is_alternative=self.is_alternative[which],
            materials=self.materials.take(which).tidied(),
            pathways=self.pathways.take(which).tidied(),
            tons=self.tons[which],
            options={key: column.take(which).tidied() for key, column in self.options.items()},
        )

    def row_numbers(self, which: Any) -> Places:
        """The rows of some of the flows, as the table's owner numbers them."""
        numbers: Places = self.table.rows[self.rows[which]]
        return numbers

    def row_key(self) -> Coded:
        """Each flow's row, as a key to group by."""
        return Coded(range(len(self.table)), self.rows)

    def label(self, column: int) -> Coded:
        """Each flow's cell in a column, as text. Cells that differ only in case or spacing become the same."""
        first_spellings: dict[str, str] = {}

        def first_spelling(cell: object) -> str:
            words = text(cell)
            return first_spellings.setdefault(words.casefold(), words)

        return self.table.columns[column].map(first_spelling).tidied().take(self.rows)


class _OptionColumn(NamedTuple):
    key: str
    heading: Heading  # says which side and pathway the option is for
    cells: Coded


def read_flows(
    table: UserTable, mapping: Mapping, by: Sequence[str], is_known: Callable[[object], bool]
) -> tuple[Flows, Problems]:
    """A table's flows, and the problems found so far. `is_known` tells a material from a total or a footnote."""

    def is_material(name: object) -> bool:
        return any(map(is_known, mapping.parts(name)))

    shape = Shape(mapping.headings(table.headers), table.origin, by)
    if not shape.is_sided and shape.scenario is None:
        table = scenarios.with_sections(table)
        shape = Shape(mapping.headings(table.headers), table.origin, by)
    if shape.material is None or not shape.legs:
        raise WarmError(f"{table.origin} has no pathways for its amounts. Its headings are: {', '.join(shape.names)}.")
    table = total_rows.without_extras(table, shape.material, shape.amounts, is_material)
    if not len(table):
        raise WarmError(f"{table.origin} has a header and no rows.")
    if not shape.is_sided:
        shape.scenario = scenarios.column_of(table, shape, by)
    if shape.unit is None:
        shape.unit = _unheaded_unit_column(table, shape)

    problems = Problems(table)
    tons = _tons(table, shape, problems)
    flows = _flows(table, shape, table.columns[shape.material], tons, mapping, problems)
    flows = _counted(flows)
    uncounted_notes.on_columns(table, shape, set(map(fold, by)))
    if shape.is_wide:
        flows = flows.take(flows.tons != 0)
        uncounted_notes.on_empty_rows(table, flows.rows)
        uncounted_notes.on_stated_totals(table, shape, tons, flows.rows, flows.is_alternative, flows.tons)
    return _with_options(flows, shape, problems), problems


def _unheaded_unit_column(table: UserTable, shape: Shape) -> int | None:
    for index in shape.unused:
        if amount_units.is_unit_column(table.columns[index]):
            return index
    return None


def _tons(table: UserTable, shape: Shape, problems: Problems) -> dict[int, Floats]:
    """Each column of amounts or of stated totals, in short tons."""
    columns = shape.amounts + shape.stated_totals
    # Where a row has several amounts and no pathway for each, a blank is the usual way to write none.
    is_sparse = shape.is_wide or len(shape.amounts) > len({leg.pathway for leg in shape.legs})
    if is_sparse and not shape.is_wide:
        all_blank = np.all([blanks(table.columns[index]) for index in columns], axis=0)
        problems.add("The tons are missing.", all_blank)
    numbers = number_columns.numbers(table, columns, problems, blank=0.0 if is_sparse else None)
    names = [shape.names[index] for index in columns]
    if shape.is_wide and shape.unit is None:
        names = amount_units.with_default_unit(table, names)
    tons = {}
    for index, name, amounts in zip(columns, names, numbers, strict=True):
        tons[index] = amounts * amount_units.scale(table, name, shape.unit, problems)
    return tons


def _flows(
    table: UserTable, shape: Shape, streams: Coded, tons: dict[int, Floats], mapping: Mapping, problems: Problems
) -> Flows:
    """A flow for each leg of each material in each row, with no options yet."""
    legs = shape.legs
    rows, materials, shares = mapping.split(streams)
    if shape.scenario is None:
        is_alternative = np.repeat([leg.side == ALTERNATIVE for leg in legs], len(rows))
    else:
        is_alternative = np.tile(scenarios.are_alternative(table, shape.scenario, problems)[rows], len(legs))
    return Flows(
        table=table,
        is_inventory=shape.scenario is None and not shape.is_sided,
        rows=np.tile(rows, len(legs)),
        is_alternative=is_alternative,
        materials=Coded.joined([materials] * len(legs)),
        pathways=Coded.joined([_pathways(table, leg, mapping, problems).take(rows) for leg in legs]),
        tons=np.concatenate([tons[leg.amount][rows] * shares for leg in legs]),
        options={},
        labels=[index for index in sorted({*shape.unused, *shape.options}) if shape.names[index]],
    )


def _pathways(table: UserTable, leg: Leg, mapping: Mapping, problems: Problems) -> Coded:
    if isinstance(leg.pathway, str):
        return Coded.constant(leg.pathway, len(table))
    return problems.parsed(table.columns[leg.pathway], mapping.target)


def _counted(flows: Flows) -> Flows:
    """The flows that a mapping has not left out."""
    left_out = flows.materials.array(is_not_counted, bool)
    if not left_out.any():
        return flows
    flows.table.note(f"Not counted, as asked: {rows_in_words(flows.row_numbers(left_out))}.")
    return flows.take(~left_out)


def _options_in(cell: object) -> dict[str, object]:
    """The options in a cell such as "gas=flaring; miles=5"."""
    if is_blank(cell):
        return {}
    return options.collect(options.split_text(text(cell)))


def _option_columns(table: UserTable, shape: Shape, problems: Problems) -> Iterator[_OptionColumn]:
    """Each option's cells. The more particular come later."""
    for index in shape.options:
        heading = shape.headings[index]
        if heading.option:
            yield _OptionColumn(heading.option, heading, table.columns[index])
            continue
        settings = problems.parsed(table.columns[index], _options_in).map(lambda parsed: parsed or {})
        keys: dict[str, object] = {}
        for given in settings.values:
            keys.update(given)
        for key in keys:
            yield _OptionColumn(key, heading, settings.map(methodcaller("get", key)))


def _with_options(flows: Flows, shape: Shape, problems: Problems) -> Flows:
    """The flows, each with the most particular value that the table gives for each option."""
    merged: dict[str, Coded] = {}
    for key, heading, column in _option_columns(flows.table, shape, problems):
        cells = column.take(flows.rows)
        applies = ~blanks(cells)
        if not applies.any():
            continue
        if heading.side:
            applies &= flows.is_alternative == (heading.side == ALTERNATIVE)
        if heading.pathway:
            applies &= flows.pathways.array(editions.PATHWAYS.find, object) == heading.pathway
        if not applies.any():
            flows.table.warn(f"a column sets {key} for a side or a pathway that no row has.")
            continue
        before = merged.get(key) or Coded.constant(None, len(flows))
        codes = np.where(applies, cells.codes + len(before.values), before.codes)
        merged[key] = Coded([*before.values, *cells.values], codes).tidied()
    return replace(flows, options=merged)
