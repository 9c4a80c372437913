import math

import pytest
from pytest import approx

from warm_xl import WarmError, collection_efficiency, decay_rate, field_decay_rates
from warm_xl.core import decay_rates
from warm_xl.core.plumbing import data


def year_by_year(k, yearly, horizon):
    """The method as the docs state it, with no shortcuts."""

    def made(year):
        return sum(1 - math.exp(-k * max(year - tenth / 10, 0)) for tenth in range(1, 11))

    gas = [made(year) - made(year - 1) for year in range(1, horizon + 1)]
    return sum(amount * yearly[min(year, len(yearly) - 1)] for year, amount in enumerate(gas)) / sum(gas)


@pytest.mark.parametrize("horizon", [1, 3, 30, 100])
@pytest.mark.parametrize("k", [0.001, 0.04, 0.9])
@pytest.mark.parametrize("yearly", [[0, 0, 0.5, 0.75, 0.95], [0.3, 0.9, 0.9, 0.2, 0]])
def test_efficiency_is_the_yearly_sum(k, yearly, horizon):
    assert collection_efficiency(k, yearly, horizon) == approx(year_by_year(k, yearly, horizon), abs=1e-10)


def test_the_memos_own_rates_give_its_efficiencies():
    rows = [row for n in range(7, 11) for row in data.rows(f"published/decay2009_table_{n}") if row["k"] != "--"]
    off = [
        round(100 * collection_efficiency(float(row["k"]), schedule)) - int(row[schedule].rstrip("%"))
        for row in rows
        for schedule in ("typical", "worst_case", "aggressive")
    ]
    assert (len(off), off.count(0), max(map(abs, off))) == (216, 209, 1)


def test_field_rates_average_to_the_bulk_rate():
    composition = {"food waste": 0.2, "Yard trimmings, Grass": 0.1, "OCC/Kraft bags": 0.3}
    field = field_decay_rates(composition, 0.057)
    assert 0.2 * field["Food waste"] + 0.1 * field["Yard trimmings, Grass"] + 0.3 * field["OCC/Kraft bags"] == approx(
        0.057
    )


def test_named_rates():
    assert decay_rate("food") == approx(15.02 * 0.009584, rel=1e-4)
    assert decay_rate("Mixed MSW", ["dry", "moderate", 0.05]).tolist() == [0.02, 0.04, 0.05]
    assert decay_rate("magazines", errata=["published", "corrected"]) == approx([0.031, 0.122], abs=5e-4)


def test_blanks_end_a_schedule_but_cannot_be_inside_one():
    assert decay_rates.parse_schedule([[0.0], ["50%"], [None], [""]]) == [0, 0.5]
    with pytest.raises(WarmError, match="year 2 is a blank"):
        decay_rates.parse_schedule([0.0, None, 0.5])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: collection_efficiency(0, "typical"), "k is 0"),
        (lambda: collection_efficiency(0.04, "typicl"), "typical"),
        (lambda: collection_efficiency(0.04, [0, 75]), "write 75%"),
        (lambda: collection_efficiency(0.04, [[0.1, 0.2], [0.3, 0.4]]), "not a block"),
        (lambda: collection_efficiency(0.04, []), "schedule is a blank"),
        (lambda: collection_efficiency(0.04, "typical", 2.5), "whole number"),
        (lambda: decay_rate("Glass"), "does not decay"),
        (lambda: field_decay_rates({"Food waste": 0.8, "Newspaper": 0.4}), "add up to 1.2"),
        (lambda: field_decay_rates({}), "something that decays"),
        (lambda: field_decay_rates({"Food waste": 0.1, "FOOD WASTE": 0.1}), "twice"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(WarmError, match=message):
        call()
