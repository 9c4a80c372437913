"""The inputs that the tables start from: blocks of named values, each with a unit, a source and a valid range."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from warm_xl.core import decay_rates, editions, gwp
from warm_xl.core.history import CALENDAR_YEAR
from warm_xl.core.plumbing import data
from warm_xl.core.plumbing.options import ERRATA
from warm_xl.core.plumbing.valid_values import FRACTION, NOT_NEGATIVE, POSITIVE, YEAR, Domain
from warm_xl.functions.decay import PART
from warm_xl.functions.landfill import CARBON_CONTENT, METHANE_SHARE
from warm_xl.tables.expressions import Ref

VALUE = "value"
SCHEDULE_YEARS = max(len(decay_rates.named_schedule(name)) for name in decay_rates.SCHEDULES.names)


@dataclass(frozen=True)
class Input:
    """One input cell. `option` names the option of WARM_FACTOR that sets the same thing."""

    default: Any
    domain: Domain
    unit: str
    source: str
    label: str = ""
    inferred: bool = False
    option: str = ""


@dataclass(frozen=True)
class Block:
    """Inputs that stand together: a list of single values, or a grid, which may have holes."""

    name: str
    title: str
    cells: Mapping[tuple[str, str], Input]
    headings: Mapping[str, str]

    @property
    def rows(self) -> list[str]:
        return list(dict.fromkeys(row for row, _ in self.cells))

    @property
    def columns(self) -> list[str]:
        return list(self.headings)

    @property
    def is_list(self) -> bool:
        return self.columns == [VALUE]


_DOMAINS: dict[str, Domain] = {
    "horizon": YEAR,
    "decayed_share": PART,
    "initial_carbon": CARBON_CONTENT,
    "methane_share": METHANE_SHARE,
    "volatile_solids": CARBON_CONTENT,
    "stored_carbon": FRACTION,
    "dry_share": FRACTION,
    "methane_grams_per_ft3": POSITIVE,
    "heat_rate": POSITIVE,
    "tons_per_ton_compost": POSITIVE,
    "humus_residence": POSITIVE,
    "truck_load": POSITIVE,
    "lab_k": POSITIVE,
    "bulk_k": POSITIVE,
    "half_life": POSITIVE,
    "active_residence": POSITIVE,
    "soil_first_year": CALENDAR_YEAR,
    "soil_last_year": CALENDAR_YEAR,
    "soil_restoration_year": CALENDAR_YEAR,
}


def _input(name: str, datum: data.Datum, option: str = "") -> Input:
    if name in _DOMAINS:
        domain = _DOMAINS[name]
    elif datum.unit == "fraction":
        domain = FRACTION
    else:
        domain = NOT_NEGATIVE
    return Input(datum.value, domain, datum.unit, datum.citation, datum.label, datum.basis == "inferred", option)


def _list(name: str, title: str, inputs: Mapping[str, Input]) -> Block:
    return Block(name, title, {(key, VALUE): value for key, value in inputs.items()}, {VALUE: "Value"})


def _parameters(name: str, title: str, first: str, last: str, without: Iterable[str] = ()) -> Block:
    """A run of rows of `parameters.csv`."""
    listed = data.listed("parameters")
    keys = list(listed)
    inputs = {}
    for key in keys[keys.index(first) : keys.index(last) + 1]:
        if key not in without:
            inputs[key] = _input(key, listed[key])
    return _list(name, title, inputs)


def _assumptions() -> Block:
    listed = data.listed("parameters")
    epa = editions.find("2006").options
    lacsd = editions.find("lacsd").options
    sets = "IPCC set, or a number"
    inputs = {
        "oxidation": _input("oxidation", listed["oxidation"], "oxidation"),
        "collection": _input("collection", listed["collection"], "collection"),
        "gwp": Input(epa["gwp"].default, gwp.GWP, sets, "EPA (2006), Exhibit 6-7", "Methane's GWP", option="gwp"),
        "storage": Input(
            epa["storage"].default,
            epa["storage"].domain,
            "TRUE or FALSE",
            "Both publications count it",
            "Count stored carbon",
            option="storage",
        ),
        "errata": Input(
            epa["errata"].default,
            ERRATA,
            "published or corrected",
            "See the Errata sheet",
            "Reproduce print, or correct it",
            option="errata",
        ),
        "lacsd_collection": Input(
            None,
            FRACTION,
            "fraction",
            "Blank: California's mean, from LACSD's shares below",
            "LACSD: gas collection efficiency",
            option="collection",
        ),
        "lacsd_gwp": Input(lacsd["gwp"].default, gwp.GWP, sets, "LACSD, Table 3 (d)", "LACSD: GWPs", option="gwp"),
        "miles": _input("miles", listed["miles"]._replace(label="LACSD: haul for compost, one way"), "miles"),
    }
    return _list("assumptions", "Assumptions", inputs)


def _grid(name: str, title: str, cells: Mapping[tuple[str, str], data.Datum], headings: Mapping[str, str]) -> Block:
    inputs = {(row, column): _input(column, datum) for (row, column), datum in cells.items()}
    return Block(name, title, inputs, headings)


def _quantities(file: str, columns: Iterable[str]) -> dict[tuple[str, str], data.Datum]:
    """Some quantities of a data file, by row and column. A row need not have them all."""
    cells = {}
    for row, quantities in data.grouped(file).items():
        for column in columns:
            if column in quantities:
                cells[row, column] = quantities[column]
    return cells


def _file(name: str, title: str, headings: Mapping[str, str], file: str = "") -> Block:
    """Some quantities of a data file, which has the block's name unless another is given."""
    return _grid(name, title, _quantities(file or name, headings), headings)


def _shares(name: str, title: str, headings: Mapping[str, str], file: str = "mixes") -> Block:
    """Some mixes of a data file, with a column for each mix and a row for each part."""
    cells = {}
    for mix in headings:
        for part, datum in data.grouped(file)[mix].items():
            cells[part, mix] = datum
    return _grid(name, title, cells, headings)


def _schedules() -> Block:
    cells = {}
    for name, steps in data.grouped("schedules").items():
        rates = decay_rates.named_schedule(name)
        for year in range(1, SCHEDULE_YEARS + 1):
            rate = rates[min(year, len(rates)) - 1]  # the last rate holds for all later years
            cells[name, str(year)] = steps["1"]._replace(value=rate)
    headings = {str(year): f"Year {year}" for year in range(1, SCHEDULE_YEARS)}
    headings[str(SCHEDULE_YEARS)] = "Later years"
    return _grid("schedule", "Gas collection schedules", cells, headings)


def _epa_2006() -> list[Block]:
    laboratory = {
        "initial_carbon": "Initial carbon",
        "methane_share": "Measured methane",
        "stored_carbon": "Stored carbon",
        "dry_share": "Dry share",
    }
    papers = {mix: mix for mix in data.grouped("mixes") if mix.startswith("Mixed Paper")}
    rates = {"oxidation": "Oxidation", "collection": "Collection"}
    return [
        _file("lab", "Laboratory measurements", laboratory, "laboratory"),
        _shares("paper_mix", "Mixed papers", papers),
        _shares("yard_mix", "Yard trimmings", {"Yard Trimmings": "Share"}),
        _parameters("landfill", "Landfills", "office_paper_methane_dry_share", "utility_carbon"),
        _file("recovery_cases", "Cases of Exhibit 6-9", {"recovery": "Waste to gas recovery"}, "cases"),
        _file("bounding_cases", "Cases of Exhibit 6-10", rates, "cases"),
        _parameters("compost", "Composting", "compost_haul_fuel", "not_passive_share"),
    ]


def _memo() -> list[Block]:
    lab_rates = {"lab_k": "Decay rate", "lab_k_sd": "Standard deviation"}
    bulk_rates = {(name, "bulk_k"): datum for name, datum in data.listed("moisture").items()}
    compositions = {name: name.replace("_", " ") for name in data.grouped("compositions")}
    return [
        _file("lab_decay", "Laboratory decay rates", lab_rates, "laboratory"),
        _grid("moisture", "Bulk decay rates by moisture", bulk_rates, {"bulk_k": "Decay rate"}),
        _shares("composition", "Waste compositions", compositions, "compositions"),
        _shares("organics_mix", "Mixed organics", {"Mixed Organics": "Share"}),
        _schedules(),
        _file("decay_cases", "Cases of the memo's Table 1", {"bulk_k": "Decay rate"}, "cases"),
        _parameters("memo", "Decay and collection", "horizon", "figure_yield", without=["placements_per_year"]),
    ]


def _barlaz() -> list[Block]:
    reactor = {
        "initial_carbon": "Initial carbon",
        "stored_carbon": "Stored carbon",
        "stored_carbon_sd": "Its deviation",
        "cellulose": "Cellulose",
        "hemicellulose": "Hemicellulose",
        "lignin": "Lignin",
        "volatile_solids": "Volatile solids",
        "days": "Operation",
        "yield_ratio": "Seed ratio",
    }
    measured = _quantities("reactors", reactor) | _quantities("laboratory", ["stored_carbon_sd"])
    reactor_title = "Barlaz 1998: reactors. A gap is among the laboratory measurements, or does not apply"
    waste = {
        "generated": "Generated",
        "recycled_national": "Recycled, national",
        "recycled_local": "Recycled, local",
        "water": "Water",
        "fossil": "Fossil carbon",
        "stored_carbon": "Stored carbon",
    }
    regions = {"generated": "Waste", "base": "Base case", "plastics": "5% plastics", "raised": "Higher factor"}
    return [
        _grid("reactor", reactor_title, measured, reactor),
        _file("msw", "Barlaz 1998: municipal waste", waste, "msw_components"),
        _file("regions", "Barlaz 1998: regional results, whose country data is unpublished", regions),
    ]


def _inventory() -> list[Block]:
    materials = {"stored_carbon": "Stored carbon", "water": "Water", "half_life": "Half-life"}
    decay = {"methane": "Methane", "as_methane": "Carbon as methane", "released": "Carbon released"}
    landfilled = {"Yard Trimmings": "Yard Trimmings", "Food Scraps": "Food Scraps"}
    both_papers = "Barlaz 1998 and the Inventory"
    return [
        _file("inventory", "Inventory: yard trimmings and food", materials),
        _file("wood_decay", "Inventory: wood and paper", decay),
        _file("us_landfilled", "Inventory: US waste landfilled", landfilled),
        _parameters("papers", both_papers, "raised_storage", "wood_dry_carbon", without=["half_life_constant"]),
    ]


@cache
def blocks() -> dict[str, Block]:
    """Every block of inputs, in the order of the Inputs sheet."""
    in_order = [
        _assumptions(),
        *_epa_2006(),
        *_memo(),
        _parameters("adc", "LACSD: daily cover", "adc_share_with_collection", "soil_round_trip"),
        _parameters("lacsd_compost", "LACSD: compost", "truck_co2", "fugitive_n2o"),
        _parameters("soil", "Soil surrogate", "soil_first_year", "active_residence"),
        _file("soil_points", "Soil surrogate: the other two results that it is fitted to", {"stored": "Stored"}),
        *_barlaz(),
        *_inventory(),
    ]
    return {block.name: block for block in in_order}


def named(name: str) -> Ref:
    """A single input, by the name that it has in the workbook."""
    for block in blocks().values():
        if (name, VALUE) in block.cells:
            return Ref(block.name, name, VALUE)
    raise KeyError(name)
