"""`warm-xl install`."""

from argparse import Namespace

from warm_xl.book import files, macros
from warm_xl.book.xlsx.package import zip_parts
from warm_xl.cli import console
from warm_xl.core.errors import WarmError
from warm_xl.hosts.libreoffice import installation, oxt
from warm_xl.setup import add_in

_TRY = 'then try =WARM_FACTOR("Food Discards", "landfilling", "2006") in any workbook.'


def run(arguments: Namespace) -> int:
    """Build a host's add-in, and install it or write it to a file."""
    is_excel, output = arguments.host == "excel", arguments.output
    if output:
        ending = ".xlam" if is_excel else ".oxt"
        if output.suffix.lower() != ending:
            raise WarmError(f"{output} must end in {ending}.")
        files.write(output, macros.add_in() if is_excel else zip_parts(oxt.parts()), arguments.force)
        console.note(f"Wrote {output}, set up for this Python. Nothing was installed.")
    elif is_excel:
        console.note(f"Installed {add_in.install()}. Restart Excel, {_TRY}")
    else:
        installation.install(zip_parts(oxt.parts()))
        whom = " for all users, as you are root" * installation.for_all_users()
        console.note(f"Installed the extension{whom}. Restart LibreOffice, {_TRY} {installation.caution()}".rstrip())
    return 0
