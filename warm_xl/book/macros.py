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

from warm_xl.book.calc import syntax
from warm_xl.book.calc.syntax import Group, Token
from warm_xl.book.xlsx import code_names, editing
from warm_xl.book.xlsx.package import CONTENT_TYPES, MAIN_TYPES, Archive, zip_parts
from warm_xl.book.xlsx.workbook import Workbook
from warm_xl.book.xlsx.worksheet import Worksheet
from warm_xl.core.errors import WarmError
from warm_xl.functions import PREFIX
from warm_xl.hosts.excel import vba

ADD_IN_NAME = "warm-xl.xlam"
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


def sources(book: Workbook) -> dict[str, str]:
    """The source of each of a workbook's VBA modules. Nothing is run."""
    if not book.package.related(book.part, "vbaProject"):
        return {}
    with _opened(book.package.to_bytes(), book.package.name) as (file, _):
        return dict(file.vba_modules())


def own_macros(modules: dict[str, str]) -> dict[str, str]:
    """The modules that hold a user's code."""
    ours = vba.MODULES if vba.WRAPPERS in modules else ()
    return {name: code for name, code in modules.items() if name not in ours and _NOT_CODE.sub("", code).strip()}


def interpreter(book: Workbook) -> str:
    """The Python that a workbook's settings sheet names."""
    sheet = book.sheet(vba.SETTINGS_SHEET)
    return str(sheet.values.get((_interpreter_row(sheet), 2), "")) if sheet else ""


def _interpreter_row(settings: Worksheet) -> int:
    """The row of a settings sheet that names the Python, or else the first free one."""
    rows = {str(key).upper(): row for (row, column), key in settings.values.items() if column == 1}
    return rows.get(vba.INTERPRETER, max((row for row, _ in settings.values), default=0) + 1)


def _public_names(modules: dict[str, str]) -> set[str]:
    standard = [code for code in modules.values() if "Attribute VB_Exposed" not in code]
    return {(match[1] or match[2]).casefold() for code in standard for match in _PUBLIC.finditer(code)}


def _modules_for(book: Workbook) -> dict[str, str]:
    """Our modules, if they can stand beside the workbook's own."""
    name, present = book.package.name, sources(book)
    theirs, ours = own_macros(present), vba.modules()
    taken = {module.casefold() for module in present} & set(vba.MODULES)
    if vba.WRAPPERS not in present and (taken or book.sheet(vba.SETTINGS_SHEET)):
        raise WarmError(f"{name} already has an xlwings set-up of its own, which this would replace. {_INSTEAD}")
    if "auto_open" in _public_names(theirs):  # there can be only one, and ours only adds the help for arguments
        ours[vba.HELP] = ours[vba.HELP].replace("Sub Auto_Open()", "Sub WarmDescribe()")
    if clashes := _public_names(theirs) & _public_names(ours):
        raise WarmError(f"{name} has macros named {', '.join(sorted(clashes))}, as xlwings or warm-xl has. {_INSTEAD}")
    return ours


def _plain_names(book: Workbook) -> None:
    """Point calls at the workbook's own functions, where Excel saved them as calls to the add-in or to nothing."""

    def plain(node: Token | Group) -> Token | Group:
        return node._replace(opener=f"{node.name}(") if syntax.is_warm_call(node) else node

    for sheet in book.sheets.values():
        for place, formula in sheet.formulas.items():
            if formula.kind != "unreadable" and re.search(rf"[!.]{PREFIX}\w+\(", formula.text, re.IGNORECASE):
                sheet.set_formula(place, syntax.unparse(syntax.mapped(syntax.parse(formula.text), plain)))


def _set_up(book: Workbook) -> None:
    rows = [[key, value] for key, value in vba.settings().items()]
    if sheet := book.sheet(vba.SETTINGS_SHEET):  # attached before: its other settings are the user's to keep
        row = _interpreter_row(sheet)
        for column, text in enumerate(rows[0], 1):
            sheet.set_text((row, column), text)
    else:
        editing.add_sheet(book, vba.SETTINGS_SHEET, editing.sheet_xml(book, rows, [32, 80], {}), hidden=True)


def attach(book: Workbook) -> bytes:
    """A workbook as an .xlsm file with the functions in it, set up for this Python."""
    name = book.package.name
    editing.check_unsigned(book)
    if book.root.get("conformance") == "strict" or "purl.oclc.org" in book.root.tag or book.part != "xl/workbook.xml":
        raise WarmError(
            f"{name} is not laid out as Excel's usual format, which macros need. Save it as .xlsx from Excel."
        )
    modules = _modules_for(book)
    try:
        _plain_names(book)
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
    """An .xlam file with the functions in it, set up for this Python."""
    with tempfile.TemporaryDirectory(prefix="warm-xl-") as folder:
        path = Path(folder, ADD_IN_NAME)
        with ExcelFile.create_new(path) as file:
            file.vba_project().delete_module("Module1")
            _put(file, vba.modules())
            file.save()
        book = Workbook(path.read_bytes(), ADD_IN_NAME)
    _set_up(book)
    return book.to_bytes()


def detach(book: Workbook) -> None:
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
    if vba.WRAPPERS in modules and (settings := book.sheet(vba.SETTINGS_SHEET)):  # it names a path on this machine
        editing.remove_sheet(book, settings.name)
    book.package.set_type(book.part, MAIN_TYPES[".xlsx"])
