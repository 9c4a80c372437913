"""Gives a workbook the functions as VBA, reads what it has, and takes them out again."""

import re
import struct
import tempfile
from collections.abc import Iterable, Iterator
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

_PROJECT = "xl/vbaProject.bin"
_PROJECT_TYPE = "application/vnd.ms-office.vbaProject"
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
    """A workbook as pyOpenVBA opens it, and the temporary file that it was opened from."""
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
    is_attached = vba.WRAPPERS in modules
    own = {}
    for name, code in modules.items():
        is_ours = is_attached and name in vba.MODULES
        if not is_ours and _NOT_CODE.sub("", code).strip():
            own[name] = code
    return own


def settings(book: XlsxFile) -> dict[str, str]:
    """The rows of a workbook's settings sheet."""
    sheet = book.sheet(launch.SETTINGS_SHEET)
    if not sheet:
        return {}
    return {key: str(sheet.values.get((row, 2), "")) for key, row in _setting_rows(sheet).items()}


def _setting_rows(sheet: Sheet) -> dict[str, int]:
    return {str(key).upper(): row for (row, column), key in sheet.values.items() if column == 1}


def _public_names(codes: Iterable[str]) -> set[str]:
    """The names, in lower case, that some modules offer to all the others."""
    names = set()
    for code in codes:
        is_class = "Attribute VB_Exposed" in code
        if not is_class:
            for procedure, variable in _PUBLIC.findall(code):
                names.add((procedure or variable).casefold())
    return names


def _modules_for(book: XlsxFile, category: dict[str, int]) -> dict[str, str]:
    """Our modules, if they can stand beside the workbook's own."""
    name = book.package.name
    present = sources(book)
    theirs = own_macros(present)
    ours = vba.function_modules(category)
    taken = {module.casefold() for module in present} & set(vba.MODULES)
    if vba.WRAPPERS not in present and (taken or book.sheet(launch.SETTINGS_SHEET)):
        raise WarmError(f"{name} already has an xlwings set-up of its own, which this would replace. {_INSTEAD}")
    # warm-xl 0.2 added all of xlwings's module, and the workbook's own macros may have come to use it.
    words = set(re.findall(r"\w+", " ".join(theirs.values()).casefold()))
    would_be_lost = _public_names([present.get(vba.XLWINGS, "")]) - _public_names(ours.values())
    if words & would_be_lost:
        ours[vba.XLWINGS] = vba.xlwings_module(whole=True)
    if clashes := _public_names(theirs.values()) & _public_names(ours.values()):
        raise WarmError(f"{name} has macros named {', '.join(sorted(clashes))}, as xlwings or warm-xl has. {_INSTEAD}")
    return ours


def _set_up(book: XlsxFile) -> None:
    """Name this Python in the settings sheet. Any other rows there are the user's to keep."""
    sheet = book.sheet(launch.SETTINGS_SHEET)
    if not sheet:
        rows = list(launch.settings().items())
        xml = workbook_edits.sheet_xml(book, rows, widths=[32, 80], styles={})
        workbook_edits.add_sheet(book, launch.SETTINGS_SHEET, xml, hidden=True)
        return
    editor = book.editor(sheet.name)
    for key, value in launch.settings().items():
        first_free = max((row for row, _ in sheet.values), default=0) + 1
        row = _setting_rows(sheet).get(key, first_free)
        editor.set_text((row, 1), key)
        editor.set_text((row, 2), value)


def attach(book: XlsxFile) -> bytes:
    """A workbook as an .xlsm file with the functions in it, set up for this Python."""
    name = book.package.name
    workbook_edits.check_unsigned(book)
    is_strict = book.root.get("conformance") == "strict" or "purl.oclc.org" in book.root.tag
    if is_strict or book.part != "xl/workbook.xml":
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
    tabs = links = ""
    sheet_parts = {}
    for number, (kind, code_name) in enumerate(sheets):
        tabs += f'<sheet r:id="{number}"/>'
        links += f'<Relationship Id="{number}" Type="{_LINKS}/{kind}" Target="{number}.xml"/>'
        sheet_parts[f"xl/{number}.xml"] = f'<sheetPr codeName="{code_name}"/>'
    parts = {
        CONTENT_TYPES: "<Types></Types>",
        "xl/workbook.xml": f'<workbook><workbookPr codeName="{workbook}"/>{tabs}</workbook>',
        "xl/_rels/workbook.xml.rels": f"<Relationships>{links}</Relationships>",
        **sheet_parts,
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
        for module, code in modules.items():
            if module in file.module_names():
                file.set_module(module, code)
            else:
                file.vba_project().add_module(module, code)
        saved = path.with_name("attached.xlsm")
        file.save(saved)
        return Archive(saved.read_bytes(), name).read(_PROJECT)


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
