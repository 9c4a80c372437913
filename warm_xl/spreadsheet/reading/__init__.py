"""Reads a spreadsheet of any format into a `Workbook`. Nothing in the file is changed, run or followed."""

import re
from pathlib import Path

from warm_xl.errors import WarmError
from warm_xl.spreadsheet import garbage_collection
from warm_xl.spreadsheet.model import DAYS_TO_1904, Workbook
from warm_xl.spreadsheet.package import COMPOUND_FILE, ZIP_FILE, Archive
from warm_xl.spreadsheet.reading import ods, refusals, xls, xlsb, xlsx

_FORMATS = "The audit reads .xlsx, .xlsm, .xls, .xlsb and .ods."
_SAVE_AS = "Open it in Excel and save it as .xlsx."
_BARE_XLS = re.compile(rb"\x09(?:\x00\x04|[\x02\x04]\x06|\x08[\x08\x10])\x00")  # the first record, before Excel 5
_LOOKALIKES = {
    rb"urn:schemas-microsoft-com:office:spreadsheet": f"is an XML Spreadsheet 2003 file. {_SAVE_AS}",
    rb"(?i)<!doctype html|<html|<table[ >]": f"is a web page, not a spreadsheet. {_SAVE_AS}",
    rb"^%PDF": f"is a PDF, not a spreadsheet. {_FORMATS}",
}
_LOOKED_AT = 4096  # bytes at the start of a file
_USUAL_MAIN_PART = "xl/workbook.xml"


@garbage_collection.paused()
def read(path: Path, content: bytes) -> Workbook:
    """A file's cells. Its format is told from its content, whatever its name ends in.

    Nothing is converted or calculated, so a binary workbook comes without its formulas.
    """
    try:
        return _read(path, content)
    except WarmError:
        raise
    except refusals.DAMAGE as error:
        raise WarmError(f"{path} is damaged ({error}).") from None


def count_from_1900(book: Workbook) -> None:
    """Make a workbook's dates count from 1900, whatever its file does."""
    if not book.date1904:
        return
    for sheet in book.sheets.values():
        for place in sheet.dates:
            days = sheet.values.get(place)
            if isinstance(days, float) and days >= 1:  # less is a time of day
                sheet.values[place] = days + DAYS_TO_1904
    book.date1904 = False


def _read(path: Path, content: bytes) -> Workbook:
    if content.startswith(COMPOUND_FILE) or _BARE_XLS.match(content):
        return xls.read(path, content)
    if not content.startswith(ZIP_FILE):
        raise WarmError(f"{path} {_what_it_is(path, content)}")
    archive = Archive(content, str(path))
    if "content.xml" in archive or "encrypted-package" in archive:
        return ods.read(path, archive)
    main = _main_part(archive)
    if main.endswith(".bin"):
        return xlsb.read(path, archive, main)
    if not main or not archive.is_workbook(main):
        raise WarmError(f"{path} is not a spreadsheet. {_FORMATS}")
    book = xlsx.read(path, archive, main)
    book.xlsx = content
    return book


def _main_part(archive: Archive) -> str:
    """The name of the document's own part, or "" if there is none."""
    if parts := archive.related("", "officeDocument"):
        return parts[0]
    return _USUAL_MAIN_PART if _USUAL_MAIN_PART in archive else ""


def _what_it_is(path: Path, content: bytes) -> str:
    """The rest of a sentence that starts with the name of a file that is no spreadsheet."""
    if not content:
        return "is empty."
    if path.name.startswith("~$"):
        return "is the lock file that Excel keeps beside an open workbook, not a spreadsheet."
    for sign, description in _LOOKALIKES.items():
        if re.search(sign, content[:_LOOKED_AT]):
            return description
    return f"is not a spreadsheet. {_FORMATS}"
