"""The cells that totals leave out, whether or not they hold anything yet."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from warm_xl.auditing.cell_labels import Labels
from warm_xl.auditing.general import chained_totals
from warm_xl.auditing.general.aggregated_ranges import Total, is_empty, totals
from warm_xl.auditing.general.copied_runs import ACROSS, DOWN, span, step, stretches
from warm_xl.auditing.general.list_entries import LIKELY, PARTIAL, POSSIBLE, SURE, WHOLE, Listing, Shortfall
from warm_xl.auditing.general.rules.misaligned_ranges import out_of_step
from warm_xl.spreadsheet.addresses import Area, Location, Place
from warm_xl.spreadsheet.formulas.dependencies import Index, Range
from warm_xl.spreadsheet.formulas.lexer import Token
from warm_xl.spreadsheet.model import Workbook

_MOST_UNFILLED = 20
_PERIOD = re.compile(r"\d|\bsub|quarter|half", re.IGNORECASE)


def shortfalls(book: Workbook) -> dict[str, dict[Place, Shortfall]]:
    """Those of each sheet: for each formula, the first that is found."""
    found: dict[str, dict[Place, Shortfall]] = {name: {} for name in book.sheets}
    listed = [
        (total, Listing(book, (total.sheet, total.place), total.cells, "IF" in total.function))
        for total in book.derived(totals)
        if min(total.cells.area.height, total.cells.area.width) == 1 < total.cells.area.size
        and not _is_rolling(book, total)
    ]
    for sheet, short in (*_of_ranges(book, listed), *_of_ragged_totals(book, listed), *chained_totals.shortfalls(book)):
        found[sheet].setdefault(short.place, short)
    return found


def _of_ranges(book: Workbook, listed: Sequence[tuple[Total, Listing]]) -> Iterator[tuple[str, Shortfall]]:
    known: dict[tuple[str, int, Range], list[Place]] = {}  # copies that read one fixed range miss the same cells
    closing = {(total.sheet, total.place): listing for total, listing in listed if listing.closes}
    for total, listing in listed:
        if (key := (total.sheet, Index.of(book).shapes[total.sheet][total.place], total.cells)) not in known:
            known[key] = listing.missed()
        missed = known[key]
        if not missed or out_of_step(Index.of(book).tokens[total.sheet][total.place]):
            continue
        if not (_is_meant_to_be_partial(book, total, listing, len(missed)) or _is_usual(total, missed, closing)):
            confidence = (SURE if min(missed) > listing.last else LIKELY) if listing.closes else POSSIBLE
            yield total.sheet, _shortfall(book, total, listing, missed, confidence)


def _is_usual(total: Total, missed: list[Place], closing: Mapping[Location, Listing]) -> bool:
    """Whether two of the totals beside one pass over the same rows, and rightly."""
    if not (own := closing.get((total.sheet, total.place))):
        return False

    def passes_over(by: int) -> bool:
        other = closing.get((total.sheet, step(total.place, 1 - own.axis, by)))
        theirs = [step(place, 1 - own.axis, by) for place in missed]
        return bool(
            other and all(other.is_number(at) and not other.area.holds(at) for at in theirs) and not other.missed()
        )

    return sum(map(passes_over, (-2, -1, 1, 2))) > 1


def _of_ragged_totals(book: Workbook, listed: Sequence[tuple[Total, Listing]]) -> Iterator[tuple[str, Shortfall]]:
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
                    yield name, _shortfall(book, total, listing, missed, POSSIBLE)


def _shortfall(book: Workbook, total: Total, listing: Listing, missed: list[Place], confidence: float) -> Shortfall:
    whole = Area(*min(*missed, listing.first), *max(*missed, listing.last))
    formula = Index.of(book).tokens[total.sheet][total.place] if total.token.reference else ()
    mended = "".join(_stretched(token, total, whole, listing.axis) for token in formula)
    return Shortfall(total.place, total.cells.sheet, sorted(missed), mended, confidence)


def _is_rolling(book: Workbook, total: Total) -> bool:
    """Whether a range moves or grows as its formula is copied along it, as in a running total or a moving average."""
    axis, shapes = DOWN if total.cells.area.width == 1 else ACROSS, Index.of(book).shapes[total.sheet]
    moves = total.token.reference and not (total.token.reference.fixed[axis] and total.token.reference.fixed[axis + 2])
    return bool(moves) and any(shapes.get(step(total.place, axis, by)) == shapes[total.place] for by in (-1, 1))


def _is_meant_to_be_partial(book: Workbook, total: Total, listing: Listing, missed: int) -> bool:
    """Whether a total's label, or how much it misses, says that it is of a part."""
    labels = Labels.of(book, total.sheet)
    label = labels.above(total.place) if listing.axis == ACROSS and listing.closes else labels.beside(total.place)
    if PARTIAL.search(label):
        return True
    if listing.is_conditional:  # its label names the condition, and says nothing of the rows
        return False
    if listing.closes:
        return missed > listing.area.size and not WHOLE.search(label)
    is_plain_total = not label or (WHOLE.search(label) and not _PERIOD.search(label))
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
