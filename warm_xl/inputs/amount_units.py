"""The unit of a column of amounts, from its heading, a unit column or the table's captions."""

from functools import partial

from warm_xl.core import units
from warm_xl.core.plumbing.coded_columns import Coded
from warm_xl.core.plumbing.names import is_blank, shown
from warm_xl.core.plumbing.valid_values import Amount
from warm_xl.errors import WarmError
from warm_xl.inputs import captions, headings
from warm_xl.inputs.captions import AmbiguousUnitError, Stated
from warm_xl.inputs.headings import TON
from warm_xl.inputs.row_problems import Problems
from warm_xl.inputs.user_table import UserTable, text

_ALLOWED = "short tons, metric tons, kg or lb"


def _of_heading(table: UserTable, name: str) -> Stated:
    """A heading's unit. The captions give it if the heading does not, and say if its tons are metric or thousands."""
    heading = headings.parse(name)
    own = Stated(heading.mass, heading.scale)
    try:
        around = captions.stated(table)
    except AmbiguousUnitError:
        if own.mass in ("", TON):
            raise
        return own
    mass = around.mass if not own.mass or (own.mass, around.mass) == (TON, "metric_ton") else own.mass
    if around.mass and _standard(around.mass) != _standard(mass):
        if own.mass == TON:
            table.notes.append(f'Warning: "{name}" is taken to be in short tons, though a caption names {around.mass}.')
        return own
    found = Stated(mass, around.scale if own.scale == 1 else own.scale)
    if found != own and mass:
        multiple = f"{found.scale:,.0f} x " if found.scale != 1 else ""
        table.notes.append(f'"{name}" is taken to be in {multiple}{_standard(mass)}, as a caption says.')
    return found


def _standard(mass: str) -> str:
    return "short_ton" if mass == TON else mass


def _of_cell(cell: object, stated: Stated, name: str, to: str) -> float:
    mass, scale = stated
    if not is_blank(cell):
        if text(cell) == "T" and not mass.endswith("_ton"):
            raise WarmError('The unit "T" could be a short ton or a metric ton. Write tons or tonnes.')
        found = headings.parse("tons" if text(cell) == "T" else text(cell))
        if found.role != "amount" or not found.mass:
            raise WarmError(f"The unit is {shown(cell)}, but must be a wet weight in {_ALLOWED}.")
        if mass not in ("", TON, _standard(found.mass)) and (mass, found.mass) != ("metric_ton", TON):
            raise WarmError(f'The unit is {shown(cell)}, but "{name}" is in {mass}.')
        mass, scale = mass if found.mass == TON and mass else found.mass, max(scale, found.scale)
    if not mass:
        raise WarmError("The unit is missing.")
    return scale * units.ratio(_standard(mass), to)


def completed(table: UserTable, names: list[str]) -> list[str]:
    """Headings of pathways. Those with no unit are in WARM's short tons, unless anything points to another unit."""
    stated = {Stated(_standard(found.mass), found.scale) for found in map(headings.parse, names) if found.mass}
    bare = [name for name in names if not headings.parse(name).mass]
    if not bare or stated - {Stated("short_ton")} or captions.stated(table).mass or captions.suggest_no_weight(table):
        return names
    table.notes.append("Amounts with no unit are taken to be short tons, as in WARM.")
    return [f"{name} (short tons)" if name in bare else name for name in names]


def is_unit_column(column: Coded) -> bool:
    """Whether a column holds nothing but units of mass, whatever its heading. MT and TN alone may be states."""
    cells = [text(cell) for cell in column.values[:50] if not is_blank(cell)]
    is_telling = any(len(cell) > 1 and cell not in ("MT", "TN") for cell in cells)
    return is_telling and all(found.mass and not found.rest for found in map(headings.parse, cells))


def scale(table: UserTable, name: str, unit_column: int | None, problems: Problems, to: str = "short_ton") -> Amount:
    """What the amounts under a heading are multiplied by to be in the unit `to`: one number, or one for each row."""
    stated = _of_heading(table, name)
    if unit_column is not None:
        return problems.parsed(table.columns[unit_column], partial(_of_cell, stated=stated, name=name, to=to)).floats()
    if not stated.mass:
        raise WarmError(
            f'{table.origin} does not say what unit "{name}" is in. Put it in the heading, as in "{name} (tons)", '
            f"or in a column headed unit. Allowed: {_ALLOWED}."
        )
    return _of_cell(None, stated, name, to)
