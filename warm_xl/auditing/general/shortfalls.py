"""The cells that totals leave out, whether or not they hold anything yet."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from warm_xl.auditing.formulas import Index, Range, Token
from warm_xl.auditing.general.differences import signed_terms
from warm_xl.auditing.general.lists import Listing
from warm_xl.auditing.general.patterns import ACROSS, DOWN, by_shape, span, step, stretches
from warm_xl.auditing.general.totals import Total, is_empty, totals
from warm_xl.auditing.labels import Labels
from warm_xl.auditing.model import Book
from warm_xl.book.xlsx.addresses import Area, Place, a1

SURE, _LIKELY, _POSSIBLE = 0.9, 0.7, 0.5
_MOST_UNFILLED = 20
_PARTIAL = re.compile(r"\b(?:excl|except|without|only|before|first|last|top|to date|ytd)", re.IGNORECASE)
_WHOLE = re.compile(r"total|\bsum\b|\ball\b|average|\bmean\b|overall|\bnet\b|closing", re.IGNORECASE)
_PERIOD = re.compile(r"\d|\bsub|quarter|half", re.IGNORECASE)


class Shortfall(NamedTuple):
    """The cells of sheet `source` that the formula at `place` misses, and any formula known to take them in."""

    place: Place
    source: str
    missed: list[Place]
    mended: str
    confidence: float

    def amount(self, book: Book) -> float:
        """The sum of the missed numbers."""
        values = map(book.sheets[self.source].values.get, self.missed)
        return sum(value for value in values if isinstance(value, float))


def shortfalls(book: Book) -> dict[str, dict[Place, Shortfall]]:
    """Those of each sheet: for each formula, the first that is found."""
    found: dict[str, dict[Place, Shortfall]] = {name: {} for name in book.sheets}
    listed = [
        (total, Listing(book, (total.sheet, total.place), total.cells))
        for total in book.derived(totals)
        if min(total.cells.area.height, total.cells.area.width) == 1 < total.cells.area.size
    ]
    for sheet, short in (*_of_ranges(book, listed), *_of_ragged_totals(book, listed), *_of_chains(book)):
        found[sheet].setdefault(short.place, short)
    return found


def _of_ranges(book: Book, listed: Sequence[tuple[Total, Listing]]) -> Iterator[tuple[str, Shortfall]]:
    for total, listing in listed:
        missed = [place for place in (*listing.before(), *listing.after()) if not listing.is_typed_total(place)]
        missed = missed or listing.unfilled()
        if missed and not _is_meant_to_be_partial(book, total, listing, len(missed)):
            confidence = (SURE if min(missed) > listing.last else _LIKELY) if listing.closes else _POSSIBLE
            yield total.sheet, _shortfall(book, total, listing, missed, confidence)


def _of_ragged_totals(book: Book, listed: Sequence[tuple[Total, Listing]]) -> Iterator[tuple[str, Shortfall]]:
    """In a row of totals, those that stop short of rows in which another has numbers."""
    strips: dict[tuple[str, int, int], dict[Place, tuple[Total, Listing]]] = defaultdict(dict)
    for total, listing in listed:
        if listing.closes:
            strips[total.sheet, listing.axis, total.place[listing.axis]][total.place] = total, listing
    for (name, axis, _), strip in strips.items():
        for places in stretches(sorted(strip), 1 - axis, widest_gap=1):
            longest = min((strip[place][1] for place in places), key=lambda listing: listing.first[axis])
            for total, listing in map(strip.__getitem__, places):
                lead = listing.first[axis] - longest.first[axis]
                missed = [step(listing.first, axis, -by) for by in range(1, lead + 1)] if lead <= _MOST_UNFILLED else []
                is_blank = all(is_empty(book.sheets[name].values.get(place)) for place in missed)
                has_more = any(longest.is_number(step(longest.first, axis, by)) for by in range(len(missed)))
                if is_blank and has_more and longest.area.size >= lead + listing.area.size > 2 * lead:
                    yield name, _shortfall(book, total, listing, missed, _POSSIBLE)


def _shortfall(book: Book, total: Total, listing: Listing, missed: list[Place], confidence: float) -> Shortfall:
    whole = Area(*min(*missed, listing.first), *max(*missed, listing.last))
    formula = Index.of(book).tokens[total.sheet][total.place] if total.token.reference else ()
    mended = "".join(_stretched(token, total, whole, listing.axis) for token in formula)
    return Shortfall(total.place, total.cells.sheet, sorted(missed), mended, confidence)


def _is_meant_to_be_partial(book: Book, total: Total, listing: Listing, missed: int) -> bool:
    """Running totals, moving averages, and totals whose label says that they are of a part."""
    labels, shapes = Labels.of(book, total.sheet), Index.of(book).shapes[total.sheet]
    label = labels.above(total.place) if listing.axis == ACROSS and listing.closes else labels.beside(total.place)
    is_copied_along = any(shapes.get(step(total.place, listing.axis, by)) == shapes[total.place] for by in (-1, 1))
    if _PARTIAL.search(label) or (is_copied_along and total.token.reference and not all(total.token.reference.fixed)):
        return True
    if listing.closes:
        return missed > listing.area.size and not _WHOLE.search(label)
    is_plain_total = not label or (_WHOLE.search(label) and not _PERIOD.search(label))
    return not is_plain_total or 2 * missed > listing.area.size


def _stretched(token: Token, total: Total, whole: Area, axis: int) -> str:
    """The short range, or one that runs beside it as the two of a SUMPRODUCT do, made as long as the list."""
    if not token.reference or token.sheet != total.token.sheet:
        return token.text
    is_partner = total.function != "SUM" and span(token.reference.area, axis) == span(total.cells.area, axis)
    if token.reference.area != total.cells.area and not is_partner:
        return token.text
    edges = list(token.reference.area)
    edges[axis], edges[axis + 2] = span(whole, axis)
    return token.pointed_at(token.reference._replace(area=Area(*edges))).text


def _of_chains(book: Book) -> Iterator[tuple[str, Shortfall]]:
    """Totals that name their cells one by one."""
    for sheet, formula, places in by_shape(book):
        rows, columns = ({place[axis] for place in _chain(formula)} for axis in (DOWN, ACROSS))
        is_down = len(rows) > 2 and columns == {places[0][1]}
        has_gap = rows == {places[0][0]} and 0 < len(columns) < places[0][1] - min(columns) <= _MOST_UNFILLED
        for place in places if is_down or has_gap else ():
            added = _chain(Index.of(book).tokens[sheet][place])
            if short := (_down_a_column if is_down else _along_a_row)(book, sheet, place, added):
                yield sheet, short


def _chain(formula: Sequence[Token]) -> dict[Place, int]:
    """The sign of each cell in a formula that only adds and subtracts numbers and single cells of its own sheet."""
    terms = [
        (sign, t.reference.area, t.prefix) for sign, t in signed_terms(formula, with_numbers=True) or () if t.reference
    ]
    is_chain = all(area.size == 1 and not prefix for _, area, prefix in terms)
    return {(area.top, area.left): sign for sign, area, _ in terms} if is_chain else {}


def _down_a_column(book: Book, sheet: str, place: Place, added: dict[Place, int]) -> Shortfall | None:
    """B2+B3+B5, which skips one."""
    hull = Area(*min(added), *max(added))
    if len(added) < 3 or min(added.values()) < 0 or {at[1] for at in added} != {place[1]}:
        return None
    listing = Listing(book, (sheet, place), Range(sheet, hull))
    if not listing.closes or 3 * hull.size > 4 * len(added) or any(map(listing.is_subtotal, added)):
        return None
    missed = [at for at in hull.places() if at not in added and listing.is_entry(at)] + listing.after()
    if not missed or _PARTIAL.search(Labels.of(book, sheet).beside(place)):
        return None
    return Shortfall(place, sheet, missed, "+".join([book.sheets[sheet].formulas[place], *map(a1, missed)]), _LIKELY)


def _along_a_row(book: Book, sheet: str, place: Place, added: dict[Place, int]) -> Shortfall | None:
    """A row's total that steps round the dashes in it, since adding a dash would give an error."""
    if any(row != place[0] or column >= place[1] for row, column in added):
        return None
    between = [(place[0], column) for column in range(min(added)[1], place[1])]
    missed = [at for at in between if at not in added]
    values = book.sheets[sheet].values
    if any(at in values for at in missed) and all(is_empty(values.get(at)) for at in missed):
        row = Labels.of(book, sheet).heading_row(place) or 0  # which may hold only the unit
        is_total = any(_WHOLE.search(str(book.sheets[sheet].values.get((row - up, place[1])))) for up in range(3))
        return Shortfall(place, sheet, missed, "", _POSSIBLE) if is_total else None
    return None
