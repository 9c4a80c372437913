"""Gives a workbook the functions as VBA, reads what it has, and takes them out again."""

import re
import struct
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pyopenvba import ExcelFile
from pyopenvba.exceptions import PyOpenVBAError

from warm_xl.errors import WarmError
from warm_xl.hosts.excel import launch, ribbon, vba
from warm_xl.spreadsheet.model import Sheet
from warm_xl.spreadsheet.package import CONTENT_TYPES, MAIN_TYPES, Archive, zip_parts
from warm_xl.spreadsheet.patching import code_names, workbook_edits
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile
from warm_xl.workbooks import function_help, unlinking

_PROJECT, _PROJECT_TYPE = "xl/vbaProject.bin", "application/vnd.ms-office.vbaProject"
_PROJECT_LINK = "http://schemas.microsoft.com/office/2006/relationships/vbaProject"
_LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_INSTEAD = "Use `warm-xl install excel` instead, which changes no workbook."
_PUBLIC = re.compile(
    r"^(?:Public |Global )?(?:Declare (?:PtrSafe )?)?(?:Function|Sub) (\w+)|^(?:Public|Global) (?:Const )?(\w+)",
    re.MULTILINE,
)
_NOT_CODE = re.compile(r"^\s*(Attribute .*|Option .*|'.*|)$", re.MULTILINE)


@contextmanager
def _opened(content: bytes, name: str) -> Iterator[tuple[Any, Path]]:
    with tempfile.TemporaryDirectory(prefix="warm-xl-") as folder:
        path = Path(folder, "book.xlsm")
        path.write_bytes(content)
        try:
            with ExcelFile(path) as file:
                yield file, path
        except WarmError:
            raise
        except (PyOpenVBAError, ValueError, LookupError, struct.error) as error:  # the last three on a damaged project
            raise WarmError(f"The macros of {name} cannot be read or changed: {error}") from None


def sources(book: XlsxFile) -> dict[str, str]:
    """The source of each of a workbook's VBA modules. Nothing is run."""
    if not book.package.related(book.part, "vbaProject"):
        return {}
    with _opened(book.package.to_bytes(), book.package.name) as (file, _):
        return dict(file.vba_modules())


def own_macros(modules: dict[str, str]) -> dict[str, str]:
    """The modules that hold a user's code."""
    ours = vba.MODULES if vba.WRAPPERS in modules else ()
    return {name: code for name, code in modules.items() if name not in ours and _NOT_CODE.sub("", code).strip()}


def settings(book: XlsxFile) -> dict[str, str]:
    """The rows of a workbook's settings sheet."""
    sheet = book.sheet(launch.SETTINGS_SHEET)
    if not sheet:
        return {}
    return {key: str(sheet.values.get((row, 2), "")) for key, row in _setting_rows(sheet).items()}


def _setting_rows(sheet: Sheet) -> dict[str, int]:
    return {str(key).upper(): row for (row, column), key in sheet.values.items() if column == 1}


def _public_names(modules: dict[str, str]) -> set[str]:
    standard = [code for code in modules.values() if "Attribute VB_Exposed" not in code]
    return {(match[1] or match[2]).casefold() for code in standard for match in _PUBLIC.finditer(code)}


def _modules_for(book: XlsxFile, category: dict[str, int]) -> dict[str, str]:
    """Our modules, if they can stand beside the workbook's own."""
    name, present = book.package.name, sources(book)
    theirs, ours = own_macros(present), vba.function_modules(category)
    taken = {module.casefold() for module in present} & set(vba.MODULES)
    if vba.WRAPPERS not in present and (taken or book.sheet(launch.SETTINGS_SHEET)):
        raise WarmError(f"{name} already has an xlwings set-up of its own, which this would replace. {_INSTEAD}")
    # warm-xl 0.2 added all of xlwings's module, and the workbook's own macros may have come to use it.
    words = set(re.findall(r"\w+", " ".join(theirs.values()).casefold()))
    if words & _public_names({vba.XLWINGS: present.get(vba.XLWINGS, "")}) - _public_names(ours):
        ours[vba.XLWINGS] = vba.xlwings_module(whole=True)
    if clashes := _public_names(theirs) & _public_names(ours):
        raise WarmError(f"{name} has macros named {', '.join(sorted(clashes))}, as xlwings or warm-xl has. {_INSTEAD}")
    return ours


def _set_up(book: XlsxFile) -> None:
    """Name this Python in the settings sheet. Any other rows there are the user's to keep."""
    sheet = book.sheet(launch.SETTINGS_SHEET)
    if not sheet:
        rows = list(launch.settings().items())
        workbook_edits.add_sheet(
            book, launch.SETTINGS_SHEET, workbook_edits.sheet_xml(book, rows, [32, 80], {}), hidden=True
        )
        return
    for key, value in launch.settings().items():
        first_free = max((row for row, _ in sheet.values), default=0) + 1
        row = _setting_rows(sheet).get(key, first_free)
        book.editor(sheet.name).set_text((row, 1), key)
        book.editor(sheet.name).set_text((row, 2), value)


def attach(book: XlsxFile) -> bytes:
    """A workbook as an .xlsm file with the functions in it, set up for this Python."""
    name = book.package.name
    workbook_edits.check_unsigned(book)
    if book.root.get("conformance") == "strict" or "purl.oclc.org" in book.root.tag or book.part != "xl/workbook.xml":
        raise WarmError(
            f"{name} is not laid out as Excel's usual format, which macros need. Save it as .xlsx from Excel."
        )
    if book.root.find("{*}sheets") is None:
        raise WarmError(f"{name} is damaged: it lists no sheets.")
    modules = _modules_for(book, function_help.add(book))
    try:
        unlinking.unlink(book)
    except ValueError as error:
        raise WarmError(f"{name} has a WARM_ formula that cannot be read: {error}") from None
    _set_up(book)
    book.package.set_type(book.part, MAIN_TYPES[".xlsm"])
    if book.package.related(book.part, "vbaProject"):
        book.package.parts[_PROJECT] = _project(book.package.to_bytes(), name, modules)
    else:
        book.package.parts[_PROJECT] = _project(_outline(*code_names.give(book)), name, modules)
        book.package.set_type(_PROJECT, _PROJECT_TYPE)
        book.package.link(book.part, _PROJECT, _PROJECT_LINK)
    return book.to_bytes()


def _outline(workbook: str, sheets: list[tuple[str, str]]) -> bytes:
    """A file with nothing but code names, to build a project in: pyOpenVBA patches only XML written as Excel's is."""
    tabs = "".join(f'<sheet r:id="{number}"/>' for number in range(len(sheets)))
    links = "".join(
        f'<Relationship Id="{number}" Type="{_LINKS}/{kind}" Target="{number}.xml"/>'
        for number, (kind, _) in enumerate(sheets)
    )
    parts = {
        CONTENT_TYPES: "<Types></Types>",
        "xl/workbook.xml": f'<workbook><workbookPr codeName="{workbook}"/>{tabs}</workbook>',
        "xl/_rels/workbook.xml.rels": f"<Relationships>{links}</Relationships>",
        **{f"xl/{number}.xml": f'<sheetPr codeName="{name}"/>' for number, (_, name) in enumerate(sheets)},
    }
    return zip_parts({part: text.encode() for part, text in parts.items()})


def _project(content: bytes, name: str, modules: dict[str, str]) -> bytes:
    """A file's VBA project, or a new one for it, with our modules in it."""
    with _opened(content, name) as (file, path):
        project = file.vba_project() if file.has_vba_project() else file.add_vba_project()
        if project.protection and project.protection.has_password:
            raise WarmError(f"The macros of {name} are locked with a password. {_INSTEAD}")
        if file.vba_signature().present:
            raise WarmError(f"The macros of {name} are signed, and a change would break the signature. {_INSTEAD}")
        if any(reference.name.casefold() == vba.XLWINGS for reference in file.references()):
            raise WarmError(f"The macros of {name} already refer to the xlwings add-in. {_INSTEAD}")
        for module in set(vba.RETIRED) & set(file.module_names()):
            project.delete_module(module)
        _put(file, modules)
        file.save(saved := path.with_name("attached.xlsm"))
        return Archive(saved.read_bytes(), name).read(_PROJECT)


def _put(file: Any, modules: dict[str, str]) -> None:
    for module, code in modules.items():
        if module in file.module_names():
            file.set_module(module, code)
        else:
            file.vba_project().add_module(module, code)


def add_in() -> bytes:
    """An .xlam file with the functions and the ribbon tab in it, set up for this Python."""
    with tempfile.TemporaryDirectory(prefix="warm-xl-") as folder:
        path = Path(folder, vba.ADD_IN_NAME)
        with ExcelFile.create_new(path) as file:
            file.vba_project().delete_module("Module1")
            file.save()
        book = XlsxFile(path.read_bytes(), vba.ADD_IN_NAME)
    modules = vba.function_modules(function_help.add(book)) | vba.add_in_modules()
    _set_up(book)
    book.package.parts[_PROJECT] = _project(book.package.to_bytes(), vba.ADD_IN_NAME, modules)
    book.package.parts[ribbon.PART] = ribbon.xml()
    book.package.link("", ribbon.PART, ribbon.LINK_TYPE)
    return book.to_bytes()


def detach(book: XlsxFile) -> None:
    """Make a workbook an .xlsx file, if it has no macros but ours."""
    modules = sources(book)
    if theirs := own_macros(modules):
        raise WarmError(
            f"{book.package.name} has macros of its own ({', '.join(theirs)}). Give an .xlsm name to keep them."
        )
    for project in book.package.related(book.part, "vbaProject"):
        for link in book.package.relationships(project):
            book.package.remove(project, link.part)
        book.package.remove(book.part, project)
    if vba.WRAPPERS in modules:
        function_help.remove(book)
        if sheet := book.sheet(launch.SETTINGS_SHEET):  # it names a path on this machine
            workbook_edits.remove_sheet(book, sheet.name)
    book.package.set_type(book.part, MAIN_TYPES[".xlsx"])
