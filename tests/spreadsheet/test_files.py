"""Files that cannot be read or written."""

import errno
import os
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import FOOD, SAVED, calculated, edited, parts, xlsx
from warm_xl import WarmError, compare
from warm_xl.calc.recalculation import recalculate
from warm_xl.spreadsheet import cell_text, files
from warm_xl.spreadsheet.package import zip_parts
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile

GOOD = xlsx({"A1": "x", "A2": f"={FOOD}", "B1:B2": "=WARM_PATHWAYS(2006)"})
SHEET = "xl/worksheets/sheet1.xml"
COMPOUND = bytes.fromhex("d0cf11e0a1b11ae1")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"material,tons\n", "not an Excel workbook"),
        (GOOD[:900], "cut short"),
        (COMPOUND + "EncryptedPackage".encode("utf-16-le"), "needs a password"),
        (COMPOUND, "old binary format"),
        (zip_parts({"content.xml": b"<a/>"}), "not an Excel workbook"),
        (edited(GOOD, SHEET, "</sheetData>", ""), "The sheet 'S' could not be read: Opening and ending tag mismatch"),
        (edited(GOOD, SHEET, "<v>0</v>", "<v>99</v>"), "damaged"),
        (
            edited(GOOD, SHEET, "<worksheet ", '<!DOCTYPE w [<!ENTITY e SYSTEM "book.xlsx">]><worksheet '),
            "document type",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unreadable_files_name_their_cause(content, message):
    with pytest.raises(WarmError, match=message):
        XlsxFile(content, "book.xlsx")


@given(
    st.sampled_from([SHEET, "xl/workbook.xml", "xl/_rels/workbook.xml.rels"]),
    st.integers(0),
    st.integers(1, 12),
    st.sampled_from([b"", b"0", b"Z", b"-"]),
)
def test_a_damaged_part_gives_a_result_or_a_clear_error(part, start, length, filler):
    files = parts(GOOD)
    start %= len(files[part])
    files[part] = files[part][:start] + filler + files[part][start + length :]
    try:
        book = XlsxFile(zip_parts(files), "book.xlsx")
        recalculate(book)
    except WarmError as error:
        assert "book.xlsx" in str(error)
    else:
        assert parts(book.to_bytes()).keys() == files.keys()


@given(
    st.lists(
        st.sampled_from(
            [
                "WARM_NET(",
                "SUM(",
                "SUMIF(",
                "ABS(",
                "(",
                ")",
                ")",
                ",",
                "A2",
                "A2:B3",
                "1",
                '"x"',
                "&",
                "#",
                "{1}",
                "@",
                ":",
                " ",
                "T[a]",
                "'S'!",
                "=",
            ]
        ),
        max_size=7,
    )
)
def test_any_formula_is_calculated_or_kept(pieces):
    book = XlsxFile(xlsx({"A2": 1, "D9": "=0+" + "".join(pieces)}), "book.xlsx")
    [task] = recalculate(book)
    assert task.kept or task.result


@given(st.text("_x0D\r\x01é😀<", max_size=12))
def test_text_survives_its_escapes(typed):
    assert cell_text.decode(cell_text.encode(typed)) == typed


@pytest.mark.parametrize(
    ("target", "failure", "raised", "message"),
    [
        ((os, "fsync"), OSError(errno.ENOSPC, "No space left on device"), WarmError, "No space left"),
        ((Path, "replace"), PermissionError(), WarmError, "open in Excel"),
        ((os, "fsync"), KeyboardInterrupt(), KeyboardInterrupt, None),
    ],
)
def test_a_failed_write_loses_nothing_and_leaves_nothing(tmp_path, monkeypatch, target, failure, raised, message):
    def fail(*_):
        raise failure

    (tmp_path / "out.xlsx").write_bytes(b"old")
    monkeypatch.setattr(*target, fail)
    with pytest.raises(raised, match=message):
        files.write(tmp_path / "out.xlsx", b"new", force=True)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"out.xlsx": b"old"}


def test_a_shared_formula_that_has_lost_its_first_cell_keeps_its_value_in_calc_and_stops_a_ledger(tmp_path):
    content = edited(
        xlsx({"A1": "=1+1", "A2": "=2+2"}), "xl/worksheets/sheet1.xml", "<f>1+1</f>", '<f t="shared" si="0"/>'
    )
    sheet, tasks, _ = calculated(content)
    assert (sheet["A1"].value, sheet["A2"].value) == (SAVED, 4)
    assert [task.kept for task in tasks] == ["is a formula that the engine cannot read", ""]
    (tmp_path / "ledger.xlsx").write_bytes(content)
    with pytest.raises(WarmError, match="a shared formula has lost its first cell"):
        compare(tmp_path / "ledger.xlsx", "v15")
