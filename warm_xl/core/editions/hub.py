"""Editions hub2021 and hub2025: the Scope 3 waste factors in EPA's GHG Emission Factors Hub."""

from warm_xl.core import units
from warm_xl.core.editions.edition import COMMON_OPTIONS, Edition, Pathway, digested
from warm_xl.core.plumbing import data, figures_by_name
from warm_xl.core.plumbing.coded_columns import Coded
from warm_xl.core.plumbing.names import Names
from warm_xl.core.plumbing.options import Option
from warm_xl.core.plumbing.valid_values import Amount
from warm_xl.core.plumbing.working import Working

_BOUNDARY = (
    "Scope 3 boundary: no carbon storage, and no credit for energy or recycling. "
    "Never add these factors to WARM's in one total."
)
_DIGESTERS = Names("digester", ("dry_cured", "wet_cured"))


def _pathway(file: str, pathway: str) -> Pathway:
    is_digestion = pathway == "digestion"
    columns = _DIGESTERS.names if is_digestion else (pathway,)
    rows = [row for row in data.rows(file) if row["column"] in columns]

    def net(material: str | Coded, w: Working) -> Amount:
        figures = figures_by_name.of_file(file, 2)
        if is_digestion:
            digester = w.option("digester")
            figure = digested(figures.at(material, digester), material, digester)
        else:
            figure = figures.at(material, pathway)
        return w.emission("Scope 3 factor", figure / units.CO2_PER_CARBON, rows[0]["source"], "not split")

    return Pathway(list(dict.fromkeys(row["material"] for row in rows)), net)


def _edition(year: int) -> Edition:
    name = f"hub{year}"
    return Edition(
        name,
        f"EPA's GHG Emission Factors Hub ({year}), Table 9, at AR4 GWPs",
        {way: _pathway(name, way) for way in ("landfilling", "composting", "recycling", "combustion", "digestion")},
        {"digester": Option(_DIGESTERS, "dry_cured", "A dry or a wet digester"), "unit": COMMON_OPTIONS["unit"]},
        caveat=_BOUNDARY,
        is_other_boundary=True,
        looks_up=frozenset({"material", "digester"}),
    )


HUB_2021 = _edition(2021)
HUB_2025 = _edition(2025)
