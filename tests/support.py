"""Builds small workbooks, and reads results back with a library that is not ours."""

import io
import zipfile
from pathlib import Path
from xml.sax.saxutils import escape

import openpyxl
import xlsxwriter

from warm_xl.calc.recalculation import recalculate
from warm_xl.spreadsheet.addresses import place_of
from warm_xl.spreadsheet.package import zip_parts
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile

ROOT = Path(__file__).parent.parent
FOOD = 'WARM_FACTOR("Food Discards","landfilling",2006)'
SAVED = 987.0


def xlsx(cells, more=None):
    """A workbook with a sheet S. Formulas are saved with the value SAVED; "A1:A3" keys are dynamic arrays."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheet = book.add_worksheet("S")
        for address, content in cells.items():
            if isinstance(content, str) and content.startswith("{="):
                sheet.write_array_formula(address, content, None, SAVED)
            elif ":" in address:
                sheet.write_dynamic_array_formula(address, content, None, SAVED)
            elif isinstance(content, str) and content.startswith("="):
                sheet.write_formula(address, content, None, SAVED)
            else:
                sheet.write(address, content)
        if more:
            more(book, sheet)
    return stream.getvalue()


def parts(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def edited(content, part, old, new):
    """A file with some text replaced in one part."""
    files = parts(content)
    assert old.encode() in files[part]
    return zip_parts(files | {part: files[part].replace(old.encode(), new.encode())})


def values(content):
    return openpyxl.load_workbook(io.BytesIO(content), data_only=True)


def formulas(content):
    return openpyxl.load_workbook(io.BytesIO(content))


def calculated(content, **host):
    """The recalculated file's sheet S, its formulas' tasks, and the file."""
    book = XlsxFile(content, "test.xlsx")
    tasks = recalculate(book, **host)
    saved = book.to_bytes()
    return values(saved)["S"], tasks, saved


def named_place(book, name):
    """The sheet and first cell of a defined name."""
    sheet, _, cells = book.defined_name(name, "").rpartition("!")
    return book.sheet(sheet.strip("'")), place_of(cells.split(":")[0])


def with_inputs(template, **inputs):
    """The template with some named cells changed, and nothing recalculated."""
    book = XlsxFile(template, "template")
    for name, value in inputs.items():
        sheet, place = named_place(book, name)
        book.editor(sheet.name).set_value(place, value)
    return book


def named(book, name):
    sheet, place = named_place(book, name)
    return sheet.values.get(place)


def with_chart_and_comment(book, sheet):
    chart = book.add_chart({"type": "line"})
    chart.add_series({"values": "=S!$A$1:$A$2"})
    sheet.insert_chart("H2", chart)
    sheet.write_comment("A1", "Checked")
    sheet.conditional_format("A1:A9", {"type": "3_color_scale"})
    book.add_worksheet("Other").write("A1", "untouched")


def run_macro(libreoffice, source):
    """Runs a Basic Sub Main of ours in a throwaway LibreOffice."""
    libreoffice.recalculated(xlsx({}))  # the first start makes the profile's Standard library
    (libreoffice.folder / "profile/user/basic/Standard/Module1.xba").write_text(
        '<script:module xmlns:script="http://openoffice.org/2000/script" script:name="Module1" '
        f'script:language="StarBasic">{escape(source)}</script:module>',
        encoding="utf-8",
    )
    libreoffice.run("macro:///Standard.Module1.Main")
