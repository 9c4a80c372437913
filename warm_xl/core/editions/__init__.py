"""The editions. A name means one release for good."""

from warm_xl.core.editions import epa, lacsd
from warm_xl.core.editions.edition import PATHWAYS, Edition
from warm_xl.core.names import Names

EDITIONS = {edition.name: edition for edition in (epa.EPA_2006, epa.EPA_2009, lacsd.LACSD)}
NAMES = Names("edition", EDITIONS)

__all__ = ["EDITIONS", "NAMES", "PATHWAYS", "Edition", "find"]


def find(name: object) -> Edition:
    """The edition with this name."""
    return EDITIONS[NAMES.parse(name, "edition")]
