import datetime
import random
import zipfile
from pathlib import Path

import openpyxl
import pytest

from tests.spreadsheet import sample_files
from tests.spreadsheet.sample_files import ods, ods_number
from tests.support import SAVED, edited, parts, xlsx
from warm_xl import WarmError
from warm_xl.auditing.general import RULES
from warm_xl.auditing.loading import load
from warm_xl.hosts.libreoffice import office
from warm_xl.spreadsheet import reading
from warm_xl.spreadsheet.addresses import Area
from warm_xl.spreadsheet.cell_values import CellError
from warm_xl.spreadsheet.package import COMPOUND_FILE, zip_parts
from warm_xl.spreadsheet.reading import refusals

SHEET = "xl/worksheets/sheet1.xml"
DIV = CellError("#DIV/0!")


@pytest.fixture
def opened(tmp_path):
    def run(content, name="book.xlsx"):
        (tmp_path / name).write_bytes(content)
        return load(tmp_path / name)

    return run


def as_saved(content):
    """A file as the table readers see it: nothing is converted or calculated."""
    book = reading.read(Path("book"), content)
    reading.count_from_1900(book)
    return book


@pytest.fixture
def no_libreoffice(monkeypatch):
    monkeypatch.setenv(office.SETTING, "no-such-program")


def with_rows(rows):
    return edited(xlsx({}), SHEET, "<sheetData/>", f"<sheetData>{rows}</sheetData>")


def furnished(book, sheet):
    sheet.merge_range("F1:G2", "Title")
    sheet.set_row(1, None, None, {"hidden": True})
    sheet.set_column("B:B", None, None, {"hidden": True})
    sheet.write_comment("A1", "Weighed")
    sheet.write_formula("D1", "=1/0", None, "#DIV/0!")
    sheet.write_datetime("E1", datetime.datetime(2020, 1, 1), book.add_format({"num_format": "yyyy-mm-dd"}))
    sheet.add_table("I1:J3", {"name": "Sites"})
    sheet.protect("secret")
    book.define_name("Tons", "=S!$A$1:$A$2")
    other = book.add_worksheet("Odd one's")
    other.write_formula("A1", "=S!A1", None, 1.5)
    other.hide()


SAMPLE = xlsx({"A1": 1.5, "A2": 2, "B1": "Food", "B2": True, "C1": "=SUM(Tons)*$A$1+'Odd one''s'!A1"}, furnished)


def check_sample(book):
    sheet = book.sheets["S"]
    assert [sheet.values[1, column] for column in (1, 2, 4, 5)] == [1.5, "Food", DIV, 43831]
    assert sheet.values[2, 2] is True and (2, 2) not in sheet.formulas
    assert sheet.formulas[1, 3] == "SUM(Tons)*$A$1+'Odd one''s'!A1"
    assert (sheet.merged, sheet.hidden_rows, sheet.hidden_columns) == ([Area.parse("F1:G2")], {2}, {2})
    assert (sheet.comments, sheet.dates) == ({(1, 1): "Weighed"}, {(1, 5)})
    assert book.names[None, "Tons"] == "S!$A$1:$A$2"
    assert book.sheets["Odd one's"].hidden and not sheet.hidden


def test_xlsx(opened):
    book = opened(SAMPLE)
    check_sample(book)
    assert (book.tables["sites"].area, book.xlsx, book.not_checked) == (Area.parse("I1:J3"), SAMPLE, [])


def test_strict_xlsx_under_another_name(opened):
    def strict(part):
        part = part.replace(b"schemas.openxmlformats.org/spreadsheetml/2006/", b"purl.oclc.org/ooxml/spreadsheetml/")
        return part.replace(b"schemas.openxmlformats.org/officeDocument/2006/", b"purl.oclc.org/ooxml/officeDocument/")

    check_sample(opened(zip_parts({name: strict(part) for name, part in parts(SAMPLE).items()}), "book.xls"))


@pytest.mark.parametrize("ending", ["xls", "ods"])
def test_a_file_saved_by_libreoffice(opened, libreoffice, tmp_path, ending):
    (tmp_path / "sample.xlsx").write_bytes(SAMPLE)
    libreoffice.run("--convert-to", ending, "--outdir", tmp_path, tmp_path / "sample.xlsx")
    book = load(tmp_path / f"sample.{ending}")
    check_sample(book)
    assert (book.format, book.sheets["S"].values[1, 3]) == (ending, 6.75)


def test_binary_files_keep_their_errors_without_libreoffice(opened, no_libreoffice):
    old, new = opened(sample_files.xls()), opened(sample_files.xlsb())
    assert old.sheets["S"].values == {(1, 1): 2.5, (1, 2): DIV}
    assert list(new.sheets["S"].values.values()) == [2.5, -1.25, "Food", DIV, True]
    assert (new.sheets["S"].hidden_rows, new.sheets["S"].merged) == ({2}, [Area.parse("A4:B5")])
    assert all("The formula rules did not run" in book.not_checked[0] for book in (old, new))
    assert as_saved(sample_files.xls()).not_checked == []


def test_shared_formulas_are_written_out(opened):
    first = '<f t="shared" ref="B1:C2" si="0">SUM($A$1:A1)&amp;"A1 5%"</f>'
    rest = '<f t="shared" si="0"/><v>1</v>'
    rows = f'<row r="1"><c r="B1">{first}<v>1</v></c></row><row r="2"><c r="B2">{rest}</c><c r="C2">{rest}</c></row>'
    assert opened(with_rows(rows)).sheets["S"].formulas[2, 3] == 'SUM($A$1:B2)&"A1 5%"'


def test_cells_without_addresses_count_on_the_blank_ones_before_them(opened):
    rows = '<row r="1"/><row><c r="A2" s="0"/><c><v>7</v></c></row><row r="3"/><row r="4"/>'
    assert opened(with_rows(rows)).sheets["S"].values == {(2, 2): 7}


def test_rows_written_in_an_unusual_way_are_read_alike(opened):
    usual = xlsx(
        {"A1": "a & <b>", "A2": 1e-9, "B2": '=IF(A2<1,"x&y",A1)', "C2:C3": "=A1:A2", "D4": "{=SUM(A2)}"}, furnished
    )
    for content in (usual, SAMPLE):
        unusual = edited(content, SHEET, '<c r="A1"', "<!-- a remark --><c  r='A1'")
        assert opened(unusual).sheets == opened(content).sheets


def test_values_are_found_among_formatted_rows(opened):
    def row(number):
        value = f'<c r="B{number}"><v>{number}</v></c>' * (number % 9973 == 0)
        return f'<row r="{number}" s="0" customFormat="1"><c r="A{number}" s="0"/>{value}</row>'

    book = opened(with_rows("".join(map(row, range(1, 60_000)))))
    assert book.sheets["S"].values == {(number, 2): number for number in range(9973, 60_000, 9973)}


def test_results_that_were_never_saved_are_worked_out(tmp_path):
    written = openpyxl.Workbook()
    written.active.append([2, "=A1*3", "=B1/0", "=MYMACRO(A1)", "=D1+1"])
    written.save(tmp_path / "book.xlsx")
    book = load(tmp_path / "book.xlsx")
    assert book.sheets["Sheet"].values == {(1, 1): 2, (1, 2): 6, (1, 3): DIV}
    assert "2 could not be calculated" in book.not_checked[0]
    assert as_saved((tmp_path / "book.xlsx").read_bytes()).sheets["Sheet"].values == {(1, 1): 2}


def test_placeholder_zeros_are_not_results(opened):
    content = edited(xlsx({"A1": 2, "A2": "=A1*3"}), SHEET, f"<v>{SAVED}</v>", "<v>0</v>")
    assert opened(content).sheets["S"].values[2, 1] == 6


@pytest.mark.parametrize(
    ("code", "is_date"),
    {
        "d mmm": True,
        "[h]:mm": True,
        '0.0 "days"': False,
        "[Red]0.0E+00": False,
        r"0\m": False,
        "General": False,
    }.items(),
)
def test_which_formats_are_dates(opened, code, is_date):
    content = xlsx({}, lambda book, sheet: sheet.write("A1", 5, book.add_format({"num_format": code})))
    assert bool(opened(content).sheets["S"].dates) is is_date


def test_dates_from_1904(opened):
    content = edited(SAMPLE, "xl/workbook.xml", "<workbookPr", '<workbookPr date1904="1"')
    assert opened(content).sheets["S"].values[1, 5] == 43831
    assert as_saved(content).sheets["S"].values[1, 5] == 43831 + 1462


def test_ods_formulas_repeats_and_links(opened):
    formula = "table:formula=\"of:=SUM([.A1:.B2];['file:///x.ods'#$T.A1];{1;2|3;4})&amp;&quot;;&quot;\""
    twice = ods_number(3, 'table:number-columns-repeated="2"')
    rows = [
        f'<table:table-row table:number-rows-repeated="2">{twice}</table:table-row>',
        ods_number(12, formula),
        '<table:table-row table:number-rows-repeated="1048000">'
        '<table:table-cell table:style-name="a" table:number-columns-repeated="16384"/></table:table-row>',
    ]
    book = opened(ods(rows))
    assert book.sheets["S"].values == {**dict.fromkeys(Area.parse("A1:B2").places(), 3), (3, 1): 12}
    assert book.sheets["S"].formulas == {(3, 1): "SUM(A1:B2,'[1]T'!A1,{1,2;3,4})&\";\""}
    assert book.links == ["file:///x.ods"]


def test_ods_table_columns_and_errors_are_not_taken_for_references(opened):
    book = opened(ods([ods_number(1, 'table:formula="of:=IFERROR(Sites[[#This Row];[Tons]]/[.B1];#DIV/0!)"')]))
    assert book.sheets["S"].formulas[1, 1] == "IFERROR(Sites[[#This Row],[Tons]]/B1,#DIV/0!)"


def test_macros_are_owned_up_to(opened):
    link = '<Relationship Id="m" Type="http://x/vbaProject" Target="vbaProject.bin"/></Relationships>'
    assert opened(edited(SAMPLE, "xl/_rels/workbook.xml.rels", "</Relationships>", link)).not_checked == [
        refusals.MACROS
    ]


def test_a_damaged_sheet_is_left_out_and_named(opened):
    book = opened(edited(SAMPLE, "xl/worksheets/sheet2.xml", "</sheetData>", "</oops>"))
    assert list(book.sheets) == ["S"]
    assert book.not_checked[0].startswith("The sheet 'Odd one's' could not be read")
    assert not [found for rule in RULES for found in rule(book) if found.rule == "broken-reference"]


WIDE = ods_number(1, 'table:number-columns-repeated="16384"')
REFUSED = {
    "is empty": b"",
    "is not a spreadsheet": b"material,tons\n",
    "is not a spreadsheet. The audit": zip_parts({"readme.txt": b"x"}),
    "is a web page": b"<html><table>",
    "is a PDF": b"%PDF-1.4",
    "cut short": SAMPLE[:-200],
    "damaged or cut short": sample_files.xls()[:-20],
    "needs a password": COMPOUND_FILE + "EncryptedPackage\0".encode("utf-16-le"),
    "needs a password. Open": ods([], manifest="<encryption-data/>"),
    "document type": edited(xlsx({}), SHEET, "<worksheet", "<!DOCTYPE worksheet []><worksheet"),
    "more than 5 million": ods([f'<table:table-row table:number-rows-repeated="400">{WIDE}</table:table-row>']),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_refusals_give_the_cause(opened, cause):
    with pytest.raises(WarmError, match=f"book.xlsx .*{cause}"):
        opened(REFUSED[cause])


@pytest.mark.parametrize("chunk", [101, 127, 2**20])
def test_an_xlsx_is_refused_past_the_limit_of_cells_and_not_at_it(opened, monkeypatch, chunk):
    monkeypatch.setattr("warm_xl.spreadsheet.package._CHUNK", chunk)
    content = xlsx({f"A{row}": row for row in range(1, 101)})
    monkeypatch.setattr(refusals, "MOST_CELLS", 100)
    assert len(opened(content).sheets["S"].values) == 100
    monkeypatch.setattr(refusals, "MOST_CELLS", 99)
    with pytest.raises(WarmError, match="filled cells"):
        opened(content)


def test_a_file_that_unpacks_past_the_limit_is_not_unpacked(tmp_path):
    with zipfile.ZipFile(tmp_path / "book.xlsx", "w") as archive:
        archive.writestr("xl/workbook.xml", "x")
        archive.infolist()[0].file_size = 2**30 + 1
    with pytest.raises(WarmError, match="more than 1 GB"):
        load(tmp_path / "book.xlsx")


def damaged(content, chance):
    """Some bytes changed, cut out or repeated. Inside a zip file they are those of a part, so its checksums hold."""
    if content.startswith(b"PK") and chance.random() < 0.9:
        files = parts(content)
        name = chance.choice([name for name in files if "theme" not in name and "docProps" not in name])
        return zip_parts({**files, name: damaged(files[name], chance)})
    at, length = chance.randrange(len(content)), chance.choice([1, 1, 2, 8, 40])
    other = chance.choice([b"", chance.randbytes(length), b"9" * length, b"-", b"Z", content[at : at + length] * 2])
    return content[:at] + other + content[at + length :]


FUZZED = {
    "xlsx": SAMPLE,
    "xls": sample_files.xls(),
    "xlsb": sample_files.xlsb(),
    "ods": ods(
        [ods_number(2, 'table:number-columns-repeated="2"'), ods_number(4, 'table:formula="of:=[.A1]*[$S.B1]"')]
    ),
}


@pytest.mark.parametrize("kind", FUZZED)
def test_damage_gives_a_message_or_a_book_that_every_rule_can_take(opened, no_libreoffice, kind):
    chance, refused = random.Random(kind), 0
    for _ in range(150):
        try:
            book = opened(damaged(FUZZED[kind], chance))
        except WarmError:
            refused += 1
        else:
            assert all(found.message for rule in RULES for found in rule(book))
    assert 0 < refused < 150
