import pandas as pd
import pytest

from tests.inputs.test_forms import cells, padded, saved, text
from tests.support import calculated, xlsx
from warm_xl import WarmError, compare, emissions, explain, factor, materials, pathways
from warm_xl.functions import CATALOGUE

LONG = [["material", "pathway", "factor"], ["Food Waste", "landfilling", 0.5], ["Food Waste", "composting", -0.15]]
WIDE = [["Material", "Landfilled", "Composted", "Notes"], ["Food Waste", 0.5, -0.15, "new"], ["Glass", 0.02, "NA", ""]]
PER_TONNE = 1 / 0.90718474


def headed(heading, scale):
    return [[*LONG[0][:2], heading], *([*row[:2], row[2] * scale] for row in LONG[1:])]


FORMS = {
    "long": LONG,
    "wide": WIDE,
    "titled": [["State factors, 2024"], [], *WIDE, ["Source: the state"]],
    "as EPA heads it": [
        ["Material", *(f"GHG Emissions per Ton of Material {way} (MTCO2E)" for way in WIDE[0][1:3])],
        ["Food Waste", "0.50", "(0.15)"],
    ],
    "mtco2e_per_ton": headed("mtco2e_per_ton", 1),
    "the Hub's words": headed("Metric Tons CO2e / Short Ton Material", 1),
    "carbon": headed("Factor (MTCE/ton)", 12 / 44),
    "carbon, no waste unit": headed("MTCE", 12 / 44),
    **{
        heading: headed(heading, 12 / 44 * 1000 / 0.45359237)
        for heading in ("lb C/ton", "Factor (pounds C per ton)", "lbs carbon/ton")
    },
    "tonnes of carbon": headed("tonnes C/ton", 12 / 44),
    "per tonne": headed("tCO2e/t", PER_TONNE),
    "kg per tonne": headed("kg CO₂e per tonne", 1000 * PER_TONNE),
    **{
        heading: headed(heading, 1000 * PER_TONNE)
        for heading in ("CO2e (kg/tonne)", "kg GHG per tonne", "kg carbon dioxide equivalent per tonne")
    },
    "a unit in a footnote": [*headed("Factor", 1000 * PER_TONNE), ["All factors in kg CO2e per tonne"]],
    "a title with no gas": [["Factors in kg per tonne"], *headed("Factor", 1000 * PER_TONNE)],
    "a title with only the waste": [["Factors per tonne of waste"], *headed("Factor", PER_TONNE)],
    "a title with no unit": [["As per the state, for 5,000 tonnes"], *LONG],
    "kg per kg": headed("kgCO2e/kg", PER_TONNE),
    "a unit in the title": [["All in kg CO2e per metric ton"], *headed("Factor", 1000 * PER_TONNE)],
    "a unit column": [[*LONG[0], "unit"], [*LONG[1][:2], 500, "kg CO2e/ton"], [*LONG[2], "MTCO2E/short ton"]],
}


@pytest.mark.parametrize("form", FORMS)
def test_a_table_gives_its_factors_through_every_door(form, tmp_path, cli):
    rows = FORMS[form]
    files = saved(tmp_path, text(rows), "mine.csv"), saved(tmp_path, xlsx(cells(rows)), "mine.xlsx")
    for edition in (*files, str(files[0]), pd.DataFrame(padded(rows))):
        assert factor("food scraps", ["landfill", "compost"], edition) == pytest.approx([0.5, -0.15])
    assert CATALOGUE["WARM_FACTOR"]("Food Discards", "composting", padded(rows)) == pytest.approx(-0.15)
    assert float(cli("factor", "food", "landfill", "--edition", "mine.csv")[1]) == pytest.approx(0.5)


def test_a_table_is_an_edition_like_any_other(tmp_path):
    rows = [[*LONG[0], "source"], [*LONG[1], "WARM v16"], ["Pallets", "Reuse", -2, ""]]
    path = saved(tmp_path, text(rows), "v16.csv")
    assert (materials(path), pathways(edition=path)) == (["Food Waste", "Pallets"], ["landfilling", "Reuse"])
    assert emissions(3, "pallets", "reuse", path, unit="MTCE") == pytest.approx(-6 * 12 / 44)
    assert explain("food", "landfill", path)[-2].source == "v16.csv, row 2: WARM v16"
    ledger = pd.DataFrame({"material": ["pallets"], "tons": [10], "pathway": ["reuse"]})
    assert compare(ledger, path).baseline == pytest.approx(-20)
    with pytest.raises(WarmError, match="no option gas"):
        factor("food", "landfill", path, gas="none")
    with pytest.raises(WarmError, match="does not apply to Pallets"):
        factor("pallets", "landfill", path)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([*LONG, ["food waste", "Landfill", 0.6]], "row 4: Food Waste has a second, different factor.*row 2"),
        ([*LONG, ["Glass", "landfilling", "tbd"]], 'row 4: factor is "tbd"'),
        ([*LONG, ["", "landfilling", 1]], "row 4: The material is missing"),
        ([*LONG, ["Glass", "", 1]], "row 4: The pathway is missing"),
        (headed("MTCO2E per cubic yard", 1), "unit.*not understood"),
        (headed("MTCO2E/dry ton", 1), "unit.*not understood"),
        (headed("MMTCO2E/ton", 1), "unit.*not understood"),
        (headed("Factor (kg CH4/ton)", 1), "unit.*not understood"),
        ([[*LONG[0], "2020 factor"], [*LONG[1], 1]], "one column of factors"),
        (LONG[:1], "holds no factors"),
    ],
)
def test_a_doubtful_table_is_refused(rows, message, tmp_path):
    with pytest.raises(WarmError, match=message):
        factor("food", "landfill", saved(tmp_path, text(rows)))


def test_a_cell_takes_a_range_follows_it_and_never_reads_a_file(tmp_path):
    path = saved(tmp_path, text(LONG), "mine.csv")
    formulas = {
        "F1": '=WARM_EMISSIONS(10,"glass","landfill",A1:D3)',
        "F2": '=WARM_FACTOR("glass","compost",A1:D3)',
        "F3": f'=WARM_FACTOR("food","landfill","{path}")',
    }
    for figure in (0.02, 0.03):
        sheet = calculated(xlsx(cells(WIDE) | {"B3": figure} | formulas))[0]
        assert [sheet[at].value for at in formulas] == [pytest.approx(10 * figure), "#N/A", "#N/A"]


def test_a_block_of_edition_names_still_broadcasts():
    found = CATALOGUE["WARM_FACTOR"]("Glass", "landfilling", [[2006.0, "v15"], ["hub2025", "nonsense"]])
    assert found[0] == [factor("Glass", "landfilling", edition) for edition in ("2006", "v15")]
    assert (found[1][0], found[1][1].code) == (pytest.approx(0.02), "#N/A")
