"""The tables' values under a set of inputs, and what each cell rests on."""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

from warm_xl.core.plumbing import options as option_names
from warm_xl.errors import WarmError
from warm_xl.tables import by_name
from warm_xl.tables.declaration import PublishedTable, TableSheet
from warm_xl.tables.expressions import Ref, Span
from warm_xl.tables.input_blocks import Input, blocks

_SIDE_BY_SIDE = {
    "gas": "Exhibit 6-8",
    "moisture": "the memo's Tables 7-10",
    "compost_method": "LACSD's Table 9",
    "fugitive": "LACSD's Table 2",
}


def input_at(ref: Ref) -> Input | None:
    """The input at a place, if it is one."""
    return blocks()[ref.table].cells[ref.row, ref.column] if ref.table in blocks() else None


def refs_in(span: Span) -> list[list[Ref]]:
    """The cells of a range, row by row."""
    name = span.first.table
    if name in blocks():
        rows, columns = blocks()[name].rows, blocks()[name].columns
    else:
        rows, columns = by_name()[name].rows, [column.key for column in by_name()[name].columns]
    rows = rows[rows.index(span.first.row) : rows.index(span.last.row) + 1]
    columns = columns[columns.index(span.first.column) : columns.index(span.last.column) + 1]
    return [[Ref(name, row, column) for column in columns] for row in rows]


@cache
def precedents(ref: Ref) -> frozenset[Ref]:
    """A cell, and every cell and input that it rests on."""
    found = {ref}
    expression = None if input_at(ref) else by_name()[ref.table].entries[ref.row, ref.column].expression
    for part in expression.walk() if expression else ():
        if isinstance(part, Ref | Span):
            for row in refs_in(part) if isinstance(part, Span) else [[part]]:
                found.update(*map(precedents, row))
    return frozenset(found)


def reach(tables: Iterable[PublishedTable]) -> set[Ref]:
    """Everything that some tables rest on."""
    return {ref for table in tables for place in table.entries for ref in precedents(table[place])}


def settings_for(options: Mapping[str, object], sheets: Iterable[TableSheet]) -> dict[Ref, Any]:
    """The inputs that options set. An option that none of these sheets has is an error."""
    used = {ref: found for ref in reach(sheet.main for sheet in sheets) if (found := input_at(ref)) and found.option}
    settings: dict[Ref, Any] = {}
    for key, value in option_names.collect(options.items()).items():
        targets = {ref: found for ref, found in used.items() if found.option == key}
        if not targets:
            have = ", ".join(sorted({found.option for found in used.values()})) or "no options"
            hint = f" Every {key} stands side by side in {_SIDE_BY_SIDE[key]}." if key in _SIDE_BY_SIDE else ""
            raise WarmError(f"None of these tables has the option {key}. They have: {have}.{hint}")
        settings |= {ref: found.domain.parse(value, key) for ref, found in targets.items()}
    return settings


class Model:
    """Computes cells on demand, through the same functions that the worksheets call."""

    def __init__(self, settings: Mapping[Ref, Any] | None = None) -> None:
        self._known = dict(settings or {})

    def at(self, place: Ref | Span) -> Any:
        """A cell's value, or a range's rows. A cell that rests on unpublished data has none."""
        if isinstance(place, Span):
            return [[self.at(ref) for ref in row] for row in refs_in(place)]
        if place not in self._known:
            self._known[place] = self._compute(place)
        return self._known[place]

    def _compute(self, ref: Ref) -> Any:
        if found := input_at(ref):
            return found.default
        expression = by_name()[ref.table].entries[ref.row, ref.column].expression
        return expression.value(self) if expression else None
