"""A sum or an average that takes in both a subtotal and the cells that make it up.

Mistake: the total counts food and grass twice.

      | A        | B
    1 | Food     | 10
    2 | Grass    | 25
    3 | Organics | =SUM(B1:B2)
    4 | Glass    | 40
    5 | Total    | =SUM(B1:B4)

Mended: SUBTOTAL passes over other subtotals.

      | B
    3 | =SUBTOTAL(9,B1:B2)
    5 | =SUBTOTAL(9,B1:B4)
"""

from collections import defaultdict
from collections.abc import Iterator

from warm_xl.auditing import rule_list
from warm_xl.auditing.finding import Finding
from warm_xl.auditing.general import phrases
from warm_xl.auditing.general.aggregated_ranges import totals
from warm_xl.auditing.general.chained_totals import summed
from warm_xl.auditing.general.copied_runs import ACROSS, DOWN, by_shape, is_level_with
from warm_xl.auditing.general.formula_differences import bare, calls_in
from warm_xl.spreadsheet.addresses import Area, Place, a1
from warm_xl.spreadsheet.area_search import Places
from warm_xl.spreadsheet.formulas.dependencies import Index
from warm_xl.spreadsheet.model import Sheet, Workbook

RULE = rule_list.SUBTOTAL_COUNTED_TWICE
_TOKENS_IN_A_LONE_CALL = {"SUM": 3, "AVERAGE": 3, "SUBTOTAL": 5}  # as in SUM(B2:B9) and SUBTOTAL(9,B2:B9)


def check(book: Workbook) -> Iterator[Finding]:
    """One finding for a sum and its copies."""
    subtotals = _subtotals(book)
    for sheet, sums in _lone_calls(book, "SUM", "AVERAGE").items():
        shapes = Index.of(book).shapes[sheet]
        causes: dict[int, dict[Place, list[Place]]] = defaultdict(dict)
        for place, subtotal in _counted_twice(sums, subtotals[sheet]):
            if shapes[subtotal] != shapes[place]:
                causes[shapes[place]].setdefault(place, []).append(subtotal)
        for counted_twice in causes.values():
            yield _finding(book.sheets[sheet], counted_twice)


def _lone_calls(book: Workbook, *functions: str) -> dict[str, dict[Place, Area]]:
    """The formulas that are one call on one range of their own sheet. SUM(B2:B9)/2 allows for its subtotals."""
    index = Index.of(book)
    lengths: dict[tuple[str, int], int] = {}  # of each shape's bare formula
    calls: dict[str, dict[Place, Area]] = defaultdict(dict)
    for sheet, place, function, _, cells in book.derived(totals):
        if function not in functions or cells.sheet != sheet or cells.area.holds(place):
            continue
        shape = index.shapes[sheet][place]
        if (sheet, shape) not in lengths:
            lengths[sheet, shape] = len(bare(index.copies[sheet][shape].formula))
        if lengths[sheet, shape] == _TOKENS_IN_A_LONE_CALL[function]:
            calls[sheet][place] = cells.area
    return calls


def _subtotals(book: Workbook) -> dict[str, dict[Place, Area]]:
    """The formulas that add up other cells, by a function or one by one, each with the area that those lie in."""
    subtotals = _lone_calls(book, "SUM", "SUBTOTAL")
    for sheet, formula, places in by_shape(book):
        if calls_in(formula):
            continue
        areas = summed(book, sheet, places[0])
        if len(areas) < 2:
            continue
        first_row = places[0][0]
        farthest = first_row - min(area.top for area in areas)
        nearest = first_row - max(area.bottom for area in areas)
        for row, column in places:
            subtotals[sheet][row, column] = Area(row - farthest, column, row - nearest, column)
    return subtotals


def _counted_twice(sums: dict[Place, Area], subtotals: dict[Place, Area]) -> Iterator[tuple[Place, Place]]:
    """Each sum, with each subtotal that lies in its range together with all that the subtotal adds up."""
    # Only a sum in line with its range can be a subtotal. Row totals under a column total are not.
    of_columns = Places(place for place, area in subtotals.items() if is_level_with(area, place, ACROSS))
    of_rows = Places(place for place, area in subtotals.items() if is_level_with(area, place, DOWN))
    for place, area in sorted(sums.items()):
        inside: list[Place] = []
        if area.height > 1:
            inside += of_columns.within(area)
        if area.width > 1:
            inside += of_rows.within(area)
        for subtotal in inside:
            top, left, bottom, right = subtotals[subtotal]
            if area.holds((top, left)) and area.holds((bottom, right)):
                yield place, subtotal


def _finding(sheet: Sheet, counted_twice: dict[Place, list[Place]]) -> Finding:
    """`counted_twice` has the subtotals that each copy of a sum takes in."""
    places = list(counted_twice)
    first = places[0]
    corrections: dict[Place, float | str] = {}
    if "AVERAGE" in sheet.formulas[first].upper():
        fix = "Average the entries alone."
    else:
        fix = "Add the subtotals alone, or use SUBTOTAL(9, ...) for both levels."
        for place, subtotals in counted_twice.items():
            corrections[place] = "-".join([f"={sheet.formulas[place]}", *map(a1, subtotals)])
    return Finding(
        RULE.name,
        RULE.severity,
        sheet.name,
        phrases.addresses(places),
        f"{a1(first)} counts cells twice: both {phrases.named(counted_twice[first])} and what is summed there.",
        evidence=[phrases.its_formula(sheet, first), *phrases.likewise(places)],
        fix=fix,
        confidence=0.85,
        corrections=corrections,
    )
