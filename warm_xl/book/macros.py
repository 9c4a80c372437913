"""Gives a workbook the functions as VBA, reads what it has, and takes them out again."""

import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pyopenvba import ExcelFile
from pyopenvba.exceptions import PyOpenVBAError

from warm_xl.book.calc import syntax
from warm_xl.book.calc.syntax import Group, Token
from warm_xl.book.xlsx import editing
from warm_xl.book.xlsx.package import MAIN_TYPES
from warm_xl.book.xlsx.workbook import Workbook
from warm_xl.core.errors import WarmError
from warm_xl.functions import PREFIX
from warm_xl.hosts.excel import vba

ADD_IN_NAME = "warm-xl.xlam"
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
        except PyOpenVBAError as error:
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
    values = sheet.values if sheet else {}
    rows = [row for (row, column), key in values.items() if column == 1 and str(key).upper() == vba.INTERPRETER]
    return str(values.get((rows[0], 2), "")) if rows else ""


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
        keys = {str(key).upper(): row for (row, column), key in sheet.values.items() if column == 1}
        row = keys.get(vba.INTERPRETER, max(keys.values(), default=0) + 1)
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
    with _opened(book.to_bytes(), name) as (file, path):
        project = file.vba_project() if file.has_vba_project() else file.add_vba_project()
        if project.protection and project.protection.has_password:
            raise WarmError(f"The macros of {name} are locked with a password. {_INSTEAD}")
        if file.vba_signature().present:
            raise WarmError(f"The macros of {name} are signed, and a change would break the signature. {_INSTEAD}")
        _put(file, modules)
        file.save(path.with_name("attached.xlsm"))
        return path.with_name("attached.xlsm").read_bytes()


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
