import pytest

from tests.support import xlsx
from warm_xl.calc.recalculation import recalculate
from warm_xl.hosts import embedded
from warm_xl.setup import conformance
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile


def test_conformance():
    book = XlsxFile(conformance.workbook(), "suite")
    assert len(conformance.failures(book)) == len(list(conformance.cases()))  # the check can fail
    recalculate(book)
    assert conformance.failures(book) == []


def test_an_interrupt_is_not_turned_into_an_error_value():
    def interrupted(_):
        raise KeyboardInterrupt

    engine = embedded.Engine(xlsx({"A1": "=SLOW(1)"}))
    engine.register("SLOW", interrupted)
    with pytest.raises(KeyboardInterrupt):
        engine.calculate()
