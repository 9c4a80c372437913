"""Which files are audited, what a failure costs, and how findings are merged and ordered."""

import errno
import json
import os
import sys
from pathlib import Path

import pytest

from tests.auditing.planted import LEDGER, finding, plant, saved
from tests.support import edited
from warm_xl import WarmError, factor
from warm_xl.api.auditing import audit
from warm_xl.auditing import general, ranking
from warm_xl.spreadsheet import reading

GOOD = saved(LEDGER)


@pytest.fixture
def folder(cli, monkeypatch):
    """A client's folder, in which every workbook has one finding."""
    plant(monkeypatch, finding("C3", 0.2))
    Path("job [2019]/old").mkdir(parents=True)
    for name in ("a.xlsx", "B.XLSX", "old/c.xlsm", "~$a.xlsx", "._a.xlsx", "notes.txt"):
        Path("job [2019]", name).write_bytes(GOOD if name[0].isalpha() else b"\x05owner")
    return Path("job [2019]")


@pytest.mark.parametrize(
    ("arguments", "names"),
    [
        ([""], "a.xlsx B.XLSX c.xlsm"),
        (["*"], "a.xlsx B.XLSX c.xlsm"),
        (["*a.xls?"], "a.xlsx"),
        (["**/*.xlsm"], "c.xlsm"),
        (["old/c.xlsm", "old/../a.xlsx", ""], "c.xlsm a.xlsx B.XLSX"),
        (["~$a.xlsx", "a.xlsx"], "a.xlsx"),
        (["notes.txt"], "notes.txt"),
    ],
)
def test_folders_and_wildcards_give_each_workbook_once(folder, arguments, names):
    result = audit(folder / argument for argument in arguments)
    assert [Path(found.file).name for found in result.findings] == names.split()


@pytest.mark.parametrize(("severity", "code"), [("error", 1), ("warning", 1), ("info", 0)])
def test_the_json_and_the_exit_code(cli, monkeypatch, severity, code):
    plant(monkeypatch, finding("C3", severity=severity))
    Path("a.xlsx").write_bytes(GOOD)
    exit_code, out, notes = cli("audit", "a.xlsx", "--format", "json")
    [found] = json.loads(out)["findings"]
    wanted = {
        "file": "a.xlsx",
        "rule": "planted",
        "severity": severity,
        "sheet": "S",
        "cells": ["C3"],
        "message": "It is wrong.",
    }
    assert (exit_code, notes) == (code, "")
    assert found.items() >= wanted.items()
    assert json.loads(out) == audit("a.xlsx").to_dict()
    assert Path("a.xlsx").read_bytes() == GOOD


def test_a_bad_file_does_not_stop_the_rest(cli, folder):
    (folder / "a.xlsx").write_bytes(GOOD[:900])
    code, out, notes = cli("audit", folder, "missing.xlsx", "*.ods", "--format", "json")
    report = json.loads(out)
    assert (code, len(report["findings"])) == (2, 2)
    causes = ["cut short", "does not exist", "*.ods has no workbook"]
    for cause, sentence in zip(causes, report["not_checked"], strict=True):
        assert cause in sentence
        assert sentence in notes
    assert "] 5/5 " in notes


def test_nothing_is_written_if_no_file_can_be_read(cli):
    Path("a.xlsx").write_text("material,tons")
    code, out, notes = cli("audit", "a.xlsx", "-o", "report.html")
    assert (code, out, Path("report.html").exists()) == (2, "", False)
    assert "a.xlsx is not a spreadsheet" in notes


def test_a_report_never_replaces_a_workbook_of_the_folder(cli, folder):
    code, _, notes = cli("audit", folder, "-o", folder / "a.xlsx", "--force")
    assert (code, (folder / "a.xlsx").read_bytes()) == (2, GOOD)
    assert "never changed" in notes


@pytest.mark.parametrize("paths", [(), (3,), ("",), ([],), (b"a.xlsx",), ("missing.xlsx",), ("a\0.xlsx",)])
def test_python_refuses_what_is_no_workbook(paths):
    with pytest.raises(WarmError):
        audit(*paths)


def test_a_rule_that_fails_is_owned_up_to_and_the_others_run(folder):
    def broken(book):
        yield finding("B2")
        raise KeyError("oops")

    general.RULES.insert(0, broken)
    result = audit(folder / "a.xlsx")
    assert sorted(found.cells for found in result.findings) == [["B2"], ["C3"]]
    assert "did not finish: warm-xl met a fault of its own (KeyError: 'oops')" in result.not_checked[0]


@pytest.mark.parametrize("mishap", [None, "rule", "sheet"])
def test_an_incomplete_audit_does_not_pass_for_a_clean_one(cli, monkeypatch, mishap):
    def exhausted(book):
        raise MemoryError

    plant(monkeypatch)
    content = saved(LEDGER, lambda book, _: book.add_worksheet("Other").write("A1", 1))
    if mishap == "rule":
        general.RULES.append(exhausted)
    elif mishap == "sheet":
        content = edited(content, "xl/worksheets/sheet2.xml", "</sheetData>", "</oops>")
    Path("a.xlsx").write_bytes(content)
    incomplete = mishap is not None

    code, out, _ = cli("audit", "a.xlsx")
    assert (code, "INCOMPLETE" in out) == (int(incomplete), incomplete)
    assert json.loads(cli("audit", "a.xlsx", "--format", "json")[1])["files"][0]["incomplete"] is incomplete
    assert ("only in part" in cli("audit", "a.xlsx", "-o", "a.html")[2]) is incomplete
    assert ("No errors or warnings" in Path("a.html").read_text("utf-8")) is not incomplete

    Path("b.xlsx").write_bytes(GOOD)
    cli("audit", "a.xlsx", "b.xlsx", "-o", "both.html")
    assert ('a.xlsx</a> <span class="badge error">Incomplete' in Path("both.html").read_text("utf-8")) is incomplete


def test_a_reader_that_fails_refuses_the_file(folder, monkeypatch):
    def exhausted(path, content):
        raise MemoryError

    monkeypatch.setattr(reading, "read", exhausted)
    with pytest.raises(WarmError, match=r"a\.xlsx cannot be audited: there is not enough memory"):
        audit(folder / "a.xlsx")


def test_a_folder_that_cannot_be_opened_is_not_passed_over_in_silence(folder, monkeypatch):
    def scan(path, real=os.scandir):
        if Path(path).name == "old":
            raise PermissionError(errno.EACCES, "Access is denied", str(path))
        return real(path)

    monkeypatch.setattr(os, "scandir", scan)
    result = audit(folder)
    assert (len(result.findings), result.not_checked) == (2, [f"{folder / 'old'} cannot be opened: Access is denied."])


def test_the_tally_is_told_when_the_report_goes_to_a_file(cli, folder):
    assert cli("audit", folder / "a.xlsx", "-o", "r.json")[1:] == (
        "",
        "Wrote r.json.\n1 error, 0 warnings, 0 notes in 1 file.\n",
    )


def test_a_terminal_gets_one_line_of_progress_which_is_wiped(cli, folder, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    notes = cli("audit", folder)[2]
    assert "\n" not in notes
    assert [line.strip()[-10:] for line in notes.split("\r")] == ["", "1/3 a.xlsx", "2/3 B.XLSX", "3/3 c.xlsm", "", ""]


def test_findings_on_the_same_cells_are_one_root_cause():
    symptom = finding("C3", "=C2", rule="odd-formula", severity="warning", message="It differs.")
    findings = [finding("C3", severity="info"), symptom, finding("C3", rule="factor"), finding("C3", sheet="Other")]
    first, *others = ranking.root_causes(findings)
    assert (first.rule, first.evidence, first.corrections) == (
        "factor",
        ["Also odd-formula: It differs."],
        {(3, 3): "=C2"},
    )
    assert [(found.sheet, found.severity) for found in others] == [("Other", "error"), ("S", "info")]


def test_a_wide_finding_takes_in_only_the_cells_that_its_fix_rewrites():
    wide = finding("C2:C9", rule="unit")
    wide.corrections = {(2, 3): 1.0, (3, 3): 1.0}
    narrow = [finding(cells, severity="warning") for cells in ("C2:C3", "C3:C4", "C9")]
    assert [found.cells[0] for found in ranking.root_causes([*narrow, wide])] == ["C2:C9", "C3:C4", "C9"]


def test_a_formula_copied_wrongly_is_the_cause_of_the_slipped_factor_that_it_reads(tmp_path):
    cells = {"A1": "Landfilling, WARM v15", "A2": "Material", "B2": "Tons", "C2": "MTCO2E per ton", "D2": "MTCO2E"}
    for row, name in enumerate(["Food Waste", "Grass", "Leaves", "Newspaper", "Office Paper"], 3):
        value = round(factor(name, "landfilling", "v15"), 2)
        cells |= {f"A{row}": name, f"B{row}": 10 * row, f"C{row}": value, f"D{row}": f"=B{row}*C{row}"}
    path = tmp_path / "book.xlsx"
    path.write_bytes(saved(cells | {"D5": "=B5*C4"}))
    (found,) = [found for found in audit(path).findings if found.is_fault]
    assert (found.rule, found.cells, found.corrections) == ("inconsistent-formula", ["D5"], {(5, 4): "=B5*C5"})
    assert "another material" in found.message


def test_a_fix_is_priced_through_nested_subtotals(tmp_path):
    cells = {"B1": 1, "B2": 2, "B3": "=SUBTOTAL(9,B1:B2)", "B4": 10, "B5": "20", "B6": 30, "B7": "=SUBTOTAL(9,B4:B6)"}
    path = tmp_path / "book.xlsx"
    path.write_bytes(saved(cells | {"A8": "Total", "B8": "=SUBTOTAL(9,B1:B7)"}))
    (found,) = audit(path).findings
    assert [(effect.before, effect.after) for effect in found.effects if effect.cell == "B8"] == [(43, 63)]
