"""The UDFs through xlwings's own call_udf, and the VBA through a linter and an interpreter. Excel is not run."""

from datetime import datetime
from decimal import Decimal

import pytest
from pyopenvba.apps.excel import ExcelApplication
from pyvbaanalysis import analyze_office_file

from tests.hosts import com
from tests.support import xlsx
from warm_xl import factor
from warm_xl.book import conformance, macros
from warm_xl.book.xlsx.workbook import Workbook
from warm_xl.functions import CATALOGUE
from warm_xl.functions.cells import CellError
from warm_xl.hosts import excel
from warm_xl.hosts.excel import coded, vba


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
        assert (declared["category"], declared["volatile"], declared["ret"]["doc"]) == ("warm-xl", False, function.help)
        assert [(arg["name"], arg["doc"], "optional" in arg) for arg in declared["args"]] == [
            (arg.name, arg.help, arg.optional) for arg in function.args
        ]


@pytest.mark.parametrize("name", ["book.xlsm", "add-in.xlam"])
def test_the_vba_passes_a_linter(tmp_path, name):
    (tmp_path / name).write_bytes(
        macros.add_in() if name.endswith(".xlam") else macros.attach(Workbook(xlsx({}), name))
    )
    found = analyze_office_file(str(tmp_path / name))
    assert set(vba.MODULES) <= set(found)
    assert not [problem for problems in found.values() for problem in problems if problem.severity.value == "error"]
    assert not [
        problem for module in vba.MODULES[1:] for problem in found[module] if problem.code != "option-explicit-missing"
    ]
    for source in vba.modules().values():
        assert source.isascii()
        assert max(map(len, source.splitlines())) < 1024


PYTHON = """
Public Starts As Long, Broken As Boolean, Answer As Variant, Received As Variant
Function XLPy()
    Starts = Starts + 1
    If Broken Then Err.Raise 1000, Description:="Could not start"
    Set XLPy = New Server
End Function
"""
SERVER = """
Function CallUDF(moduleName, functionName, arguments, book, caller)
    Received = arguments
    CallUDF = Answer
End Function
"""


def run_vba(body):
    """Runs a function's body beside the real support module and one real wrapper, with a stand-in for Python."""
    modules = vba.modules()
    wrappers = modules[vba.WRAPPERS]
    start = wrappers.index("Function WARM_GWP(")
    wrapper = (
        wrappers[: wrappers.index("Function ")]
        + wrappers[start : wrappers.index("End Function", start)]
        + "End Function"
    )
    app = ExcelApplication()
    app.add_workbook()
    app.add_module(SERVER, name="Server", kind="class")
    # The interpreter has no calling cell to offer.
    wrapper = wrapper.replace("Application.Caller", 'Range("Z1")')
    for name, source in {"Python": PYTHON, "Support": modules[vba.SUPPORT], "Wrapper": wrapper}.items():
        app.add_module(source, name=name)
    app.add_module(f"Function Main()\n{body}\nEnd Function", name="Test")
    return app.run("Main")


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ('Answer = 2042#: Main = WARM_GWP("x")', 2042),
        ('Answer = CLng(-2146826246): Main = CStr(WARM_GWP("x"))', "Error 2042"),
        ('Answer = Array(1.5, CLng(-2146826252)): r = WARM_GWP("x"): Main = r(0) & CStr(r(1))', "1.5Error 2036"),
        (
            'Dim a(1, 0): a(0, 0) = "t": a(1, 0) = CLng(-2146826273): Answer = a\n'
            'r = WARM_GWP("x"): Main = r(0, 0) & CStr(r(1, 0))',
            "tError 2015",
        ),
        (
            'Range("A2").Value = 7: r = WARM_GWP(Range("A1:A2"))\n'
            "Main = TypeName(Received(0)(1, 1)) & Received(0)(2, 1)",
            "Empty7",
        ),
        ('r = WARM_GWP(Range("A1,A3")): Main = CStr(Received(0))', "Error 2015"),
        ('r = WARM_GWP("x"): r = WARM_GWP("y"): Main = Starts', 1),
        (
            'Broken = True: r = WARM_GWP("x"): Main = CStr(WARM_GWP("y")) & Starts & WarmProblem()',
            "Error 20151Could not start",
        ),
    ],
)
def test_the_wrappers_turn_codes_and_failures_into_error_values(body, expected):
    assert run_vba(body) == expected
