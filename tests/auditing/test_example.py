"""The flawed example, through the real rules: audited, priced and migrated."""

import runpy
from functools import partial
from pathlib import Path

import pytest
from pytest import approx

import warm_xl
from tests.support import ROOT, edited, formulas, values
from warm_xl.calc import cell_notes, in_libreoffice
from warm_xl.calc.recalculation import recalculate
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile

SCRIPT = runpy.run_path(str(ROOT / "workbook" / "flawed_example.py"))
EXAMPLE = SCRIPT["PATH"]
MISTAKES = SCRIPT["mistakes"]()


def cells(book):
    return {sheet.title: list(sheet.values) for sheet in book}


def faults(path):
    return {(found.sheet, *found.cells) for found in warm_xl.audit(path).findings if found.severity != "info"}


def test_the_file_is_what_the_script_writes():
    built = SCRIPT["build"](MISTAKES)
    for read in (formulas, values):
        assert cells(read(EXAMPLE.read_bytes())) == cells(read(built)), "Run python workbook/flawed_example.py"


def test_each_mistake_is_found_and_all_the_fixes_give_the_correct_workbook(tmp_path):
    correct = tmp_path / "correct.xlsx"
    correct.write_bytes(SCRIPT["build"]({}))
    assert (faults(EXAMPLE), faults(correct)) == (set(MISTAKES), set())
    [file] = warm_xl.audit(EXAMPLE).files
    assert all(found.effects for found in file.faults)
    totals = {cell.coordinate: cell.value for cell in values(correct.read_bytes())["Results"][14][1:]}
    assert {effect.cell: effect.after for effect in file.effects} == approx(totals, rel=0.005)  # the factors' rounding


def test_the_manual_shows_what_the_command_prints(cli):
    manual = (ROOT / "docs" / "auditing.md").read_text(encoding="utf-8")
    shown = manual.partition("```text\n")[2].partition("```")[0]
    printed = cli("audit", EXAMPLE)[1]
    assert all(part.strip() in printed for part in shown.split("..."))
    assert "Effect:" in shown


def test_the_migrated_copy_keeps_its_mistakes_and_has_nothing_left_to_migrate(cli):
    assert cli("audit", EXAMPLE, "--fix", "-o", "once.xlsx")[0] == 1
    factors = formulas(Path("once.xlsx").read_bytes())["Factors"]
    typed = {cell.coordinate for row in factors.iter_rows() for cell in row if isinstance(cell.value, float)}
    assert typed == {cell for sheet, cell in MISTAKES if sheet == "Factors"}
    assert faults("once.xlsx") == set(MISTAKES)
    assert "no cell changed" in cli("audit", "once.xlsx", "--fix", "-o", "twice.xlsx")[2]


def test_factors_on_a_hidden_sheet_are_migrated_too(cli):
    Path("hidden.xlsx").write_bytes(
        edited(EXAMPLE.read_bytes(), "xl/workbook.xml", 'name="Factors"', 'name="Factors" state="hidden"')
    )
    _, out, notes = cli("audit", "hidden.xlsx", "--fix", "-o", "new.xlsx")
    assert "[hidden-input]" in out
    assert "Changed 15 cells" in notes


@pytest.mark.parametrize("ending", ["xls", "ods"])
def test_another_format_is_migrated_and_libreoffice_agrees_with_the_saved_values(cli, libreoffice, tmp_path, ending):
    libreoffice.run("--convert-to", ending, "--outdir", tmp_path, EXAMPLE)
    out, notes = cli("audit", f"flawed-example.{ending}", "--fix", "-o", "new.xlsx")[1:]
    assert "Changed 15 cells" in notes
    assert "LibreOffice's conversion" in out
    content = Path("new.xlsx").read_bytes()
    book = XlsxFile(content, "new.xlsx")
    assert not cell_notes.kept(recalculate(book, partial(in_libreoffice.calculate, libreoffice)))
    again = values(book.to_bytes())
    saved = values(content)["Results"]
    assert [cell.value for cell in saved["E"][4:]] == approx([cell.value for cell in again["Results"]["E"][4:]])
    assert saved["C6"].value == approx(2650 * warm_xl.factor("yard waste", "landfill", "v15"))
