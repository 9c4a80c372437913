"""A ledger of any shape as flows: so many tons of a material, on one pathway, on one side."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from warm_xl.core import editions
from warm_xl.core.plumbing import options
from warm_xl.core.plumbing.coded_columns import Coded, Places
from warm_xl.core.plumbing.names import fold, is_blank
from warm_xl.core.plumbing.valid_values import Floats
from warm_xl.errors import WarmError
from warm_xl.inputs import amount_units, headings, number_columns, total_rows
from warm_xl.inputs.headings import SIDES
from warm_xl.inputs.mapping import Mapping, is_not_counted
from warm_xl.inputs.row_problems import Problems
from warm_xl.inputs.user_table import UserTable, blanks, rows_in_words, text
from warm_xl.ledger import scenarios, uncounted_notes
from warm_xl.ledger.shapes import Leg, Shape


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

    def label(self, column: int) -> Coded:
        """Each flow's cell in a column, as text. Cells that differ only in case or spacing become the same."""
        spellings: dict[str, str] = {}
        words = self.table.columns[column].map(lambda cell: spellings.setdefault(text(cell).casefold(), text(cell)))
        return words.tidied().take(self.rows)


def _options_in(cell: object) -> dict[str, object]:
    return {} if is_blank(cell) else options.collect(options.split_text(text(cell)))


def _option_columns(table: UserTable, shape: Shape, problems: Problems) -> list[tuple[str, headings.Heading, Coded]]:
    """Each option's cells, with the heading that says which flows they are for. The more particular come later."""
    found = []
    for index in shape.options:
        heading, column = shape.headings[index], table.columns[index]
        if heading.option:
            found.append((heading.option, heading, column))
            continue
        given = problems.parsed(column, _options_in).map(lambda one: one or {})
        keys = dict.fromkeys(key for one in given.values for key in one)
        found += [(key, heading, Coded([one.get(key) for one in given.values], given.codes)) for key in keys]
    return found


def _with_options(flows: Flows, shape: Shape, problems: Problems) -> Flows:
    merged: dict[str, Coded] = {}
    for key, heading, column in _option_columns(flows.table, shape, problems):
        cells = column.take(flows.rows)
        applies = ~blanks(cells)
        if heading.side:
            applies &= flows.is_alternative == (heading.side == SIDES[1])
        if heading.pathway:
            applies &= flows.pathways.array(editions.PATHWAYS.find, object) == heading.pathway
        if not applies.any() and not blanks(cells).all():
            flows.table.notes.append(f"Warning: a column sets {key} for a side or a pathway that no row has.")
        if applies.any():
            before = merged.get(key) or Coded.constant(None, len(flows))
            codes = np.where(applies, cells.codes + len(before.values), before.codes)
            merged[key] = Coded([*before.values, *cells.values], codes).tidied()
    return replace(flows, options=merged)


def _tons(table: UserTable, shape: Shape, problems: Problems) -> dict[int, Floats]:
    columns = shape.amounts + shape.stated
    # Where a row has several amounts and no pathway for each, a blank is the usual way to write none.
    is_sparse = shape.is_wide or len(shape.amounts) > len({leg.pathway for leg in shape.legs})
    if is_sparse and not shape.is_wide:
        problems.add("The tons are missing.", np.all([blanks(table.columns[index]) for index in columns], axis=0))
    amounts = number_columns.numbers(table, columns, problems, blank=0.0 if is_sparse else None)
    names = [shape.names[index] for index in columns]
    if shape.is_wide and shape.unit is None:
        names = amount_units.completed(table, names)
    scales = [amount_units.scale(table, name, shape.unit, problems) for name in names]
    return {index: amount * scale for index, amount, scale in zip(columns, amounts, scales, strict=True)}


def _pathways(table: UserTable, leg: Leg, mapping: Mapping, problems: Problems) -> Coded:
    if isinstance(leg.pathway, str):
        return Coded.constant(leg.pathway, len(table))
    return problems.parsed(table.columns[leg.pathway], mapping.one)


def _counted(flows: Flows) -> Flows:
    """The flows that a mapping has not left out."""
    left_out = flows.materials.array(is_not_counted, bool)
    if not left_out.any():
        return flows
    flows.table.notes.append(f"Not counted, as asked: {rows_in_words(flows.table.rows[flows.rows[left_out]])}.")
    return flows.take(~left_out)


def read(table: UserTable, mapping: Mapping, by: Sequence[str], is_known: Any) -> tuple[Flows, Problems]:
    """A table's flows, and the problems found so far. `is_known` tells a material from a total or a footnote."""
    shape = Shape(mapping.headings(table.headers), table.origin, by)
    if not shape.is_sided and shape.scenario is None:
        table = scenarios.with_sections(table)
        shape = Shape(mapping.headings(table.headers), table.origin, by)
    if shape.material is None or not shape.legs:
        raise WarmError(f"{table.origin} has no pathways for its amounts. Its headings are: {', '.join(shape.names)}.")
    table = total_rows.without_extras(
        table, shape.material, shape.amounts, lambda n: any(map(is_known, mapping.parts(n)))
    )
    if not len(table):
        raise WarmError(f"{table.origin} has a header and no rows.")
    shape.scenario = None if shape.is_sided else scenarios.column_of(table, shape, by)
    if shape.unit is None:
        shape.unit = next((index for index in shape.unused if amount_units.is_unit_column(table.columns[index])), None)
    problems = Problems(table)
    tons = _tons(table, shape, problems)
    rows, materials, shares = mapping.spread(table.columns[shape.material])
    sides = [np.full(len(table), leg.side == SIDES[1]) for leg in shape.legs]
    if shape.scenario is not None:
        sides = [scenarios.are_alternative(table, shape.scenario, problems)] * len(sides)
    flows = Flows(
        table,
        shape.scenario is None and not shape.legs[0].side,
        np.tile(rows, len(shape.legs)),
        np.concatenate([side[rows] for side in sides]),
        Coded.joined([materials] * len(shape.legs)),
        Coded.joined([_pathways(table, leg, mapping, problems).take(rows) for leg in shape.legs]),
        np.concatenate([tons[leg.amount][rows] * shares for leg in shape.legs]),
        {},
        [index for index in sorted({*shape.unused, *shape.options}) if shape.names[index]],
    )
    flows = _counted(flows)
    uncounted_notes.on_columns(table, shape, set(map(fold, by)))
    if shape.is_wide:
        flows = flows.take(flows.tons != 0)
        uncounted_notes.on_rows(
            table, flows.rows, flows.is_alternative, flows.tons, {i: tons[i] for i in shape.stated}, shape
        )
    return _with_options(flows, shape, problems), problems
