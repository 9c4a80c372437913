"""Each rule finds its mistake, on the right cell and once, and leaves alone the layouts that only look like it."""

import sys

import openpyxl
import pytest

from tests.support import FOOD, ROOT, edited, xlsx
from warm_xl.auditing.general import RULES
from warm_xl.auditing.loading import load
from warm_xl.calc.recalculation import recalculate
from warm_xl.spreadsheet.addresses import a1, place_of
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile

ROWS = range(2, 9)
MATERIALS = ["Food", "Grass", "Leaves", "Glass", "Steel", "Paper", "Wood"]
LEDGER = {
    **{"A1": "Material", "B1": "Tons", "C1": "Factor", "D1": "Emissions", "F1": "Share", "H1": "Rate", "H2": 0.5},
    **{f"A{row}": name for row, name in zip(ROWS, MATERIALS, strict=True)},
    **{f"B{row}": 7 * row * row for row in ROWS},
    **{f"C{row}": row / 8 for row in ROWS},
    **{f"D{row}": f"=B{row}*C{row}*$H$2" for row in ROWS},
    **{f"F{row}": f"=D{row}/D$9" for row in ROWS},
    **{"A9": "Total", "B9": "=SUM(B2:B8)", "D9": "=SUM(D2:D8)"},
}
SECTIONS = {"A1": "Site", "B1": "Tons", "A14": "Grand total", "B14": "=B5+B9+B13"}
for top in (2, 6, 10):
    for by in range(3):
        SECTIONS |= {f"A{top + by}": f"Site {top + by}", f"B{top + by}": top * 3 + by * by}
    SECTIONS |= {f"A{top + 3}": "Subtotal", f"B{top + 3}": f"=SUM(B{top}:B{top + 2})"}
NESTED = SECTIONS | {f"B{top + 3}": f"=SUBTOTAL(9,B{top}:B{top + 2})" for top in (2, 6, 10)}
NESTED |= {"B14": "=SUBTOTAL(9,B2:B13)"}
# Two years of three columns. The second year starts from the first one's closing balance.
RESERVES = {f"A{row}": name for row, name in zip(ROWS, MATERIALS, strict=True)}
for letter in "BCD":
    RESERVES |= {f"{letter}{row}": row * ord(letter) for row in (2, 3, 4, 6, 7)}
    RESERVES |= {f"{letter}5": f"=SUM({letter}2:{letter}4)", f"{letter}8": f"=SUM({letter}5:{letter}7)"}
CORNER = {"F2": "=MAX(B2:E2)", "F3": "=MAX(B3:E3)", "F4": "=MAX(B4:E4)", "F5": "=AVERAGE(B2:E4)"}
for letter in "BCDE":
    CORNER |= {f"{letter}{row}": row * ord(letter) for row in (2, 3, 4)}
    CORNER[f"{letter}5"] = f"=AVERAGE({letter}2:{letter}4)"
MONTHS = {"A1": "Site", "B1": "Permit", "F1": "Total", "A2": "North", "B2": 4711, "F2": "=SUM(C2:E2)"}
MONTHS |= {"C1": "Jan", "D1": "Feb", "E1": "Mar", "C2": 5, "D2": 6, "E2": 8}


def column(letter, formula, rows=ROWS):
    return {f"{letter}{row}": formula.format(row=row, above=row - 1, below=row + 1) for row in rows}


def run_rules(book):
    findings = []
    for rule in RULES:
        findings += rule(book)
    return findings


@pytest.fixture
def audit(tmp_path):
    """The findings for some cells, saved with their true results."""

    def run(cells, more=None, change=None):
        book = XlsxFile(xlsx({at: content for at, content in cells.items() if content is not None}, more), "test")
        recalculate(book)
        if change:
            change(book.editor("S"))
        (tmp_path / "book.xlsx").write_bytes(book.to_bytes())
        run.book = load(tmp_path / "book.xlsx")
        return run_rules(run.book)

    return run


def faults(findings):
    return [(found.rule, " ".join(found.cells)) for found in findings if found.is_fault]


CORRECT = {
    "a ledger": LEDGER,
    "sections": SECTIONS,
    "months beside a permit number": MONTHS,
    "a running total": LEDGER | {"G2": "=D2"} | column("G", "=G{above}+D{row}", ROWS[1:]),
    "a growing range": LEDGER | column("G", "=SUM(B$2:B{row})"),
    "a moving average": LEDGER | {f"G{row}": f"=AVERAGE(B{row - 2}:B{row})" for row in ROWS[2:]},
    "an opening balance": LEDGER | {"G2": 100} | column("G", "=G{above}*1.02", ROWS[1:]),
    "an average under the total": LEDGER | {"A10": "Average", "B10": "=AVERAGE(B2:B8)", "D10": "=AVERAGE(D2:D8)"},
    "years for headings": LEDGER | {"B1": 2019, "C1": 2020, "D1": "2021"},
    "a total of a part": LEDGER | {"A11": "Organics", "B11": "=SUM(B2:B4)"},
    "a total that says what it omits": LEDGER
    | {"A9": "Total excluding wood", "B9": "=SUM(B2:B7)", "D9": "=SUM(D2:D7)"},
    "a memo line": LEDGER | {"A8": "of which cardboard", "B9": "=SUM(B2:B7)", "D9": "=SUM(D2:D7)"},
    "another order": LEDGER | {"D5": "=+C5 * $H$2*B5"},
    "anchors typed by hand": LEDGER | {"D2": "=B2*C2*H2"},
    "a rate for each row": LEDGER
    | {f"G{row}": f"=B{row}/{days}" for row, days in zip(ROWS, [31, 28, 31, 30, 31, 30, 31], strict=True)},
    "codes as text": LEDGER | {f"G{row}": f"00{row}" for row in ROWS},
    "a gap for a chart": LEDGER | {"J1": "=IF(B2>1,NA(),B2)"},
    "a form with one row filled in": LEDGER | {f"B{row}": None for row in ROWS[1:]},
    "shares checked against 1": LEDGER | {"J1": "=SUM(F2:F8)-1"},
    "a lookup with a default": LEDGER | {"J1": "Tin", "J2": "=IFERROR(VLOOKUP(J1,$A$2:$B$8,2,FALSE),0)"},
    "a lookup in sorted names": LEDGER | {"J1": "Grass", "J2": "=VLOOKUP(J1,$A$2:$B$4,2)"},
    "an empty form": {"A1": "Tons", "C1": "=B1/B2"},
    "subtotals allowed for": SECTIONS | {"B14": "=SUM(B2:B13)/2"},
    "two groupings of one list": SECTIONS
    | {"A14": "Total, north", "B14": "=SUM(B2:B3,B10)", "A15": "Total, transfer", "B15": "=B9+B13"},
    "an average of the whole table in its corner": CORNER,
    "nested subtotals": NESTED,
    "our own functions": LEDGER | {"J1": f"={FOOD}"},
}


@pytest.mark.parametrize("layout", CORRECT)
def test_a_correct_workbook_has_no_faults(audit, layout):
    assert faults(audit(CORRECT[layout])) == []


def test_the_template_has_no_faults():
    book = load(ROOT / "workbook" / "warm-xl.xlsx")
    assert faults(run_rules(book)) == []


# The correct cells, the mistake, and the rule that must find it and offer the correct cell back.
MENDED = {
    "another row": (LEDGER, {"D5": "=B5*C4*$H$2"}, "inconsistent-formula"),
    "another row, at the end": (LEDGER, {"D8": "=B7*C8*$H$2"}, "inconsistent-formula"),
    "another column": (LEDGER, {"D5": "=B5*B5*$H$2"}, "inconsistent-formula"),
    "another anchor": (LEDGER, {"D5": "=B5*C5*$H$3"}, "inconsistent-formula"),
    "a missing term": (LEDGER, {"D5": "=B5*C5"}, "inconsistent-formula"),
    "a missing term, at the start": (LEDGER, {"D2": "=B2*C2"}, "inconsistent-formula"),
    "another sign": (LEDGER, {"D5": "=B5+C5*$H$2"}, "inconsistent-formula"),
    "a typed rate": (LEDGER, {"D5": "=B5*C5*0.4"}, "inconsistent-formula"),
    "a plug": (LEDGER, {"D5": "=B5*C5*$H$2-100"}, "inconsistent-formula"),
    "another constant": (LEDGER | column("G", "=B{row}/2000"), {"G3": "=B3/2204.6"}, "inconsistent-formula"),
    "two wrong signs": (LEDGER, column("D", "=B{row}+C{row}*$H$2", (4, 5)), "inconsistent-formula"),
    "swapped, at the end": (LEDGER | column("G", "=B{row}-C{row}"), {"G8": "=C8-B8"}, "inconsistent-formula"),
    "a lost constant": (LEDGER | column("G", "=B{row}*C{row}/12"), {"G2": "=B2*C2"}, "inconsistent-formula"),
    "two rows for one": (LEDGER | column("G", "=SUM(B{row}:C{row})"), {"G5": "=SUM(B5:C6)"}, "inconsistent-formula"),
    "the row under a subtotal": (SECTIONS | column("C", "={row}", range(2, 13)), {"B9": "=SUM(B7:B8)"}, "short-range"),
    "entries past a gap": (LEDGER | dict.fromkeys(["B4", "B5", "B6"]), {"B9": "=SUM(B2:B3)"}, "short-range"),
    "the last row": (LEDGER, {"D9": "=SUM(D2:D7)"}, "short-range"),
    "the first row": (LEDGER, {"B9": "=SUM(B3:B8)"}, "short-range"),
    "the last month": (MONTHS, {"F2": "=SUM(C2:D2)"}, "short-range"),
    "the first month": (MONTHS, {"F2": "=SUM(D2:E2)"}, "short-range"),
    "a subtotal": (SECTIONS, {"B14": "=B5+B9"}, "short-range"),
    "a condition": (LEDGER | {"J2": '=SUMIF(A2:A8,"Wood",B2:B8)'}, {"J2": '=SUMIF(A2:A6,"Wood",B2:B6)'}, "short-range"),
    "a typed result": (LEDGER, {"D5": 12}, "typed-over-formula"),
    "a pasted result, at the end": (LEDGER, {"D8": 224}, "typed-over-formula"),
    "text": (LEDGER, {"B5": "175"}, "number-as-text"),
    "deleted cells": (LEDGER, {"D5": "=B5*#REF!*$H$2"}, "broken-reference"),
    "its own cell": (LEDGER, {"B9": "=SUM(B2:B9)"}, "circular-reference"),
    "no anchor": (LEDGER, column("D", "=B{row}*C{row}*H{row}", ROWS[1:]) | {"D2": "=B2*C2*H2"}, "lost-anchor"),
}


@pytest.mark.parametrize("case", MENDED)
def test_a_mistake_is_found_once_and_mended(audit, case):
    correct, mistake, rule = MENDED[case]
    (found,) = [found for found in audit(correct | mistake) if found.is_fault]
    expected = {at: correct[at] for at in mistake if (rule, at) != ("lost-anchor", "D2")}
    assert found.rule == rule
    assert {a1(place) for area in found.areas for place in area.places()} == set(expected)
    assert {a1(place): content for place, content in found.corrections.items()} == expected


@pytest.mark.parametrize(
    ("cells", "rule", "where"),
    [
        (LEDGER | {"B9": "=SUM(B2:B7)", "D9": "=SUM(D2:D7)"}, "short-range", "B9 D9"),
        (LEDGER | {"B9": "=B2+B3+B4+B6+B7+B8"}, "short-range", "B9"),
        (SECTIONS | {"B14": "=SUM(B2:B13)"}, "subtotal-counted-twice", "B14"),
        (NESTED | {"B14": "=SUM(B2:B13)"}, "subtotal-counted-twice", "B14"),
        ({"B2": 3, "B3": 4, "B4": "=B2+B3", "B5": 9, "B6": "=SUM(B2:B5)"}, "subtotal-counted-twice", "B6"),
        (LEDGER | {"A10": "Average", "B10": "=AVERAGE(B2:B9)"}, "subtotal-counted-twice", "B10"),
        (RESERVES | {"C5": 600}, "typed-over-formula", "C5"),
        (
            {"A2": "Food", "B2": 3, "A3": "Tin", "B3": 4, "A4": "Wood", "B4": 9, "A5": "Total", "B5": "=B2+B3"},
            "short-range",
            "B5",
        ),
        (LEDGER | {"J2": '=SUMIF(A2:A8,"Wood",B3:B9)'}, "misaligned-ranges", "J2"),
        (LEDGER | {"D9": "=SUM(D2:D8)-500"}, "plugged-total", "D9"),
        (LEDGER | {"J1": "Wood", "J2": "=IFERROR(VLOOKUP(J1,$A$2:$B$7,2,FALSE),0)"}, "unsound-lookup", "J2"),
        (LEDGER | {"J1": "Wood", "J2": "=VLOOKUP(J1,$A$2:$B$8,2)"}, "unsound-lookup", "J2"),
        (LEDGER | {"C5": "see note"}, "error-value", "D5"),
        (LEDGER | {"J1": "=J2+1", "J2": "=J3", "J3": "=SUM(J1,B2)"}, "circular-reference", "J1:J3"),
    ],
)
def test_one_finding_for_one_cause(audit, cells, rule, where):
    assert faults(audit(cells)) == [(rule, where)]


class Example:
    """The cells that the tables in a rule's docstring show. A later table is written over an earlier one."""

    def __init__(self, text):
        self.cells = {}
        self.saved = {}  # from "=A1*2 (shows 20)"
        self.hidden = {}  # by row, from "2 (hidden)"
        for line in text.splitlines():
            if "|" not in line:
                continue
            margin, *texts = (part.strip() for part in line.split("|"))
            if not margin:
                letters = texts
                continue
            row = int(margin.removesuffix(" (hidden)"))
            self.hidden[row] = margin.endswith("(hidden)")
            for letter, cell in zip(letters, texts, strict=True):
                self._read_cell(f"{letter}{row}", cell)

    def _read_cell(self, address, text):
        content, _, shown = text.removesuffix(")").partition(" (shows ")
        if shown:
            self.cells[address] = content
            self.saved[address] = float(shown)
        elif text[:1].isdigit():
            self.cells[address] = float(text)
        elif text:
            self.cells[address] = text.removeprefix("'")  # as in Excel, an apostrophe makes a number text

    def hide_rows(self, _, sheet):
        for row, is_hidden in self.hidden.items():
            sheet.set_row(row - 1, None, None, {"hidden": is_hidden})

    def save_results(self, sheet):
        for address, value in self.saved.items():
            sheet.set_value(place_of(address), value)


RULE_MODULES = {rule.__module__.rpartition(".")[2]: sys.modules[rule.__module__] for rule in RULES}


@pytest.mark.parametrize("name", sorted(RULE_MODULES))
def test_a_rule_finds_the_mistake_in_its_docstring_and_passes_the_mended_form(audit, name):
    module = RULE_MODULES[name]
    before_mending, _ = module.__doc__.split("\nMended:")
    mistake, mended = Example(before_mending), Example(module.__doc__)
    (found,) = audit(mistake.cells, mistake.hide_rows, mistake.save_results)
    assert (found.rule, found.is_fault) == (module.RULE.name, True)
    assert audit(mended.cells, mended.hide_rows, mended.save_results) == []


def test_an_error_is_traced_to_its_source_and_its_cause(audit):
    (found,) = audit(LEDGER | {"J1": "Food", "J2": "=VLOOKUP(J1,A3:B8,2,FALSE)", "J4": "=J2*2", "J6": "=J4+1"})
    assert (found.cells, found.severity) == (["J2"], "error")
    assert {"That is in A2, outside the range A3:B8.", "It spreads to J4 and J6."} <= set(found.evidence)


def test_a_gap_that_does_no_harm_yet_is_a_note(audit):
    (found,) = audit(LEDGER | {"B8": None, "B9": "=SUM(B2:B7)"})
    assert (found.rule, found.severity, found.cells, found.corrections) == ("short-range", "info", ["B9"], {})


def test_a_cell_may_ask_for_its_own_row(audit):
    assert audit({"A3": "=ROW(A3)"}, change=lambda sheet: sheet.set_value((3, 1), 3.0)) == []


def test_broken_names(audit):
    def names(book, _):
        book.define_name("Rate", "=S!#REF!")
        book.define_name("Unused", "=#REF!")

    used, idle = audit({"A1": "=Rate*2", "A2": "=A1+1"}, names)
    assert (used.rule, used.cells, used.severity) == ("broken-name", ["A1"], "error")
    assert idle.severity == "info" and idle.message.endswith(": Unused.")


def test_a_link_is_reported_and_never_called_stale(audit):
    assert faults(audit({"A1": "='[rates.xlsx]T'!A1*2"})) == [("external-link", "A1")]
    assert "1 where it refers to another workbook" in audit.book.not_checked[0]
    assert "rates.xlsx" in audit.book.not_checked[1]


def test_hidden_inputs_are_those_that_reach_a_result(audit):
    def hide(_, sheet):
        sheet.set_column("H:J", None, None, {"hidden": True})

    assert faults(audit(LEDGER | {"I2": 3.5, "J2": 4.5, "J3": "=J2"}, hide)) == [("hidden-input", "H2")]


def test_a_stale_value_is_found_where_it_starts(audit):
    (found,) = audit(LEDGER, change=lambda sheet: sheet.set_value((5, 3), 2.0))
    assert (found.rule, found.cells, found.corrections) == ("stale-value", ["D5"], {(5, 4): 175})


@pytest.mark.parametrize(
    "formula",
    [
        '=SUMPRODUCT(--(LEFT(A2:A8,1)="G"),B2:B8)',
        "=FLOOR(-2.5,2)",
        "=NOW()",
        "=MYMACRO(B2)",
        '=TEXT(B2,"0,0")',
        "=Local*2",
    ],
)
def test_no_value_is_stale_on_the_word_of_the_engine(audit, formula):
    def name(book, _):
        book.define_name("S!Local", "=S!$B$2+1")

    assert faults(audit(LEDGER | {"K1": formula}, name)) == []


def test_a_stale_value_behind_a_name_or_in_a_table_is_found(audit):
    def more(book, sheet):
        book.define_name("S!Local", "=S!$B$2+1")
        sheet.add_table("A1:B3", {"name": "Sites", "columns": [{"header": "Site"}, {"header": "Tons"}]})

    cells = {"B2": 1, "B3": 2, "D2": "=Local*2", "F3": "=Sites[[#This Row],[Tons]]*2", "H1": "=SUM(Sites[Tons])"}
    assert faults(audit(cells, more, lambda sheet: sheet.set_value((2, 2), 5.0))) == [("stale-value", "H1 D2")]


def test_precision_as_displayed_is_not_staleness(tmp_path):
    content = edited(xlsx({"A1": "=1/3"}), "xl/workbook.xml", "<calcPr", '<calcPr fullPrecision="0"')
    (tmp_path / "book.xlsx").write_bytes(content)
    book = load(tmp_path / "book.xlsx")
    assert not run_rules(book)
    assert "precision as displayed" in book.not_checked[0]


def test_a_workbook_with_no_saved_results_is_audited_alike(tmp_path):
    written = openpyxl.Workbook()
    for address, content in (LEDGER | {"B9": "=SUM(B2:B7)", "J1": "=B2/J2"}).items():
        written.active[address] = content
    written.save(tmp_path / "book.xlsx")
    book = load(tmp_path / "book.xlsx")
    assert faults(run_rules(book)) == [("error-value", "J1"), ("short-range", "B9")]
