"""The tables' values under a set of inputs, and what each cell rests on."""

from collections.abc import Iterable, Mapping
from functools import cache
from itertools import chain
from typing import Any

from warm_xl.core.plumbing import options as option_names
from warm_xl.errors import WarmError
from warm_xl.tables import by_name
from warm_xl.tables.declaration import Entry, PublishedTable, TableSheet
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
    if ref.table not in blocks():
        return None
    return blocks()[ref.table].cells[ref.row, ref.column]


def entry_at(ref: Ref) -> Entry:
    """The declaration of a table's cell."""
    return by_name()[ref.table].entries[ref.row, ref.column]


def refs_in(span: Span) -> list[list[Ref]]:
    """The cells of a range, row by row."""
    name = span.first.table
    if name in blocks():
        rows = blocks()[name].rows
        columns = blocks()[name].columns
    else:
        rows = by_name()[name].rows
        columns = [column.key for column in by_name()[name].columns]
    columns = columns[columns.index(span.first.column) : columns.index(span.last.column) + 1]
    refs = []
    for row in rows[rows.index(span.first.row) : rows.index(span.last.row) + 1]:
        refs.append([Ref(name, row, column) for column in columns])
    return refs


@cache
def precedents(ref: Ref) -> frozenset[Ref]:
    """A cell, and every cell and input that it rests on."""
    if input_at(ref):
        return frozenset([ref])
    refs = {ref}
    expression = entry_at(ref).expression
    if expression:
        for part in expression.walk():
            if isinstance(part, Ref):
                refs |= precedents(part)
            elif isinstance(part, Span):
                for cell in chain.from_iterable(refs_in(part)):
                    refs |= precedents(cell)
    return frozenset(refs)


def reach(tables: Iterable[PublishedTable]) -> set[Ref]:
    """Everything that some tables rest on."""
    refs: set[Ref] = set()
    for table in tables:
        for place in table.entries:
            refs |= precedents(table[place])
    return refs


def settings_for(options: Mapping[str, object], sheets: Iterable[TableSheet]) -> dict[Ref, Any]:
    """The inputs that options set. An option that none of these sheets has is an error."""
    by_option: dict[str, dict[Ref, Input]] = {}
    for ref in reach(sheet.main for sheet in sheets):
        setting = input_at(ref)
        if setting and setting.option:
            by_option.setdefault(setting.option, {})[ref] = setting

    settings = {}
    for key, value in option_names.collect(options.items()).items():
        if key not in by_option:
            available = ", ".join(sorted(by_option)) or "no options"
            message = f"None of these tables has the option {key}. They have: {available}."
            if key in _SIDE_BY_SIDE:
                message += f" Every {key} stands side by side in {_SIDE_BY_SIDE[key]}."
            raise WarmError(message)
        for ref, setting in by_option[key].items():
            settings[ref] = setting.domain.parse(value, key)
    return settings


class Model:
    """Computes cells on demand, through the same functions that the worksheets call."""

    def __init__(self, settings: Mapping[Ref, Any] | None = None) -> None:
        self._known = dict(settings or {})

    def at(self, place: Ref | Span) -> Any:
        """A cell's value, or a range's rows. A cell that rests on unpublished data has none."""
        if isinstance(place, Span):
            return [list(map(self.at, row)) for row in refs_in(place)]
        if place not in self._known:
            self._known[place] = self._compute(place)
        return self._known[place]

    def _compute(self, ref: Ref) -> Any:
        if setting := input_at(ref):
            return setting.default
        expression = entry_at(ref).expression
        if expression is None:
            return None
        return expression.value(self)
