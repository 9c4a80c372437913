"""Reads a table of yearly tonnages, with the reader that ledgers use."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from warm_xl.core import units
from warm_xl.core.editions.edition import Option
from warm_xl.core.history import LONGEST_SPAN, Entries
from warm_xl.core.plumbing.coded_columns import Coded, Places
from warm_xl.core.plumbing.names import Names, fold, shown
from warm_xl.core.plumbing.valid_values import Floats
from warm_xl.errors import NotAvailableError, OutOfRangeError, WarmError
from warm_xl.inputs import amount_units, headings, number_columns
from warm_xl.inputs.mapping import NOT_COUNTED, is_not_counted
from warm_xl.inputs.readers.any_source import read_mapping, read_table
from warm_xl.inputs.row_problems import Problems
from warm_xl.inputs.total_rows import without_extras
from warm_xl.inputs.user_table import UserTable, rows_in_words, text
from warm_xl.yearly import label_columns, non_yearly_amounts
from warm_xl.yearly.layout import Amounts, Layout, wanted

_OR_MAP = f'A mapping file can rename it, or make it "{NOT_COUNTED}".'


class Source(NamedTuple):
    """A file's path or a DataFrame, and how to read it. `mass` is the unit of amounts that do not give their own."""

    table: Any
    mapping: Any = None
    sheet: str | None = None
    decimal: str | None = None
    mass: str | None = None


class Model(NamedTuple):
    """What a model takes: its materials, their unit, the options that may be columns, and any default material."""

    materials: Names
    unit: str
    options: Mapping[str, Option]
    bulk: str = ""


class Tonnages(NamedTuple):
    """A table's entries, each site's own options, and what the user should be told about the reading."""

    origin: str
    entries: Entries
    options: dict[object, dict[str, Any]]
    notes: list[str]


class _Part(NamedTuple):
    """The entries from one column of amounts."""

    rows: Places
    materials: Coded
    amounts: Floats
    years: Floats


def read_tonnages(source: Source, model: Model) -> Tonnages:
    """The tonnages in a table. Every bad row is listed in one error."""
    return _Reader(source, model).tonnages()


def _has_numbers(column: Coded) -> NDArray[np.bool_]:
    return column.array(lambda cell: text(cell).lstrip("-(.")[:1].isdigit(), bool)


def _landfilled(entries: Entries, counted: NDArray[np.bool_]) -> Entries:
    """The entries that count. Any other, between two that do, stays as a 0, so that its year is not taken for a gap."""
    if counted.all():
        return entries
    years, materials, sites = entries.years, entries.materials.tidied(), entries.sites.tidied()
    series = np.unique(sites.codes * len(materials.values) + materials.codes, return_inverse=True)[1]
    first, last = np.full(len(years), years.max()), np.full(len(years), years.min())
    np.minimum.at(first, series[counted], years[counted])
    np.maximum.at(last, series[counted], years[counted])
    kept = counted | ((first[series] < years) & (years < last[series]))
    return Entries(years[kept], materials.take(kept), (entries.amounts * counted)[kept], sites.take(kept))


class _Reader:
    def __init__(self, source: Source, model: Model) -> None:
        self._model, self._mass = model, source.mass and units.MASSES.parse(source.mass, "mass")
        self._mapping = read_mapping(source.mapping, self._standard)
        table = read_table(source.table, wanted(self._layout_of), source.sheet, source.decimal)
        # A column headed "landfill" may hold the tons that went there, or its name.
        names = [
            "site" if fold(heading) == "landfill" and not _has_numbers(column).any() else heading
            for heading, column in zip(table.headers, table.columns, strict=True)
        ]
        self._layout = self._layout_of(names)
        if not self._layout.amounts:
            raise WarmError(f"{table.origin} has no amounts under its header.")
        self._layout.check(table.origin, table.headers)
        self._table = self._without_extras(table)
        self._problems = Problems(self._table)

    def _layout_of(self, cells: Sequence[str]) -> Layout:
        return Layout(self._mapping.headings(cells), self._is_material, Names("option", self._model.options))

    def _standard(self, name: object) -> str | None:
        return NOT_COUNTED if is_not_counted(name) else self._model.materials.find(name)

    def _is_material(self, name: object) -> bool:
        return all(map(self._standard, self._mapping.parts(name)))

    def _material(self, name: object) -> str:
        try:
            return self._standard(name) or self._model.materials.parse(name, "material")
        except NotAvailableError as error:
            raise NotAvailableError(f"{error} {_OR_MAP}") from None

    def _without_extras(self, table: UserTable) -> UserTable:
        amounts = [one.column for one in self._layout.amounts]
        for column in self._layout.materials:
            table = without_extras(table, column, amounts, self._is_material)
        for column in self._layout.years:
            table = without_extras(table, column, amounts, label_columns.is_year)
        return table

    def tonnages(self) -> Tonnages:
        table, layout, problems = self._table, self._layout, self._problems
        self._check_columns()
        counted = label_columns.landfilled(table, layout, self._mapping, problems)
        sites = label_columns.sites(table, layout, problems)
        options = label_columns.site_options(table, layout, self._model.options, sites, problems)
        numbers = self._numbers()
        non_yearly_amounts.check(table, layout, numbers, problems)
        parts = [self._part(*column) for column in zip(layout.amounts, numbers, self._years(), strict=True)]
        problems.stop_if_any()
        rows, amounts, years = (
            np.concatenate([getattr(p, key) for p in parts]) for key in ("rows", "amounts", "years")
        )
        if not (counted := counted[rows]).any():
            raise WarmError(f"{table.origin} has no amounts under its header.")
        self._check_span(rows[counted], years[counted])
        materials = Coded.joined([part.materials for part in parts])
        entries = _landfilled(Entries(years.astype(np.intp), materials, amounts, sites.take(rows)), counted)
        return Tonnages(table.origin, entries, options, list(dict.fromkeys(table.notes)))

    def _numbers(self) -> list[Floats]:
        """Each column of amounts. Only in a long table must every cell be filled."""
        columns, blank = [one.column for one in self._layout.amounts], None if self._layout.is_long else np.nan
        numbers = number_columns.numbers(self._table, columns, self._problems, blank)
        if blanks := sum(int(np.isnan(column).sum()) for column in numbers):
            self._table.notes.append(f"Blank amounts are taken as no entry: {blanks:,} of them.")
        return numbers

    def _years(self) -> list[Floats]:
        """For each column of amounts, the year of each row."""
        table, layout = self._table, self._layout
        if layout.years:
            years = self._problems.parsed(table.columns[layout.years[0]], label_columns.parse_year)
            return [np.array(years.values, float)[years.codes]] * len(layout.amounts)
        try:
            return [np.full(len(table), float(label_columns.parse_year(one.year))) for one in layout.amounts]
        except WarmError as error:
            raise type(error)(f"{table.origin}, the header row: {error}") from None

    def _part(self, one: Amounts, numbers: Floats, years: Floats) -> _Part:
        table = self._table
        rows, names, shares = self._mapping.spread(self._names(one))
        materials = self._problems.parsed(names, self._material, rows)
        left_out = materials.array(lambda material: material == NOT_COUNTED, bool)
        if left_out.any():
            where = table.headers[one.column] if one.material else rows_in_words(table.rows[rows[left_out]])
            table.notes.append(f"Not counted, as asked: {where}.")
        keep = ~left_out & ~np.isnan(numbers[rows])
        amounts = numbers if left_out.all() else numbers * self._scale(one)
        return _Part(rows[keep], materials.take(keep), (amounts[rows] * shares)[keep], years[rows[keep]])

    def _names(self, one: Amounts) -> Coded:
        table, model = self._table, self._model
        if self._layout.materials:
            return table.columns[self._layout.materials[0]]
        if one.material is None:
            if not model.bulk:
                raise WarmError(f"{table.origin} has no column headed material. Allowed: {model.materials.allowed}.")
            table.notes.append(f"There is no column of materials, so all the waste is taken to be {model.bulk}.")
        return Coded.constant(one.material or model.bulk, len(table))

    def _scale(self, one: Amounts) -> Any:
        heading, stated = self._table.headers[one.column], headings.parse(one.unit).mass
        unit_column = next(iter(self._layout.having("unit")), None)
        if self._mass and stated not in ("", headings.TON, self._mass):
            raise WarmError(f'mass is {self._mass}, but "{heading}" is in {stated}.')
        name = f"{one.unit} {self._mass or ''}".strip() if stated or self._mass else heading
        try:
            return amount_units.scale(self._table, name, unit_column, self._problems, self._model.unit)
        except WarmError as error:
            raise WarmError(f"{error} The unit can also be given with --mass.") from None

    def _check_columns(self) -> None:
        """Note the columns that play no part, and refuse one that may be waste under a name that is not known."""
        table, layout = self._table, self._layout
        for column in layout.unknown:
            heading, cells = shown(table.headers[column]), table.columns[column]
            if (rows := np.flatnonzero(_has_numbers(cells))).size and not (layout.is_long and layout.materials):
                advice = self._model.materials.advice(table.headers[column]) if layout.years else "It is not a year."
                self._problems.add(NotAvailableError(f"The column {heading} is not known. {advice} {_OR_MAP}"), rows[0])
            elif layout.is_long and not layout.materials and any(map(self._is_material, cells.values)):
                self._problems.add(f"The column {heading} seems to hold materials. Head it material.", 0)
        if unused := [table.headers[column] for column in layout.unused if table.headers[column]]:
            table.notes.append(f"Columns not used: {', '.join(unused)}.")
        if generated := [name for one in layout.amounts if "generat" in (name := table.headers[one.column]).lower()]:
            table.notes.append(f'Warning: all of "{generated[0]}" is taken to be landfilled.')

    def _check_span(self, rows: Places, years: Floats) -> None:
        first, last = years.min(), years.max()
        if last - first >= LONGEST_SPAN:
            middle = np.median(years)
            odd = last if last - middle >= middle - first else first
            problem = f"The years run from {first:.0f} to {last:.0f}, but may span at most {LONGEST_SPAN:,}."
            self._problems.add(OutOfRangeError(problem), rows[years == odd])
            self._problems.stop_if_any()
