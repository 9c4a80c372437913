"""Seeded workbooks of varied layout and wording, in twins: one correct, and one with a single planted mistake."""

import random
from typing import NamedTuple

from tests.auditing.factors.layouts import LAYOUTS, WITH_RESULTS, Result, Slot
from tests.auditing.factors.sheets import cells
from warm_xl import WarmError, factor, tables
from warm_xl.spreadsheet.addresses import a1

CARBON, TONNE = 44 / 12, 1 / 0.90718474
NAMES = {
    "Food Waste": ["Food Waste", "Food scraps", "FOOD DISCARDS", "Food waste (cafeteria)"],
    "Yard Trimmings": ["Yard Trimmings", "Yard waste", "yard debris"],
    "Corrugated Containers": ["Corrugated Containers", "OCC", "Cardboard", "Cardboard (OCC)"],
    "Office Paper": ["Office Paper", "Office paper ", "White paper"],
    "Newspaper": ["Newspaper", "Newsprint"],
    "Magazines": ["Magazines/third-class mail", "Magazines"],
    "Mixed MSW": ["Mixed MSW", "Trash", "MSW"],
    "Grass": ["Grass", "Grass clippings"],
    "Leaves": ["Leaves"],
    "Dimensional Lumber": ["Dimensional Lumber", "Lumber"],
    "Aluminum Cans": ["Aluminum Cans", "Aluminium cans"],
    "PET": ["PET", "PET bottles", "#1 PET"],
    "Glass": ["Glass", "Glass bottles"],
}
DRY_SHARES = {"Food Waste": 0.3, "Grass": 0.3, "Leaves": 0.7, "Mixed MSW": 0.84}
WAYS = {
    "landfilling": ["Landfilling", "Landfilled", "Landfill"],
    "composting": ["Composting", "Composted", "Compost"],
    "recycling": ["Recycling", "Recycled"],
    "combustion": ["Combustion", "Incinerated", "WTE"],
}
CITATIONS = {
    "v15": ["EPA WARM v15", "WARM Version 15", "US EPA Waste Reduction Model (WARM), v.15"],
    "2006": ["EPA 2006", "EPA (2006), Solid Waste Management and Greenhouse Gases"],
    "2009": ["Barlaz et al. 2009 memo"],
    "hub2021": ["EPA GHG Emission Factors Hub 2021", "2021 EPA Hub, Table 9"],
    "hub2025": ["EPA Emission Factors Hub (January 2025)"],
}
GAS = {"national": "national average", "flaring": "LFG recovery and flaring", "none": "no LFG recovery"}


class Units(NamedTuple):
    scale: float
    factors: list[str]
    tons: list[str]
    result: str


SHORT_TONS = ["short tons", "tons", "US tons"]
UNITS = [
    *[Units(1, ["MTCO2E/short ton", "MTCO₂e per ton", "metric tons CO2e/ton"], SHORT_TONS, "MTCO2E")] * 3,
    Units(1 / CARBON, ["MTCE/ton", "MTCE per wet ton"], SHORT_TONS, "MTCE"),
    Units(TONNE, ["tCO2e/tonne", "MTCO2E per metric ton"], ["tonnes", "metric tons"], "t CO2e"),
    Units(1000, ["kg CO2e/short ton"], SHORT_TONS, "kg CO2e"),
]


class Study:
    """What one workbook holds, and its words for it."""

    def __init__(self, seed, layouts):
        pick = self.random = random.Random(seed)
        self.layout, self.units = pick.choice(layouts), pick.choice(UNITS)
        self.edition = pick.choice(["v15", "v15", "v15", "2006", "2006", "2009", "hub2021", "hub2025"])
        self.options = {} if "hub" in self.edition else {"gas": pick.choice(["national", *GAS])}
        self.cited_in = pick.choice(["title", "title", "footer", "notes", ""])
        self.citation = ", ".join([pick.choice(CITATIONS[self.edition]), *(GAS[gas] for gas in self.options.values())])
        self.citation = self.citation if self.cited_in else ""
        self.places = pick.choice([2, 2, 3, 4, 9]) - (self.units.scale == 1000) * 2
        self.materials = pick.sample(list(NAMES), pick.randint(5, 10))
        ways = ["landfilling", *pick.sample(list(WAYS)[1:], pick.randint(0, 3))]
        self.pairs = [(m, way) for m in self.materials for way in ways if self.exact(m, way) is not None]
        self.pathways = list(dict.fromkeys(way for _, way in self.pairs))
        self.top, self.left = pick.randint(3, 6), pick.randint(1, 3)
        self._choose_words(pick)

    def _choose_words(self, pick):
        self.name = {material: pick.choice(names) for material, names in NAMES.items()}.get
        self.way = {way: pick.choice(names) for way, names in WAYS.items()}.get
        self.unit, self.tons_unit = pick.choice(self.units.factors), pick.choice(self.units.tons)
        self.tons_header = pick.choice(["Quantity ({})", "Annual {}", "Weight, {}"]).format(self.tons_unit)
        self.result = pick.choice(["Emissions ({})", "Net GHG, {}", "{}"]).format(self.units.result)
        self.factor_word = pick.choice(["EF", "Emission factor", "Factor", "GHG factor"])
        self.material_header = pick.choice(["Material", "Waste stream", "Type"])
        self.not_applicable = pick.choice(["NA", "n/a", "-", None])

    def tons(self):
        return round(self.random.uniform(0.2, 900), self.random.choice([0, 1, 2]))

    def fee(self):
        return round(self.random.uniform(20, 140), 2)

    def exact(self, material, pathway, edition=None, **options):
        edition = edition or self.edition
        try:
            return factor(material, pathway, edition, **({} if "hub" in edition else self.options | options))
        except WarmError:
            return None

    def written(self, exact):
        return round(exact * self.units.scale, self.places)


def _neighbour(study, material, pathway):
    index = study.materials.index(material)
    return study.exact(study.materials[index - 1 if index else 1], pathway)


def _changed(study, *pair, **options):
    """What an option adds to a landfill factor."""
    other = None if "hub" in study.edition or pair[1] != "landfilling" else study.exact(*pair, **options)
    return other and other - study.exact(*pair)


def _plus(study, pair, times, **options):
    change = _changed(study, *pair, **options)
    return change and study.exact(*pair) + times * change


# The wrong factor, in MTCO2E per short ton, or nothing where the mistake cannot be made.
IN_FACTORS = {
    "no edition": lambda s, *p: s.exact(*p) * s.random.choice([0.45, 0.62, 1.37, 1.8]),
    "slipped row": _neighbour,
    "lost sign": lambda s, *p: -s.exact(*p),
    "decimal place": lambda s, *p: s.exact(*p) * s.random.choice([10, 0.1]),
    "carbon for CO2": lambda s, *p: s.exact(*p) * (CARBON if s.units.scale < 1 else 1 / CARBON),
    "metric for short tons": lambda s, *p: s.exact(*p) * (1 / TONNE if s.units.scale == TONNE else TONNE),
    "wet for dry": lambda s, *p: p[0] in DRY_SHARES and s.exact(*p) / DRY_SHARES[p[0]],
    "mixed editions": lambda s, *p: s.exact(
        *p, {"v15": "2006", "hub2021": "hub2025", "hub2025": "hub2021"}.get(s.edition, "v15")
    ),
    "mixed boundaries": lambda s, *p: s.exact(*p, "v15" if "hub" in s.edition else "hub2025"),
    "mixed GWPs": lambda s, *p: _plus(s, p, 1, gwp="AR5"),
    "storage twice": lambda s, *p: _plus(s, p, -1, storage=False),
    # A tenth less methane is a tenth of what doubling its GWP adds.
    "oxidation twice": lambda s, *p: _plus(s, p, -0.1, gwp=50 if s.edition == "v15" else 42),
}
# What a formula that multiplies tons by a factor becomes.
IN_FORMULAS = {
    "carbon converted in a formula": lambda s, *p: "{}*44/12",
    "tons converted in a formula": lambda s, *p: "{}*" + s.random.choice(["1.1023", "0.9072"]),
    "storage in a formula": lambda s, *p: _changed(s, *p, storage=False) and "{}-Site!$B$2",
    "oxidation in a formula": lambda s, *p: p[1] == "landfilling" and "{}*(1-Site!$B$1)",
}
COPIES = [
    *("epa2006_exhibit_6-4", "epa2006_exhibit_6-6", "epa2006_exhibit_6-8", "epa2006_exhibit_6-10"),
    *("decay2009_table_3", "decay2009_table_6"),
]
MISTAKES = [*IN_FACTORS, *IN_FORMULAS, "miscopied table", "inherited erratum"]


class Twins(NamedTuple):
    """Sheets of cells, and the sheet and address of the mistake."""

    clean: dict
    flawed: dict
    cell: str
    layout: str


def _sheets(study):
    """A study's sheets, with their slots not yet filled."""
    parts = study.layout(study)
    rows = parts.pop("")
    main = cells(rows, a1((study.top, study.left)))
    main[a1((1, study.left))] = f"Waste inventory ({study.citation})" if study.cited_in == "title" else "Waste study"
    if study.cited_in == "footer":
        main[a1((study.top + len(rows) + 1, study.left))] = f"Source: {study.citation}"
    sheets = {study.random.choice(["Sheet1", "GHG calc", "Inventory"]): main}
    sheets |= {name: cells(rows) for name, rows in parts.items()}
    sheets["Site"] = cells([["Cover oxidation", 0.1], ["Landfill carbon storage (MTCO2E)", 35.5]])
    if study.cited_in == "notes":
        sheets["Notes"] = cells([["Method"], [f"Emission factors are from {study.citation}."]])
    return sheets


def _content(study, content, address, exact=None):
    row = address.lstrip("ABCDEFGHIJKLMNOPQRSTUVWXYZ")
    if isinstance(content, Slot):
        number = study.written(exact or study.exact(*content[:2]))
        return number if content.formula == "{}" else content.formula.replace("#", row).format(number)
    return content.formula.replace("#", row) if isinstance(content, Result) else content


def _planted(study, mistake, content, address):
    """A cell with the mistake in it, or nothing if it would not show there."""
    if mistake in IN_FORMULAS:
        form = isinstance(content, Result) and IN_FORMULAS[mistake](study, *content[:2])
        return form and form.format(_content(study, content, address))
    wrong = isinstance(content, Slot) and IN_FACTORS[mistake](study, *content[:2])
    right = wrong and study.exact(*content[:2])
    shows = wrong and study.written(wrong) and abs(wrong - right) * study.units.scale > 0.02 * max(1, study.units.scale)
    return shows and _content(study, content, address, wrong)


def _in_study(seed, mistake):
    study = Study(seed, WITH_RESULTS if mistake in IN_FORMULAS else LAYOUTS)
    sheets = _sheets(study)
    places = [(name, address) for name, sheet in sheets.items() for address in sheet]
    study.random.shuffle(places)
    clean = {name: {at: _content(study, each, at) for at, each in sheet.items()} for name, sheet in sheets.items()}
    for name, address in places:
        if wrong := _planted(study, mistake, sheets[name][address], address):
            return Twins(
                clean, clean | {name: clean[name] | {address: wrong}}, f"{name}!{address}", study.layout.__name__
            )
    return _in_study(f"{seed}+", mistake)


def _number(text):
    try:
        return float(text.rstrip("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        return text


def _in_copy(seed, mistake):
    pick = random.Random(seed)
    table = tables.by_name()["epa2006_exhibit_6-3" if mistake == "inherited erratum" else pick.choice(COPIES)]
    columns = [column for column in table.columns if column.key in table.print_rows()[table.rows[0]]]
    rows = [[table.corner, *(column.label for column in columns)]]
    rows += [[row, *(_number(found[each.key]) for each in columns)] for row, found in table.print_rows().items()]
    across = pick.random() < 0.3
    rows = list(zip(*rows, strict=True)) if across else rows
    printed = cells([[pick.choice([f"{table.title} ({table.unit})", "Reference data"])], [], *rows], "B2")
    if mistake == "inherited erratum":
        address = next(at for at, value in printed.items() if value == 1.198)
        clean, flawed = printed | {address: 1.162}, printed
    else:
        address = pick.choice([at for at, value in printed.items() if isinstance(value, float) and abs(value) > 0.05])
        clean, flawed = printed, printed | {address: round(printed[address] * pick.choice([10, -1, 1.5, 0.6]), 3)}
    return Twins({"Data": clean}, {"Data": flawed}, f"Data!{address}", "copy across" if across else "copy down")


def twins(seed, mistake):
    """A correct workbook, and the same with one mistake."""
    make = _in_study if mistake in IN_FACTORS or mistake in IN_FORMULAS else _in_copy
    return make(f"{seed} {mistake}", mistake)
