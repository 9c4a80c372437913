"""The VBA that gives a workbook the functions, and the add-in its ribbon tab. The written part is in vba_source/."""

import re
from importlib import import_module
from pathlib import Path
from string import Template

from warm_xl.errors import WarmError
from warm_xl.functions import CATALOGUE, category_of
from warm_xl.functions.declaration import Function
from warm_xl.hosts.excel import coded, launch, ribbon_calls
from warm_xl.hosts.menu_commands import ISOLATED
from warm_xl.spreadsheet.cell_values import literal
from warm_xl.spreadsheet.formulas import PREFIX
from warm_xl.version import __version__

ADD_IN_NAME = "warm-xl.xlam"
# The names of the VBA modules.
XLWINGS = "xlwings"
WRAPPERS = "warm_xl_functions"
VALUES = "warm_xl_support"
CONNECTION = "warm_xl_connection"
RIBBON = "warm_xl_ribbon"
BINDING = "warm_xl_binding"
THIS_WORKBOOK = "ThisWorkbook"
RETIRED = ("warm_xl_help",)  # in files that warm-xl 0.2 wrote
MODULES = (XLWINGS, WRAPPERS, VALUES, CONNECTION, RIBBON, BINDING, *RETIRED)
_STAMP = "' Written by warm-xl "
_FIRST_PROCEDURE = re.compile(r"^(Public |Private )?(Function|Sub) ", re.MULTILINE)


def _written(file: str) -> str:
    """One of the files in vba_source, with the names that it shares with Python filled in."""
    source = (Path(__file__).with_name("vba_source") / file).read_text(encoding="utf-8")
    return Template(source).substitute(
        add_in=ADD_IN_NAME,
        prefix=PREFIX,
        settings_sheet=launch.SETTINGS_SHEET,
        interpreter=launch.INTERPRETER,
        dll_folder=launch.DLL_FOLDER,
        server_arguments=" ".join([*launch.SERVER_ARGUMENTS, launch.CLASS_ID]),
        isolated=" ".join(ISOLATED),
        functions_module=coded.__name__,
        ribbon_module=ribbon_calls.__name__,
    )


def xlwings_module(whole: bool = False) -> str:
    """The installed xlwings's own module: only its version and its DLL's declarations, unless the whole is wanted."""
    source = Path(str(import_module("xlwings").__file__)).with_name("xlwings.bas").read_text(encoding="utf-8")
    header, _, body = source.partition("\n")
    declarations = _FIRST_PROCEDURE.split(body, maxsplit=1)[0]
    if "XLPyDLLActivateAuto" not in declarations or "XLWINGS_VERSION" not in declarations:
        raise WarmError("This version of xlwings has a module that warm-xl does not know. Reinstall warm-xl.")
    if whole:
        # Only its Mac branch uses a Dictionary class, and adding one would shadow Scripting's in the user's own macros.
        code = body.replace(" As Dictionary", " As Object").replace("= New Dictionary", "= Nothing")
    else:
        code = declarations
    return _for_windows(f"{header}\nOption Private Module\n{code}")


def _wrapper(function: Function, category: int) -> str:
    """One worksheet function. Its attributes are where Excel keeps its help and the number of its category."""
    name = function.name
    parameters = []
    for arg in function.args:
        parameters.append(f"Optional {arg.name}" if arg.optional else arg.name)
    passed = ", ".join(arg.name for arg in function.args)
    return (
        f"Function {name}({', '.join(parameters)})\n"
        f"Attribute {name}.VB_Description = {literal(function.help)}\n"
        f'Attribute {name}.VB_ProcData.VB_Invoke_Func = " \\n{category}"\n'
        f'    {name} = WarmCall("{name}", Array({passed}))\n'
        "End Function\n"
    )


def _for_windows(source: str) -> str:
    return source.replace("\n", "\r\n")


def function_modules(category_numbers: dict[str, int]) -> dict[str, str]:
    """The source of each module that the functions need. None of them uses the ribbon's or the binding's.

    `category_numbers` gives the number that each of our categories has in the workbook.
    """
    wrappers = [_wrapper(function, category_numbers[category_of(function)]) for function in CATALOGUE.values()]
    return {
        XLWINGS: xlwings_module(),
        WRAPPERS: _for_windows("\n".join([f"{_STAMP}{__version__}", _written("functions.bas"), *wrappers])),
        VALUES: _for_windows(_written("values.bas")),
        CONNECTION: _for_windows(_written("connection.bas")),
    }


def add_in_modules() -> dict[str, str]:
    """The source of each module that only the add-in has."""
    return {
        RIBBON: _for_windows(_written("ribbon.bas")),
        BINDING: _for_windows(_written("binding.bas")),
        THIS_WORKBOOK: _for_windows(_written("this_workbook.bas")),
    }


def versions(sources: dict[str, str]) -> tuple[str, str]:
    """The versions of warm-xl and of xlwings that wrote a workbook's modules; empty where a module is missing."""
    ours = _captured(rf"{_STAMP}(\S+)", sources.get(WRAPPERS, ""))
    xlwings = _captured(r'XLWINGS_VERSION As String = "(.*?)"', sources.get(XLWINGS, ""))
    return ours, xlwings


def _captured(pattern: str, source: str) -> str:
    match = re.search(pattern, source)
    return match[1] if match else ""
