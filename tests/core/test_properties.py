import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import warm_xl
from warm_xl import WarmError, collection_efficiency, convert, explain, factor
from warm_xl.core import landfill, material_makeup
from warm_xl.core.plumbing import data, options

fractions = st.floats(0, 1)
materials = st.sampled_from(warm_xl.materials("2006"))
gases = st.sampled_from(options.GAS.names)


@given(st.floats(0, 0.5), st.floats(0, 2))
def test_the_carbon_balance_closes_for_any_measurement(methane, stored):
    total = landfill.carbon_output(
        landfill.balanced_methane(methane, stored), landfill.balanced_storage(methane, stored)
    )
    left_as_measured = landfill.balance_adjustment(landfill.carbon_output(methane, stored)) == "NA"
    assert total == approx(1, abs=0.00501 if left_as_measured else 1e-12)


@pytest.mark.parametrize(
    ("errata", "open_rows"),
    [("published", {"Newspaper": 1.004, "Office Paper": 1.028}), ("corrected", {"Newspaper": 1.004})],
)
def test_the_carbon_in_a_wet_ton_is_all_accounted_for(errata, open_rows):
    accounted = {}
    for material, component in material_makeup.COMPONENT.items():
        lab = data.grouped("laboratory")[component]
        steps = {step.name: step.value for step in explain(material, "landfilling", 2006, errata=errata, unit="MTCE")}
        methane_carbon = steps["Methane generated"] / 21 * 44 / 16
        initial = lab["initial_carbon"].value * lab["dry_share"].value * 0.90718474
        accounted[component] = (2 * methane_carbon - steps["Carbon storage"]) / initial
    assert len(accounted) == 9
    assert {name: round(share, 3) for name, share in accounted.items() if abs(share - 1) > 1e-12} == open_rows


@given(materials, gases, fractions, fractions, fractions, st.floats(1, 100))
def test_more_collection_never_emits_more(material, gas, one, other, oxidation, gwp):
    shares = np.array(sorted([one, other]))
    less, more = factor(material, "landfilling", 2006, gas=gas, collection=shares, oxidation=oxidation, gwp=gwp)
    assert more <= less + 1e-12
    less, more = factor("Green Waste", "adc", "lacsd", collection=shares, gwp=gwp)
    assert more <= less + 1e-12


@given(st.floats(1e-4, 5), st.lists(st.tuples(fractions, fractions), min_size=1, max_size=12), st.integers(1, 200))
def test_a_better_schedule_never_collects_less(k, pairs, horizon):
    worse, better = (collection_efficiency(k, [pick(pair) for pair in pairs], horizon) for pick in (min, max))
    assert 0 <= worse <= better + 1e-9 <= 1 + 1e-9


@given(st.floats(-1e9, 1e9), st.permutations(["short_ton", "metric_ton", "kg", "g", "lb"]), materials)
def test_units_round_trip(amount, units, material):
    for there, back in (units[:2], ("MTCE", "MTCO2E")):
        assert convert(convert(amount, there, back), back, there) == approx(amount, rel=1e-12, abs=1e-300)
    carbon = factor(material, "landfilling", 2009, unit="MTCE")
    assert convert(carbon, "MTCE", "MTCO2E") == approx(factor(material, "landfilling", 2009))


def test_unit_definitions():
    assert convert(1, "short tons", "lb") == approx(2000)
    assert convert([1], "short_ton", "tonnes") == approx([0.90718474])
    for units in (("kg", "MTCE"), ("ton", "kg")):
        with pytest.raises(WarmError):
            convert(1, *units)


schedules = st.sampled_from(["typical", "worst_case"]) | fractions


@given(
    st.lists(st.tuples(materials, gases, schedules, fractions, st.floats(1, 99), st.booleans()), min_size=1, max_size=6)
)
def test_an_array_call_equals_its_scalar_calls(rows):
    def call(material, gas, collection, oxidation, gwp, storage):
        given = {"gas": gas, "collection": collection, "oxidation": oxidation, "gwp": gwp, "storage": storage}
        return factor(material, "landfilling", 2009, **given)

    columns = list(zip(*rows, strict=True))
    assert call(*columns[:3], *map(np.array, columns[3:])).tolist() == [call(*row) for row in rows]


def test_a_column_and_a_row_make_a_block():
    block = factor([["food"], ["Glass"]], "landfilling", [2006, 2009], oxidation=np.array([[0.2], [0.3]]))
    assert block.shape == (2, 2)
    assert block[0, 1] == factor("food", "landfilling", 2009, oxidation=0.2)


@given(st.text("gas=;,. \n%0179-enoxidtNaf", max_size=30))
def test_any_option_text_gives_a_number_or_a_clear_error(text):
    try:
        result = factor("food", "landfilling", 2006, **options.collect(options.split_text(f"oxidation={text}")))
    except WarmError as error:
        assert str(error)
    else:
        assert np.isfinite(result)
