"""Totals that name their cells one by one, and skip some."""

from collections.abc import Iterator, Sequence

from warm_xl.auditing.cell_labels import Labels
from warm_xl.auditing.general.aggregated_ranges import is_empty
from warm_xl.auditing.general.copied_runs import ACROSS, DOWN, by_shape
from warm_xl.auditing.general.formula_differences import signed_terms
from warm_xl.auditing.general.list_entries import LIKELY, PARTIAL, POSSIBLE, WHOLE, Listing, Shortfall
from warm_xl.spreadsheet.addresses import Area, Place, a1
from warm_xl.spreadsheet.formulas.dependencies import Index, Range
from warm_xl.spreadsheet.formulas.lexer import Token
from warm_xl.spreadsheet.model import Workbook

_WIDEST_ROW = 20


def shortfalls(book: Workbook) -> Iterator[tuple[str, Shortfall]]:
    """Those of a workbook, each with its sheet."""
    for sheet, formula, places in by_shape(book):
        (row, column), added = places[0], _chain(formula)
        rows, columns = ({place[axis] for place in added} for axis in (DOWN, ACROSS))
        if len(rows) > 1 and columns == {column} and max(rows) < row and min(added.values()) > 0:
            found = [_down_a_column(book, sheet, place) for place in places]
        elif rows == {row} and max(columns) < column <= min(columns) + _WIDEST_ROW:
            skipped = [at - column for at in range(min(columns), column) if at not in columns]
            found = [_along_a_row(book, sheet, place, skipped) for place in places] if skipped else []
        else:
            continue
        yield from ((sheet, short) for short in found if short)


def _chain(formula: Sequence[Token]) -> dict[Place, int]:
    """The sign of each cell in a formula that only adds and subtracts numbers and single cells of its own sheet."""
    terms = [(sign, t.reference, t.prefix) for sign, t in signed_terms(formula, with_numbers=True) or () if t.reference]
    is_chain = all(at.area.size == 1 and not prefix and not all(at.fixed) for _, at, prefix in terms)
    return {(at.area.top, at.area.left): sign for sign, at, _ in terms} if is_chain else {}


def _down_a_column(book: Workbook, sheet: str, place: Place) -> Shortfall | None:
    """B2+B3+B5, which skips an entry, or a grand total that skips a subtotal."""
    added, label = _chain(Index.of(book).tokens[sheet][place]), Labels.of(book, sheet).beside(place)
    hull = Area(*min(added), *max(added))
    listing = Listing(book, (sheet, place), Range(sheet, hull))
    if PARTIAL.search(label) or hull.width > 1:
        return None
    is_total = "total" in label.lower()
    is_list = len(added) > 2 or (is_total and hull.bottom + 2 == place[0])
    if all(_sums_its_column(book, sheet, at) for at in added):
        missed = _subtotals_left_out(book, sheet, place, added) if is_total else []
    elif is_list and 3 * hull.size <= 4 * len(added) and not any(map(listing.is_subtotal, added)):
        missed = [at for at in hull.places() if at not in added and listing.is_entry(at)] + listing.after()
    else:
        return None
    mended = "+".join([book.sheets[sheet].formulas[place], *map(a1, missed)])
    return Shortfall(place, sheet, missed, mended, LIKELY) if missed else None


def summed(book: Workbook, sheet: str, place: Place) -> list[Area]:
    """What a formula reads, if it only adds up cells above it in its own column."""
    terms = signed_terms(Index.of(book).tokens[sheet].get(place, ())) or []
    areas = [t.reference.area for sign, t in terms if t.reference and sign > 0 and not t.prefix]
    is_above = all(area.left == place[1] == area.right and area.bottom < place[0] for area in areas)
    return areas if is_above and len(areas) == len(terms) else []


def _sums_its_column(book: Workbook, sheet: str, place: Place) -> bool:
    return sum(area.size for area in summed(book, sheet, place)) > 1


def _subtotals_left_out(book: Workbook, sheet: str, total: Place, added: dict[Place, int]) -> list[Place]:
    """The subtotals, from the first one added down to the total, that nothing in the column takes in."""
    index, first = Index.of(book), min(added)
    # A total that reaches into these, or above them, groups the list in another way.
    counted = [Area(1, first[1], *first), *map(Area.at, added), *(a for at in added for a in summed(book, sheet, at))]

    def is_left_out(place: Place) -> bool:
        is_of_others = any(area.overlaps(other) for area in summed(book, sheet, place) for other in counted)
        is_taken = any(at[0] != sheet or at[1][0] != place[0] for at in index.dependents(sheet, place))
        return _sums_its_column(book, sheet, place) and not (is_of_others or is_taken)

    return list(filter(is_left_out, index.calculated[sheet].within(Area(*first, total[0] - 1, total[1]))))


def _along_a_row(book: Workbook, sheet: str, place: Place, skipped: Sequence[int]) -> Shortfall | None:
    """A row's total that steps round the dashes in it, since adding a dash would give an error."""
    values, missed = book.sheets[sheet].values, [(place[0], place[1] + by) for by in skipped]
    if not (all(is_empty(values.get(at)) for at in missed) and any(values.get(at) for at in missed)):
        return None
    row = Labels.of(book, sheet).heading_row(place) or 0  # which may hold only the unit
    is_total = any(WHOLE.search(str(values.get((row - up, place[1])))) for up in range(3))
    return Shortfall(place, sheet, missed, "", POSSIBLE) if is_total else None
