"""What this release has: its editions, materials, pathways, options and units, and its version."""

from collections.abc import Iterable
from typing import Any

from warm_xl.core import editions, factors, units
from warm_xl.functions.arguments import Arg
from warm_xl.functions.declaration import Function
from warm_xl.functions.table_arguments import EDITION
from warm_xl.spreadsheet.cell_values import Grid, as_cell
from warm_xl.version import __version__


def _column(names: Iterable[str]) -> Grid:
    return [[name] for name in names]


def _editions() -> Grid:
    return [[edition.name, edition.description] for edition in editions.EDITIONS.values()]


def _options(edition: Any) -> Grid:
    rows: Grid = [["Option", "Default", "Allowed", "Meaning"]]
    for key, option in editions.find(edition).options.items():
        rows.append([key, as_cell(option.default), option.domain.allowed, option.help])
    return rows


FUNCTIONS = [
    Function(
        "WARM_EDITIONS",
        "The editions, each with its publication.",
        [],
        _editions,
        [],
        spills=True,
    ),
    Function(
        "WARM_MATERIALS",
        "A column of an edition's materials.",
        [EDITION, Arg("pathway", "List only the materials that can take this pathway.", default=None)],
        lambda edition, pathway: _column(factors.materials(edition, pathway)),
        ["2006", "composting"],
        spills=True,
    ),
    Function(
        "WARM_PATHWAYS",
        "A column of an edition's pathways.",
        [EDITION, Arg("material", "List only the pathways that apply to this material.", default=None)],
        lambda edition, material: _column(factors.pathways(edition, material)),
        ["lacsd"],
        spills=True,
    ),
    Function(
        "WARM_OPTIONS",
        "A table of an edition's options, with their defaults and allowed values.",
        [EDITION],
        _options,
        ["2009"],
        spills=True,
    ),
    Function(
        "WARM_UNITS",
        "A column of the units that WARM_CONVERT knows.",
        [],
        lambda: _column(units.UNITS.names),
        [],
        spills=True,
    ),
]
VERSION = Function("WARM_VERSION", "The version of warm-xl that is calculating.", [], lambda: __version__, [])
