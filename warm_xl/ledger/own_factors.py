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

_GAS = re.compile(
    r"(?P<scale>(?:thousand|million|000)s? (?:of )?)?(?:(?P<mass>(?:metric |short )?[a-z]+) (?:of )?)?"
    r"\b(?P<joined>[a-z]*?)(?P<gas>co ?2 ?(?:eq?|equivalents?)?|(?:(?<=mt)|(?<=kg)|(?<=\bt)|\b)(?:ceq?|c eq?)"
    r"|(?<=mt)c|carbon equivalents?)\b"
)
_PER = re.compile(r"(?:/|\bper\b) ?((?:metric |short |us |long |dry |wet )*[a-z0-9]+)")
_NO_GAS = re.compile(r"\b(ch4|n2o|btu|mmbtu|kwh|mj|gj)\b|\b(kg|g|lbs?|t|mt|tonnes?) ?(/|per\b)")
_FOOTNOTE = re.compile(r"(?<=[a-z])[A-Z]$")
_FACTOR_WORDS = re.compile(r"\b(factors?|ef|values?|emissions?|ghg|net)\b")


def _words(heading: str) -> str:
    return re.sub(r"[^a-z0-9/]+", " ", heading.casefold().replace("₂", "2")).strip()


def _not_understood(whole: str) -> WarmError:
    return WarmError(f"The unit in {shown(whole)} is not understood. Write it as MTCO2E/ton or kg CO2e per tonne.")


def _mass(words: str, whole: str, ton: str) -> str:
    found = headings.parse(words)
    if found.rest or not found.mass or found.scale != 1:
        raise _not_understood(whole)
    return ton if found.mass == headings.TON else found.mass


def _stated(whole: str) -> tuple[float | None, float | None]:
    """What some text says the emissions are in, as MTCO2E; and the waste, as short tons. None where it is silent."""
    gas, per = _GAS.search(_words(whole)), _PER.search(_words(whole))
    if gas["scale"] if gas else _NO_GAS.search(_words(whole)):
        raise _not_understood(whole)
    waste = units.ratio(_mass(per[1], whole, "short_ton"), "short_ton") if per else None
    if not gas:
        return None, waste
    mass = gas["joined"] or (gas["mass"] if headings.parse(gas["mass"] or "").mass else "t")
    tonnes = units.ratio(_mass(mass, whole, "metric_ton"), "metric_ton")
    return tonnes * (1 if "2" in gas["gas"] else units.CO2_PER_CARBON), waste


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


def _is_plain(heading: str) -> bool:
    """Whether a heading says no more than its pathway, its unit, and perhaps a footnote's letter."""
    rest = _FACTOR_WORDS.sub("", _PER.sub("", _GAS.sub(r"\g<mass>", _words(_FOOTNOTE.sub("", heading)))))
    return not headings.parse(rest).rest


def _wide_columns(table: Table) -> dict[int, str]:
    """Each column of factors, and its pathway. One such as "Landfill, flaring" keeps its heading as its name."""
    ways = {index: way for index, heading in enumerate(table.headers) if (way := _pathway_in(heading))}
    return {index: way if _is_plain(table.headers[index]) else table.headers[index] for index, way in ways.items()}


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
