"""Reads a table of yearly tonnages, with the reader that ledgers use."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from warm_xl.core import units
from warm_xl.core.coded import Coded, Places
from warm_xl.core.domains import Floats
from warm_xl.core.editions import PATHWAYS
from warm_xl.core.editions.edition import Option
from warm_xl.core.errors import NotAvailableError, OutOfRangeError, WarmError
from warm_xl.core.history import CALENDAR_YEAR, LONGEST_SPAN, Entries
from warm_xl.core.names import Names, fold, is_blank, shown
from warm_xl.ledger import headings, masses, numerals
from warm_xl.ledger.extras import without_extras
from warm_xl.ledger.problems import Problems
from warm_xl.ledger.table import Table, rows_in_words, text
from warm_xl.series import layout as layouts
from warm_xl.series.layout import Amounts, Layout
from warm_xl.tabular.reading import read_mapping, read_table

NOT_COUNTED = "Not counted"
_DATED = re.compile(r"(?:[FC]Y ?)?(\d)[,. ']?(\d{3})(?:[.,]0+|-\d\d-\d\d(?:[ T].*)?)?", re.IGNORECASE)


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


@dataclass(frozen=True)
class Tonnages:
    """A table's entries, each site's own options, and what the user should be told about the reading."""

    origin: str
    entries: Entries
    options: dict[object, dict[str, Any]]
    notes: list[str]


def parse_year(cell: object) -> int:
    """A year, which may be written as FY2020 or as a date."""
    if is_blank(cell):
        raise WarmError("The year is missing.")
    dated = _DATED.fullmatch(text(cell))
    return int(CALENDAR_YEAR.parse(dated[1] + dated[2] if dated else cell, "The year"))


def read(source: Source, model: Model) -> Tonnages:
    """The tonnages in a table. Every bad row is listed in one error."""
    return _Reader(source, model).tonnages()


class _Reader:
    def __init__(self, source: Source, model: Model) -> None:
        self._model, self._mass = model, source.mass and units.MASSES.parse(source.mass, "mass")
        self._mapping = read_mapping(source.mapping, self._standard)
        keys = Names("option", model.options)

        def layout_of(cells: list[str]) -> Layout:
            return Layout(self._mapping.headings(cells), self._is_material, keys)

        table = read_table(source.table, layouts.wanted(layout_of), source.sheet, source.decimal)
        self._layout = layout_of(table.headers)
        self._layout.check(table.origin, table.headers)
        self._table = self._without_extras(table)
        self._problems = Problems(self._table)

    def _standard(self, name: object) -> str | None:
        return NOT_COUNTED if fold(text(name)) == fold(NOT_COUNTED) else self._model.materials.find(name)

    def _is_material(self, name: object) -> bool:
        return all(map(self._standard, self._mapping.parts(name)))

    def _material(self, name: object) -> str:
        try:
            return self._standard(name) or self._model.materials.parse(name, "material")
        except NotAvailableError as error:
            raise NotAvailableError(f'{error} A mapping file can rename it, or make it "{NOT_COUNTED}".') from None

    def _without_extras(self, table: Table) -> Table:
        amounts = [one.column for one in self._layout.amounts]
        for column in self._layout.years:
            table = without_extras(table, column, amounts, lambda cell: _DATED.fullmatch(text(cell)))
        for column in self._layout.materials:
            table = without_extras(table, column, amounts, self._is_material)
        return table

    def tonnages(self) -> Tonnages:
        table, layout = self._table, self._layout
        counted = self._landfilled()
        if generated := [name for one in layout.amounts if "generat" in (name := table.headers[one.column]).lower()]:
            table.notes.append(f'Warning: all of "{generated[0]}" is taken to be landfilled.')
        self._check_unused()
        sites = table.columns[layout.sites[0]] if layout.sites else Coded.constant(None, len(table))
        sites = self._problems.parsed(sites, _site).tidied() if layout.sites else sites
        blank = None if layout.is_long else np.nan
        numbers = numerals.numbers(table, [one.column for one in layout.amounts], self._problems, blank)
        years = self._problems.parsed(table.columns[layout.years[0]], parse_year) if layout.years else None
        parts = [self._part(one, found, years, counted) for one, found in zip(layout.amounts, numbers, strict=True)]
        if blanks := sum(int(np.isnan(found).sum()) for found in numbers):
            table.notes.append(f"Blank amounts are taken as no entry: {blanks:,} of them.")
        options = self._site_options(sites)
        self._problems.stop_if_any()
        rows, at, amounts = (np.concatenate([part[index] for part in parts]) for index in (0, 1, 3))
        if not rows.size:
            raise WarmError(f"{table.origin} has no amounts under its header.")
        self._check_span(rows, at)
        entries = Entries(at.astype(np.intp), Coded.joined([part[2] for part in parts]), amounts, sites.take(rows))
        return Tonnages(table.origin, entries, options, list(dict.fromkeys(table.notes)))

    def _part(
        self, one: Amounts, numbers: Floats, years: Coded | None, counted: Any
    ) -> tuple[Places, Floats, Coded, Floats]:
        """One column's entries: their rows, years, materials and amounts."""
        table, problems = self._table, self._problems
        rows, names, shares = self._mapping.spread(self._names(one))
        materials = problems.parsed(names, self._material, rows)
        left_out = materials.array(lambda material: material == NOT_COUNTED, bool)
        if left_out.any():
            where = (
                f'the column "{table.headers[one.column]}"'
                if one.material
                else rows_in_words(table.rows[rows[left_out]])
            )
            table.notes.append(f"Not counted, as asked: {where}.")
        keep = ~left_out & counted[rows] & ~np.isnan(numbers[rows])
        amounts = (numbers * self._scale(one))[rows] * shares if keep.any() else shares
        at = (
            np.array(years.values, float)[years.codes][rows]
            if years is not None
            else np.full(len(rows), self._heading_year(one))
        )
        return rows[keep], at[keep], materials.take(keep), amounts[keep]

    def _names(self, one: Amounts) -> Coded:
        table = self._table
        if one.material is None and self._layout.materials:
            return table.columns[self._layout.materials[0]]
        if one.material is None:
            if not self._model.bulk:
                raise WarmError(
                    f"{table.origin} has no column headed material. Allowed: {self._model.materials.allowed}."
                )
            table.notes.append(f"There is no column of materials, so all the waste is taken to be {self._model.bulk}.")
        return Coded.constant(one.material or self._model.bulk, len(table))

    def _heading_year(self, one: Amounts) -> float:
        try:
            return parse_year(one.year)
        except WarmError as error:
            raise type(error)(f"{self._table.origin}, the header row: {error}") from None

    def _scale(self, one: Amounts) -> Any:
        heading, stated = self._table.headers[one.column], headings.parse(one.unit).mass
        unit_column = next(iter(self._layout.having("unit")), None)
        if self._mass and stated not in ("", headings.TON, self._mass):
            raise WarmError(f'mass is {self._mass}, but "{heading}" is in {stated}.')
        name = f"{one.unit} {self._mass or ''}".strip() if stated or self._mass else heading
        try:
            return masses.scale(self._table, name, unit_column, self._problems, self._model.unit)
        except WarmError as error:
            raise WarmError(f"{error} The unit can also be given with --mass.") from None

    def _landfilled(self) -> Any:
        """Which rows count: all of them, unless a column gives each row's pathway."""
        table, counted = self._table, np.ones(len(self._table), bool)
        for column in self._layout.having("pathway") + self._layout.having("scenario"):
            heading = headings.parse(table.headers[column])
            if heading.side or heading.role == "scenario":
                if heading.side or len(table.columns[column].values) > 1:
                    raise WarmError(
                        f'{table.origin} has scenarios, under "{table.headers[column]}". Give one at a time.'
                    )
                continue
            ways = self._problems.parsed(
                table.columns[column], lambda way: PATHWAYS.parse(self._mapping.one(way), "pathway")
            )
            counted &= ways.array(lambda way: way == "landfilling", bool)
        if not counted.all():
            table.notes.append(f"Not landfilled, so not counted: {rows_in_words(table.rows[~counted], 20)}.")
        return counted

    def _check_unused(self) -> None:
        """Note the columns that play no part. Beside columns of materials, one with numbers is a material misnamed."""
        table, layout, names = self._table, self._layout, []
        for column in (index for index in layout.unused if index not in layout.having("pathway")):
            heading = table.headers[column]
            has_numbers = table.columns[column].array(lambda cell: text(cell)[:1].isdigit(), bool)
            is_total = headings.parse(heading).role == "amount" or fold(heading) in ("total", "sum")
            if has_numbers.any() and not is_total and (not layout.is_long or not layout.materials):
                advice = self._model.materials.advice(heading) if layout.years else "A heading must be a year."
                problem = (
                    f'The column {shown(heading)} is not known. {advice} A mapping file can make it "{NOT_COUNTED}".'
                )
                self._problems.add(NotAvailableError(problem), np.argmax(has_numbers))
            elif layout.is_long and not layout.materials and any(map(self._is_material, table.columns[column].values)):
                self._problems.add(f"The column {shown(heading)} seems to hold materials. Head it material.", 0)
            elif heading:
                names.append(heading)
        if names:
            table.notes.append(f"Columns not used: {', '.join(names)}.")

    def _site_options(self, sites: Coded) -> dict[object, dict[str, Any]]:
        """The options that columns give each site. A site's rows may leave one blank, but may not disagree."""
        options: dict[object, dict[str, Any]] = {}
        for column, key in self._layout.options.items():
            parsed = self._problems.parsed(self._table.columns[column], partial(_option, self._model.options[key], key))
            for site, rows in sites.groups():
                values = [value for value in parsed.take(rows).tidied().values if value is not None]
                if len(values) > 1:
                    whose = "the site" if site is None else shown(site)
                    self._problems.add(
                        f"{key} is {shown(values[0])} and {shown(values[1])}, but {whose} can have only one.", rows
                    )
                elif values:
                    options.setdefault(site, {})[key] = values[0]
        return options

    def _check_span(self, rows: Places, years: Floats) -> None:
        first, last = years.min(), years.max()
        if last - first >= LONGEST_SPAN:
            middle = np.median(years)
            odd = last if last - middle >= middle - first else first
            problem = f"The years run from {first:.0f} to {last:.0f}, but may span at most {LONGEST_SPAN:,}."
            self._problems.add(OutOfRangeError(problem), rows[years == odd])
            self._problems.stop_if_any()


def _site(cell: object) -> str:
    if is_blank(cell):
        raise WarmError("The site is missing.")
    return text(cell)


def _option(option: Option, key: str, cell: object) -> Any:
    return None if is_blank(cell) else option.domain.parse(cell, key)
