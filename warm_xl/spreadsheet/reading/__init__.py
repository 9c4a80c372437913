"""Reads a spreadsheet of any format into a `Book`. The file is never written, and nothing in it is run or followed."""

import re
import struct
from pathlib import Path

from lxml import etree

from warm_xl.errors import WarmError
from warm_xl.spreadsheet import garbage_collection
from warm_xl.spreadsheet.model import Workbook
from warm_xl.spreadsheet.package import COMPOUND_FILE, Archive
from warm_xl.spreadsheet.reading import ods, xls, xlsb, xlsx

_FORMATS = "The audit reads .xlsx, .xlsm, .xls, .xlsb and .ods."
_SAVE_AS = "Open it in Excel and save it as .xlsx."
_BARE_XLS = re.compile(rb"\x09(?:\x00\x04|[\x02\x04]\x06|\x08[\x08\x10])\x00")  # the first record, before Excel 5
_LOOKALIKES = {
    rb"urn:schemas-microsoft-com:office:spreadsheet": f"is an XML Spreadsheet 2003 file. {_SAVE_AS}",
    rb"(?i)<!doctype html|<html|<table[ >]": f"is a web page, not a spreadsheet. {_SAVE_AS}",
    rb"^%PDF": f"is a PDF, not a spreadsheet. {_FORMATS}",
}
_DAMAGE = (ValueError, LookupError, TypeError, ArithmeticError, struct.error, etree.XMLSyntaxError)


@garbage_collection.paused()
def read(path: Path, content: bytes) -> Workbook:
    """A file's cells. Its format is told from its content, whatever its name ends in.

    Nothing is converted or calculated, so a binary workbook comes without its formulas.
    """
    try:
        book = _read(path, content)
    except WarmError:
        raise
    except _DAMAGE as error:
        raise WarmError(f"{path} is damaged ({error}).") from None
    return book


def count_from_1900(book: Workbook) -> None:
    """Make a workbook's dates count from 1900, whatever its file does."""
    for sheet in book.sheets.values() if book.date1904 else ():
        for place in sheet.dates:
            if isinstance(days := sheet.values.get(place), float) and days >= 1:  # less is a time of day
                sheet.values[place] = days + ods.DAYS_TO_1904
    book.date1904 = False


def _read(path: Path, content: bytes) -> Workbook:
    if content.startswith(COMPOUND_FILE) or _BARE_XLS.match(content):
        return xls.read(path, content)
    if not content.startswith(b"PK"):
        raise WarmError(f"{path} {_what_it_is(path, content)}")
    archive = Archive(content, str(path))
    if "content.xml" in archive or "encrypted-package" in archive:
        return ods.read(path, archive)
    main = next(iter(archive.related("", "officeDocument")), "xl/workbook.xml" * ("xl/workbook.xml" in archive))
    if main.endswith(".bin"):
        return xlsb.read(path, archive, main)
    if not main or etree.QName(archive.xml(main)).localname != "workbook":
        raise WarmError(f"{path} is not a spreadsheet. {_FORMATS}")
    book = xlsx.read(path, archive, main)
    book.xlsx = content
    return book


def _what_it_is(path: Path, content: bytes) -> str:
    if not content:
        return "is empty."
    if path.name.startswith("~$"):
        return "is the lock file that Excel keeps beside an open workbook, not a spreadsheet."
    found = (what for sign, what in _LOOKALIKES.items() if re.search(sign, content[:4096]))
    return next(found, f"is not a spreadsheet. {_FORMATS}")
