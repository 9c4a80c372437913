"""Makes an edition of a user's own table of factors, such as WARM v16's or a state's."""

import math
import re
from collections.abc import Iterator
from functools import partial

import numpy as np

from warm_xl.core.editions import PATHWAYS, Edition
from warm_xl.core.editions.own import Figure, own_edition
from warm_xl.core.plumbing.names import fold, shown
from warm_xl.core.plumbing.valid_values import Floats
from warm_xl.errors import WarmError
from warm_xl.inputs import factor_units, headings, number_columns
from warm_xl.inputs.row_problems import Problems
from warm_xl.inputs.user_table import UserTable, Wanted, blanks, text

_FOOTNOTE = re.compile(r"(?<=[a-z])[A-Z]$")
_FACTOR_WORDS = re.compile(r"\b(factors?|ef|values?|emissions?|ghg|net)\b")


def _pathway_in(heading: str) -> str:
    ways = {meaning for kind, meaning, _ in headings.meanings(heading) if kind == "way"}
    return ways.pop() if len(ways) == 1 else ""


def _column(cells: list[str], role: str) -> int | None:
    found = [index for index, cell in enumerate(cells) if headings.parse(cell).role == role]
    return min(found, key=lambda index: headings.parse(cells[index]).rank, default=None)


def _factor_columns(cells: list[str]) -> list[int]:
    """In a table with a pathway column, those that may hold the factor."""
    return [
        i
        for i, cell in enumerate(cells)
        if _FACTOR_WORDS.search(factor_units.words(cell)) or factor_units.names_a_gas(cell)
    ]


def _is_header(cells: list[str]) -> bool:
    has_factors = _factor_columns(cells) if _column(cells, "pathway") is not None else any(map(_pathway_in, cells))
    return _column(cells, "material") is not None and bool(has_factors)


WANTED = Wanted("material, pathway and factor; or material and a column for each pathway", _is_header)


def _is_plain(heading: str) -> bool:
    """Whether a heading says no more than its pathway, its unit, and perhaps a footnote's letter."""
    rest = _FACTOR_WORDS.sub("", factor_units.without_unit(_FOOTNOTE.sub("", heading)))
    return not headings.parse(rest).rest


def _wide_columns(table: UserTable) -> dict[int, str]:
    """Each column of factors, and its pathway. One such as "Landfill, flaring" keeps its heading as its name."""
    ways = {index: way for index, heading in enumerate(table.headers) if (way := _pathway_in(heading))}
    return {index: way if _is_plain(table.headers[index]) else table.headers[index] for index, way in ways.items()}


def _legs(table: UserTable, problems: Problems) -> Iterator[tuple[list[str], Floats]]:
    """For each column of factors, each row's pathway and its factor in MTCO2E per short ton."""
    pathway, unit = _column(table.headers, "pathway"), _column(table.headers, "unit")
    columns = _wide_columns(table) if pathway is None else dict.fromkeys(_factor_columns(table.headers), "")
    columns = {index: way for index, way in columns.items() if index != unit}
    if pathway is not None and len(columns) != 1:
        names = " and ".join(shown(table.headers[index]) for index in columns)
        raise WarmError(f"{table.origin} must have one column of factors, but has {names or 'none'}.")
    amounts = number_columns.numbers(table, list(columns), problems, blank=math.nan, signed=True)
    named = [] if pathway is None else table.columns[pathway].map(lambda c: PATHWAYS.find(c) or text(c)).tolist()
    footnotes = np.flatnonzero(np.isnan(amounts).all(axis=0) & (table.filled() == 1))[:100].tolist()
    around = [*table.captions, *("".join(table.texts(row)) for row in footnotes)]
    cells = table.columns[unit].map(text) if unit is not None else None
    for (index, way), amount in zip(columns.items(), amounts, strict=True):
        scale = partial(factor_units.scale, heading=table.headers[index], around=around)
        yield named or [way] * len(table), amount * (problems.parsed(cells, scale).floats() if cells else scale(""))


def edition_of(table: UserTable, name: str) -> Edition:
    """The edition in a table. Its factors are MTCO2E per short ton, unless the table says otherwise."""
    problems = Problems(table)
    materials = table.columns[_column(table.headers, "material") or 0]
    cited = [index for index, heading in enumerate(table.headers) if fold(heading) in ("source", "reference")]
    spellings: dict[str, str] = {}
    figures: dict[tuple[str, str], Figure] = {}
    for pathways, amounts in _legs(table, problems):
        problems.add("The material is missing.", blanks(materials) & ~np.isnan(amounts))
        for row in np.flatnonzero(~blanks(materials) & ~np.isnan(amounts)).tolist():
            material, pathway = (spellings.setdefault(fold(n), n) for n in (text(materials.at(row)), pathways[row]))
            source = f"{name}, row {table.rows[row]}" + "".join(
                f": {s}" for i in cited if (s := text(table.columns[i].at(row)))
            )
            before = figures.setdefault((material, pathway), Figure(float(amounts[row]), source))
            if not pathway:
                problems.add("The pathway is missing.", row)
            elif not math.isclose(before.value, amounts[row]):
                problems.add(f"{material} has a second, different factor for {pathway}. See {before.source}.", row)
    problems.stop_if_any()
    if not figures:
        raise WarmError(f"{table.origin} holds no factors.")
    return own_edition(name, figures)
