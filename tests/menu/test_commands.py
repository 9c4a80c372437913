"""The menu's commands, apart from any host."""

from pathlib import Path

import pytest
from pytest import approx

from tests.support import FOOD, SAVED, calculated, formulas, parts, values, xlsx
from tests.workbooks.test_attaching import OWN, attach, with_macro
from warm_xl import explain, factor
from warm_xl.menu import commands
from warm_xl.menu.exchange import Request

VALUE = factor("food", "landfilling", 2006)


@pytest.fixture
def ask(tmp_path):
    def ask_(command, content, name="book.xlsx", **more):
        (tmp_path / "copy").mkdir(exist_ok=True)
        (tmp_path / "copy" / name).write_bytes(content)
        return commands.answer(Request(command, tmp_path / "copy" / name, **{"home": str(tmp_path)} | more))

    return ask_


@pytest.fixture
def explained(ask):
    """The first two columns of a cell's explanation, and all of its text."""

    def explained_(content, cell):
        reply = ask("explain", content, sheet="S", cell=cell)
        assert reply.message == ""
        sheet = formulas(reply.workbook).worksheets[0]
        assert "f" not in {written.data_type for row in sheet for written in row}
        return [row[:2] for row in sheet.values], " ".join(str(value) for row in sheet.values for value in row)

    return explained_


def test_explain_gives_the_arguments_and_every_step(explained):
    cells = {"A1": 10, "A2": "gas", "B2": "flaring", "C1": '=1+WARM_EMISSIONS(A1,"Grass","landfill","v15",A2:B2)'}
    rows, text = explained(calculated(xlsx(cells))[2], "$C$1")
    per_ton = factor("Grass", "landfill", "v15", gas="flaring")
    assert rows[3] == ("The formula gives", approx(1 + 10 * per_ton))
    assert {("tons", 10), ("material", "Grass"), ("options", '{"gas","flaring"}')} <= set(rows)
    steps = explain("Grass", "landfill", "v15", gas="flaring")
    assert [name for name, _ in rows[-len(steps) :]] == [step[0] for step in steps]
    assert (rows[-1][1], "But the cell shows" in text) == (approx(per_ton), False)


def test_a_cell_in_a_spill_gets_its_own_row_and_its_own_problem(explained):
    cells = {"A1": "Grass", "A2": "Leaves", "A3": "Food Discrads", "B1:B3": '=WARM_FACTOR(A1:A3,"landfill",2006)'}
    content = calculated(xlsx(cells))[2]
    rows, text = explained(content, "B2")
    assert (("material", "Leaves") in rows, "Grass" in text) == (True, False)
    assert rows[-1][1] == approx(factor("Leaves", "landfill", 2006))
    assert "Did you mean Food Discards" in explained(content, "B3")[1]


def test_a_total_over_a_range_lists_each_question_once(explained):
    cells = {"A1": "Grass", "A2": "Leaves", "A3": "Grass", "B1": '=SUMPRODUCT(WARM_FACTOR(A1:A3,"landfill",2006))'}
    rows, _ = explained(xlsx(cells), "B1")
    assert [value for name, value in rows if name == "material"] == ["Grass", "Leaves"]


def test_other_cells_count_as_shown_and_a_stale_cell_is_said_to_be(explained):
    rows, _ = explained(xlsx({"A1": "=MyMacro()", "A2": '=WARM_CONVERT(A1,"metric_ton","kg")'}), "A2")
    assert rows[3:5] == [("The formula gives", approx(1000 * SAVED)), ("But the cell shows", SAVED)]


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("A1", "S!A1 has no WARM_ call"),
        ("Z9", "S!Z9 has no WARM_ call"),
        ("", "Select a cell"),
        ("A2", "Did you mean WARM_FACTOR"),
        ("A3", "cannot be explained, as its formula uses MYMACRO"),
    ],
)
def test_what_cannot_be_explained(ask, cell, words):
    content = xlsx({"A1": "=1+1", "A2": "=WARM_FACTR(1)", "A3": f"=MyMacro({FOOD})"})
    reply = ask("explain", content, sheet="S", cell=cell)
    assert (words in reply.message, reply.workbook) == (True, b"")


def test_a_clients_copy_never_replaces_a_file_and_drops_our_macros(ask, tmp_path):
    content = attach(calculated(xlsx({"A1": f"={FOOD}"}))[2])
    messages = [ask("client", content, "model.xlsm").message for _ in range(2)]
    for message, name in zip(messages, ["model for client.xlsx", "model for client 2.xlsx"], strict=True):
        assert (message.splitlines()[0], "Check before" in message) == (f"Saved {tmp_path / name}", False)
        assert "xl/vbaProject.bin" not in parts((tmp_path / name).read_bytes())
        assert formulas((tmp_path / name).read_bytes())["S"]["A1"].value == VALUE


def test_a_clients_copy_keeps_the_users_macros(ask, tmp_path):
    ask("client", with_macro(tmp_path, OWN), "model.xlsm")
    assert "xl/vbaProject.bin" in parts((tmp_path / "model for client.xlsm").read_bytes())


@pytest.mark.parametrize("home", ["", "https://example.invalid/Documents"])
def test_a_workbook_with_no_folder_is_copied_to_the_documents(ask, tmp_path, home):
    documents = tmp_path / "Documents"
    documents.mkdir()
    message = ask("client", xlsx({"A1": f"={FOOD}"}), home=home, documents=str(documents)).message
    assert (documents / "book for client.xlsx").exists()
    assert "Cells that differ from your workbook: 1, first S!A1." in message  # it was saved with another value


def test_a_long_refusal_goes_whole_into_a_workbook(ask, tmp_path):
    reply = ask("client", xlsx({f"A{row}": '=WARM_FACTOR("fod","landfill",2006)' for row in range(1, 21)}))
    assert reply.message.startswith("No copy was made. book.xlsx cannot be frozen")
    assert len(reply.message) < 1000
    assert values(reply.workbook).worksheets[0]["A24"].value.startswith("S!A20: #N/A")
    assert not list(tmp_path.glob("*.xlsx"))


@pytest.mark.parametrize("command", ["explain", "audit", "client"])
def test_a_file_that_is_no_workbook_gets_a_message(ask, command):
    reply = ask(command, b"a,b\n1,2\n", "ledger.csv", sheet="ledger", cell="A1")
    assert ("ledger.csv" in reply.message, "fault of its own" in reply.message, reply.workbook) == (True, False, b"")


def test_a_fault_of_ours_and_an_unknown_command_get_a_message(monkeypatch):
    monkeypatch.setitem(commands._COMMANDS, "check", lambda request: 1 / 0)
    assert "ZeroDivisionError" in commands.answer(Request("check", Path())).message
    assert "another version" in commands.answer(Request("newer", Path())).message
