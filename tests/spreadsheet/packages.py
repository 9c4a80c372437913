"""Checks a file against the rules of the Open Packaging Conventions and of SpreadsheetML that we could break."""

import posixpath

from lxml import etree

from tests.support import parts

WORKBOOK_ORDER = """fileVersion fileSharing workbookPr workbookProtection bookViews sheets functionGroups
    externalReferences definedNames calcPr oleSize customWorkbookViews pivotCaches extLst"""
SHEET_ORDER = """sheetPr dimension sheetViews sheetFormatPr cols sheetData sheetProtection autoFilter mergeCells
    conditionalFormatting dataValidations hyperlinks printOptions pageMargins pageSetup headerFooter rowBreaks colBreaks
    drawing legacyDrawing tableParts extLst"""


def _in_order(root, order):
    places = [order.split().index(name) for child in root if (name := etree.QName(child).localname) in order.split()]
    return places == sorted(places)


def check(content):
    files = parts(content)
    types = etree.fromstring(files["[Content_Types].xml"])
    overrides = [entry.get("PartName")[1:] for entry in types.iterfind("{*}Override")]
    endings = {entry.get("Extension") for entry in types.iterfind("{*}Default")}
    assert len(overrides) == len(set(overrides))
    assert set(overrides) <= set(files)
    assert all(name in overrides or name.rpartition(".")[2] in endings for name in files)
    for name in (name for name in files if name.endswith(".rels")):
        links = etree.fromstring(files[name])
        assert len({link.get("Id") for link in links}) == len(links)
        for link in (link for link in links if link.get("TargetMode") != "External"):
            target = posixpath.join("/", posixpath.dirname(posixpath.dirname(name)), link.get("Target"))
            assert posixpath.normpath(target)[1:] in files
    book = etree.fromstring(files["xl/workbook.xml"])
    assert _in_order(book, WORKBOOK_ORDER)
    for attribute in ("name", "sheetId"):
        assert len({tab.get(attribute).lower() for tab in book.find("{*}sheets")}) == len(book.find("{*}sheets"))
    assert all(
        _in_order(etree.fromstring(files[name]), SHEET_ORDER) for name in files if name.startswith("xl/worksheets/s")
    )
    assert ("xl/vbaProject.bin" in files) == (b"macroEnabled" in files["[Content_Types].xml"])
