"""The VBA that gives a workbook the functions: xlwings's module, its generator's wrappers, and support for them."""

import io
import re
import sys
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

from warm_xl.core.errors import WarmError
from warm_xl.functions import CATALOGUE
from warm_xl.functions.cells import literal
from warm_xl.functions.function import Function
from warm_xl.hosts.excel import coded, udfs
from warm_xl.version import __version__

XLWINGS, WRAPPERS, SUPPORT, HELP = MODULES = "xlwings", "warm_xl_functions", "warm_xl_support", "warm_xl_help"
SETTINGS_SHEET = "xlwings.conf"
INTERPRETER = "INTERPRETER_WIN"
_STAMP = "' Written by warm-xl "
_CALL = re.compile(r'(\w+) = XLPy\.CallUDF\(("[\w.]+", "\w+"), (Array\(.*?\))(.*)\)$', re.MULTILINE)
_FAILURE = re.compile(r"(\w+) = Err\.Description$", re.MULTILINE)


def settings() -> dict[str, str]:
    """The rows of the settings sheet. The workbook's folder stays off Python's path, as OneDrive hides where it is."""
    return {
        INTERPRETER: sys.executable,
        "ADD_WORKBOOK_TO_PYTHONPATH": "false",
        "PYTHONPATH": "",
        "CONDA PATH": "",
        "CONDA ENV": "",
        "DEBUG UDFS": "False",
        "SHOW CONSOLE": "False",
    }


def _xlwings() -> str:
    """The installed xlwings's stand-alone module, with its own functions kept out of Insert Function."""
    source = Path(str(import_module("xlwings").__file__)).with_name("xlwings.bas").read_text(encoding="utf-8")
    header, _, body = source.partition("\n")
    # Only its Mac branch uses a Dictionary class, and adding one would shadow Scripting's in the user's own macros.
    body = body.replace(" As Dictionary", " As Object").replace("= New Dictionary", "= Nothing")
    return f"{header}\nOption Private Module\n{body}"


def _wrappers() -> str:
    """xlwings's wrappers, changed so that failures are error values: as generated, they put text in the cell."""
    generated = io.StringIO()
    udfs.xlwings_udfs().generate_vba_wrapper(coded.__name__, coded, generated, SimpleNamespace(Name="book.xlsm"))
    source, calls = _CALL.subn(r"\1 = WarmResult(WarmPython.CallUDF(\2, WarmValues(\3)\4))", generated.getvalue())
    source, failures = _FAILURE.subn(r"\1 = WarmFailure(Err.Description)", source)
    if "XLPy" in source or calls < len(CATALOGUE) or failures != len(CATALOGUE):
        raise WarmError("This version of xlwings writes wrappers that warm-xl does not know. Reinstall warm-xl.")
    return f'{_STAMP}{__version__}\n#Const App = "Microsoft Excel"\n\n{source}'


def _description(function: Function) -> str:
    helps = ", _\n        ".join(literal(arg.help) for arg in function.args)
    arguments = f"Array( _\n        {helps})" if helps else "Empty"
    return f'    Describe "{function.name}", {literal(function.help)}, {arguments}'


def _help() -> str:
    template = Path(__file__).with_name("help.bas").read_text(encoding="utf-8")
    described = "\n".join(map(_description, CATALOGUE.values()))
    return template.replace("    ' $descriptions", described).replace("$category", udfs.CATEGORY)


def modules() -> dict[str, str]:
    """Each module's source, by name."""
    support = Path(__file__).with_name("support.bas").read_text(encoding="utf-8")
    sources = zip(MODULES, (_xlwings(), _wrappers(), support, _help()), strict=True)
    return {name: source.replace("\n", "\r\n") for name, source in sources}


def versions(sources: dict[str, str]) -> tuple[str, str]:
    """The versions of warm-xl and of xlwings that wrote a workbook's modules; empty where a module is missing."""
    ours = re.search(rf"{_STAMP}(\S+)", sources.get(WRAPPERS, ""))
    theirs = re.search(r'XLWINGS_VERSION As String = "(.*?)"', sources.get(XLWINGS, ""))
    return ours[1] if ours else "", theirs[1] if theirs else ""
