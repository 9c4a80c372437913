"""What a fix does to the totals."""

import io

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.auditing.planted import LEDGER, finding, plant, saved
from tests.support import calculated, edited, xlsx
from warm_xl.api.auditing import audit
from warm_xl.auditing.effects import pricing
from warm_xl.auditing.effects.what_if import WhatIf
from warm_xl.auditing.loading import load
from warm_xl.spreadsheet.addresses import a1

SHEET = "xl/worksheets/sheet1.xml"


@pytest.fixture
def priced(tmp_path, monkeypatch):
    def run(content, *findings):
        plant(monkeypatch, *findings)
        (tmp_path / "book.xlsx").write_bytes(content)
        return audit(tmp_path / "book.xlsx").files[0]

    return run


def moves(effects):
    return [(effect.cell, effect.before, approx(effect.after)) for effect in effects]


def test_a_fix_is_priced_on_the_total_and_not_on_the_shares(priced):
    [effect] = priced(saved(LEDGER), finding("C3", 0.2)).findings[0].effects
    assert effect == ("S", "D5", "Total, MTCO2E", 172, approx(82))
    assert effect.change == approx(-90)


def test_an_average_in_the_row_of_totals_comes_after_the_total(priced):
    effects = priced(saved(LEDGER | {"C5": "=D5/B5"}), finding("C3", 0.2)).findings[0].effects
    assert [effect.cell for effect in effects] == ["D5", "C5"]


def test_each_fix_is_priced_alone_and_all_together(priced):
    file = priced(saved(LEDGER | {"D5": "=SUM(D2:D2)"}), finding("C3", 0.2), finding("D5", "=SUM(D2:D4)"))
    assert {one.cells[0]: moves(one.effects) for one in file.findings} == {"C3": [], "D5": [("D5", 72, 172)]}
    assert moves(file.effects) == [("D5", 72, 82)]


def test_the_costlier_of_two_like_findings_comes_first(priced):
    found = [finding("C2", 0.73), finding("B2", 900, severity="warning"), finding("C3", 0.2)]
    assert [one.cells for one in priced(saved(LEDGER), *found).findings] == [["C3"], ["C2"], ["B2"]]


def test_a_total_that_is_an_error_is_given_its_mended_value(priced):
    [effect] = priced(saved(LEDGER | {"D3": "=B3*#REF!"}), finding("D3", "=B3*C3")).findings[0].effects
    assert (effect.before, effect.after, effect.change) == ("#REF!", 172, None)


def names_and_tables(book, sheet):
    book.define_name("Rate", "=S!$C$3")
    sheet.add_table("G1:H3", {"name": "T", "columns": [{"header": "Tons"}, {"header": "Out"}], "data": [[1], [2]]})
    sheet.write_formula("H2", "=T[[#This Row],[Tons]]*Rate")
    book.add_worksheet("Other").write_formula("A1", "=S!C3*10")


@pytest.mark.parametrize(
    ("cells", "before", "after"),
    [
        ({"B9": "=SUM(T[Out])"}, 2, 5),
        ({"B9": "=Other!A1+1"}, 21, 51),
        ({"B9": '=INDIRECT("C"&3)+C3'}, 4, 10),
        ({"B8": "=OFFSET(C1,2,0)", "B9": "=B8+C3"}, 4, 10),
        ({"E1:E2": "=C2:C3*2", "B9": "=E2+1"}, 5, 11),
        ({"B9": "=SUM(C:C)"}, 3, 6),
        ({"B9": '=VLOOKUP("b",B2:C3,2,0)', "B2": "a", "B3": "b"}, 2, 5),
    ],
)
def test_a_change_is_followed_by_any_route(priced, cells, before, after):
    content = saved({"C2": 1, "C3": 2, "A9": "Total", **cells}, names_and_tables)
    assert moves(priced(content, finding("C3", 5)).findings[0].effects)[0] == ("B9", before, after)


@pytest.mark.parametrize(
    "content",
    [
        edited(saved(LEDGER), SHEET, "<f>B3*C3</f><v>100</v>", "<f>B3*C3</f><v>99</v>"),
        saved(LEDGER | {"D3": "=B3*C3*[1]Other!A1"}),
        saved(LEDGER | {"D3": "=MyMacro(B3,C3)"}),
        saved(LEDGER | {"D3": "=B3*C3+D5"}),
        saved(LEDGER | {"D3": "=B3*C3+0*RAND()"}),
    ],
    ids=["stale", "link", "macro", "circle", "random"],
)
def test_no_effect_is_given_through_a_formula_that_cannot_be_trusted(priced, content):
    file = priced(content, finding("C3", 0.2))
    assert not file.findings[0].effects
    assert any("effect on the totals is not given for 1" in sentence for sentence in file.not_checked)


def test_a_link_beside_the_path_counts_at_its_saved_value(priced):
    file = priced(saved(LEDGER | {"D2": "=[1]Other!A1"}), finding("C3", 0.2))
    assert moves(file.findings[0].effects) == [("D5", 1087, 997)]


def test_a_workbook_saved_without_results_is_priced(priced):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active.title = "S"
    for address, content in LEDGER.items():
        book.active[address] = content
    book.save(stream)
    assert moves(priced(stream.getvalue(), finding("C3", 0.2)).findings[0].effects) == [("D5", 172, 82)]


def test_a_fix_that_reaches_too_far_is_passed_over_and_the_next_is_priced(priced, monkeypatch):
    monkeypatch.setitem(pricing._MOST_WORK, "error", 300)
    wide = {f"H{row}": "=$G$1*2" for row in range(1, 400)}
    file = priced(saved(LEDGER | {"G1": 1} | wide), finding("G1", 2), finding("C3", 0.2))
    assert {one.cells[0]: len(one.effects) for one in file.findings} == {"G1": 0, "C3": 1}
    assert any("too many formulas" in sentence for sentence in file.not_checked)


FORMS = ["={0}+{1}", "={0}*{1}-1", "=SUM(A1:{0})", "=IF({0}>{1},{0},2)", "=MAX({0},{1})/3", '=SUMIF(A1:{0},">2")']


@given(st.data())
def test_a_trial_agrees_with_recalculating_the_changed_workbook(tmp_path_factory, data):
    cells = {f"A{row}": row for row in (1, 2, 3)}
    for row in range(4, 10):
        earlier = st.sampled_from(sorted(cells))
        cells[f"A{row}"] = data.draw(st.sampled_from(FORMS)).format(data.draw(earlier), data.draw(earlier))
    path = tmp_path_factory.mktemp("trial") / "book.xlsx"
    path.write_bytes(saved(cells))
    book = load(path)
    what_if = WhatIf(book)
    for place, content in [((data.draw(st.integers(1, 9)), 1), 7.5), ((data.draw(st.integers(4, 9)), 1), "=A1-A3")]:
        outcome = what_if.outcome({("S", place): content})
        whole = calculated(xlsx(cells | {a1(place): content}))[0]
        assert not outcome.unsound
        for at, value in book.sheets["S"].values.items():
            assert outcome.after.get(("S", at), value) == approx(whole[a1(at)].value)
