"""A sum or an average that takes in both a subtotal and the cells that make it up."""

from collections import defaultdict
from collections.abc import Iterator

from warm_xl.auditing import rule_list
from warm_xl.auditing.finding import Finding
from warm_xl.auditing.general import phrases
from warm_xl.auditing.general.aggregated_ranges import totals
from warm_xl.auditing.general.chained_totals import summed
from warm_xl.auditing.general.copied_runs import by_shape
from warm_xl.auditing.general.formula_differences import bare
from warm_xl.spreadsheet.addresses import Area, Place, a1
from warm_xl.spreadsheet.area_search import Places
from warm_xl.spreadsheet.formulas.dependencies import Index
from warm_xl.spreadsheet.model import Workbook

RULE = rule_list.SUBTOTAL_COUNTED_TWICE


def _plain(book: Workbook, *functions: str) -> dict[str, dict[Place, Area]]:
    """The formulas that are one call on one range of their own sheet. SUM(B2:B9)/2 allows for its subtotals."""
    index = Index.of(book)
    lengths = {name: [len(bare(copies.formula)) for copies in found] for name, found in index.copies.items()}
    found: dict[str, dict[Place, Area]] = defaultdict(dict)
    for sheet, place, function, _, cells in book.derived(totals):
        is_own = function in functions and cells.sheet == sheet and not cells.area.holds(place)
        if is_own and lengths[sheet][index.shapes[sheet][place]] == (5 if function == "SUBTOTAL" else 3):
            found[sheet][place] = cells.area
    return found


def _subtotals(book: Workbook) -> dict[str, dict[Place, Area]]:
    """The formulas that add up other cells, by a function or one by one, each with the area that those lie in."""
    found = _plain(book, "SUM", "SUBTOTAL")
    for sheet, formula, places in by_shape(book):
        if len(areas := summed(book, sheet, places[0]) if not any(t.kind == "function" for t in formula) else []) > 1:
            (row, _), top, bottom = places[0], min(a.top for a in areas), max(a.bottom for a in areas)
            found[sheet] |= {at: Area(top + at[0] - row, at[1], bottom + at[0] - row, at[1]) for at in places}
    return found


def _is_within(inner: Area, outer: Area) -> bool:
    return outer.holds(inner[:2]) and outer.holds(inner[2:])


def check(book: Workbook) -> Iterator[Finding]:
    """One finding for a sum and its copies."""
    shapes = Index.of(book).shapes
    causes: dict[tuple[str, int], dict[Place, list[Place]]] = defaultdict(dict)
    subtotals = _subtotals(book)
    for name, outer in _plain(book, "SUM", "AVERAGE").items():
        own = subtotals[name]
        # Only a sum in line with its range can be a subtotal. Row totals under a column total are not.
        down = Places(at for at, area in own.items() if area.left == at[1] == area.right)
        across = Places(at for at, area in own.items() if area.top == at[0] == area.bottom)
        for place, area in sorted(outer.items()):
            inside = [*(down.within(area) if area.height > 1 else ()), *(across.within(area) if area.width > 1 else ())]
            twice = [at for at in inside if _is_within(own[at], area) and shapes[name][at] != shapes[name][place]]
            if twice:
                causes[name, shapes[name][place]][place] = twice
    for (name, _), found in causes.items():
        yield _finding(book, name, found)


def _finding(book: Workbook, name: str, found: dict[Place, list[Place]]) -> Finding:
    sheet, places = book.sheets[name], list(found)
    mended = {place: "-".join([f"={sheet.formulas[place]}", *map(a1, twice)]) for place, twice in found.items()}
    is_sum = "AVERAGE" not in sheet.formulas[places[0]].upper()
    return Finding(
        RULE.name,
        RULE.severity,
        name,
        phrases.addresses(places),
        f"{a1(places[0])} counts cells twice: both {phrases.named(found[places[0]])} and what is summed there.",
        [f"It is {phrases.formula(sheet.formulas[places[0]])}.", *phrases.likewise(places)],
        "Add the subtotals alone, or use SUBTOTAL(9, ...) for both levels." if is_sum else "Average the entries alone.",
        0.85,
        dict(mended) if is_sum else {},
    )
