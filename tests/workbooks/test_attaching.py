"""attach and the add-in, read back by parsers that did not write them."""

import io
import re
import sys

import olefile
import pytest
from lxml import etree
from oletools.olevba import VBA_Parser, decompress_stream
from pyopenvba import ExcelFile

from tests.spreadsheet import packages
from tests.support import FOOD, edited, formulas, parts, values, with_chart_and_comment, xlsx
from warm_xl import WarmError
from warm_xl.functions import CATALOGUE, MAIN
from warm_xl.hosts.excel import launch, vba
from warm_xl.spreadsheet.package import zip_parts
from warm_xl.spreadsheet.patching import workbook_edits
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile
from warm_xl.workbooks import attaching

TYPES, SETTINGS = "[Content_Types].xml", "xlwings.conf"
CATEGORIES = {"warm-xl": 20, "warm-xl steps": 21}
LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
OWN = 'Sub Greet()\r\n    MsgBox "Grüße"\r\nEnd Sub\r\n'


def attach(content):
    return attaching.attach(XlsxFile(content, "book"))


def read_back(content):
    found = VBA_Parser("book.xlsm", data=content).extract_macros()
    return {name.rpartition(".")[0]: code for _, _, name, code in found}


def with_macro(tmp_path, code, reference=""):
    with ExcelFile.create_new(tmp_path / "own.xlsm") as file:
        file.set_module("Module1", code)
        if reference:
            file.add_reference(reference, "{00000000-0000-0000-0000-000000000001}")
        file.save()
    return (tmp_path / "own.xlsm").read_bytes()


@pytest.mark.parametrize("build", [attaching.add_in, lambda: attach(xlsx({"A1": f"={FOOD}"}))], ids=["xlam", "xlsm"])
def test_the_project_is_whole_and_set_up_for_this_python(build):
    content = build()
    packages.check(content)
    modules = read_back(content)
    ours = vba.function_modules(CATEGORIES) | (vba.add_in_modules() if build is attaching.add_in else {})
    for name, source in ours.items():
        assert modules[name].rstrip().endswith(source.rstrip())
    settings = values(zip_parts(parts(content) | {TYPES: parts(content)[TYPES].replace(b".addin.", b".sheet.")}))[
        SETTINGS
    ]
    assert (settings.sheet_state, dict(settings.values)["INTERPRETER_WIN"]) == ("hidden", sys.executable)
    with olefile.OleFileIO(io.BytesIO(parts(content)["xl/vbaProject.bin"])) as project:  # MS-OVBA, section 2.2
        listing = project.openstream("PROJECT").read().decode("cp1252").splitlines()
        directory = decompress_stream(bytearray(project.openstream("VBA/dir").read()))
        assert project.openstream("VBA/_VBA_PROJECT").read(2) == b"\xcc\x61"
        assert all(
            listing.count(f"Module={name}") == 1 and name.encode() in directory
            for name in ours.keys() - {"ThisWorkbook"}
        )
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
    assert set(read_back(result)) == {"ThisWorkbook", *names, *vba.function_modules(CATEGORIES)}


def test_own_macros_survive_and_attaching_again_mends_the_set_up(tmp_path, monkeypatch):
    source = with_macro(tmp_path, OWN + "Sub Auto_Open()\r\nEnd Sub\r\n")
    once = attach(source)
    monkeypatch.setattr(sys, "executable", r"C:\Program Files\Pythön\python.exe")
    twice = attach(once)
    packages.check(twice)
    assert read_back(twice)["Module1"] == read_back(source)["Module1"]
    assert "".join(read_back(twice).values()).count("Sub Auto_Open") == 1
    assert values(twice).sheetnames == values(once).sheetnames
    assert attaching.settings(XlsxFile(twice, "twice"))["INTERPRETER_WIN"] == sys.executable


def test_what_is_not_safe_is_refused(tmp_path):
    plain = xlsx({})
    refusals = {
        "macros named warm_gwp": with_macro(tmp_path, "Function WARM_GWP(p)\r\nEnd Function\r\n"),
        "refer to the xlwings add-in": with_macro(tmp_path, OWN, reference="xlwings"),
        "xlwings set-up of its own": xlsx({}, lambda book, _: book.add_worksheet("xlwings.conf")),
        "digitally signed": zip_parts(parts(plain) | {"_xmlsignatures/sig1.xml": b"<a/>"}),
        "usual format": edited(plain, "xl/workbook.xml", "<workbook ", '<workbook conformance="strict" '),
        "cannot be read": zip_parts(parts(attach(plain)) | {"xl/vbaProject.bin": b"not a project"}),
    }
    for message, content in refusals.items():
        with pytest.raises(WarmError, match=message):
            attach(content)


def test_detach_takes_only_our_macros(tmp_path):
    book = XlsxFile(attach(xlsx({})), "ours")
    attaching.detach(book)
    packages.check(book.to_bytes())
    assert "xl/vbaProject.bin" not in book.package.parts
    assert values(book.to_bytes()).sheetnames == ["S"]
    assert not re.search(b"WARM_|functionGroups|extLst", book.package.parts["xl/workbook.xml"])
    with pytest.raises(WarmError, match=r"macros of its own \(Module1\)"):
        attaching.detach(XlsxFile(attach(with_macro(tmp_path, OWN)), "theirs"))


@pytest.mark.parametrize(
    ("groups", "number"),
    [("", 20), ('<functionGroups builtInGroupCount="19"><functionGroup name="Mine"/></functionGroups>', 21)],
)
def test_the_help_is_saved_as_excel_saves_it_and_needs_no_macro(groups, number):
    twice = attach(attach(edited(xlsx({}), "xl/workbook.xml", "</sheets>", f"</sheets>{groups}")))
    packages.check(twice)
    root, code = etree.fromstring(parts(twice)["xl/workbook.xml"]), read_back(twice)[vba.WRAPPERS]
    assert [group.get("name") for group in root.iter("{*}functionGroup")] == ["Mine"] * bool(groups) + [*CATEGORIES]
    helps = [(name.get("name"), [text.text for text in name[0]]) for name in root.iter("{*}definedName")]
    assert helps == [(name, [arg.help for arg in one.args]) for name, one in CATALOGUE.items() if one.args]
    assert code.count(f'.VB_ProcData.VB_Invoke_Func = " \\n{number}"') == len(MAIN)
    assert code.count(f'.VB_ProcData.VB_Invoke_Func = " \\n{number + 1}"') == len(CATALOGUE) - len(MAIN)
    assert f'Attribute WARM_GWP.VB_Description = "{CATALOGUE["WARM_GWP"].help}"' in code
    assert "Auto_Open" not in "".join(read_back(twice).values())


def test_attach_unlinks_names_tables_and_rules_and_drops_the_link():
    linked = f"[1]!{FOOD}"

    def more(book, sheet):
        book.define_name("food", f"={linked}")
        sheet.add_table("C1:C3", {"columns": [{"header": "Factor", "formula": f"=2*{linked}"}]})
        sheet.conditional_format("A1", {"type": "formula", "criteria": f"=A1>{linked}", "format": book.add_format()})

    book = XlsxFile(xlsx({"A1": f"={linked}", "A2": '="[1]!WARM_TEXT("'}, more), "theirs")
    link = book.package.link(book.part, part := "xl/externalLinks/externalLink1.xml", f"{LINKS}/externalLink")
    book.package.parts[part] = b"<externalLink/>"
    book.package.parts["xl/externalLinks/_rels/externalLink1.xml.rels"] = (
        b'<Relationships><Relationship Id="a" Target="file:///C:/XLSTART/warm-xl.xlam" TargetMode="External"/>'
        b"</Relationships>"
    )
    references = f'<externalReferences><externalReference r:id="{link}"/></externalReferences>'
    result = attach(edited(book.to_bytes(), "xl/workbook.xml", "</sheets>", f"</sheets>{references}"))
    packages.check(result)
    everything = b"".join(content for name, content in parts(result).items() if name.endswith(".xml"))
    assert everything.count(FOOD.encode()) == 6  # a cell, the name, the table, its two cells, and the rule
    assert everything.count(b"[1]!") == 1  # the text
    assert b"externalReference" not in everything


def as_version_0_2_wrote_it(tmp_path, own_code):
    """The modules and settings of a file that warm-xl 0.2 attached, with wrappers that do nothing."""
    with ExcelFile.create_new(tmp_path / "old.xlsm") as file:
        file.set_module("Module1", own_code)
        file.vba_project().add_module("xlwings", vba.xlwings_module(whole=True))
        for name in ("warm_xl_functions", "warm_xl_support", "warm_xl_help"):
            file.vba_project().add_module(name, "' Written by warm-xl 0.2.0\r\n")
        file.save()
    book = XlsxFile((tmp_path / "old.xlsm").read_bytes(), "old")
    rows = [["INTERPRETER_WIN", sys.executable], ["PYTHONPATH", "mine"]]
    workbook_edits.add_sheet(book, SETTINGS, workbook_edits.sheet_xml(book, rows, [32, 80], {}), hidden=True)
    return book.to_bytes()


@pytest.mark.parametrize(
    "own_code", [OWN, 'Sub Mine()\r\n    RunPython "pass"\r\nEnd Sub\r\n'], ids=["plain", "RunPython"]
)
def test_attaching_again_upgrades_a_file_from_version_0_2(tmp_path, own_code):
    result = attach(as_version_0_2_wrote_it(tmp_path, own_code))
    packages.check(result)
    modules = read_back(result)
    assert set(modules) == {"ThisWorkbook", "Sheet1", "Module1", *vba.function_modules(CATEGORIES)}
    assert ("Function RunPython" in modules["xlwings"]) == ("RunPython" in own_code)
    assert attaching.settings(XlsxFile(result, "new")) == {"PYTHONPATH": "mine", **launch.settings()}
