import numpy as np
import pytest

from warm_xl import WarmError, break_even, factor
from warm_xl.core import decay_rates, editions, input_spreads, uncertainty, units
from warm_xl.core.plumbing import data
from warm_xl.core.uncertainty import Term

EPA, MEMO = editions.find("2006"), editions.find("2009")


def landfilled(material, tons=(1, 0), **options):
    return Term(material, "landfilling", options, tons)


@pytest.mark.parametrize("material", ["Food Discards", "Newspaper", "Grass", "Magazines/Third-class Mail", "Leaves"])
def test_every_draw_keeps_the_carbon_balance(material):
    def carbon(draws):
        working = EPA.start({"gas": "none", "oxidation": 0, "unit": "MTCE", "gwp": 1}, draws)
        EPA.net(material, "landfilling", working)
        parts = working.parts()
        return 2 * parts["methane"] * units.CO2_PER_CARBON / units.METHANE_PER_CARBON, -parts["storage"]

    gas, stored = carbon(input_spreads.random(2000, 1))
    np.testing.assert_allclose(gas + stored, sum(carbon(None)))
    assert gas.min() >= 0
    assert stored.min() >= 0
    assert stored.std() > 0.001


def test_draws_have_the_published_spreads():
    draws = input_spreads.random(50_000, 3)
    oxidation, collection = draws.of("oxidation", 0.1), draws.of("collection", 0.75)
    assert [oxidation.min(), oxidation.max(), oxidation.mean()] == pytest.approx([0.05, 0.4, 0.55 / 3], abs=0.003)
    assert [collection.min(), collection.max()] == pytest.approx([0.6, 0.95], abs=0.003)
    assert abs(np.corrcoef(oxidation, collection)[0, 1]) < 0.02
    for name, mean, deviation in [("stored_carbon Branches", 0.38, 0.02), ("lab_k Grass", 31.13, 9.32)]:
        assert [draws.of(name, mean).mean(), draws.of(name, mean).std()] == pytest.approx([mean, deviation], rel=0.02)


def test_the_bulk_decay_rate_holds_when_the_laboratory_rates_all_move():
    doubled = decay_rates.material_rate("Grass", "wet", "published", lambda name, rate: np.array([rate, 2 * rate]))
    assert doubled == pytest.approx([decay_rates.decay_rate("Grass", "wet")] * 2)


def test_both_sides_share_their_draws():
    terms = [landfilled("Office Paper", (100, 0)), landfilled("Textbooks", (0, 100))]
    baseline, alternative, change = uncertainty.ranges(MEMO, terms, 500)
    assert baseline == alternative
    assert baseline.high - baseline.low > 20
    assert change.low == change.high == 0


def test_a_seed_repeats_whatever_the_order_and_another_differs():
    terms = [landfilled("Grass"), landfilled("Newspaper", (0, 1))]
    assert uncertainty.ranges(EPA, terms, 500, 7) == uncertainty.ranges(EPA, terms[::-1], 500, 7)
    assert uncertainty.ranges(EPA, terms, 500, 7) != uncertainty.ranges(EPA, terms, 500, 8)
    assert uncertainty.ranges(EPA, terms)[0].estimate == factor("Grass", "landfilling", "2006")


def test_the_tornado_swings_one_input_at_a_time_and_leaves_a_given_one_alone():
    swings = uncertainty.tornado(EPA, [landfilled("Food Discards", (0, 1), gas="flaring")])
    by_label = {swing.spread.label: swing for swing in swings}
    assert set(by_label) == {"Gas collection efficiency", "Oxidation in the cover", "Food: carbon stored"}
    at_ends = factor("Food Discards", "landfilling", "2006", gas="flaring", collection=[0.6, 0.95])
    assert swings[0].results == pytest.approx(at_ends)
    known = uncertainty.tornado(EPA, [landfilled("Food Discards", (0, 1), collection=0.8, oxidation=0.2)])
    assert [swing.spread.label for swing in known] == ["Food: carbon stored"]
    assert known[0].values[1] == pytest.approx(
        0.08 + 1.96 * data.grouped("laboratory")["Food"]["stored_carbon_sd"].value, abs=0.001
    )


def test_decay_rates_matter_in_2009_only():
    def labels(edition):
        return {swing.spread.label for swing in uncertainty.tornado(edition, [landfilled("Grass", (0, 1))])}

    assert "Grass: laboratory decay rate" in labels(MEMO) - labels(EPA)


@pytest.mark.parametrize(
    ("option", "question", "options", "better"),
    [
        ("collection", ("Yard Trimmings", "landfilling", "composting", "2006"), {"gas": "flaring"}, "baseline"),
        ("collection", ("Leaves", "composting", "landfilling", "2009"), {"gas": "energy"}, "alternative"),
        ("oxidation", ("Grass", "landfilling", "composting", "2006"), {"gas": "none"}, "baseline"),
        ("gwp", ("Yard Trimmings", "landfilling", "composting", "2006"), {}, "alternative"),
        ("collection", ("Green Waste", "adc", "composting", "lacsd"), {"gwp": 84}, "baseline"),
    ],
)
def test_at_the_break_even_both_pathways_emit_the_same(option, question, options, better):
    material, *ways, edition = question
    found = break_even(option, *question, **options)
    at, above = (factor(material, ways, edition, **options | {option: found.value * k}) for k in (1, 1.001))
    assert at[0] == pytest.approx(at[1], abs=1e-12)
    assert found.better_above == better == ("baseline", "alternative")[above.argmin()]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("collection", "food", "landfill", "compost", 2006), "whatever collection is, the alternative emits less"),
        (("miles", "food", "landfill", "compost", "v15"), "miles does not alter the change"),
        (("collection", "food", "landfill", "compost", "v15"), "cannot be a number"),
        (("gas", "food", "landfill", "compost", 2006), "Allowed: collection"),
    ],
)
def test_where_there_is_no_break_even_the_error_says_why(arguments, message):
    with pytest.raises(WarmError, match=message):
        break_even(*arguments)


@pytest.mark.parametrize("edition", ["v15", "hub2025", "lacsd"])
def test_an_edition_without_spreads_gives_no_range(edition):
    with pytest.raises(WarmError, match="2006 and 2009"):
        uncertainty.ranges(editions.find(edition), [])
