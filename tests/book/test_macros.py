"""attach and the add-in, read back by parsers that did not write them."""

import io
import sys

import olefile
import pytest
from oletools.olevba import VBA_Parser, decompress_stream
from pyopenvba import ExcelFile

from tests.book import packages
from tests.support import FOOD, edited, formulas, parts, values, with_chart_and_comment, xlsx
from warm_xl import WarmError
from warm_xl.book import macros
from warm_xl.book.xlsx.package import zip_parts
from warm_xl.book.xlsx.workbook import Workbook
from warm_xl.hosts.excel import vba

TYPES, SETTINGS = "[Content_Types].xml", "xlwings.conf"
OWN = 'Sub Greet()\r\n    MsgBox "Grüße"\r\nEnd Sub\r\n'


def attach(content):
    return macros.attach(Workbook(content, "book"))


def read_back(content):
    found = VBA_Parser("book.xlsm", data=content).extract_macros()
    return {name.rpartition(".")[0]: code for _, _, name, code in found}


def with_macro(tmp_path, code):
    with ExcelFile.create_new(tmp_path / "own.xlsm") as file:
        file.set_module("Module1", code)
        file.save()
    return (tmp_path / "own.xlsm").read_bytes()


@pytest.mark.parametrize("build", [macros.add_in, lambda: attach(xlsx({"A1": f"={FOOD}"}))], ids=["xlam", "xlsm"])
def test_the_project_is_whole_and_set_up_for_this_python(build):
    content = build()
    packages.check(content)
    modules = read_back(content)
    for name, source in vba.modules().items():
        assert modules[name].rstrip().endswith(source.rstrip())
    settings = values(zip_parts(parts(content) | {TYPES: parts(content)[TYPES].replace(b".addin.", b".sheet.")}))[
        SETTINGS
    ]
    assert (settings.sheet_state, dict(settings.values)["INTERPRETER_WIN"]) == ("hidden", sys.executable)
    with olefile.OleFileIO(io.BytesIO(parts(content)["xl/vbaProject.bin"])) as project:  # MS-OVBA, section 2.2
        listing = project.openstream("PROJECT").read().decode("cp1252").splitlines()
        directory = decompress_stream(bytearray(project.openstream("VBA/dir").read()))
        assert project.openstream("VBA/_VBA_PROJECT").read(2) == b"\xcc\x61"
        assert all(listing.count(f"Module={name}") == 1 and name.encode() in directory for name in vba.MODULES)
        assert not [stream for stream in project.listdir() if stream[-1].startswith("__SRP_")]


def test_attach_copies_the_rest_byte_for_byte():
    source = xlsx({"A1": 1, "A2": f"=_xludf.{FOOD}"}, with_chart_and_comment)
    before, after = parts(source), parts(attach(source))
    needed = {"[Content_Types].xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels"}
    sheets = {"xl/worksheets/sheet1.xml", "xl/worksheets/sheet2.xml"}  # each gains its code name
    assert {name for name in before if before[name] != after[name]} == needed | sheets
    old, new = (side["xl/worksheets/sheet2.xml"].partition(b"<worksheet")[2] for side in (before, after))
    assert new.replace(b'<sheetPr codeName="Sheet2"/>', b"") == old
    assert formulas(attach(source))["S"]["A2"].value == f"={FOOD}"


@pytest.mark.parametrize(
    ("given", "names"),
    [
        (["Sheet2", "Sheet4", None], ["Sheet2", "Sheet4", "Sheet3", "Sheet4_1"]),
        (["ThisWorkbook", "Data", "data"], ["Sheet1", "Data", "Sheet3", "Sheet4"]),
        (["\N{CYRILLIC CAPITAL LETTER EL}1"], ["Sheet1", "Sheet2"]),
    ],
)
def test_each_sheet_gets_a_code_name_of_its_own_and_a_module(given, names):
    def more(book, sheet):
        for each, name in zip([sheet, *(book.add_worksheet() for _ in given[1:])], given, strict=True):
            each.vba_codename = name
        book.set_vba_name("ThisWorkbook")

    result = attach(xlsx({}, more))
    assert [sheet.sheet_properties.codeName for sheet in formulas(result)] == names
    assert set(read_back(result)) == {"ThisWorkbook", *names, *vba.MODULES}


def test_own_macros_survive_and_attaching_again_mends_the_set_up(tmp_path, monkeypatch):
    source = with_macro(tmp_path, OWN + "Sub Auto_Open()\r\nEnd Sub\r\n")
    once = attach(source)
    monkeypatch.setattr(sys, "executable", r"C:\Program Files\Pythön\python.exe")
    twice = attach(once)
    packages.check(twice)
    assert read_back(twice)["Module1"] == read_back(source)["Module1"]
    assert "".join(read_back(twice).values()).count("Sub Auto_Open") == 1
    assert values(twice).sheetnames == values(once).sheetnames
    assert macros.interpreter(Workbook(twice, "twice")) == sys.executable


def test_what_is_not_safe_is_refused(tmp_path):
    plain = xlsx({})
    refusals = {
        "macros named fileexists": with_macro(tmp_path, "Function FileExists(p)\r\nEnd Function\r\n"),
        "xlwings set-up of its own": xlsx({}, lambda book, _: book.add_worksheet("xlwings.conf")),
        "digitally signed": zip_parts(parts(plain) | {"_xmlsignatures/sig1.xml": b"<a/>"}),
        "usual format": edited(plain, "xl/workbook.xml", "<workbook ", '<workbook conformance="strict" '),
        "cannot be read": zip_parts(parts(attach(plain)) | {"xl/vbaProject.bin": b"not a project"}),
    }
    for message, content in refusals.items():
        with pytest.raises(WarmError, match=message):
            attach(content)


def test_detach_takes_only_our_macros(tmp_path):
    book = Workbook(attach(xlsx({})), "ours")
    macros.detach(book)
    packages.check(book.to_bytes())
    assert "xl/vbaProject.bin" not in book.package.parts
    assert values(book.to_bytes()).sheetnames == ["S"]
    with pytest.raises(WarmError, match=r"macros of its own \(Module1\)"):
        macros.detach(Workbook(attach(with_macro(tmp_path, OWN)), "theirs"))
