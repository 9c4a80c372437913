"""The columns beside the tonnages: years, sites, pathways and options."""

import re
from collections.abc import Iterator, Mapping
from functools import partial
from operator import methodcaller
from typing import Any

import numpy as np
from numpy.typing import NDArray

from warm_xl.core.editions import PATHWAYS
from warm_xl.core.editions.edition import Option
from warm_xl.core.history import CALENDAR_YEAR
from warm_xl.core.plumbing import settings
from warm_xl.core.plumbing.coded_columns import Coded
from warm_xl.core.plumbing.names import is_blank, shown
from warm_xl.core.plumbing.options import split_text
from warm_xl.errors import WarmError
from warm_xl.inputs import headings, mapping
from warm_xl.inputs.row_problems import Problems
from warm_xl.inputs.user_table import UserTable, rows_in_words, text
from warm_xl.yearly.layout import LANDFILLING, SEVERAL, Layout

_DATED = re.compile(r"(?:[FC]Y ?)?(\d)[,. ']?(\d{3})(?:[.,]0+|-\d\d-\d\d(?:[ T].*)?)?", re.IGNORECASE)


def is_year(cell: object) -> bool:
    """Whether a cell holds a year in four digits."""
    return bool(_DATED.fullmatch(text(cell)))


def parse_year(cell: object) -> int:
    """A year, which may be written as FY2020 or as a date."""
    if is_blank(cell):
        raise WarmError("The year is missing.")
    dated = _DATED.fullmatch(text(cell))
    return int(CALENDAR_YEAR.parse(dated[1] + dated[2] if dated else cell, "The year"))


def _site(cell: object) -> str:
    if is_blank(cell):
        raise WarmError("The site is missing.")
    return text(cell)


def sites(table: UserTable, layout: Layout, problems: Problems) -> Coded:
    """Each row's site, which is None in a table that names none."""
    if not layout.sites:
        return Coded.constant(None, len(table))
    return problems.parsed(table.columns[layout.sites[0]], _site).tidied()


def landfilled(table: UserTable, layout: Layout, names: mapping.Mapping, problems: Problems) -> NDArray[np.bool_]:
    """Which rows count: all of them, unless a column gives each row's pathway. Scenarios must not be added up."""
    counted = np.ones(len(table), bool)
    for column in layout.having("pathway") + layout.having("scenario"):
        heading, cells = headings.parse(layout.names[column]), table.columns[column]
        if heading.side or (heading.role == "scenario" and len(cells.values) > 1):
            raise WarmError(f'{table.origin} has scenarios, under "{table.headers[column]}". Give one at a time.')
        if heading.role == "pathway":
            ways = problems.parsed(cells, lambda way: PATHWAYS.parse(names.one(way), "pathway"))
            counted &= ways.array(lambda way: way == LANDFILLING, bool)
    if not counted.all():
        table.notes.append(f"Not landfilled, so not counted: {rows_in_words(table.rows[~counted], 20)}.")
    return counted


def _option(option: Option, key: str, cell: object) -> Any:
    return None if is_blank(cell) else option.domain.parse(cell, key)


def _options(declared: Mapping[str, Option], cell: object) -> dict[str, Any]:
    return {} if is_blank(cell) else settings.given(declared, split_text(text(cell)))


def _option_columns(
    table: UserTable, layout: Layout, declared: Mapping[str, Option], problems: Problems
) -> Iterator[tuple[str, Coded]]:
    for column, key in layout.options.items():
        if key == SEVERAL:
            given = problems.parsed(table.columns[column], partial(_options, declared)).map(lambda one: one or {})
            yield from ((one, given.map(methodcaller("get", one))) for one in declared)
        else:
            yield key, problems.parsed(table.columns[column], partial(_option, declared[key], key))


def site_options(
    table: UserTable, layout: Layout, declared: Mapping[str, Option], each_site: Coded, problems: Problems
) -> dict[object, dict[str, Any]]:
    """The options that columns give each site. A site's rows may leave one blank, but may not disagree."""
    options: dict[object, dict[str, Any]] = {}
    for key, parsed in _option_columns(table, layout, declared, problems):
        for site, rows in each_site.groups():
            own, whose = options.setdefault(site, {}), "the site" if site is None else shown(site)
            found = dict.fromkeys([own.get(key), *parsed.take(rows).tidied().values])
            values = [value for value in found if value is not None]
            if len(values) > 1:
                problems.add(
                    f"{key} is {shown(values[0])} and {shown(values[1])}, but {whose} can have only one.", rows
                )
            elif values and key not in own:
                own[key] = values[0]
                if parsed.at(rows[0]) is None:
                    table.notes.append(
                        f"Warning: {key} is blank in a site's first row, but holds for all of its years."
                    )
    return options
