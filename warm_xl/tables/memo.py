"""Tables 1-10 and Figures 1-2 of the 2009 memo."""

from collections.abc import Sequence

from warm_xl.core import decay_rates, editions, material_makeup
from warm_xl.core.plumbing import data
from warm_xl.core.plumbing.names import Names
from warm_xl.tables.declaration import Chart, Column, Entry, PublishedTable, TableSheet, given
from warm_xl.tables.epa_landfill import PAPER_COLUMNS, YARD, shares_of
from warm_xl.tables.expressions import Expr, Ref, Span, call
from warm_xl.tables.input_blocks import SCHEDULE_YEARS, blocks, named

SOURCE = "Barlaz, Evans, Brundage, Thompson and Choate (2009), memo to EPA on WARM component-specific decay rates"
_MOISTURES = decay_rates.MOISTURES.names
_CASES = {"AP-42": "ap42", "1": "typical", "2": "worst_case", "3": "aggressive"}
_LAB_ROW = {"Office Paper": "Office paper", "Corrugated": "Corrugated Containers"}  # Table 3's own names
_RATE_ROW = {  # the row of Table 6 for each component that Tables 7-10 use
    "Corrugated": "Corrugated Cardboard",
    "Coated Paper": decay_rates.MAGAZINES,
    "Newspaper": "Newspaper",
    "Office Paper": "Office paper",
    "Food": "Food waste",
    "Grass": "Yard trimmings, Grass",
    "Leaves": "Yard trimmings, Leaves",
    "Branches": "Yard trimmings, Branches",
}
_MIXES = Names("material", data.grouped("mixes"))


def _table(
    number: int, title: str, unit: str, corner: str, *columns: Column, texts: Sequence[Column] = ()
) -> PublishedTable:
    return PublishedTable(
        f"decay2009_table_{number}", f"Memo Table {number}. {title}", unit, corner, columns, texts=texts
    )


def _schedule(name: str) -> Span:
    return Ref("schedule", name, "1").to(column=str(SCHEDULE_YEARS))


def _efficiency(k: Expr, schedule: str) -> Expr:
    return call("COLLECTION_EFFICIENCY", k, _schedule(schedule), named("horizon"))


def _years() -> PublishedTable:
    columns = Column("k", "Bulk rate, per year", style="0.00"), Column("years_to_95pct", "Years", style="0")
    t = _table(1, "Time needed to make 95% of the gas", "Years from burial", "Rate as printed", *columns)
    half = "The other four are whole years, rounded up. That rule gives 21, and the memo does not explain its 21.5."
    for row in t.rows:
        years = call("YEARS_TO_DECAY", t[row, "k"], named("decayed_share"))
        t.fill(row, [Ref("decay_cases", row, "bulk_k"), Entry(years, note=half if row == t.rows[-1] else "")])
    return t


def _bulk_rates() -> PublishedTable:
    texts = [Column("applies_to", "Applies to")]
    t = _table(4, "Bulk decay rates", "Per year", "Moisture", Column("bulk_k", "Decay rate"), texts=texts)
    for row in t.rows:
        t[row, "bulk_k"] = given(Ref("moisture", row, "bulk_k"))
    return t


def _schedules(bulk: PublishedTable) -> PublishedTable:
    keys = {f"k_{data.listed('moisture')[name].value}_pct": name for name in _MOISTURES}
    columns = [Column(key, name.capitalize(), percent=True, style="0.0%") for key, name in keys.items()]
    title, texts = "Collection efficiency by schedule and moisture", [Column("schedule", "Schedule as printed")]
    t = _table(2, title, "Percent of the gas made by the horizon", "Case", *columns, texts=texts)
    t.labels = {case: f"{case} ({name})" for case, name in _CASES.items()}
    for row, printed in t.print_rows().items():
        for key, moisture in keys.items():
            if printed[key] != "na":
                t[row, key] = _efficiency(bulk[moisture, "bulk_k"], _CASES[row])
    return t


def _lab_rates() -> PublishedTable:
    columns = Column("k_lab", "Mean"), Column("sd", "Standard deviation")
    t = _table(3, "Decay rates in laboratory reactors", "Per year", "Component", *columns)
    for component in blocks()["lab_decay"].rows:
        row = _LAB_ROW.get(component, component)
        t.fill(row, [given(Ref("lab_decay", component, key)) for key in ("lab_k", "lab_k_sd")])
    return t


def _lab_rate(lab: PublishedTable, component: str) -> Ref:
    return lab[_LAB_ROW.get(component, component), "k_lab"]


def _compositions(lab: PublishedTable) -> PublishedTable:
    columns = [Column(key, label, percent=True) for key, label in blocks()["composition"].headings.items()]
    rate = Column("lab_k", "Laboratory rate, per year", style="0.00")
    t = _table(5, "National and state waste compositions", "Percent of wet weight", "Component", *columns, rate)
    for row, components in decay_rates.CATEGORIES.items():
        parts = [_lab_rate(lab, component) for component in components]
        mean = parts[0] if len(parts) == 1 else call("NET", *parts) / len(parts)
        t.fill(row, [*(given(Ref("composition", row, column.key)) for column in columns), mean])
    return t


def _field_rates(lab: PublishedTable, bulk: PublishedTable, compositions: PublishedTable) -> list[PublishedTable]:
    columns = [Column(name, name.capitalize(), style="0.00000") for name in _MOISTURES]
    t = _table(6, "Field decay rates by moisture", "Per year", "Material", *columns)
    scale = PublishedTable("scale_workings", "From laboratory to field", "", "", columns, printed=False)
    parts = PublishedTable(
        "mix_workings", "The mixes' parts, in the order of their shares", "", "", columns, printed=False
    )
    shares = compositions.down(compositions.columns[0].key).first.to(
        compositions.rows[-1], compositions.columns[-2].key
    )
    components = {row: name for name, row in _RATE_ROW.items()} | {
        row: of[0] for row, of in decay_rates.CATEGORIES.items()
    }
    mix_blocks = {YARD: "yard_mix", "Mixed Organics": "organics_mix"} | dict.fromkeys(PAPER_COLUMNS, "paper_mix")
    for column in _MOISTURES:
        f = scale["Mean f of the compositions", column]
        scale[f.row, column] = call("DECAY_SCALE", bulk[column, "bulk_k"], compositions.down("lab_k"), shares)
        for row in t.rows:
            if mix := _MIXES.find(row):
                first, *_, last = names = list(data.grouped("mixes")[mix])
                for part in names:
                    parts[part, column] = t[_rate_row(t, part), column]
                t[row, column] = call("MIX", parts[first, column].to(last), shares_of(mix_blocks[mix], mix))
            else:
                t[row, column] = call("FIELD_RATE", _lab_rate(lab, components[row]), f)
    return [t, scale, parts]


def _rate_row(field: PublishedTable, material: str) -> str:
    """The row of Table 6 that holds a material's rate."""
    if material in material_makeup.COMPONENT:
        return _RATE_ROW[material_makeup.COMPONENT[material]]
    return next(row for row in field.rows if _MIXES.find(row) == material)


def _by_material(number: int, moisture: str, field: PublishedTable, bulk: PublishedTable) -> PublishedTable:
    schedules = {"typical": "Case 1: typical", "worst_case": "Case 2: worst case", "aggressive": "Case 3: aggressive"}
    t = _table(
        number,
        f"Decay rates and collection efficiencies, {moisture} landfill",
        "Rates per year; efficiencies in percent of the gas made by the horizon",
        "Material",
        Column("k", "Decay rate"),
        *(Column(key, label) for key, label in schedules.items()),
        texts=[Column("proxy", "Proxy as printed")],
    )
    for row in t.rows:
        material = editions.find("2009").materials.find(row)
        if material is None or not material_makeup.components(material):
            continue
        k = Entry(
            bulk[moisture, "bulk_k"]
            if material == material_makeup.MIXED_MSW
            else field[_rate_row(field, material), moisture]
        )
        if material == decay_rates.MAGAZINES:
            first, last = (_RATE_ROW[component] for component in decay_rates.MAGAZINES_AS_PUBLISHED)
            mean = call("MIX", field[first, moisture].to(last))
            k = Entry(
                call("ERRATA", named("errata"), mean, field[decay_rates.MAGAZINES, moisture]), erratum="magazines"
            )
        t.fill(row, [k, *(_efficiency(t[row, "k"], schedule) for schedule in schedules)])
    return t


def _figures(bulk: PublishedTable) -> TableSheet:
    moistures, unit = ("average", "wet"), "m3 of methane a year"
    made = [Column(f"made_{name}", f"Made, {name} landfill", style="#,##0") for name in moistures]
    collected = [Column(f"collected_{name}", f"Collected, {name} landfill", style="#,##0") for name in moistures]
    columns = [Column("year", "Year", style="0"), *made, *collected]
    t = PublishedTable(
        "decay2009_figures_1_2", "Memo Figures 1 and 2. Methane made and collected", unit, "", columns, False
    )
    ultimate = named("figure_waste") * named("figure_yield")
    for number in range(1, int(decay_rates.HORIZON) + 1):
        row = str(number)
        year = t[row, "year"]
        t.fill(
            row,
            [
                number,
                *(call("GAS_GENERATED", ultimate, bulk[name, "bulk_k"], year) for name in moistures),
                *(call("GAS_COLLECTED", t[row, column.key], _schedule("typical"), year) for column in made),
            ],
        )

    def chart(title: str, series: Sequence[Column], years: float) -> Chart:
        keys, paired = [column.key for column in series], len(series) > len(moistures)
        return Chart(title, "scatter", t, keys, "Year", unit, "year", years, y_style="#,##0", paired=paired)

    charts = [
        chart("Figure 1. Methane made", made, decay_rates.HORIZON),
        chart("Figure 2a. Made and collected, first 20 years", made + collected, 20),
        chart("Figure 2b. Made and collected, 100 years", made + collected, decay_rates.HORIZON),
    ]
    note = "One year's waste, placed through year 1, at Table 4's average and wet rates, under the typical schedule."
    return TableSheet("Memo Figures", SOURCE, [t], charts, [note])


def sheets() -> list[TableSheet]:
    """The memo's worksheets."""
    lab, bulk = _lab_rates(), _bulk_rates()
    compositions = _compositions(lab)
    field = _field_rates(lab, bulk, compositions)
    proxies = "Textiles take office paper's rate, wood that of branches, misc. organics that of food, and mixed paper "
    return [
        TableSheet("Memo 1", SOURCE, [_years()]),
        TableSheet("Memo 2", SOURCE, [_schedules(bulk)], notes=["The schedules in use are on the Inputs sheet."]),
        TableSheet("Memo 3", SOURCE, [lab]),
        TableSheet("Memo 4", SOURCE, [bulk]),
        TableSheet(
            "Memo 5", SOURCE, [compositions], notes=[proxies + "the mean of newspaper, office paper and corrugated."]
        ),
        TableSheet("Memo 6", SOURCE, field, errata=["yard_mix"]),
        *(
            TableSheet(f"Memo {number}", SOURCE, [_by_material(number, moisture, field[0], bulk)], errata=["magazines"])
            for number, moisture in enumerate(_MOISTURES, 7)
        ),
        _figures(bulk),
    ]
