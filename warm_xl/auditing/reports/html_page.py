"""An audit as one HTML page, which has no script and loads nothing."""

from datetime import date
from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from warm_xl.auditing.reports import wording
from warm_xl.auditing.result import Audit, counts
from warm_xl.version import __version__


def _plain(value: object) -> object:
    if type(value) is str:  # not the page's own markup, which is a subclass
        return wording.plain(value)
    return value


def render(audit: Audit) -> str:
    """The page. All text from a workbook is escaped, and it is all ASCII, so no console's code page can spoil it."""
    jinja = Environment(
        autoescape=True, finalize=_plain, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    template = jinja.from_string(files(__package__).joinpath("page.html").read_text(encoding="utf-8"))
    page = template.render(audit=audit, say=wording, counts=counts, version=__version__, today=date.today())
    return page.encode("ascii", "xmlcharrefreplace").decode() + "\n"
