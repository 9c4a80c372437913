import pytest
from pyopenvba.apps.excel import Range
from pyopenvba.interpreter._values import error

from tests.hosts.vba_host import Excel, StandInDll
from warm_xl.hosts.excel import vba
from warm_xl.workbooks import attaching


@pytest.fixture(scope="session")
def add_in(tmp_path_factory):
    path = tmp_path_factory.mktemp("XLSTART") / vba.ADD_IN_NAME
    path.write_bytes(attaching.add_in())
    return path


@pytest.fixture
def python():
    return StandInDll()


@pytest.fixture
def excel(add_in, python, tmp_path):
    """The model of Excel, with the add-in loaded."""
    (tmp_path / "Documents").mkdir()
    running = Excel(python, tmp_path / "Documents")
    running.open(add_in)
    running.idle()
    return running


@pytest.fixture
def opened(excel, tmp_path):
    """Saves a workbook, and opens it in that Excel."""

    def open_(content, name="book.xlsx"):
        (tmp_path / name).write_bytes(content)
        return excel.open(tmp_path / name)

    return open_


@pytest.fixture
def entered(monkeypatch):
    """The formulas that VBA enters, each with its cells and the property that it goes through."""
    found, set_member = [], Range.vba_set

    def noting(cells, name, value, *more, **named):
        if name.lower().startswith("formula"):
            host = cells.sheet.book.application.host
            assert (host.auto_correct.fills_tables, host.application.enable_events) == (False, False)
            if cells.sheet.vba_get("ProtectContents"):  # which the model does not cover
                raise error(1004)
            found.append((cells.sheet.name, cells.vba_get("Address").replace("$", ""), name, value))
        set_member(cells, name, value, *more, **named)

    monkeypatch.setattr(Range, "vba_set", noting)
    return found
