"""The unit of a column of amounts, from its heading, a unit column or the table's title."""

import re
from functools import partial

from warm_xl.core import units
from warm_xl.core.domains import Amount
from warm_xl.core.errors import WarmError
from warm_xl.core.names import is_blank, shown
from warm_xl.ledger import headings
from warm_xl.ledger.headings import TON, Heading
from warm_xl.ledger.problems import Problems
from warm_xl.ledger.table import Table, text

_ALLOWED = "short tons, metric tons, kg or lb"
_EMISSIONS = re.compile(r"(metric\s+)?\w+\s+(of\s+)?(co2|co₂|carbon)", re.IGNORECASE)
_TOO_SHORT = re.compile(r"\b(t|g|mt|mg|short(?![\s_-]*ton)|metric(?![\s_-]*ton))\b", re.IGNORECASE)
_DRY = re.compile(r"\bdry\s+((short|metric)\s+)?(ton|weight|mass|basis|kg|lb)", re.IGNORECASE)


def _in_title(table: Table) -> tuple[str, float]:
    """The one unit that the text round a table names, if it names one, and any multiple before it."""
    if _DRY.search(table.title):
        raise WarmError(f"{table.origin} says that its amounts are dry, but the factors are for wet weight.")
    found: set[tuple[str, float]] = set()
    scale = 1.0
    for kind, meaning, _ in headings.meanings(_TOO_SHORT.sub("x", _EMISSIONS.sub("x", table.title[:2000]))):
        if kind == "mass":
            found.add((meaning, scale))
        scale = float(meaning) if kind == "scale" else scale if kind == "filler" else 1.0
    found = {pair for pair in found if pair[0] != TON} or found
    return found.pop() if len(found) == 1 else ("", 1.0)


def _of_heading(table: Table, heading: Heading, name: str) -> tuple[str, float]:
    mass, scale = _in_title(table)
    refines = not heading.mass or (heading.mass == TON and mass == "metric_ton")
    if mass and (refines or (scale != 1 == heading.scale and _standard(mass) == _standard(heading.mass))):
        multiple = f"{scale:,.0f} x " if scale != 1 else ""
        note = f'"{name}" is taken to be in {multiple}{_standard(mass)}, as the text round the table says.'
        table.notes.append(note)
        return mass, scale if heading.scale == 1 else heading.scale
    return heading.mass, heading.scale


def _standard(mass: str) -> str:
    return "short_ton" if mass == TON else mass


def _of_cell(cell: object, stated: tuple[str, float], name: str, to: str) -> float:
    mass, scale = stated
    if not is_blank(cell):
        found = headings.parse(text(cell))
        if found.role != "amount" or not found.mass:
            raise WarmError(f"The unit is {shown(cell)}, but must be a wet weight in {_ALLOWED}.")
        if mass not in ("", TON, _standard(found.mass)) and (mass, found.mass) != ("metric_ton", TON):
            raise WarmError(f'The unit is {shown(cell)}, but "{name}" is in {mass}.')
        mass, scale = mass if found.mass == TON and mass else found.mass, max(scale, found.scale)
    if not mass:
        raise WarmError("The unit is missing.")
    return scale * units.ratio(_standard(mass), to)


def completed(table: Table, names: list[str]) -> list[str]:
    """Headings of pathways, of which those that name no unit take the others'. WARM's own is the short ton."""
    stated = {(found.mass, found.scale) for found in map(headings.parse, names) if found.mass}
    if len(stated) > 1 or any(multiple != 1 for _, multiple in stated) or (not stated and _in_title(table)[0]):
        return names
    if not stated:
        table.notes.append("No unit is named, so the amounts are taken to be short tons, as in WARM.")
    mass = stated.pop()[0] if stated else "short_ton"
    return [name if headings.parse(name).mass else f"{name} ({mass})" for name in names]


def scale(table: Table, name: str, unit_column: int | None, problems: Problems, to: str = "short_ton") -> Amount:
    """What the amounts under a heading are multiplied by to be in the unit `to`: one number, or one for each row."""
    stated = _of_heading(table, headings.parse(name), name)
    if unit_column is not None:
        return problems.parsed(table.columns[unit_column], partial(_of_cell, stated=stated, name=name, to=to)).floats()
    if not stated[0]:
        raise WarmError(
            f'{table.origin} does not say what unit "{name}" is in. Put it in the heading, as in "{name} (tons)", '
            f"or in a column headed unit. Allowed: {_ALLOWED}."
        )
    return _of_cell(None, stated, name, to)
