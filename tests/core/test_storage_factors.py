import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from warm_xl.core.plumbing import data
from warm_xl.functions import CATALOGUE
from warm_xl.spreadsheet.cell_values import CellError

MSW, BY_COMPONENT = CATALOGUE["WARM_CSF_MSW"], CATALOGUE["WARM_CSF_BY_COMPONENT"]
TABLE_4 = data.rows("published/barlaz1998_table_4")
NAMES = [[row["component"]] for row in TABLE_4]
shares = st.floats(0.01, 1)


def column(key):
    return [[float(row[key]) / 100] for row in TABLE_4]


@given(factor=shares, seed_factor=shares, ratio=shares, seed=st.floats(0, 900), mass=st.floats(1, 900))
def test_equation_1_recovers_the_factor_that_a_reactor_was_built_with(factor, seed_factor, ratio, seed, mass):
    from_seed = seed_factor * seed * ratio
    reactor = factor * mass + from_seed, seed_factor, seed, ratio
    assert CATALOGUE["WARM_CSF"](*reactor, mass) == approx(factor)
    assert CATALOGUE["WARM_CSF_SEED_SHARE"](*reactor) == approx(from_seed / reactor[0])


def test_table_4_from_its_printed_names_and_shares():
    cases = None, column("recycled_national_pct"), column("recycled_local_pct")
    assert [round(MSW(NAMES, column("generated_pct"), recycled), 3) for recycled in cases] == [0.274, 0.285, 0.302]


def test_fossil_carbon_is_that_of_plastic_and_other():
    generated = column("generated_pct")
    fossil = (0.093 * 0.98 * 0.82 + 0.09 * 0.93 * 0.51) / 1.0001
    assert MSW(NAMES, generated, None, "fossil") == approx(fossil)
    assert MSW(NAMES, generated, None, "biogenic") == approx(MSW(NAMES, generated) - fossil)


@given(st.lists(st.tuples(st.floats(1, 1e6), st.floats(0, 0.99)), min_size=13, max_size=13), st.floats(0.1, 10))
def test_any_composition_is_the_sum_of_its_parts_whatever_its_unit(rows, scale):
    generated, recycled = ([list(values)] for values in zip(*rows, strict=True))
    buried, biogenic, fossil, sensitivity = np.array(
        [row[1:] for row in BY_COMPONENT(NAMES, generated, recycled)[1:]]
    ).T
    assert (buried.sum(), sensitivity.sum()) == approx((1, 1))
    assert MSW(NAMES, [[scale * tons for tons in generated[0]]], recycled) == approx((biogenic + fossil).sum())


def test_regions():
    assert CATALOGUE["WARM_REGION_CARBON"]([[100.0], [200.0]], 0.5, 0.302) == [[approx(15.1)], [approx(30.2)]]
    by_parts = CATALOGUE["WARM_REGION_CARBON_BY_PARTS"]
    assert by_parts(100.0, 0.4, 0.1, 0.2, 0.5) == approx(40 * (0.0228 + 0.0524 + 0.012), rel=2e-3)
    assert by_parts(100.0, 0.4, 0.0, 0.0, 0.0, 0.05) == approx(40 * 0.05 * 0.82)


def test_the_regression_is_least_squares():
    x, y = [0.2, 0.4, 0.5, 0.9], [0.5, 0.2, 0.4, 0.1]
    found = [CATALOGUE["WARM_CSF_REGRESSION"]([x], [y], result) for result in ("slope", "intercept", "r2")]
    assert found == approx([*np.polyfit(x, y, 1), np.corrcoef(x, y)[0, 1] ** 2])


@pytest.mark.parametrize(
    ("name", "arguments", "error"),
    [
        ("CSF", (10.0, 0.18, 200.0, 1.0, 250.0), "#NUM!"),
        ("CSF_MSW", ([["food"], ["rocks"]], [[1.0], [1.0]]), "#N/A"),
        ("CSF_MSW", ([["food"], ["glass"]], 1.0), "#VALUE!"),
        ("CSF_MSW", ("food", 1.0, 1.0), "#NUM!"),
        ("CSF_REGRESSION", ([[0.1, 0.1]], [[0.2, 0.3]]), "#NUM!"),
        ("REGION_CARBON_BY_PARTS", (1.0, 0.5, 0.5, 0.5, 0.5), "#NUM!"),
    ],
)
def test_impossible_input_is_an_error(name, arguments, error):
    assert CATALOGUE[f"WARM_{name}"](*arguments) == CellError(error)
