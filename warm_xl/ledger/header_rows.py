"""Knows a ledger's header when it sees one, in one row or two."""

from itertools import accumulate

from warm_xl.inputs import headings
from warm_xl.inputs.user_table import Wanted


def _lacking(cells: list[str]) -> str:
    """What some headings lack, in words, if they are not a ledger's."""
    found = {cell: headings.parse(cell) for cell in cells}
    roles = {heading.role for heading in found.values()}
    if "material" not in roles:
        return "None is understood as the material."
    if "amount" not in roles:
        return "None is understood as a wet weight in short tons, metric tons, kg or lb."
    has_pathways = "pathway" in roles or any(heading.pathway for heading in found.values())
    return "" if has_pathways else "None is understood as a pathway."


def side_of(cell: str) -> str:
    """The side that a cell names, as "Baseline (FY24)" does. Blank if it names none, or both."""
    heading = headings.parse(cell)
    return "" if heading.pathway or set(heading.rest) & set(headings.SIDES) else heading.side


def _group(cell: str) -> str:
    """What a cell over several columns says of them: their side, or their pathway."""
    return side_of(cell) or (cell if headings.parse(cell).role == "amount" and headings.parse(cell).pathway else "")


def _spanned(before: str, cell: str) -> str:
    return _group(cell) if cell else before


def _stack(upper: list[str], lower: list[str]) -> list[str] | None:
    """Sides over pathways or pathways over sides, each spanning the columns up to the next; or units below."""
    below = [headings.parse(cell) for cell in lower]
    has_sides_above = len(set(map(side_of, upper)) - {""}) == 2 and bool(_lacking(upper))
    has_sides_below = len(set(map(side_of, lower)) - {""}) == 2 and any(headings.parse(c).pathway for c in upper)
    if not (has_sides_above or (has_sides_below and _lacking(lower))):
        return headings.with_units(upper, lower)
    spans = list(accumulate(upper, _spanned, initial=""))[1:]
    stacked = []
    for span, top, cell, heading in zip(spans, upper, lower, below, strict=True):
        is_under = bool(top or heading.pathway or heading.side or (cell and lower.count(cell) > 1))
        stacked.append(f"{span} {cell}".strip() if span and is_under and heading.role != "material" else cell or top)
    return stacked


WANTED = Wanted(
    "material, tons, baseline and alternative; or material, tons and pathway; or material and a column for each "
    'pathway, such as "baseline landfilled"',
    lambda cells: not _lacking(cells),
    _stack,
    _lacking,
)
