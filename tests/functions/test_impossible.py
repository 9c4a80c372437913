"""Arguments that are each in range, and impossible together."""

import pytest

from warm_xl.functions import CATALOGUE
from warm_xl.spreadsheet.cell_values import CellError


@pytest.mark.parametrize(
    ("name", "arguments", "reason"),
    [
        ("WARM_CSF", [1000, 0.18, 200, 0.55, 250], "more than dry_mass"),
        ("WARM_CARBOHYDRATE_SHARE", [0.6, 0.5, 0.5], "cannot be more"),
        ("WARM_SOIL_FIT", ["slow_rate", [[1997], [2010]], [[8], [4]], 1996, 2005, 0.0907, 1], "same unit"),
        ("WARM_SOIL_CARBON", [[[2025], [2026]], 20], "an amount for each year"),
    ],
)
def test_they_give_an_error_value(name, arguments, reason):
    result = CATALOGUE[name](*arguments)
    assert isinstance(result, CellError)
    assert reason in result.reason
