"""One question: from a new process, from a cell, and for all of v15 beside EPA's workbook."""

import inspect
import itertools
import sys
import types

from tests.benchmarks import timing
from tests.benchmarks.ledgers import PAIRS
from tests.hosts import com
from tests.support import run_macro
from warm_xl import factor
from warm_xl.core import editions
from warm_xl.hosts.excel import coded, udfs
from warm_xl.hosts.libreoffice import office

QUESTION = "Food Waste", "landfilling", "v15", "gas=flaring; unit=MTCE"
RECALCULATE = """
Sub Main
    Dim options(1) As New com.sun.star.beans.PropertyValue
    options(0).Name = "Hidden" : options(0).Value = True
    options(1).Name = "ReadOnly" : options(1).Value = True
    book = StarDesktop.loadComponentFromURL("{source}", "_blank", 0, options())
    Open "{log}" For Output As #1
    For run = 1 To 7
        start = GetSystemTicks()
        book.calculateAll()
        Print #1, Str((GetSystemTicks() - start) / 1000)
    Next
    Close #1
    book.close(True)
End Sub
"""


def starting():
    """Seconds for `warm-xl factor` and for importing NumPy, each in a new process; and the former's megabytes."""
    ours = "-m", "warm_xl", "factor", *QUESTION[:2], "--edition", QUESTION[2]
    runs = [(timing.process(*ours), timing.process("-c", "import numpy")) for _ in range(9)]
    return min(run[0][0] for run in runs), min(run[1][0] for run in runs), runs[0][0][1]


def one_cell(number=2000):
    """Seconds for WARM_FACTOR through xlwings's CallUDF, and for a UDF of as many arguments that does nothing."""

    def trivial(material, pathway, edition, options=None, more=None):
        return [[1.0]]

    assert inspect.signature(trivial) == inspect.signature(coded.WARM_FACTOR)
    module = sys.modules["trivial_udf"] = types.ModuleType("trivial_udf")
    module.__file__ = __file__
    xw = udfs.xlwings_udfs()
    for name in inspect.signature(trivial).parameters:  # as ours, with xlwings's quickest converter
        xw.xlarg(name, "raw")(trivial)
    module.trivial = xw.xlfunc(xw.xlret("raw")(trivial))

    def ours():
        return com.call(coded.__name__, "WARM_FACTOR", *QUESTION, com.MISSING)

    def nothing():
        return com.call(module.__name__, "trivial", *QUESTION, com.MISSING)

    assert (ours(), nothing()) == (factor(*QUESTION[:3], gas="flaring", unit="MTCE"), 1.0)
    return *timing.best(ours, nothing, number=number), timing.peak_megabytes(lambda: [ours() for _ in range(number)])


def all_of_v15(copies=1):
    """Seconds and megabytes for every material and pathway, under options that change with each call."""
    materials, pathways = (PAIRS[name].tolist() * copies for name in PAIRS)
    choices = editions.find("v15").options
    states, moistures = (itertools.cycle(choices[key].domain.names) for key in ("state", "moisture"))
    miles = itertools.count(1)

    def ours():
        return factor(
            materials, pathways, "v15", gas="energy", state=next(states), moisture=next(moistures), miles=next(miles)
        )

    return timing.best(ours, number=50)[0], timing.peak_megabytes(ours)


def epas_workbook(path):
    """Seconds for a hard recalculation of EPA's workbook, already open in LibreOffice."""
    with office.throwaway() as libreoffice:
        log = libreoffice.folder / "times.txt"
        run_macro(libreoffice, RECALCULATE.format(source=path.resolve().as_uri(), log=log.as_uri()))
        return min(map(float, log.read_text().split()))
