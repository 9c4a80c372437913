"""The UDFs through xlwings's own call_udf, and the VBA through a linter. Excel is not run."""

from datetime import datetime
from decimal import Decimal

import pytest
from pyvbaanalysis import analyze_office_file

from tests.hosts import com
from tests.support import xlsx
from warm_xl import factor
from warm_xl.functions import CATALOGUE, CATEGORIES, MAIN
from warm_xl.hosts import excel
from warm_xl.hosts.excel import coded, vba
from warm_xl.setup import conformance
from warm_xl.spreadsheet.cell_values import CellError
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile
from warm_xl.workbooks import attaching


def as_com(value):
    if isinstance(value, list):
        return tuple(map(as_com, value))
    return com.ERRORS[value.code] if isinstance(value, CellError) else value


def test_conformance():
    for case in conformance.cases():
        given = [as_com(grid if len(grid) * len(grid[0]) > 1 else grid[0][0]) for grid in case.arguments]
        missing = [com.MISSING] * (len(case.function.args) - len(given))
        result = com.call(coded.__name__, case.function.name, *given, *missing)
        expected = as_com(case.expected)
        if len(expected) == 1:  # xlwings hands VBA one row flat, and one cell bare
            expected = expected[0] if len(expected[0]) > 1 else expected[0][0]
        assert repr(as_com(result)) == repr(expected), case.label


def test_the_standard_route_returns_null_and_never_text_for_a_failure():
    result = com.call(
        excel.__name__, "WARM_FACTOR", (("food",), ("fod",)), "landfilling", 2006.0, com.MISSING, com.MISSING
    )
    assert result == [[factor("food", "landfilling", 2006)], [None]]


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (Decimal("2.5"), 2.5),
        (datetime(1900, 3, 1, 12), 61.5),
        ((1.0, 2.0), [1.0, 2.0]),
        (-2146826243, -2146826243),  # #SPILL!, which xlwings would pass on as a number
        (-2146826239, com.ERRORS["#VALUE!"]),  # an error that is newer still
        ("#N/A", com.ERRORS["#VALUE!"]),
    ],
)
def test_what_else_com_can_deliver(value, expected):
    assert com.call(coded.__name__, "WARM_CONVERT", value, "kg", "kg") == expected


def test_xlwings_sees_the_help_and_the_category():
    for name, function in CATALOGUE.items():
        declared = getattr(excel, name).__xlfunc__
        category = "warm-xl" if name in MAIN else "warm-xl steps"
        assert (declared["category"], declared["volatile"], declared["ret"]["doc"]) == (category, False, function.help)
        assert [(arg["name"], arg["doc"], "optional" in arg) for arg in declared["args"]] == [
            (arg.name, arg.help, arg.optional) for arg in function.args
        ]


@pytest.mark.parametrize("name", ["book.xlsm", "add-in.xlam"])
def test_the_vba_passes_a_linter(tmp_path, name):
    (tmp_path / name).write_bytes(
        attaching.add_in() if name.endswith(".xlam") else attaching.attach(XlsxFile(xlsx({}), name))
    )
    found = analyze_office_file(str(tmp_path / name))
    modules = vba.function_modules(dict.fromkeys(CATEGORIES, 20))
    if name.endswith(".xlam"):
        modules |= vba.add_in_modules()
    assert set(modules) <= set(found)
    problems = [(module, problem.code) for module in modules for problem in found[module]]
    assert problems == [(vba.XLWINGS, "option-explicit-missing")]
    for source in modules.values():
        assert source.isascii()
        assert max(map(len, source.splitlines())) < 1024
