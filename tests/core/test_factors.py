"""Factors against print and against sums worked by hand, and the options that change them."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import warm_xl
from warm_xl import WarmError, explain, factor
from warm_xl.core.plumbing import data

GAS_COLUMNS = {
    "none": "net_no_recovery",
    "flaring": "net_flaring",
    "energy": "net_electricity",
    "national": "net_national",
}
TON = 0.90718474


def mtce(*question, **options):
    return factor(*question, unit="MTCE", **options)


def test_all_30_materials_give_exhibit_6_8():
    rows = data.rows("published/epa2006_exhibit_6-8")
    assert [row["material"] for row in rows] == warm_xl.materials("2006")
    misses = [
        (row["material"], gas)
        for row in rows
        for gas, column in GAS_COLUMNS.items()
        if abs(mtce(row["material"], "landfilling", "2006", gas=gas) - float(row[column])) > 0.005
    ]
    assert misses == [("Mixed MSW", "none"), ("Mixed MSW", "national")]  # by 0.0059 and 0.0055


def test_food_worked_by_hand():
    generated = (0.508 - 0.08) / 2 * 16 / 12 * 21 * 12 / 44 * 0.30 * TON
    rest = 0.0104 - 0.08 * 0.30 * TON
    flared, credit = generated * 0.25 * 0.9, generated * 0.75 * 0.153 * 0.85
    national = 0.4074 * generated * 0.9 + 0.5926 * flared - 0.313 * credit
    assert mtce("food", "landfilling", 2006, gas="energy") == approx(flared - credit + rest)
    assert factor("food", "landfilling", 2006) == approx((national + rest) * 44 / 12)


@pytest.mark.parametrize(
    ("pathway", "options", "expected"),
    [
        ("adc", {}, -0.16544),
        ("adc", {"collection": 0.75}, -0.1500),
        ("adc", {"collection": 0}, -0.0787),
        ("adc", {"storage": False}, -0.0004),
        ("composting", {}, -0.0475),
        ("composting", {"compost_method": "asp"}, -0.0457),
        ("composting", {"compost_method": "asp", "fugitive": True}, -0.0217),
        ("composting", {"errata": "corrected"}, -0.0605),
        ("composting", {"miles": 0}, -0.07 + 0.221 * 0.021),
    ],
)
def test_lacsd(pathway, options, expected):
    assert mtce("Green Waste", pathway, "lacsd", **options) == approx(expected, abs=5e-5)


def test_composting():
    assert mtce("Leaves", "composting", 2006) == approx(0.01168 - 0.04645 - 0.0192, abs=1e-5)
    assert mtce("Leaves", "composting", 2009, storage=False) == approx(0.01168)


def test_2009_is_2006_with_the_memos_efficiency():
    efficiency = warm_xl.collection_efficiency(warm_xl.decay_rate("Yard Trimmings", "wet"), "aggressive")
    assert efficiency == approx(0.61, abs=0.005)
    later = factor("Yard Trimmings", "landfilling", 2009, moisture="wet", collection="aggressive")
    assert later == approx(factor("Yard Trimmings", "landfilling", 2006, collection=efficiency))
    assert factor("Grass", "landfilling", 2009, collection="75%") == factor("Grass", "landfilling", 2006)


@pytest.mark.parametrize("question", [("food", "landfilling", 2006), ("Green Waste", "adc", "lacsd")])
def test_the_gwp_scales_methane_and_leaves_the_credit_alone(question):
    low, high = ({step.name: step.value for step in explain(*question, gwp=gwp)} for gwp in ("SAR", 42))
    assert high["Methane emitted"] == approx(2 * low["Methane emitted"])
    assert high["Electricity credit"] == approx(low["Electricity credit"])


def test_a_number_for_the_gwp_is_methanes_alone():
    def n2o(gwp):
        steps = explain("Green Waste", "composting", "lacsd", fugitive=True, gwp=gwp)
        return next(step.value for step in steps if step.name == "GWP of N2O")

    assert (n2o(28), n2o("AR5")) == (296, 265)


def test_corrected_errata_change_only_what_they_should():
    def changed(edition):
        names = warm_xl.materials(edition)
        differs = factor(names, "landfilling", edition) != factor(names, "landfilling", edition, errata="corrected")
        return set(np.array(names)[differs])

    papers = {"Office Paper", "Textbooks", *(f"Mixed Paper ({kind})" for kind in ("Broad", "Residential", "Office"))}
    assert changed(2006) == papers
    assert changed(2009) == papers | {"Magazines/Third-class Mail"}


@pytest.mark.parametrize("name", ["OCC", " corrugated  CARDBOARD ", "Corrugated-Containers", "corrugated\xa0cardboard"])
def test_names_match_loosely(name):
    assert factor(name, "Landfilled", 2006.0) == factor("Corrugated Cardboard", "landfilling", "2006")


@pytest.mark.parametrize(
    ("question", "options", "message", "code"),
    [
        (("Food Discard", "landfilling", 2006), {}, "Did you mean Food Discards", "#N/A"),
        (("Mixed Paper", "landfilling", 2006), {}, r"Mixed Paper \(Broad\)", "#N/A"),
        (("Glass", "composting", 2006), {}, "does not apply to Glass", "#N/A"),
        (("Glass", "recycling", 2006), {}, "no pathway recycling", "#N/A"),
        (("Mixed Organics", "landfilling", 2006), {}, "In edition 2006", "#N/A"),
        (("Glass", "landfilling", 2007), {}, "Allowed: 2006, 2009, lacsd", "#N/A"),
        (("Glass", "landfilling", None), {}, "edition is missing", "#VALUE!"),
        (("Glass", "landfilling", 2006), {"oxidaton": 0.1}, "Did you mean oxidation", "#N/A"),
        (("Glass", "landfilling", 2006), {"moisture": "wet"}, "no option moisture", "#VALUE!"),
        (("Glass", "landfilling", 2006), {"collection": 75}, "write 75%", "#NUM!"),
        (("Glass", "landfilling", 2006), {"collection": "typical"}, "fraction", "#VALUE!"),
        (("Glass", "landfilling", 2006), {"oxidation": float("nan")}, "oxidation is nan", "#NUM!"),
        (("Glass", "landfilling", 2006), {"oxidation": True}, "oxidation is True", "#VALUE!"),
        (("Glass", "landfilling", 2006), {"oxidation": [1, True]}, "oxidation is True", "#VALUE!"),
        (("Glass", "landfilling", 2006), {"oxidation": np.array([0.1, 1.5])}, "oxidation is 1.5", "#NUM!"),
        (("Glass", "landfilling", 2006), {"storage": "-1"}, "true or false", "#VALUE!"),
        (("Glass", "landfilling", 2006), {"gwp": 0}, "above 0", "#NUM!"),
        (("Glass", "landfilling", 2006), {"gwp": "AR9"}, "AR6", "#N/A"),
        (("food", "landfilling", 2006), {"gwp": 5e-324}, "too large or too small", "#NUM!"),
        (("Green Waste", "composting", "lacsd"), {"miles": "1,250"}, "thousands or decimals", "#VALUE!"),
        (("Green Waste", "composting", "lacsd"), {"miles": "50%"}, "miles", "#VALUE!"),
        ((["Glass", "PET"], "landfilling", 2006), {"oxidation": [0.1, 0.2, 0.3]}, "do not fit", "#VALUE!"),
    ],
)
def test_bad_input_is_refused_with_its_cause(question, options, message, code):
    with pytest.raises(WarmError, match=message) as caught:
        factor(*question, **options)
    assert caught.value.cell_error == code


def test_percentages_and_decimal_commas():
    spellings = factor("food", "landfilling", 2006, oxidation=[0.07, "7%", "7 %", "0.07", "0,07", "7e-2"])
    assert len(set(spellings)) == 1


def test_a_series_keeps_its_index_and_misaligned_ones_are_refused():
    frame = pd.DataFrame({"material": ["food", "Glass"], "tons": [10, 20], "gas": ["none", "energy"]}, index=["x", "y"])
    result = warm_xl.emissions(frame.tons, frame.material, "landfilling", 2006, gas=frame.gas)
    assert result["x"] == 10 * factor("food", "landfilling", 2006, gas="none")
    with pytest.raises(WarmError, match="different indexes"):
        warm_xl.emissions(frame.tons[::-1], frame.material, "landfilling", 2006)
    with pytest.raises(WarmError, match="tons is -1"):
        warm_xl.emissions([1, -1], "food", "landfilling", 2006)
    assert factor([], "landfilling", 2006).shape == (0,)


@pytest.mark.parametrize(
    ("question", "options", "unused"),
    [
        (
            ("food", "landfilling", 2009),
            {"gas": "none", "collection": 0.5, "moisture": "wet"},
            {"collection", "moisture"},
        ),
        (("food", "composting", 2006), {"oxidation": 0.2, "unit": "MTCE"}, {"oxidation"}),
        (("Green Waste", "adc", "lacsd"), {"miles": 5, "gwp": "AR4"}, {"miles"}),
    ],
)
def test_explain_lists_unused_options_and_its_terms_add_up(question, options, unused):
    steps = explain(*question, **options)
    assert {step.name.split()[-1] for step in steps if step.name.startswith("Unused")} == unused
    assert steps[-1].value == factor(*question, **options)
    terms = ("Methane emitted", "Electricity credit", "Carbon storage", "Transport", "Humus", "Soil carbon restoration")
    assert sum(step.value for step in steps if step.name.startswith(terms)) == approx(steps[-1].value)
    assert all(
        step.unit and step.source for step in steps if isinstance(step.value, float) and "ption" not in step.name
    )
