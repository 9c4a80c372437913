"""Totals that name their cells one by one, and skip some."""

from collections.abc import Collection, Iterator, Sequence

from warm_xl.auditing.cell_labels import Labels
from warm_xl.auditing.general.aggregated_ranges import is_empty
from warm_xl.auditing.general.copied_runs import by_shape
from warm_xl.auditing.general.formula_differences import signed_terms
from warm_xl.auditing.general.list_entries import Listing
from warm_xl.auditing.general.shortfall import LIKELY, PARTIAL_LABEL, POSSIBLE, WHOLE_LABEL, Shortfall
from warm_xl.spreadsheet.addresses import Area, Place, a1
from warm_xl.spreadsheet.formulas.dependencies import Index, Range
from warm_xl.spreadsheet.formulas.lexer import Token
from warm_xl.spreadsheet.model import Workbook

_WIDEST_ROW = 20
_LEAST_SHARE_NAMED = 0.75  # of the cells from its first to its last, for a chain to be meant as the sum of a list
_HEADING_ROWS = 3  # the nearest may hold only the unit


def shortfalls(book: Workbook) -> Iterator[Shortfall]:
    """All those of a workbook."""
    for sheet, formula, places in by_shape(book):
        signs = _chain(formula)
        if not signs:
            continue
        row, column = places[0]
        rows, columns = map(set, zip(*signs, strict=True))
        if len(rows) > 1 and columns == {column} and max(rows) < row and min(signs.values()) > 0:
            for place in places:
                if shortfall := _down_a_column(book, sheet, place):
                    yield shortfall
        elif rows == {row} and max(columns) < column <= min(columns) + _WIDEST_ROW:
            skipped = [before - column for before in range(min(columns), column) if before not in columns]
            if not skipped:
                continue
            for place in places:
                if shortfall := _along_a_row(book, sheet, place, skipped):
                    yield shortfall


def _chain(formula: Sequence[Token]) -> dict[Place, int]:
    """The sign of each cell in a formula that only adds and subtracts numbers and single cells of its own sheet."""
    signs = {}
    for sign, token in signed_terms(formula, with_numbers=True):
        if not token.reference:
            continue
        area = token.reference.area
        if area.size != 1 or token.prefix or all(token.reference.fixed):
            return {}
        signs[area.top, area.left] = sign
    return signs


def _down_a_column(book: Workbook, sheet: str, place: Place) -> Shortfall | None:
    """B2+B3+B5, which skips an entry, or a grand total that skips a subtotal."""
    added = _chain(Index.of(book).tokens[sheet][place]).keys()
    extent = Area(*min(added), *max(added))
    label = Labels.of(book, sheet).beside(place)
    if PARTIAL_LABEL.search(label) or extent.width > 1:
        return None
    is_total = "total" in label.lower()
    is_just_under = place[0] == extent.bottom + 2  # one row lies between the last cell added and the total
    if all(_sums_its_column(book, sheet, cell) for cell in added):
        if not is_total:
            return None
        missed = _subtotals_left_out(book, sheet, place, added)
    elif len(added) > 2 or (is_total and is_just_under):
        missed = _entries_left_out(Listing(book, (sheet, place), Range(sheet, extent)), added)
    else:
        return None
    if not missed:
        return None
    mended = "+".join([book.sheets[sheet].formulas[place], *map(a1, missed)])
    return Shortfall(sheet, place, sheet, missed, mended, LIKELY)


def summed(book: Workbook, sheet: str, place: Place) -> list[Area]:
    """What a formula reads, if it only adds up cells above it in its own column."""
    row, column = place
    areas = []
    for sign, token in signed_terms(Index.of(book).tokens[sheet].get(place, ())):
        if not token.reference or sign < 0 or token.prefix:
            return []
        area = token.reference.area
        if not (area.left == column == area.right and area.bottom < row):
            return []
        areas.append(area)
    return areas


def _sums_its_column(book: Workbook, sheet: str, place: Place) -> bool:
    return sum(area.size for area in summed(book, sheet, place)) > 1


def _entries_left_out(listing: Listing, added: Collection[Place]) -> list[Place]:
    """The entries among and after the cells that a chain adds, if it is meant as the sum of their list."""
    if len(added) < _LEAST_SHARE_NAMED * listing.area.size or any(map(listing.is_subtotal, added)):
        return []
    skipped = [place for place in listing.area.places() if place not in added and listing.is_entry(place)]
    return skipped + listing.entries_after()


def _subtotals_left_out(book: Workbook, sheet: str, total: Place, added: Collection[Place]) -> list[Place]:
    """The subtotals, from the first one added down to the total, that nothing in the column takes in."""
    index = Index.of(book)
    top, column = min(added)
    # A total that reaches into these, or above them, groups the list in another way.
    counted = [Area(1, column, top, column)]
    for subtotal in added:
        counted += [Area.at(subtotal), *summed(book, sheet, subtotal)]

    left_out = []
    for place in index.calculated[sheet].within(Area(top, column, total[0] - 1, total[1])):
        if not _sums_its_column(book, sheet, place):
            continue
        if any(any(map(area.overlaps, counted)) for area in summed(book, sheet, place)):
            continue
        readers = index.dependents(sheet, place)
        if all(reader_sheet == sheet and row == place[0] for reader_sheet, (row, _) in readers):
            left_out.append(place)
    return left_out


def _along_a_row(book: Workbook, sheet: str, place: Place, skipped: Sequence[int]) -> Shortfall | None:
    """A row's total that steps round the dashes in it, since adding a dash would give an error.

    `skipped` has the columns that it passes over, counted from its own.
    """
    values = book.sheets[sheet].values
    row, column = place
    missed = [(row, column + offset) for offset in skipped]
    contents = list(map(values.get, missed))
    has_a_dash = any(contents)
    if not has_a_dash or not all(map(is_empty, contents)):
        return None
    heading_row = Labels.of(book, sheet).heading_row(place) or 0
    for up in range(_HEADING_ROWS):
        if WHOLE_LABEL.search(str(values.get((heading_row - up, column)))):
            return Shortfall(sheet, place, sheet, missed, "", POSSIBLE)
    return None
