"""Each format, with text that looks like markup, formulas and terminal codes."""

import sys
from pathlib import Path

import lxml.html
import pytest

from tests.auditing.planted import LEDGER, finding, plant, saved
from tests.spreadsheet import packages
from tests.support import FOOD, formulas, parts
from warm_xl.auditing.finding import Effect
from warm_xl.auditing.reports import wording

MARKUP = '"><script>x()</script><img src=y> {{7*7}} é中'


def with_odd_sheet(book, sheet):
    odd = book.add_worksheet("<b>&'=1")
    odd.write_row("A1", [MARKUP, 2])
    odd.write_row("A2", [f"Total {MARKUP}", f'=SUM(B1)+LEN("{MARKUP[1:]}")'])


@pytest.fixture
def report(cli, monkeypatch):
    def run(*arguments):
        words = {"message": MARKUP, "evidence": ["<t>x</t>"], "fix": "=1+1\x1b[2J"}
        plant(
            monkeypatch,
            finding("B1", 3, sheet="<b>&'=1", **words),
            finding("C3", 0.2),
            finding("C2", severity="info", **words),
        )
        Path("a&b.xlsx").write_bytes(saved(LEDGER, with_odd_sheet))
        return cli("audit", "a&b.xlsx", *arguments)[1]

    return run


def test_the_terminal_gives_the_place_the_fix_and_its_effect(report):
    out = report()
    assert out.startswith("a&b.xlsx\n2 errors, 0 warnings, 1 note in 2 sheets, 22 cells, 7 formulas.\n")
    assert "  1. ERROR  S!C3  [planted]\n     It is wrong.\n" in out
    assert "Effect: S!D5 (Total, MTCO2E) goes from 172.0 to 82.0: -90.0 (-52.3%)." in out
    assert "\x1b" not in out


def test_a_note_gives_its_first_detail_and_says_how_to_see_the_rest(cli, monkeypatch):
    plant(monkeypatch, finding("C2", migration="=WARM_X()", evidence=["First.", "Second."]))
    Path("a.xlsx").write_bytes(saved(LEDGER))
    assert cli("audit", "a.xlsx")[1].endswith("(--all gives all their details):\n  - S!C2: It is wrong.\n    First.\n")
    assert cli("audit", "a.xlsx", "--all")[1].endswith("Notes:\n  - S!C2: It is wrong.\n    First.\n    Second.\n")
    assert '"C2": "=WARM_X()"' in cli("audit", "a.xlsx", "--format", "json")[1]


def test_a_formula_is_not_broken_across_lines(cli, monkeypatch):
    plant(monkeypatch, finding("C2", message=f"{'word ' * 13}={FOOD}"))
    Path("a.xlsx").write_bytes(saved(LEDGER))
    assert f" word\n     ={FOOD}\n" in cli("audit", "a.xlsx")[1]


def test_a_long_list_is_cut_short_on_the_terminal_and_says_so(cli, monkeypatch):
    plant(monkeypatch, *(finding(f"A{row}") for row in range(1, 31)))
    Path("a.xlsx").write_bytes(saved(LEDGER))
    out = cli("audit", "a.xlsx")[1]
    assert (out.count("ERROR"), "And 5 more findings" in out) == (25, True)
    cli("audit", "a.xlsx", "-o", "all.txt")
    assert cli("audit", "a.xlsx", "--all")[1].count("ERROR") == Path("all.txt").read_text("utf-8").count("ERROR") == 30


def test_the_page_shows_markup_as_text_and_loads_nothing(report):
    missing = "missing&lt;.xlsx" if sys.platform == "win32" else "missing<i>.xlsx"  # Windows allows no < in a name
    report(missing, "-o", "report.html")
    page = lxml.html.fromstring(Path("report.html").read_text("ascii"))
    assert not page.xpath("//script | //img | //i | //link | //*[@src] | //b[text() != 'Fix:']")
    assert {link[1:] for link in page.xpath("//@href")} <= set(page.xpath("//@id"))
    ours, odd = page.xpath("//article")
    assert [cell.text for cell in ours.find_class("hit")] == ["2"]
    assert [cell.text for cell in ours.xpath(".//table[@class='grid']/tr[2]/td")][:3] == ["Material", "Tons", "Factor"]
    assert odd.xpath("p/text()")[0] == odd.xpath(".//td/text()")[0] == MARKUP
    assert "=1+1 [2J" in odd.text_content()
    assert f"{missing} does not exist" in page.text_content()


def test_the_workbook_has_a_row_for_each_finding_and_no_formula(report):
    report("missing.xlsx", "-o", "report.xlsx")
    content = Path("report.xlsx").read_bytes()
    packages.check(content)
    assert not any(b"<f>" in part for part in parts(content).values())
    book = formulas(content)
    header, *rows = book["Findings"].iter_rows(min_row=4, values_only=True)
    ours, odd, note = (dict(zip(header, row, strict=True)) for row in rows)
    assert [ours[key] for key in ("Severity", "Cells", "Change", "File")] == ["error", "C3", -90, "a&b.xlsx"]
    assert (odd["Sheet"], odd["Finding"], odd["Fix"]) == ("<b>&'=1", f"{MARKUP}\n<t>x</t>", "=1+1 [2J")
    assert note["Severity"] == "info"
    assert (1, "S!D5 (Total, MTCO2E)", 172, 82, -90, "a&b.xlsx") in book["Effects"].values
    assert book["Not checked"]["A5"].value == "missing.xlsx does not exist."


@pytest.mark.parametrize(
    ("before", "after", "shown"),
    [
        (123456.7, 123456.9, ("123,456.70", "123,456.90", "+0.20")),
        (-2.0, -1.0, ("-2.000", "-1.000", "+1.000 (+50.0%)")),
        (0.0, 15000.0, ("0", "15,000", "+15,000")),
        (0.0, 0.0, ("0", "0", "no change")),
        ("#REF!", 12.0, ("#REF!", "12.00", "")),
    ],
)
def test_a_change_always_shows_in_the_figures(before, after, shown):
    assert wording.figures(Effect("S", "A1", "", before, after)) == shown
