"""attach, freeze, calc and --fix on workbooks that other programs wrote, and on damaged ones."""

import copy
import random
import re
from pathlib import Path

import pytest
from lxml import etree
from pytest import approx

from tests.auditing.planted import LEDGER, finding, plant
from tests.spreadsheet import packages
from tests.support import FOOD, calculated, edited, parts, with_chart_and_comment, xlsx
from tests.workbooks.test_attaching import attach, read_back
from warm_xl.hosts.excel import vba
from warm_xl.spreadsheet.package import zip_parts
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile

SHEET, BOOK, LINKS = "xl/worksheets/sheet1.xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels"
MAIN = b'="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
COMMANDS = {"attach": [], "freeze": [], "calc": [], "audit": ["--fix"]}
ODD_TEXTS = ["", "0", "-1", "x", "99999999999", "1e999", "A0", "XFE1", "B9:A1", "é", "A1:XFD1048576", "../x"]


def furniture(book, sheet):
    with_chart_and_comment(book, sheet)
    book.define_name("S!Rate", "=S!$C$3")
    sheet.add_table("G1:H3", {"columns": [{"header": "Tons"}, {"header": "Out", "formula": f"=[@Tons]*{FOOD}"}]})
    sheet.merge_range("A9:B9", "Geprüft")
    chart = book.add_chart({"type": "line"})
    chart.add_series({"values": "=S!$B$2:$B$3"})
    book.add_chartsheet().set_chart(chart)


def sample():
    cells = {
        "F1": f"=Rate*{FOOD}",
        "K1:K2": "=WARM_PATHWAYS(2006)",
        "L1": "{=SUM(B2:B3*C2:C3)}",
        "M1": "=X",
        "M2": "=Y",
    }
    content = edited(xlsx(LEDGER | cells, furniture), SHEET, "<f>X</f>", '<f t="shared" ref="M1:M2" si="0">B2*0.72</f>')
    return calculated(edited(content, SHEET, "<f>Y</f>", '<f t="shared" si="0"/>'))[2]


SAMPLE = sample()


@pytest.fixture
def patch(cli, monkeypatch):
    """Runs a command on a file, and returns its notes and the copy, which is None if it was refused."""
    plant(monkeypatch, finding("C2", migration=f"={FOOD}"), finding("M1", migration=f"=B2*{FOOD}"))

    def run(command, content, ending=".xlsx"):
        source, output = (
            Path(f"in{ending}"),
            Path(command + {"attach": ".xlsm", "freeze": ".xlsx"}.get(command, ending)),
        )
        source.write_bytes(content)
        code, out, notes = cli(command, source, *COMMANDS[command], "-o", output)
        assert source.read_bytes() == content
        assert output.exists() == (code != 2)
        assert "fault of its own" not in " ".join((out + notes).split())
        return notes, output.read_bytes() if code != 2 else None

    return run


def each_part(change, *names):
    files = parts(SAMPLE)
    return zip_parts(files | {name: change(files[name]) for name in names or files if name.endswith((".xml", ".rels"))})


def rewritten(**form):
    return each_part(lambda part: etree.tostring(etree.fromstring(part), xml_declaration=True, **form))


def prefixed(part):
    if MAIN not in part:
        return part
    return re.sub(rb"<(/?)(\w+)(?=[ />])", rb"<\1x:\2", part).replace(b"xmlns" + MAIN, b"xmlns:x" + MAIN)


FORMS = {
    "prefixed names": each_part(prefixed),
    "UTF-16": rewritten(encoding="utf-16"),
    "Windows-1252, indented": rewritten(encoding="windows-1252", pretty_print=True),
    "single quotes": each_part(lambda part: re.sub(rb'="([^"\']*)"', rb"='\1'", part)),
    "comments": each_part(lambda part: re.sub(rb"(?=<(?:sheet|font|xf|Relationship|c)[ >])", b"<!-- -->", part)),
    "absolute targets": each_part(lambda part: part.replace(b'Target="', b'Target="/xl/'), LINKS),
    "no properties": each_part(lambda part: re.sub(rb"<(?:workbookPr|fileVersion|calcPr)[^>]*>", b"", part), BOOK),
    "names in another case": zip_parts(
        {name.replace("sheet1", "Sheet1"): part for name, part in parts(SAMPLE).items()}
    ),
    "backslashes": zip_parts({name.replace("/", "\\"): part for name, part in parts(SAMPLE).items()}),
}


@pytest.mark.parametrize("form", FORMS)
def test_what_another_program_wrote_is_patched_like_excels_own(patch, form):
    for command in COMMANDS:
        notes, result = patch(command, FORMS[form])
        assert result, notes
        sheet = XlsxFile(result, command).sheets["S"]
        assert sheet.values[9, 1] == "Geprüft"
        assert sheet.values[5, 4] == approx(172.3885 if command == "audit" else 172)
        assert len({name.casefold() for name in parts(result)}) == len(parts(result))
        modules = {"ThisWorkbook", "Sheet1", "Chart3", *vba.function_modules({"warm-xl": 20, "warm-xl steps": 21})}
        assert command != "attach" or set(read_back(result)) > modules
        if form not in ("names in another case", "comments"):
            packages.check(result)


def damaged(content, chance):
    """A file with one part dropped or cut, or with one element or attribute spoiled."""
    files = parts(content)
    name = chance.choice([*files, *[SHEET, BOOK] * 8])
    if not name.endswith((".xml", ".rels")) or chance.random() < 0.1:
        cut = chance.randrange(len(files[name]))
        files[name] = files[name][:cut] + chance.randbytes(2) + files[name][cut + chance.choice([2, 10**6]) :]
        return zip_parts({part: files[part] for part in files if part != name or chance.random() < 0.7})
    root = etree.fromstring(files[name])
    element = chance.choice([*root.iter(chance.choice(sorted({one.tag for one in root.iter()})))])
    key, text = chance.choice([*element.attrib, "r"]), chance.choice(ODD_TEXTS)
    harms = [
        element.clear,
        lambda: element.set(key, text),
        lambda: element.attrib.pop(key, None),
        lambda: setattr(element, "text", text),
    ]
    if element is not root:
        harms += [lambda: element.getparent().remove(element), lambda: element.addnext(copy.deepcopy(element))]
    chance.choice(harms)()
    return zip_parts(files | {name: etree.tostring(root)})


@pytest.fixture(scope="module")
def with_macros():
    return attach(SAMPLE)


@pytest.mark.parametrize("seed", range(20))
def test_a_damaged_workbook_gives_a_readable_copy_or_a_refusal_that_names_it(patch, with_macros, seed):
    content, ending = (SAMPLE, ".xlsx") if seed % 4 else (with_macros, ".xlsm")
    content = damaged(content, random.Random(seed))
    for command in COMMANDS:
        notes, result = patch(command, content, ending)
        assert XlsxFile(result, command).sheets if result else re.search(r"in\.xls[xm]|must end in", notes)


@pytest.mark.parametrize(
    ("part", "old", "new"),
    [(BOOK, ' r:id="rId1"', ""), (BOOK, 'sheetId="1"', 'sheetId="x"')],
)
def test_damage_that_once_gave_a_traceback(patch, part, old, new):
    for command in COMMANDS:
        notes, result = patch(command, edited(SAMPLE, part, old, new))
        assert XlsxFile(result, command).sheets if result else "in.xlsx" in notes
