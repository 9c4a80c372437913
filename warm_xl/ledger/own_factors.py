"""Makes an edition of a user's own table of factors, such as WARM v16's or a state's."""

import math
import re
from collections.abc import Iterator
from functools import partial

import numpy as np

from warm_xl.core import units
from warm_xl.core.domains import Floats
from warm_xl.core.editions import PATHWAYS, Edition
from warm_xl.core.editions.own import Figure, own_edition
from warm_xl.core.errors import WarmError
from warm_xl.core.names import fold, shown
from warm_xl.ledger import headings, numerals
from warm_xl.ledger.problems import Problems
from warm_xl.ledger.table import Table, Wanted, blanks, text

_MASS = r"(?:metric |short |us |long |dry |wet )*[a-z]+"
_GAS = re.compile(
    r"(?:(metric ton(?:ne)?s?|short tons?|[a-z]+?) ?(?:of )?)?"
    r"(co ?2 ?(?:eq?|equivalents?)?|(?<=t)ce|c ?eq?|carbon equivalents?)\b"
)
_PER = re.compile(rf"(?:/|\bper\b) ?({_MASS})")
_FACTOR_WORDS = re.compile(r"\b(factors?|ef|values?|emissions?|ghg|net)\b")


def _words(heading: str) -> str:
    return re.sub(r"[^a-z0-9/]+", " ", heading.casefold().replace("₂", "2")).strip()


def _mass(words: str, whole: str) -> str:
    found = headings.parse(words)
    if found.rest or not found.mass or found.scale != 1:
        raise WarmError(f"The unit in {shown(whole)} is not understood. Write it as MTCO2E/ton or kg CO2e per tonne.")
    return "short_ton" if found.mass == headings.TON else found.mass


def _stated(words: str) -> tuple[float | None, float | None]:
    """What some text says the emissions are in, as MTCO2E; and the waste, as short tons. None where it is silent."""
    gas, per = _GAS.search(_words(words)), _PER.search(_words(words))
    emissions = None
    if gas:
        is_mass = bool(gas[1] and headings.parse(gas[1]).mass not in ("", headings.TON))
        tonnes = units.ratio(_mass(gas[1], words), "metric_ton") if is_mass else 1.0
        emissions = tonnes * (1 if "2" in gas[2] else units.CO2_PER_CARBON)
    return emissions, units.ratio(_mass(per[1], words), "short_ton") if per else None


def _scale(*texts: str) -> float:
    """What turns a factor into MTCO2E per short ton. The first text to state each half of the unit decides it."""
    emissions = waste = None
    for words in texts:
        if emissions is None or waste is None:
            stated = _stated(words)
            emissions, waste = emissions or stated[0], waste or stated[1]
    return (emissions or 1.0) / (waste or 1.0)


def _pathway_in(heading: str) -> str:
    ways = {meaning for kind, meaning, _ in headings.meanings(heading) if kind == "way"}
    return ways.pop() if len(ways) == 1 else ""


def _column(cells: list[str], role: str) -> int | None:
    found = [index for index, cell in enumerate(cells) if headings.parse(cell).role == role]
    return min(found, key=lambda index: headings.parse(cells[index]).rank, default=None)


def _factor_columns(cells: list[str]) -> list[int]:
    """In a table with a pathway column, those that may hold the factor."""
    return [i for i, cell in enumerate(cells) if _FACTOR_WORDS.search(_words(cell)) or _GAS.search(_words(cell))]


def _is_header(cells: list[str]) -> bool:
    has_factors = _factor_columns(cells) if _column(cells, "pathway") is not None else any(map(_pathway_in, cells))
    return _column(cells, "material") is not None and bool(has_factors)


WANTED = Wanted("material, pathway and factor; or material and a column for each pathway", _is_header)


def _wide_columns(table: Table) -> dict[int, str]:
    """Each column of factors, and its pathway. Two columns for one pathway keep their headings as their names."""
    ways = {index: way for index, heading in enumerate(table.headers) if (way := _pathway_in(heading))}
    plain = {way for index, way in ways.items() if PATHWAYS.find(table.headers[index])}
    return {
        index: way
        if list(ways.values()).count(way) == 1 or (way in plain and PATHWAYS.find(table.headers[index]))
        else table.headers[index]
        for index, way in ways.items()
    }


def _legs(table: Table, problems: Problems) -> Iterator[tuple[list[str], Floats]]:
    """For each column of factors, each row's pathway and its factor in MTCO2E per short ton."""
    pathway, unit = _column(table.headers, "pathway"), _column(table.headers, "unit")
    columns = _wide_columns(table) if pathway is None else dict.fromkeys(_factor_columns(table.headers), "")
    columns = {index: way for index, way in columns.items() if index != unit}
    if pathway is not None and len(columns) != 1:
        names = " and ".join(shown(table.headers[index]) for index in columns)
        raise WarmError(f"{table.origin} must have one column of factors, but has {names or 'none'}.")
    amounts = numerals.numbers(table, list(columns), problems, blank=math.nan, signed=True)
    named = [] if pathway is None else table.columns[pathway].map(lambda c: PATHWAYS.find(c) or text(c)).tolist()
    for (index, way), amount in zip(columns.items(), amounts, strict=True):
        stated = table.headers[index], table.title if _GAS.search(_words(table.title)) else ""
        scales = problems.parsed(table.columns[unit], partial(_in_unit, stated=stated)) if unit is not None else None
        yield named or [way] * len(table), amount * (scales.floats() if scales else _scale(*stated))


def _in_unit(cell: object, stated: tuple[str, str]) -> float:
    if text(cell) and _stated(text(cell)) == (None, None):
        return _scale(f"per {text(cell)}", *stated)
    return _scale(text(cell), *stated)


def edition_of(table: Table, name: str) -> Edition:
    """The edition in a table. Its factors are MTCO2E per short ton, unless the table says otherwise."""
    problems = Problems(table)
    materials = table.columns[_column(table.headers, "material") or 0]
    cited = [index for index, heading in enumerate(table.headers) if fold(heading) in ("source", "reference")]
    spellings: dict[str, str] = {}
    figures: dict[tuple[str, str], Figure] = {}
    for pathways, amounts in _legs(table, problems):
        problems.add("The material is missing.", blanks(materials) & ~np.isnan(amounts))
        for row in np.flatnonzero(~np.isnan(amounts)).tolist():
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
