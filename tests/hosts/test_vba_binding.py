"""The add-in binds an opened workbook's calls to itself. This runs its VBA in an interpreter, and not in Excel."""

from tests.support import FOOD, ROOT, xlsx
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile
from warm_xl.workbooks import attaching

THEIRS = r"C:\Users\Colleague\AppData\Roaming\Microsoft\Excel\XLSTART\WARM-XL.xlam"


def test_bare_calls_are_entered_again_as_they_were(excel, opened, entered):
    def more(book, sheet):
        sheet.write_formula("A7", f"={FOOD}", book.add_format({"num_format": "@"}))
        book.add_worksheet("WARM_data").write("A1", 1)

    cells = {
        "A1": f"=IFERROR({FOOD},0)",
        "A2": f"=_xludf.{FOOD}",
        "A3": "=WARM_data!A1*SUM(1)",
        "A4": "WARM_FACTOR(is text here)",
        "C1:C2": '{=WARM_GWP({"AR4";"AR5"})}',
    }
    book = opened(xlsx(cells, more))
    assert entered == []  # not until Excel is idle
    excel.idle()
    assert sorted(entered) == [
        ("S", "A1", "Formula2", f"=IFERROR(@{FOOD},0)"),
        ("S", "A2", "Formula2", f"=@{FOOD}"),
        ("S", "A7", "Formula2", f"=@{FOOD}"),
        ("S", "C1:C2", "FormulaArray", '=WARM_GWP({"AR4";"AR5"})'),
    ]
    as_text = book.sheets_[0].vba_get("Range", ["A7"])
    assert (as_text.vba_get("HasFormula"), as_text.vba_get("NumberFormat")) == (True, "@")
    assert (book.saved, excel.application.enable_events, excel.told()) == (True, True, [])
    assert excel.auto_correct.fills_tables
    assert excel.application.vba_get("Calculation") == excel.model.evaluate("xlCalculationAutomatic")


def test_a_live_report_is_bound(excel, entered, cli, tmp_path):
    cli("compare", ROOT / "workbook" / "example-ledger.csv", "--edition", "v15", "--live", "-o", "report.xlsx")
    excel.open(tmp_path / "report.xlsx")
    excel.idle()
    sheets = XlsxFile((tmp_path / "report.xlsx").read_bytes(), "report").sheets.values()
    assert len(entered) == sum("WARM_" in formula for s in sheets for formula in s.formulas.values()) > 0
    assert excel.told() == []


def test_a_defined_name_is_entered_again(excel, opened):
    book = opened(xlsx({}, lambda book, _: book.define_name("food", f"=_xludf.{FOOD}")))
    excel.idle()
    assert (book.vba_get("Names", ["food"]).vba_get("RefersTo"), excel.told()) == (f"={FOOD}", [])


def test_a_link_to_a_colleagues_add_in_is_changed_and_no_other(excel, opened, entered, add_in):
    book = opened(xlsx({"A1": f"={FOOD}"}))
    book.links = [r"C:\data\not-warm-xl.xlam", THEIRS]
    excel.idle()
    assert book.links == [r"C:\data\not-warm-xl.xlam", excel.book(add_in.name).vba_get("FullName")]
    assert (entered, book.saved) == ([], True)


def test_a_workbook_with_nothing_to_bind_is_left_alone_and_starts_no_python(excel, python, opened, entered, add_in):
    opened(xlsx({"A1": "=SUM(1)"}), "other.xlsx")
    opened(attaching.attach(XlsxFile(xlsx({"A1": f"={FOOD}"}), "own")), "own.xlsm")
    opened(xlsx({"A1": f"={FOOD}"}), "bound.xlsx").links = [excel.book(add_in.name).vba_get("FullName")]
    excel.idle()
    assert (entered, python.starts) == ([], 0)


def test_with_no_python_the_saved_values_are_kept(excel, python, opened, entered):
    python.refusal = "exited"
    book = opened(xlsx({"A1": f"={FOOD}"}))
    book.links = [THEIRS]
    opened(xlsx({"A1": f"={FOOD}"}), "bare.xlsx")
    excel.idle()
    assert (entered, book.links, len(excel.told())) == ([], [THEIRS], 1)


def test_a_call_on_a_protected_sheet_is_reported(excel, opened, entered):
    opened(xlsx({"A1": f"={FOOD}", "A2": f"={FOOD}"}, lambda _, sheet: sheet.protect()))
    excel.idle()
    (message,) = excel.told()
    assert "book.xlsx, 2 WARM_ formulas" in message
    assert entered == []
