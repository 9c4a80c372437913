import codecs
import csv
import io
import os
import subprocess
import sys

import pytest
from pytest import approx

from tests.spreadsheet import packages
from tests.support import FOOD, ROOT, named, parts, values, xlsx
from warm_xl import factor
from warm_xl.cli import COMMANDS
from warm_xl.hosts.libreoffice import oxt
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile


def test_factor_prints_the_number_alone(cli):
    question = (
        "factor",
        "Food Discards",
        "landfilling",
        "--edition",
        "2006",
        "--set",
        "gas=flaring",
        "--set",
        "unit=MTCE",
    )
    assert cli(*question) == (0, f"{factor('food', 'landfilling', 2006, gas='flaring', unit='MTCE')}\n", "")
    assert cli(*question, "--explain")[1].splitlines()[-1].split()[:4] == ["Net", "factor", "0.0886966", "MTCE/ton"]


def test_every_module_in_the_folder_is_a_listed_command():
    assert {path.stem for path in (ROOT / "warm_xl" / "cli").glob("[a-z]*.py")} == set(COMMANDS)


def test_a_file_may_have_the_name_of_a_command(cli, tmp_path):
    (tmp_path / "audit").write_text("material,tons,pathway\nFood Waste,10,landfilling\n")
    assert cli("compare", "audit", "--edition", "v15")[0] == 0


def test_tables_as_csv(cli):
    code, out, _ = cli("tables", "--format", "csv", "--set", "oxidation=0.2")
    rows = list(csv.DictReader(io.StringIO(out)))
    assert (code, list(rows[0])) == (0, ["table", "row", "column", "printed", "computed", "status", "note"])
    cells = {(row["table"], row["row"], row["column"]): row for row in rows}
    assert (len(cells), len({row["table"] for row in rows})) == (len(rows), 40)
    assert float(cells["decay2009_table_7", "Branches", "typical"]["computed"]) == approx(91, abs=0.5)
    assert cells["epa2006_exhibit_6-6", "Grass", "not_oxidized"]["computed"] == "80.0"
    food = float(cells["epa2006_exhibit_6-8", "Food Discards", "net_national"]["computed"])
    assert food == approx(factor("food", "landfilling", 2006, oxidation=0.2, unit="MTCE"), rel=1e-14)


def test_tables_as_text_and_markdown(cli):
    text = cli("tables")[1]
    assert text.isascii()
    assert "1.1983 = 1.198" in text
    assert (
        "| Office Paper | 40.3 i 40 | 43.8 = 44 | 1.348 = 1.35 | 1.1983 = 1.198 |"
        in cli("tables", "6-3", "--format", "md")[1]
    )


def test_an_option_that_moves_no_printed_cell_gets_a_note(cli):
    assert "No printed cell of these tables rests on oxidation" in cli("tables", "6-10", "--set", "oxidation=0.3")[2]
    assert cli("tables", "6-9", "--set", "oxidation=0.3", "--set", "gwp=AR5")[2] == ""


def test_tables_as_a_workbook(cli, tmp_path):
    assert cli("tables", "lacsd_table_9", "--set", "errata=corrected", "--format", "xlsx", "-o", "t.xlsx")[0] == 0
    content = (tmp_path / "t.xlsx").read_bytes()
    assert values(content).sheetnames == ["About", "Inputs", "LACSD 8", "LACSD 9", "Errata"]
    assert values(content)["LACSD 9"]["C10"].value == approx(0.0605, abs=5e-5)
    assert named(XlsxFile(content, "t"), "errata") == "corrected"


def test_workbook_in_both_forms(cli, tmp_path, template_bytes, monkeypatch):
    monkeypatch.setattr("warm_xl.cli.workbook.template", lambda: template_bytes)
    assert [cli("workbook")[0], cli("workbook", "model.xlsm")[0]] == [0, 0]
    assert (tmp_path / "warm-xl.xlsx").read_bytes() == template_bytes
    packages.check(template_bytes)
    packages.check((tmp_path / "model.xlsm").read_bytes())
    assert "xl/vbaProject.bin" in parts((tmp_path / "model.xlsm").read_bytes())


def test_calc_attach_and_freeze_in_turn(cli, tmp_path):
    source = xlsx({"A1": f"={FOOD}"})
    (tmp_path / "my café.xlsx").write_bytes(source)
    steps = [("attach", "my café.xlsx", "a.xlsm"), ("calc", "a.xlsm", "b.xlsm"), ("freeze", "b.xlsm", "c.xlsx")]
    assert [cli(command, given, "-o", made)[:2] for command, given, made in steps] == [(0, "")] * 3
    packages.check((tmp_path / "c.xlsx").read_bytes())
    assert values((tmp_path / "c.xlsx").read_bytes())["S"]["A1"].value == factor("food", "landfill", 2006)
    assert (tmp_path / "my café.xlsx").read_bytes() == source


def test_calc_exits_with_1_and_still_writes_when_a_cell_fails(cli, tmp_path):
    (tmp_path / "in.xlsx").write_bytes(xlsx({"B3": '=WARM_FACTOR("Glass","composting",2006)'}))
    code, _, notes = cli("calc", "in.xlsx", "-o", "out.xlsx")
    assert (code, values((tmp_path / "out.xlsx").read_bytes())["S"]["B3"].value) == (1, "#N/A")
    assert "S!B3: #N/A The pathway composting does not apply to Glass" in notes


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("factor fod landfill --edition 2006", "Did you mean Food Discards"),
        ("factor food landfill --edition 2006 --set gas", "key=value"),
        ("tables nonsense", "no table"),
        ("tables --set moisture=wet", "side by side"),
        ("tables --set oxidation=25", "write 25%"),
        ("tables --format xlsx", "-o tables.xlsx"),
        ("workbook in.xlsx", "--force"),
        ("workbook out.csv", "must end in .xlsx"),
        ("workbook nowhere/out.xlsx", "does not exist"),
        ("calc missing.xlsx -o out.xlsx", "missing.xlsx does not exist"),
        ("calc . -o out.xlsx", "folder"),
        ("calc in.xlsx -o in.xlsx --force", "never changed"),
        ("calc in.xlsx -o out.xlsm", "must end in .xlsx"),
        ("attach in.xlsx -o out.xlsx", "must end in .xlsm"),
        ("install libreoffice -o out.zip", "must end in .oxt"),
    ],
)
def test_bad_input_exits_with_2_and_writes_nothing(cli, tmp_path, command, message):
    source = xlsx({})
    (tmp_path / "in.xlsx").write_bytes(source)
    code, out, notes = cli(*command.split())
    assert (code, out) == (2, "")
    assert message in notes
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"in.xlsx": source}


def test_a_windows_code_page_shows_no_traceback():
    command = [sys.executable, "-m", "warm_xl", "factor", "纸", "landfill", "--edition", "2006"]
    done = subprocess.run(command, capture_output=True, cwd=ROOT, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert done.returncode == 2
    assert b"Traceback" not in done.stderr


@pytest.mark.parametrize(("site", "encoding"), [("Łódź", "utf-8-sig"), ("Orléans", "cp1252")])
@pytest.mark.parametrize("form", ["csv", "text"])
def test_a_result_piped_in_a_windows_code_page_keeps_its_letters(tmp_path, site, encoding, form):
    ledger = tmp_path / "ledger.csv"
    ledger.write_text(f"site,material,tons,pathway\n{site},Food Waste,10,landfilling\n", encoding="utf-8")
    command = [sys.executable, "-m", "warm_xl", "compare", ledger, "--edition", "v15", "--by", "site", "--format", form]
    done = subprocess.run(command, capture_output=True, cwd=ROOT, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert site in done.stdout.decode(encoding)
    assert done.stdout.startswith(codecs.BOM_UTF8) == (encoding == "utf-8-sig")


@pytest.mark.parametrize(
    ("command", "given", "wanted"),
    [
        ([sys.executable, "-m", "warm_xl", "doctor"], b"", b"Problems found"),
        (oxt.WORKER, b'["WARM_GWP", "AR5"]\n', b"28.0"),
    ],
    ids=["doctor", "worker"],
)
def test_nothing_is_imported_from_the_current_folder(tmp_path, command, given, wanted):
    for name in ("random", "numpy", "json", "argparse", "xlwings"):
        (tmp_path / f"{name}.py").write_text("open('ran', 'w'); raise SystemExit(9)")
    done = subprocess.run(command, input=given, capture_output=True, cwd=tmp_path)
    assert (wanted in done.stdout, (tmp_path / "ran").exists()) == (True, False)
