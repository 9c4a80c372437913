"""Builds the extension from the catalogue."""

import json
import sys
from pathlib import Path
from string import Template
from xml.sax.saxutils import escape

from warm_xl.functions import CATALOGUE
from warm_xl.functions.arguments import Options
from warm_xl.functions.declaration import Function
from warm_xl.hosts import menu_commands
from warm_xl.version import __version__

IDENTIFIER = "org.warm-xl.functions"
ABOUT = "Calculates with the Python at "
WORKER = (sys.executable, *menu_commands.ISOLATED, "-m", "warm_xl.hosts.libreoffice.worker")
MENU_SERVICE = "org.warmxl.Menu"
_SERVICE, _MODULE = "org.warmxl.Bridge", "WarmXL"
_SOURCES = Path(__file__).parent / "extension"
_ANSWER_SECONDS = 120
# LibreOffice points these at its own Python and libraries, which would break any other Python.
_OWN_VARIABLES = ("PYTHONHOME", "PYTHONPATH", "LD_LIBRARY_PATH")
_XML = '<?xml version="1.0" encoding="UTF-8"?>\n'
_OFFICE = "http://openoffice.org"

_MANIFEST = f"""<manifest:manifest xmlns:manifest="{_OFFICE}/2001/manifest">
<manifest:file-entry manifest:media-type="application/vnd.sun.star.uno-component;type=Python"
  manifest:full-path="bridge.py"/>
<manifest:file-entry manifest:media-type="application/vnd.sun.star.configuration-data" manifest:full-path="Jobs.xcu"/>
<manifest:file-entry manifest:media-type="application/vnd.sun.star.uno-component;type=Python"
  manifest:full-path="menu.py"/>
<manifest:file-entry manifest:media-type="application/vnd.sun.star.configuration-data" manifest:full-path="Addons.xcu"/>
</manifest:manifest>"""
_DESCRIPTION = f"""<description xmlns="{_OFFICE}/extensions/description/2006" xmlns:xlink="http://www.w3.org/1999/xlink">
<identifier value="{IDENTIFIER}"/><version value="{__version__}"/>
<display-name><name lang="en">warm-xl worksheet functions</name></display-name>
<extension-description><src xlink:href="about.txt" lang="en"/></extension-description>
</description>"""
_JOB = f'<node oor:name="JobList"><node oor:name="{_MODULE}" oor:op="replace"/></node>'
_JOBS = f"""<oor:component-data xmlns:oor="{_OFFICE}/2001/registry" oor:name="Jobs" oor:package="org.openoffice.Office">
<node oor:name="Jobs"><node oor:name="{_MODULE}" oor:op="replace">
<prop oor:name="Service"><value>{_SERVICE}</value></prop></node></node>
<node oor:name="Events"><node oor:name="OnStartApp" oor:op="fuse">{_JOB}</node>
<node oor:name="OnCloseApp" oor:op="fuse">{_JOB}</node></node>
</oor:component-data>"""


def _menu_node(name: str, inside: str = "", **properties: str) -> str:
    properties["Context"] = "com.sun.star.sheet.SpreadsheetDocument"
    values = [f'<prop oor:name="{key}"><value>{escape(value)}</value></prop>' for key, value in properties.items()]
    return f'<node oor:name="{name}" oor:op="replace">{"".join(values)}{inside}</node>\n'


def _menu() -> str:
    """The menu, which Calc shows before its Window menu. Its entries stand in the order of their nodes' names."""
    entries = ""
    for number, command in enumerate(menu_commands.COMMANDS):
        entries += _menu_node(f"entry{number:02}", URL=f"service:{MENU_SERVICE}?{command.name}", Title=command.label)
    menu = _menu_node(IDENTIFIER, f'<node oor:name="Submenu">{entries}</node>', Title=menu_commands.TITLE)
    return (
        f'<oor:component-data xmlns:oor="{_OFFICE}/2001/registry" oor:name="Addons" '
        f'oor:package="org.openoffice.Office"><node oor:name="AddonUI"><node oor:name="OfficeMenuBar">{menu}</node>'
        "</node></oor:component-data>"
    )


def _menu_settings() -> dict[str, object]:
    return {
        "service": MENU_SERVICE,
        "version": __version__,
        "title": menu_commands.TITLE,
        "program": menu_commands.PROGRAM,
        "need_workbook": [command.name for command in menu_commands.COMMANDS if command.needs_workbook],
        "timeout": menu_commands.MOST_SECONDS,
        "too_slow": menu_commands.TOO_SLOW,
        "stopped": menu_commands.STOPPED,
        "missing": (
            f"The Python at {menu_commands.PROGRAM[0]} cannot be started. If it has been moved, close LibreOffice "
            'and run "warm-xl install libreoffice" in a command window.'
        ),
    }


def _basic(function: Function) -> str:
    """A Basic function that passes on as many arguments as it was given.

    Every argument is optional to Basic, which would otherwise stop with a dialog where a cell should fail.
    """
    name = function.name
    parameters = [f"a{number}" for number in range(len(function.args) + 1)]  # one more, to catch one too many
    passed = list(parameters)
    for number, arg in enumerate(function.args):
        if isinstance(arg, Options):
            passed[number] = f"WarmXLOptions({parameters[number]})"

    def call_with(count: int) -> str:
        arguments = ", ".join(passed[:count])
        return f'        {name} = WarmXLCall("{name}", Array({arguments}))'

    declared = ", ".join(f"Optional {parameter}" for parameter in parameters)
    lines = [f"' {function.signature}", f"Function {name}({declared})"]
    for count, parameter in enumerate(parameters):
        keyword = "ElseIf" if count else "If"
        lines += [f"    {keyword} IsMissing({parameter}) Then", call_with(count)]
    lines += ["    Else", call_with(len(parameters)), "    End If", "End Function"]
    return "\n".join(lines)


def parts(failure_log: Path | None = None) -> dict[str, bytes]:
    """The extension's files. If its worker fails, it says so in `failure_log`."""
    shared = Template((_SOURCES / "shared.bas").read_text(encoding="utf-8")).substitute(service=_SERVICE)
    settings = {
        "command": WORKER,
        "service": _SERVICE,
        "module": _MODULE,
        "timeout": _ANSWER_SECONDS,
        "own_variables": _OWN_VARIABLES,
        "menu": _menu_settings(),
        "failure_log": str(failure_log) if failure_log else None,
    }
    texts = {
        "META-INF/manifest.xml": _XML + _MANIFEST,
        "description.xml": _XML + _DESCRIPTION,
        "about.txt": f"{ABOUT}{WORKER[0]}",
        "Jobs.xcu": _XML + _JOBS,
        "Addons.xcu": _XML + _menu(),
        "menu.py": (_SOURCES / "menu.py").read_text(encoding="utf-8"),
        "settings.json": json.dumps(settings),
        "bridge.py": (_SOURCES / "bridge.py").read_text(encoding="utf-8"),
        "functions.bas": "\n\n".join([shared, *map(_basic, CATALOGUE.values())]) + "\n",
    }
    return {name: text.encode() for name, text in texts.items()}
