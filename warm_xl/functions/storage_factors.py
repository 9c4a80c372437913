"""A function for each step of Barlaz (1998)."""

from typing import Any

import numpy as np

from warm_xl.core import storage_factors
from warm_xl.core.plumbing.names import Names
from warm_xl.core.plumbing.valid_values import FRACTION, NOT_NEGATIVE, POSITIVE, SHARE_SLACK, Floats
from warm_xl.errors import OutOfRangeError, WarmError
from warm_xl.functions.arguments import Arg, WholeRange, line, numbers
from warm_xl.functions.declaration import Function
from warm_xl.functions.landfill import CARBON_CONTENT
from warm_xl.spreadsheet.cell_values import Grid


def _read_components(grid: Grid, name: str) -> Any:
    return np.array([list(map(storage_factors.component, row)) for row in grid])


_REACTOR = [
    Arg("carbon_out", "Carbon left in the reactor after decomposition, in g.", POSITIVE),
    Arg("seed_factor", "The seed's own storage factor, g C per dry g.", FRACTION),
    Arg("seed_mass", "Dry seed in the reactor, in g.", NOT_NEGATIVE),
    Arg("yield_ratio", "The seed's methane yield at dismantling, over its final yield (Table 1).", FRACTION),
]
_COMPONENTS = WholeRange(
    "components",
    "A row or column of Table 4's components: grass, leaves, branches, wood, food, plastic, metal, glass, other, "
    "coated paper, newsprint, corrugated and office paper.",
    reader=_read_components,
)
_GENERATED = WholeRange("generated", "Each one's wet weight, as tons or as a share.", reader=numbers(NOT_NEGATIVE))
_RECYCLED = WholeRange(
    "recycled", "The share of each that is recycled; none by default.", default=None, reader=numbers(FRACTION)
)
_REGION = [
    Arg("generated", "Wet waste generated. The result is carbon in the same unit.", NOT_NEGATIVE),
    Arg("landfilled", "The share of it that is landfilled.", FRACTION),
]
_MIX = [[["Food"], ["Newsprint"], ["Plastic"]], [[30], [50], [20]], [[0], [0.4], [0.05]]]


def _from_seed(carbon_out: float, *seed: float) -> Any:
    from_seed = storage_factors.seed_carbon(*seed)
    if from_seed > carbon_out:
        raise OutOfRangeError(f"The seed alone leaves {from_seed:.6g} g of carbon, which is more than carbon_out.")
    return from_seed


def _factor(carbon_out: float, seed_factor: float, seed_mass: float, yield_ratio: float, dry_mass: float) -> Any:
    from_seed = _from_seed(carbon_out, seed_factor, seed_mass, yield_ratio)
    if carbon_out - from_seed > dry_mass:
        raise OutOfRangeError("The carbon left, less the seed's, is more than dry_mass. Give both in g.")
    return storage_factors.seed_corrected(carbon_out, from_seed, dry_mass)


def _carbohydrates(cellulose: float, hemicellulose: float, volatile_solids: float) -> Any:
    if cellulose + hemicellulose > volatile_solids + SHARE_SLACK:
        raise OutOfRangeError("cellulose and hemicellulose are part of the volatile solids, so they cannot be more.")
    return storage_factors.carbohydrate_share(cellulose, hemicellulose, volatile_solids)


def _lines(**blocks: Any) -> list[Any]:
    """Ranges that must each have a cell for every component. One that is left out is all zeros."""
    lines = {}
    for name, block in blocks.items():
        if block is not None:
            lines[name] = line(block, name)
    if len(set(map(len, lines.values()))) > 1:
        counts = ", ".join(f"{name} has {len(cells)}" for name, cells in lines.items())
        raise WarmError(f"These ranges must have the same number of cells, but {counts}.")
    return [lines.get(name, 0.0) for name in blocks]


def _regression(carbohydrates: Floats, factors: Floats, result: str) -> Any:
    fitted = storage_factors.regression(*_lines(carbohydrates=carbohydrates, factors=factors))
    return getattr(fitted, result)


def _mix(factors: Floats, generated: Floats, recycled: Floats | None) -> Any:
    factors, *amounts = _lines(factors=factors, generated=generated, recycled=recycled)
    return storage_factors.buried_shares(*amounts) @ factors


def _msw(components: Any, generated: Floats, recycled: Floats | None, carbon: str) -> float:
    stored = storage_factors.contributions(*_lines(components=components, generated=generated, recycled=recycled))
    if carbon == "total":
        return float(stored["biogenic"].sum() + stored["fossil"].sum())
    return float(stored[carbon].sum())


def _by_component(components: Any, generated: Floats, recycled: Floats | None) -> Grid:
    names, *amounts = _lines(components=components, generated=generated, recycled=recycled)
    biogenic, fossil = storage_factors.contributions(names, *amounts).values()
    stored = biogenic + fossil
    sensitivity = stored / (stored.sum() or 1)
    figures = np.column_stack([storage_factors.buried_shares(*amounts), biogenic, fossil, sensitivity])
    rows: Grid = [
        ["Component", "Share of the waste buried", "Biogenic (kg C/wet kg)", "Fossil (kg C/wet kg)", "Sensitivity"]
    ]
    for name, row in zip(names.tolist(), figures.tolist(), strict=True):
        rows.append([name, *row])
    return rows


def _by_parts(generated: float, landfilled: float, *shares: float) -> Any:
    if sum(shares) > 1 + SHARE_SLACK:
        raise OutOfRangeError(f"The shares add up to {sum(shares):.7g}, but must not pass 1.")
    return storage_factors.sequestered(generated, landfilled, storage_factors.factor_by_parts(*shares))


FUNCTIONS = [
    Function(
        "WARM_CSF",
        "A component's carbon storage factor, g C per dry g, corrected for its reactor's seed (equation 1).",
        [*_REACTOR, Arg("dry_mass", "The component's initial dry mass, in g.", POSITIVE)],
        _factor,
        [100, 0.18, 200, 0.55, 250],
    ),
    Function(
        "WARM_CSF_SEED_SHARE",
        "The share of a reactor's stored carbon that is put down to its seed (Table 3).",
        _REACTOR,
        lambda carbon_out, *seed: _from_seed(carbon_out, *seed) / carbon_out,
        [100, 0.18, 200, 0.55],
    ),
    Function(
        "WARM_CARBOHYDRATE_SHARE",
        "The share of the volatile solids that is cellulose or hemicellulose (Table 2).",
        [
            Arg("cellulose", "Cellulose, as a share of the dry mass.", FRACTION),
            Arg("hemicellulose", "Hemicellulose, as a share of the dry mass.", FRACTION),
            Arg("volatile_solids", "Volatile solids, as a share of the dry mass.", CARBON_CONTENT),
        ],
        _carbohydrates,
        [0.265, 0.102, 0.85],
    ),
    Function(
        "WARM_CSF_REGRESSION",
        "The straight line of storage factor against carbohydrate content (Figure 1).",
        [
            WholeRange("carbohydrates", "Cellulose plus hemicellulose, by dry mass.", reader=numbers(FRACTION)),
            WholeRange("factors", "Each one's storage factor, g C per dry g.", reader=numbers(FRACTION)),
            Arg("result", "r2 (the default), slope or intercept.", Names("result", storage_factors.Line._fields), "r2"),
        ],
        _regression,
        [[[0.367], [0.626], [0.958]], [[0.32], [0.08], [0.05]]],
    ),
    Function(
        "WARM_CSF_WET",
        "A storage factor per dry mass, restated per wet mass (Table 4).",
        [Arg("factor", "g C per dry g.", FRACTION), Arg("water", "Water, as a share of the wet mass.", FRACTION)],
        storage_factors.wet_factor,
        [0.08, 0.7],
    ),
    Function(
        "WARM_CSF_MIX",
        "The storage factor of what is buried after recycling, from your own factors for its components (Table 4).",
        [WholeRange("factors", "Each component's kg C per wet kg.", reader=numbers(FRACTION)), _GENERATED, _RECYCLED],
        _mix,
        [[[0.024], [0.399], [0.8036]], *_MIX[1:]],
    ),
    Function(
        "WARM_CSF_MSW",
        "kg of carbon stored per wet kg buried, for any composition and recycling rates (Table 4). As in the paper, "
        "it counts fossil carbon unless you ask for biogenic alone. It is a mass, not an emission.",
        [
            _COMPONENTS,
            _GENERATED,
            _RECYCLED,
            Arg(
                "carbon",
                "total (the default), biogenic or fossil.",
                Names("carbon", ("total", "biogenic", "fossil")),
                "total",
            ),
        ],
        _msw,
        [*_MIX, "biogenic"],
    ),
    Function(
        "WARM_CSF_BY_COMPONENT",
        "A table of the carbon that each component stores, and its sensitivity: the percent by which the total moves "
        "for each 1% in that component's factor (Figure 2).",
        [_COMPONENTS, _GENERATED, _RECYCLED],
        _by_component,
        _MIX,
        spills=True,
    ),
    Function(
        "WARM_REGION_CARBON",
        "Carbon that a region's landfills store, from one factor for all its waste (equation 2). It is a mass.",
        [*_REGION, Arg("factor", "kg C per wet kg. The paper uses 0.302, which counts fossil carbon.", FRACTION)],
        storage_factors.sequestered,
        [188, 0.62, 0.302],
    ),
    Function(
        "WARM_REGION_CARBON_BY_PARTS",
        "Carbon that a region's landfills store, from its shares of yard waste, paper and food (equation 3).",
        [
            *_REGION,
            Arg("yard", "The share of the wet waste that is yard waste.", FRACTION),
            Arg("paper", "The share of the wet waste that is paper waste.", FRACTION),
            Arg("food", "The share of the wet waste that is food waste.", FRACTION),
            Arg("plastic", "The share that is plastic, whose carbon is fossil; none by default.", FRACTION, 0.0),
        ],
        _by_parts,
        [82, 0.4, 0.1, 0.15, 0.5],
    ),
]
