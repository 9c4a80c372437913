"""Exhibits 6-2 to 6-10 of EPA (2006)."""

from collections.abc import Callable

from warm_xl.core import material_makeup
from warm_xl.core.plumbing import data
from warm_xl.tables.declaration import Column, Entry, PublishedTable, TableSheet, given
from warm_xl.tables.expressions import Expr, Ref, Span, call
from warm_xl.tables.input_blocks import blocks, named

SOURCE = "US EPA (2006), Solid Waste Management and Greenhouse Gases, 3rd edition"
PER_TON = "MTCE per wet short ton"
YARD = "Yard Trimmings"
PAPER_COLUMNS = {
    "Mixed Paper (Broad)": "broad_pct",
    "Mixed Paper (Residential)": "residential_pct",
    "Mixed Paper (Office)": "office_pct",
}
_ROW_OF = {"Newspaper": "Newsprint", "Food": "Food Discards", "Mixed MSW": "MSW"}  # Exhibit 6-2's own names
_OXIDATION, _COLLECTION = named("oxidation"), named("collection")
_SHARES = [named(f"share_{kind}") for kind in ("no_recovery", "flaring", "energy")]
_ROUNDED = "The measured methane share is published only to the whole percent."


def _exhibit(number: str, title: str, unit: str, *columns: Column, corner: str = "Material") -> PublishedTable:
    return PublishedTable(f"epa2006_exhibit_{number}", f"Exhibit {number}. {title}", unit, corner, columns)


def shares_of(block: str, mix: str) -> Span:
    """The input cells that hold a mix's shares."""
    parts = blocks()[block].rows
    return Ref(block, parts[0], mix).to(parts[-1])


def _mixed(table: PublishedTable, column: str, mix: str, shares: Span) -> Expr:
    first, *_, last = data.grouped("mixes")[mix]
    return call("MIX", table[first, column].to(last), shares)


def _balance() -> PublishedTable:
    t = _exhibit(
        "6-2",
        "Measured and adjusted methane yield and carbon storage",
        "Percent of initial carbon; column a, percent of dry matter",
        Column("a_initial_carbon_of_dry", "(a) Initial carbon"),
        Column("b_measured_ch4_c", "(b) Measured methane"),
        Column("c_implied_biogas_c", "(c) Implied biogas"),
        Column("d_measured_stored", "(d) Measured storage"),
        Column("e_output", "(e) Output"),
        Column("f_adjustment", "(f) Adjustment"),
        Column("g_adjusted_ch4_c", "(g) Adjusted methane"),
        Column("h_adjusted_stored", "(h) Adjusted storage"),
    )
    for component in blocks()["lab"].rows:
        row = _ROW_OF.get(component, component)
        a, b, _, d, e, *_ = (t[row, column.key] for column in t.columns)
        rounded = "" if blocks()["lab"].cells[component, "methane_share"].inferred else _ROUNDED
        t.fill(
            row,
            [
                given(Ref("lab", component, "initial_carbon"), erratum="truncated"),
                given(Ref("lab", component, "methane_share")),
                Entry(call("BIOGAS_SHARE", b), note=rounded),
                call("STORED_SHARE", Ref("lab", component, "stored_carbon"), a),
                Entry(call("CARBON_OUTPUT", b, d), note=rounded),
                call("BALANCE_ADJUSTMENT", e),
                call("BALANCED_METHANE", b, d),
                call("BALANCED_STORAGE", b, d),
            ],
        )
    return t


def _tested(table: PublishedTable, balance: PublishedTable) -> list[tuple[str, str, Callable[[str], Ref]]]:
    """Each row that was tested in the laboratory, its component, and its cells of Exhibit 6-2."""

    def cells(component: str) -> Callable[[str], Ref]:
        return lambda column: balance[_ROW_OF.get(component, component), column]

    return [
        (row, material_makeup.COMPONENT[row], cells(material_makeup.COMPONENT[row]))
        for row in table.rows
        if row != YARD
    ]


def _storage(balance: PublishedTable) -> PublishedTable:
    t = _exhibit(
        "6-4",
        "Carbon storage",
        "As each column says",
        Column("b_stored_c_per_dry_g", "(b) Stored, g C per dry g"),
        Column("c_dry_to_wet", "(c) Dry g per wet g"),
        Column("d_stored_c_per_wet_g", "(d) Stored, g C per wet g"),
        Column("e_stored_mtce_per_wet_ton", "(e) Stored, MTCE per wet ton"),
    )
    for row, component, measured in _tested(t, balance):
        b, c, *_ = (t[row, column.key] for column in t.columns)
        stored = call("CARBON_PART", measured("a_initial_carbon_of_dry"), measured("h_adjusted_stored"))
        dry = given(Ref("lab", component, "dry_share"))
        t.fill(row, [stored, dry, call("CARBON_PART", b, c), -call("CARBON_STORAGE", b, c, "MTCE")])
    t[YARD, "e_stored_mtce_per_wet_ton"] = _mixed(t, "e_stored_mtce_per_wet_ton", YARD, shares_of("yard_mix", YARD))
    return t


def _yields(balance: PublishedTable, storage: PublishedTable) -> PublishedTable:
    t = _exhibit(
        "6-3",
        "Methane yield",
        "As each column says",
        Column("initial_carbon_pct", "Initial carbon", percent=True),
        Column("ch4_c_pct", "Carbon emitted as methane", percent=True),
        Column("ch4_mtce_per_dry_ton", "MTCE per dry metric ton"),
        Column("ch4_mtce_per_wet_ton", "MTCE per wet short ton"),
    )
    for row, component, measured in _tested(t, balance):
        carbon, methane, dry_yield, _ = (t[row, column.key] for column in t.columns)
        dry: Expr = storage[row, "c_dry_to_wet"]
        if component == "Office Paper":
            dry = call("ERRATA", named("errata"), named("office_paper_methane_dry_share"), dry)
        t.fill(
            row,
            [
                given(measured("a_initial_carbon_of_dry"), erratum="leaves_carbon" if row == "Leaves" else ""),
                measured("g_adjusted_ch4_c"),
                call("METHANE_YIELD", carbon, methane, named("gwp"), "MTCE"),
                Entry(call("PER_WET_TON", dry_yield, dry), erratum="office_paper" if row == "Office Paper" else ""),
            ],
        )
    t[YARD, "ch4_mtce_per_wet_ton"] = _mixed(t, "ch4_mtce_per_wet_ton", YARD, shares_of("yard_mix", YARD))
    return t


def _papers() -> PublishedTable:
    columns = [Column(key, mix, percent=True) for mix, key in PAPER_COLUMNS.items()]
    t = _exhibit("6-5", "Composition of the mixed papers", "Percent of wet weight", *columns, corner="Paper grade")
    *grades, total = t.rows
    for mix, column in PAPER_COLUMNS.items():
        for grade in grades:
            t[grade, column] = given(Ref("paper_mix", grade, mix))
        t[total, column] = call("NET", t[grades[0], column].to(grades[-1]))
    return t


def paper_shares(papers: PublishedTable, mix: str) -> Span:
    """A mixed paper's shares in Exhibit 6-5."""
    return papers[papers.rows[0], PAPER_COLUMNS[mix]].to(papers.rows[-2])


def _tested_as(material: str, table: PublishedTable) -> str:
    """The row of Exhibit 6-3 or 6-4 that stands for a material: its own, or its proxy's."""
    if material in table.rows:
        return material
    return next(row for row in table.rows if material_makeup.COMPONENT.get(row) == material_makeup.COMPONENT[material])


def _methane(yields: PublishedTable, papers: PublishedTable) -> PublishedTable:
    t = _exhibit(
        "6-6",
        "Emissions from methane generation",
        PER_TON,
        Column("ch4_generation", "(b) Methane generated"),
        Column("not_oxidized", "(c) Not oxidized"),
        Column("ch4_no_recovery", "(d) Emitted, no recovery"),
        Column("not_recovered", "(e) Not recovered"),
        Column("not_recovered_not_oxidized", "(f) Of that, not oxidized"),
        Column("ch4_with_recovery", "(g) Emitted, with recovery"),
        Column("utility_avoided_per_mtce_ch4", "(h) Avoided per MTCE burned"),
        Column("down_time", "(i) Down time"),
        Column("utility_avoided", "(j) Utility CO2 avoided"),
        Column("share_no_recovery", "(k) Share, no recovery"),
        Column("share_flaring", "(l) Share, flaring"),
        Column("share_electricity", "(m) Share, electricity"),
        Column("national_ch4", "(n) National methane"),
        Column("national_avoided", "(o) National avoided"),
        Column("national_total", "(p) National total"),
    )
    for row in t.rows:
        b, _, d, _, _, g, h, i, j, *shares, n, o, _ = (t[row, column.key] for column in t.columns)
        if row in PAPER_COLUMNS:
            generated = _mixed(t, "ch4_generation", row, paper_shares(papers, row))
        else:
            generated = yields[_tested_as(row, yields), "ch4_mtce_per_wet_ton"]
        t.fill(
            row,
            [
                generated,
                given(1 - _OXIDATION),
                call("METHANE_EMITTED", b, 0, _OXIDATION),
                given(1 - _COLLECTION),
                given(1 - _OXIDATION),
                call("METHANE_EMITTED", b, _COLLECTION, _OXIDATION),
                given(-call("CREDIT_AT_GWP", named("credit_ratio"), named("gwp"))),
                given(named("down_time")),
                call("ELECTRICITY_CREDIT", b, _COLLECTION, -h, i),
                *map(given, _SHARES),
                call("NATIONAL_AVERAGE", d, g, g, *shares),
                call("NATIONAL_AVERAGE", 0, 0, j, *shares),
                call("NET", n, o),
            ],
        )
    return t


def _utility() -> PublishedTable:
    t = _exhibit(
        "6-7",
        "Utility emissions avoided by burning methane",
        "As each row says",
        Column("value", "Value"),
        corner="Step",
    )
    t.labels = {row: row.replace("CH 4 /", "CH4/").replace("CH 4", "CH4") for row in t.rows}
    mass, _, *chain, _, _ = (t[row, "value"] for row in t.rows)
    entries: list[Entry | Expr] = [
        call("METHANE_MASS", named("gwp")),
        given(call("CONVERT", 1, "metric_ton", "g")),
        given(1 / named("methane_grams_per_ft3")),
        given(named("methane_btu_per_ft3")),
        given(1 / named("heat_rate")),
        given(named("capacity_factor")),
        given(named("utility_carbon")),
        given(1 / call("CONVERT", 1, "metric_ton", "kg")),
        call("UTILITY_RATIO", mass, *chain),
    ]
    for row, entry in zip(t.rows, entries, strict=True):
        t[row, "value"] = entry
    return t


def _net(methane: PublishedTable, storage: PublishedTable, papers: PublishedTable) -> PublishedTable:
    kinds = {"no_recovery": "no recovery", "flaring": "flaring", "electricity": "electricity", "national": "national"}
    t = _exhibit(
        "6-8",
        "Net emissions from landfilling",
        PER_TON,
        *(Column(f"ch4_{key}", f"(b) Methane, {label}") for key, label in kinds.items()),
        Column("carbon_storage", "(c) Carbon storage"),
        Column("transport", "(d) Transport"),
        *(Column(f"net_{key}", f"(e) Net, {label}") for key, label in kinds.items()),
    )
    transport = Entry(named("landfill_transport"), note="0.0104 is inferred from the printed nets.")
    for row in t.rows:
        gas: list[Expr | float] = [0.0] * len(kinds)
        stored: Expr | float = 0.0
        if row in methane.rows:
            flared = methane[row, "ch4_with_recovery"]
            with_credit = call("NET", flared, methane[row, "utility_avoided"])
            gas = [methane[row, "ch4_no_recovery"], flared, with_credit, methane[row, "national_total"]]
        if row in PAPER_COLUMNS:
            stored = _mixed(t, "carbon_storage", row, paper_shares(papers, row))
        elif row in methane.rows:
            stored = call("INCLUDE", named("storage"), -storage[_tested_as(row, storage), "e_stored_mtce_per_wet_ton"])
        nets = [call("NET", t[row, f"ch4_{key}"], t[row, "carbon_storage"], t[row, "transport"]) for key in kinds]
        t.fill(row, [*gas, stored, transport, *nets])
    return t


def _recovery(net: PublishedTable) -> list[PublishedTable]:
    cases = blocks()["recovery_cases"].rows
    columns = [Column(case, f"Case {number}", style="0%") for number, case in enumerate(cases, 1)]
    t = _exhibit("6-9", "Net emissions as more waste goes to gas recovery", PER_TON, *columns)
    c = PublishedTable("recovery_workings", "The cases", "", "", columns, printed=False)
    _, flaring, energy = _SHARES
    electricity = call("ERRATA", named("errata"), named("exhibit_6_9_energy_share"), energy / (flaring + energy))
    for case in cases:
        c["Waste to landfills with recovery", case] = Ref("recovery_cases", case, "recovery")
        c["Of those, making electricity", case] = Entry(electricity, erratum="recovery_mix")
        for row in t.rows:
            nets = [net[row, f"net_{kind}"] for kind in ("no_recovery", "flaring", "electricity")]
            t[row, case] = call("RECOVERY_AVERAGE", *nets, *(c[step, case] for step in c.rows))
    return [c, t]


def _bounds(methane: PublishedTable) -> list[PublishedTable]:
    cases = blocks()["bounding_cases"].rows
    labels = ["Lower bound", "Intermediate", "Best estimate", "Upper bound"]
    columns = [Column(case, label, style="0%") for case, label in zip(cases, labels, strict=True)]
    yours = Column("yours", "Your inputs", style="0%")
    t = _exhibit(
        "6-10", "Methane under other oxidation and collection rates", PER_TON, *columns, yours._replace(style="0.00")
    )
    c = PublishedTable("bounding_workings", "The cases", "", "", [*columns, yours], printed=False)
    for step, own in (("oxidation", _OXIDATION), ("collection", _COLLECTION)):
        c.fill(step.capitalize(), [*(Ref("bounding_cases", case, step) for case in cases), own])
    for row in t.rows:
        for case in c.columns:
            rates = c["Collection", case.key], c["Oxidation", case.key]
            t[row, case.key] = call("NATIONAL_METHANE", methane[row, "ch4_generation"], *rates, _SHARES[0])
    return [c, t]


def sheets() -> list[TableSheet]:
    """The chapter's worksheets."""
    balance, papers = _balance(), _papers()
    storage = _storage(balance)
    yields = _yields(balance, storage)
    methane = _methane(yields, papers)
    net = _net(methane, storage, papers)
    proxies = (
        "Magazines stand on coated paper, phonebooks on newspaper, textbooks on office paper, and lumber and "
        "fiberboard on branches."
    )
    return [
        TableSheet(
            "Exhibit 6-2",
            SOURCE,
            [balance],
            notes=[
                "Missing carbon is counted as gas, and a surplus is taken off storage. Newsprint is left at 100.4%."
            ],
            errata=["truncated"],
        ),
        TableSheet("Exhibit 6-3", SOURCE, [yields], errata=["office_paper", "leaves_carbon", "dry_ton"]),
        TableSheet("Exhibit 6-4", SOURCE, [storage], notes=["Storage is positive here, and negative in Exhibit 6-8."]),
        TableSheet("Exhibit 6-5", SOURCE, [papers]),
        TableSheet("Exhibit 6-6", SOURCE, [methane], notes=[proxies], errata=["credit_chain"]),
        TableSheet("Exhibit 6-7", SOURCE, [_utility()], errata=["credit_chain"]),
        TableSheet(
            "Exhibit 6-8",
            SOURCE,
            [net],
            notes=["Positive is emitted. Materials that do not decay have transport only."],
        ),
        TableSheet("Exhibit 6-9", SOURCE, _recovery(net), errata=["recovery_mix"]),
        TableSheet("Exhibit 6-10", SOURCE, _bounds(methane), errata=["methane_only"]),
    ]
