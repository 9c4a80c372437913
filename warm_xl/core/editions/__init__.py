"""The editions. A name means one release for good."""

from warm_xl.core.editions import epa, hub, lacsd, v15
from warm_xl.core.editions.edition import PATHWAYS, Edition
from warm_xl.core.plumbing.names import Names

EDITIONS = {
    edition.name: edition for edition in (epa.EPA_2006, epa.EPA_2009, lacsd.LACSD, v15.V15, hub.HUB_2021, hub.HUB_2025)
}
NAMES = Names("edition", EDITIONS)

__all__ = ["EDITIONS", "NAMES", "PATHWAYS", "Edition", "find"]


def find(name: object) -> Edition:
    """The edition with this name. One made from a user's factor table stands for itself."""
    return name if isinstance(name, Edition) else EDITIONS[NAMES.parse(name, "edition")]
