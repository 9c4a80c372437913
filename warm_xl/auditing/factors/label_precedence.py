"""What a number stands for, from the texts around it. A nearer text outranks a farther one."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from warm_xl.auditing.factors.label_provenance import AGAINST_LANDFILL, CALLED_A_GAIN, OTHER, OWN, Options
from warm_xl.auditing.factors.label_reading import NOTHING, Label, Part, Role, label
from warm_xl.auditing.factors.label_units import VAGUE, Gas
from warm_xl.core.editions import EDITIONS

_SOURCE = re.compile(r"(?:(?:ef|factor|emission factor)\W)?(?:source|reference|citation|origin|provenance)s?\W*$", re.I)
_REMARKS = re.compile(r"note|comment|remark|basis|source", re.I)
_LOCAL = re.compile(r"\b(?:site|local|study|survey|tests?|sampl\w+|field|lab|operator)\b", re.I)
_NO_SOURCE = re.compile(r"\bepa\b|default|as above|ditto|same|ibid|standard|national|publish", re.I)
_ABOUT_AMOUNTS = re.compile(r"tonnage|weigh|quantity|activity|quality|hauler|site|facility|vendor|supplier", re.I)
_SCENARIO = re.compile(r"base|current|exist|before|bau\b|(alt|propos|new\b|after|future|project)", re.I)
_PATHWAY_COLUMN = re.compile(r"path|method|route|treat|manage|dispos|fate", re.I)
_ALSO_NET = re.compile(r"emissions|\bnet\b", re.I)
_OWN_TIERS = 3  # remarks, the row and the header
_FACTOR_ROLES = ("factor", "ratio", "")


class Meaning(NamedTuple):
    """What is said of a number."""

    said: Label = NOTHING
    explicit: bool = False  # its own row or header gives its role
    own_pathway: bool = False  # and its pathway
    across: bool = False  # materials run along its header
    cited: str = ""  # the text that gives its edition
    cited_afar: bool = False  # that text is on another sheet
    texts: tuple[str, ...] = ()  # those of its header and its row
    table: int = 0  # the same for every number under one header
    scope_3: bool = False


class InRow(NamedTuple):
    """A text in a number's row, read with the header of its own column."""

    label: Label
    header: str


class Around(NamedTuple):
    """The texts around a number. Each kind has its nearest first."""

    unit: Label  # the text just to its right, if it is a unit
    left: Sequence[InRow]
    right: Sequence[InRow]
    heads: Sequence[Label]
    remarks: Sequence[Label]  # its comment, and footnotes that point at it
    heading: Sequence[Label]
    title: Sequence[Label]
    footer: Sequence[Label]
    sheet_name: Label
    agreed: Sequence[Label]  # what the sheet's notes agree on, and then the workbook's


def _labels(row: Iterable[InRow]) -> list[Label]:
    return [each.label for each in row]


@lru_cache(maxsize=2**14)
def in_row(text: str, header: str) -> InRow:
    """A text with what its header adds: "None" under "Gas recovery" is an option, a study under "Source" a source."""
    alone, over = label(text), label(header)
    joined = label(f"{header}: {text}") if header and len(text) < 30 and not alone.materials else over
    editions = alone.editions or (joined.editions if joined.editions != over.editions else ())
    if not editions and _SOURCE.match(header) and not (_NO_SOURCE.search(text) or alone.says_something):
        editions = (OTHER,)
    if not editions and _REMARKS.search(header) and _LOCAL.search(text):
        editions = (OWN,)
    if _ABOUT_AMOUNTS.search(header) and over.role != "factor":
        editions = tuple(edition for edition in editions if edition in EDITIONS)
    options = alone.options or tuple(option for option in joined.options if option not in over.options)
    return InRow(alone._replace(editions=editions, options=options), header)


def _is_vague(editions: tuple[str, ...]) -> bool:
    """Whether a text cites "WARM" or "the Hub" with no release."""
    return OTHER in editions[1:]


def _cited(labels: Iterable[Label]) -> tuple[str, ...]:
    """The editions that some texts cite. "WARM" beside "WARM v15" adds nothing."""
    cited = [found.editions for found in labels if found.editions]
    exact = {edition for editions in cited if not _is_vague(editions) for edition in editions}
    kept = (editions for editions in cited if not (_is_vague(editions) and exact & set(editions)))
    return tuple(dict.fromkeys(edition for editions in kept for edition in editions))


def agreed(labels: Sequence[Label]) -> Label:
    """What some notes state without contradicting each other, and every edition that they cite."""
    factors = [found for found in labels if found.role in _FACTOR_ROLES]
    values: dict[str, set[str | float]] = {}
    for key, value in (option for found in labels for option in found.options):
        values.setdefault(key, set()).add(value)
    gases, pers = {found.gas for found in factors if found.gas}, {found.per for found in factors if found.per}
    masses = {found.mass for found in labels if found.mass not in ("", *VAGUE) and found.role != "other"}
    return Label(
        next((found.text for found in labels if found.editions), ""),
        gas=gases.pop() if len(gases) == 1 else None,
        per=pers.pop() if len(pers) == 1 else "",
        mass=masses.pop() if len(masses) == 1 else "",
        editions=_cited(labels),
        options=tuple((key, found.pop()) for key, found in values.items() if len(found) == 1),
        sign=max((found.sign for found in labels if found.sign), default=0),
    )


def _editions(tiers: Sequence[Sequence[Label]]) -> tuple[tuple[str, ...], str]:
    """The nearest editions cited, made exact by a farther text if they are vague; and the text that cites them."""
    found: tuple[str, ...] = ()
    text = ""
    for tier in tiers:
        cited = _cited(tier)
        if cited and (not found or (_is_vague(found) and set(cited) < set(found))):
            found, text = cited, next(each.text for each in tier if each.editions)
    is_own = any(OWN in each.editions for tier in tiers[:_OWN_TIERS] for each in tier)
    return (OWN,) if is_own else found, text


def _options(tiers: Sequence[Sequence[Label]]) -> Options:
    nearest_last = [option for tier in reversed(tiers) for found in reversed(tier) for option in found.options]
    if not any(AGAINST_LANDFILL in found.options for tier in tiers[:_OWN_TIERS] for found in tier):
        nearest_last = [option for option in nearest_last if option != AGAINST_LANDFILL]
    return tuple(sorted(dict(nearest_last).items()))


def subject(around: Around) -> Label:
    """The materials that a number may be for. A second one in its row, such as a proxy, is another that it may be."""
    left = _labels(around.left)
    named = [found for found in left if found.materials] or [found for found in around.heads if found.materials][:1]
    named += [found for found in _labels(around.right) if found.materials]
    if named:
        materials = tuple(dict.fromkeys(material for found in named for material in found.materials))
        return Label(materials=materials, loose=all(found.loose for found in named))
    if any(found.pathways or found.role == "factor" for found in (*left, *around.heads)):
        corner = [label(each.header) for each in around.left]
        titled = (found for found in (*corner, *around.heading, *around.title, around.sheet_name) if found.materials)
        return next(titled, NOTHING) if all(found.says_something for found in left[-1:]) else NOTHING
    return NOTHING


def _row_pathways(around: Around) -> tuple[str, ...]:
    """A row's pathways. Of a baseline and an alternative, it is the one that the number's header names."""
    named = [each for each in around.left if each.label.pathways]
    named = named or [each for each in around.right if each.label.pathways][:1]
    sides = {bool(match[1]) for head in around.heads if (match := _SCENARIO.search(head.text))}
    chosen = [each for each in named if (match := _SCENARIO.search(each.header)) and {bool(match[1])} == sides]
    headed = [each for each in named if _PATHWAY_COLUMN.search(each.header)]
    return tuple(dict.fromkeys(way for each in chosen or headed or named for way in each.label.pathways))


def _first_pathways(labels: Iterable[Label]) -> tuple[str, ...]:
    return next((found.pathways for found in labels if found.pathways), ())


def _near(around: Around, across: bool) -> list[Label]:
    """A row's and a header's texts, in the order in which they decide what kind of number it is."""
    left, right = _labels(around.left), _labels(around.right)
    first = left[-1] if left else NOTHING
    is_factor = first.role in ("factor", "gwp") and not any(head.mass or head.role == "other" for head in around.heads)
    is_total = first.role == "emissions" and bool(first.gas) and not (first.materials or first.pathways)
    if across or is_factor or is_total:
        return [around.unit, *left, *around.heads, *right]
    return [*around.heads, around.unit, *left, *right]


def _role(near: Sequence[Label], far: Sequence[Label]) -> tuple[Role, bool]:
    """A number's role, and whether its own row or header gives it."""
    own: Role = next((found.role for found in near if found.role), "")
    if own == "ratio":
        return ("factor", True) if any(found.role == "factor" for found in (*near, *far)) else (own, False)
    return (own, True) if own else (next((found.role for found in far if found.role), ""), False)


def _part(around: Around, role: Role) -> Part:
    titles = () if role == "amount" else (*around.heading, *around.title)[:1]
    titled = (each for each in titles if each.part in ("storage", "generated") and not _ALSO_NET.search(each.text))
    return next((found.part for found in (*around.heads, *_labels(around.left), *titled) if found.part), "")


def _sign(own: Sequence[Label], far: Sequence[Label]) -> int:
    sign = next((found.sign for found in own if found.sign), 0)
    return CALLED_A_GAIN if sign < 0 else sign or max((found.sign for found in far if found.sign), default=0)


def _with_units(said: Label, labels: Sequence[Label], notes: Sequence[Label]) -> Label:
    """A meaning with its units, taken only from texts about the same kind of number."""
    kinds = _FACTOR_ROLES if said.role in _FACTOR_ROLES else (said.role, "")
    alike = [found for found in labels if found.role in kinds]
    if said.role == "factor":  # a header of two rows: "Factor" over "(MTCE)"
        alike += [found for found in labels[:2] if found.role == "emissions" and not found.materials]
    every = alike if said.role == "emissions" else [*alike, *notes]
    masses = [found.mass for found in every if found.mass]
    exact = (mass for mass in masses if masses[0] not in VAGUE or mass in VAGUE.values())
    return said._replace(
        gas=next((found.gas for found in every if found.gas), None),
        per="" if said.role == "amount" else next((found.per for found in every if found.per), ""),
        mass=next(exact, masses[0] if masses else ""),
        dry=next((found.dry for found in alike if found.dry is not None), None),
    )


def meaning_from(around: Around) -> Meaning:
    """What the texts around a number say of it."""
    left, right, heads = _labels(around.left), _labels(around.right), around.heads
    across = not any(found.materials for found in left) and any(found.materials for found in heads)
    near, far = _near(around, across), [*around.heading, *around.title, *around.footer, around.sheet_name]
    notes = [around.heading, around.title, around.footer, *([each] for each in around.agreed)]
    tiers = [around.remarks, [*left, *right], heads, *notes]
    in_head, in_own_row = _first_pathways(heads), _row_pathways(around)
    pathways = ((in_own_row or in_head) if across else (in_head or in_own_row)) or _first_pathways(around.heading)
    (role, explicit), (editions, cited) = _role(near, far), _editions(tiers)
    said = subject(around)._replace(
        text=" | ".join(found.text for found in (*left[:2], *heads[:2])),
        pathways=pathways or _first_pathways(far),
        role=role,
        part=_part(around, role),
        editions=editions,
        options=_options(tiers),
        sign=_sign([*heads, *left], [*far, *around.agreed]),
        oxidation=any(found.oxidation for found in (*heads, *left)),
    )
    said = _with_units(said, [*near, *around.remarks, *far], around.agreed)
    if said.gas == Gas(True, said.per) and said.per in ("g", "kg") and not said.part:
        said = said._replace(part="storage")  # no net factor is given in g C/g
    afar = not any(each.editions for tier in tiers[:-1] for each in tier)
    texts = tuple(each.text for each in (*heads, *left, *right))
    return Meaning(said, explicit, bool(pathways), across, cited, afar, texts)
