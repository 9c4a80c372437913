"""Reading amounts by year from ranges, and giving yearly results back as a table."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from warm_xl.core.editions.edition import Option
from warm_xl.core.history import CALENDAR_YEAR, FILLS, Entries
from warm_xl.core.plumbing import options, settings
from warm_xl.core.plumbing.coded_columns import Coded
from warm_xl.core.plumbing.names import Names, is_blank, shown
from warm_xl.core.plumbing.valid_values import NOT_NEGATIVE, Floats
from warm_xl.errors import OutOfRangeError, WarmError
from warm_xl.functions.arguments import Arg, WholeRange
from warm_xl.spreadsheet.cell_values import Grid

YEARS = WholeRange("years", "A column or a row of years, in four digits.")
FILL = Arg(
    "fill", "none (the default): a year left out had nothing. linear: it lies between its neighbours.", FILLS, "none"
)


def through(default: str) -> Arg:
    """The argument for the last year of the results."""
    return Arg("through", f"The last year of the results; by default {default}.", CALENDAR_YEAR, None)


def options_of(declared: Mapping[str, Option]) -> WholeRange:
    """The argument for a model's options."""

    def read(grid: Grid, name: str) -> dict[str, Any]:
        if len(grid[0]) == 2:
            return settings.given(declared, map(tuple, grid))
        if len(grid) * len(grid[0]) > 1 or not isinstance(grid[0][0], str):
            raise WarmError(f"{name} must be text written key=value, or a range with two columns: keys and values.")
        return settings.given(declared, options.split_text(grid[0][0]))

    about = f'Text such as "key=value; key=value", or a range of keys and values. The keys: {", ".join(declared)}.'
    return WholeRange("options", about, None, {}, read)


def entries(years: Grid, materials: Grid, amounts: Grid, names: Names) -> Entries:
    """The entries of three ranges: side by side, or with the years down one edge and the materials along another.

    A blank amount is no entry, except in a row that names its own material, where it is an oversight.
    """
    arrays = [np.array(grid, object) for grid in (years, materials, amounts)]
    shape = arrays[2].shape
    fits = all(length in (1, full) for array in arrays for length, full in zip(array.shape, shape, strict=True))
    if not fits or np.broadcast_shapes(arrays[0].shape, arrays[1].shape) != shape:
        sizes = ", ".join(f"{len(grid)} by {len(grid[0])}" for grid in (years, materials, amounts))
        raise WarmError(f"The ranges are {sizes}, but each amount needs one year and one material.")
    side_by_side = arrays[0].shape == arrays[1].shape
    rows = []
    for year, material, amount in zip(*(np.broadcast_to(array, shape).flat for array in arrays), strict=True):
        if not is_blank(amount) or (side_by_side and not (is_blank(year) and is_blank(material))):
            checked = int(CALENDAR_YEAR.parse(year, "A year")), names.parse(material, "material")
            rows.append((*checked, NOT_NEGATIVE.parse(amount, f"The amount for {shown(material)} in {shown(year)}")))
    if not rows:
        raise WarmError("The range of amounts is blank.")
    at, named, given = zip(*rows, strict=True)
    return Entries(np.array(at), Coded.of(list(named)), np.array(given), Coded.constant(None, len(rows)))


def table(years: Any, columns: Mapping[str, Floats]) -> Grid:
    """A heading, and a row for each year."""
    return [["Year", *columns], *finite(np.column_stack([years, *columns.values()]))]


def finite(block: Floats) -> Grid:
    """Rows of numbers that a cell can hold."""
    if not np.isfinite(block).all():
        raise OutOfRangeError("The numbers given are too large or too small to calculate with.")
    return list((block + 0.0).tolist())
