"""What each of EPA's materials is made of: a tested component, a proxy for one, a mix, or nothing that decays."""

from functools import cache

from warm_xl.core.plumbing import data

COMPONENT = {row["material"]: row["component"] for row in data.rows("materials") if row["component"]}
# The material that each component was tested as; the others that use it are proxies.
TESTED = {part: part if part in COMPONENT else material for material, part in COMPONENT.items()}
MIXED_MSW = "Mixed MSW"


@cache
def components(material: str) -> dict[str, float]:
    """The laboratory components in a material, with their shares of its wet weight. An inert material has none.

    >>> components("Phonebooks"), components("Yard Trimmings"), components("Glass")
    ({'Newspaper': 1.0}, {'Grass': 0.3, 'Leaves': 0.4, 'Branches': 0.3}, {})
    """
    if material in COMPONENT:
        return {COMPONENT[material]: 1.0}
    shares: dict[str, float] = {}
    for part, share in data.grouped("mixes").get(material, {}).items():
        for component, inner in components(part).items():
            shares[component] = shares.get(component, 0) + share.value * inner
    return shares


def is_part(material: str, mix: str) -> bool:
    """Whether a material may be counted within another. Mixed MSW holds them all.

    >>> is_part("Grass", "Yard Trimmings"), is_part("Glass", "Yard Trimmings"), is_part("Glass", "Mixed MSW")
    (True, False, True)
    """
    if mix == MIXED_MSW:
        return material != mix
    own_components = components(material).keys()
    return bool(own_components) and own_components < components(mix).keys()


def of_edition(edition: str) -> list[str]:
    """The materials of edition 2006 or 2009."""
    return [row["material"] for row in data.rows("materials") if row["since"] <= edition]


def compostable(edition: str) -> list[str]:
    """Those of them that EPA's composting factor covers."""
    covered = {row["material"] for row in data.rows("materials") if row["compostable"] == "yes"}
    return [material for material in of_edition(edition) if material in covered]
