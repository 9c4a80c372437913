"""Sheets whose XML is unusual or damaged. The pattern for usual rows must never read them otherwise than a parser."""

from pathlib import Path

import pytest

from tests.support import FOOD, edited, parts, values, xlsx
from warm_xl import WarmError
from warm_xl.calc.recalculation import recalculate
from warm_xl.spreadsheet import reading
from warm_xl.spreadsheet.package import zip_parts
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile
from warm_xl.workbooks import attaching, freezing

SHEET, BOOK = "xl/worksheets/sheet1.xml", "xl/workbook.xml"
PLAIN = xlsx({"A1": 1, "A2": 10, "A3": "=A1+A2", "A4": "ab"}, lambda book, sheet: book.add_worksheet("Empty"))
ROW, CELL, TEXT = '<row r="2" spans="1:1">', '<c r="A2"><v>10</v></c>', '<c r="A4" t="s"><v>0</v></c>'
NO_CELL = '<c r="A9"><v>5</v></c>'
PREFIX = 'xmlns:x="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'


def sheet_of(content):
    return XlsxFile(content, "book.xlsx").sheets["S"]


def with_inline(text):
    return edited(PLAIN, SHEET, TEXT, f'<c r="A4" t="inlineStr"><is><t>{text}</t></is></c>')


SAME_CELLS = {
    "a space in one end tag": (CELL, '<c r="A2"><v>10</v></c >'),
    "a line break in every end tag": ("</c>", "</c\n>"),
    "one prefixed cell": (CELL, f'<x:c {PREFIX} r="A2"><x:v>10</x:v></x:c>'),
    "a row in a comment": ("<sheetData>", f'<sheetData><!-- <row r="9">{NO_CELL}</row> -->'),
    "a cell in an instruction": (ROW, f"<?note {NO_CELL} ?>{ROW}"),
    "dollar signs": ('r="A2"', 'r="$A$2"'),
    "inline text with no kind": (TEXT, '<c r="A4"><is><t>ab</t></is></c>'),
    "a shared formula with no index": ("<f>", '<f t="shared" ref="A3">'),
    "an array formula with no text": (CELL, '<c r="A2"><f t="array" ref="A1:A2"/><v>10</v></c>'),
    "a width with a comma": ("<sheetData>", '<cols><col min="1" max="1" width="9,7"/></cols><sheetData>'),
}


@pytest.mark.parametrize("chunk", [101, 2**18])
@pytest.mark.parametrize("form", SAME_CELLS)
def test_the_same_cells_written_another_way(form, chunk, monkeypatch):
    monkeypatch.setattr("warm_xl.spreadsheet.package._CHUNK", chunk)
    assert sheet_of(edited(PLAIN, SHEET, *SAME_CELLS[form])) == sheet_of(PLAIN)


@pytest.mark.parametrize(
    "row", ['<row hidden="1">', '<row hidden="1" r="2">', "<row r=\"2\" hidden='1'>", '<row r="2"\nhidden = "true">']
)
def test_a_hidden_row_written_another_way(row):
    assert sheet_of(edited(PLAIN, SHEET, ROW, row)).hidden_rows == {2}


def test_text_is_read_as_xml_defines_it():
    assert sheet_of(with_inline("a\r\nb\rc")).values[4, 1] == "a\nb\nc"
    assert sheet_of(edited(with_inline("é"), SHEET, "UTF-8", "ISO-8859-1")).values[4, 1] == "Ã©"
    web_page = edited(PLAIN, "xl/sharedStrings.xml", "<t>ab", "<t><![CDATA[<!DOCTYPE html>]]>")
    assert sheet_of(web_page).values[4, 1] == "<!DOCTYPE html>"


@pytest.mark.parametrize("row", ["<row", '<row r="2"'])
def test_a_cell_is_read_and_changed_at_its_own_address(row):
    book = XlsxFile(edited(xlsx({"A1": 1, "A8": f"={FOOD}"}), SHEET, '<row r="8"', row), "book.xlsx")
    freezing.freeze(book)
    assert values(book.to_bytes())["S"]["A8"].value == pytest.approx(0.72, abs=0.01)


def with_document_type(encoding, before=""):
    xml = parts(PLAIN)[SHEET].decode().replace("UTF-8", encoding).replace("<v>10<", "<v>1&zero;<")
    xml = xml.replace("<worksheet", f'{before}<!DOCTYPE worksheet [<!ENTITY zero "0">]><worksheet')
    return zip_parts(parts(PLAIN) | {SHEET: xml.encode(encoding)})


DAMAGED = {
    "tag mismatch": edited(PLAIN, SHEET, CELL, CELL.removesuffix("</c>")),
    "not a worksheet": zip_parts(parts(PLAIN) | {SHEET: parts(PLAIN)["xl/styles.xml"]}),
    "document type": with_document_type("UTF-16"),
    "a document type": with_document_type("UTF-8", before=f"<!--{' ' * 2**18}-->"),
    "its part is missing": edited(PLAIN, BOOK, '"rId1"', '"lost"'),
}


@pytest.mark.parametrize("cause", DAMAGED)
def test_damage_is_never_read_as_fewer_or_other_cells(cause):
    with pytest.raises(WarmError, match=f"book.xlsx is damaged. The sheet 'S' .*{cause}"):
        sheet_of(DAMAGED[cause])


def test_a_vast_array_formula_is_copied_but_not_followed():
    content = edited(PLAIN, SHEET, "<f>", '<f t="array" ref="A3:F1048576">')
    assert b'ref="A3:F1048576"' in parts(attaching.attach(XlsxFile(content, "book.xlsx")))[SHEET]
    assert "says that it fills A3:F1048576" in reading.read(Path("book.xlsx"), content).not_checked[0]


def test_a_tab_that_names_no_part_is_noted_and_does_not_stop_calc():
    content = edited(PLAIN, BOOK, ' r:id="rId2"', "")
    assert reading.read(Path("book.xlsx"), content).is_partial
    book = XlsxFile(content, "book.xlsx")
    recalculate(book)
    assert sheet_of(book.to_bytes()).values[3, 1] == 11


def test_a_damaged_link_to_another_workbook_does_not_stop_calc():
    entry = '<externalReferences><externalReference r:id="other"/></externalReferences>'
    link = '<Relationship Id="other" Type="http://x/externalLink" Target="other.xml"/>'
    content = edited(PLAIN, BOOK, "</sheets>", f"</sheets>{entry}")
    content = edited(content, "xl/_rels/workbook.xml.rels", "</Relationships>", f"{link}</Relationships>")
    content = zip_parts(parts(content) | {"xl/other.xml": b"<a/>", "xl/_rels/other.xml.rels": b"<a"})
    assert sheet_of(content) == sheet_of(PLAIN)
