"""The cells that totals leave out, whether or not they hold anything yet."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from warm_xl.auditing.cell_labels import Labels
from warm_xl.auditing.general import chained_totals
from warm_xl.auditing.general.aggregated_ranges import Total, is_empty, out_of_step, totals
from warm_xl.auditing.general.copied_runs import ACROSS, either_side, is_anchored, span, step, stretches
from warm_xl.auditing.general.list_entries import Listing, axis_of
from warm_xl.auditing.general.shortfall import LIKELY, PARTIAL_LABEL, POSSIBLE, SURE, WHOLE_LABEL, Shortfall
from warm_xl.spreadsheet.addresses import Area, Location, Place
from warm_xl.spreadsheet.formulas.dependencies import Index, Range
from warm_xl.spreadsheet.formulas.lexer import Token
from warm_xl.spreadsheet.model import Workbook

_MOST_UNFILLED = 20
_PERIOD = re.compile(r"\d|\bsub|quarter|half", re.IGNORECASE)


class _ListTotal(NamedTuple):
    """A total over one column or one row, and the list that its range lies in."""

    total: Total
    listing: Listing


def shortfalls(book: Workbook) -> dict[str, dict[Place, Shortfall]]:
    """Those of each sheet: for each formula, the first that is found."""
    list_totals = []
    for total in book.derived(totals):
        area = total.cells.area
        is_a_line = area.size > 1 and 1 in (area.height, area.width)
        if is_a_line and not _is_rolling(book, total):
            listing = Listing(book, (total.sheet, total.place), total.cells, is_conditional="IF" in total.function)
            list_totals.append(_ListTotal(total, listing))

    by_sheet: dict[str, dict[Place, Shortfall]] = {name: {} for name in book.sheets}
    for shortfall in chain(
        _of_short_ranges(book, list_totals), _of_ragged_totals(book, list_totals), chained_totals.shortfalls(book)
    ):
        by_sheet[shortfall.sheet].setdefault(shortfall.place, shortfall)
    return by_sheet


def _is_rolling(book: Workbook, total: Total) -> bool:
    """Whether a range moves or grows as its formula is copied along it, as in a running total or a moving average."""
    axis = axis_of(total.cells.area)
    if not total.token.reference or is_anchored(total.token, axis):
        return False
    shapes = Index.of(book).shapes[total.sheet]
    return shapes[total.place] in map(shapes.get, either_side(total.place, axis))


def _of_short_ranges(book: Workbook, list_totals: Sequence[_ListTotal]) -> Iterator[Shortfall]:
    """The totals whose lists go on past either end of their ranges."""
    index = Index.of(book)
    closing = {(total.sheet, total.place): listing for total, listing in list_totals if listing.closes}
    known: dict[tuple[str, int, Range], list[Place]] = {}  # copies that read one fixed range miss the same cells
    for total, listing in list_totals:
        key = total.sheet, index.shapes[total.sheet][total.place], total.cells
        if key not in known:
            known[key] = listing.missed()
        missed = known[key]
        if not missed or out_of_step(index.tokens[total.sheet][total.place]):
            continue
        if _is_meant_to_be_partial(book, total, listing, len(missed)) or _is_usual(total, missed, closing):
            continue
        if not listing.closes:
            confidence = POSSIBLE
        elif min(missed) > listing.last:
            confidence = SURE
        else:
            confidence = LIKELY
        yield _shortfall(book, total, listing, missed, confidence)


def _is_meant_to_be_partial(book: Workbook, total: Total, listing: Listing, missed_count: int) -> bool:
    """Whether a total's label, or how much it misses, says that it is of a part."""
    labels = Labels.of(book, total.sheet)
    ends_a_row = listing.axis == ACROSS and listing.closes
    label = labels.above(total.place) if ends_a_row else labels.beside(total.place)
    if PARTIAL_LABEL.search(label):
        return True
    if listing.is_conditional:  # its label names the condition, and says nothing of the rows
        return False
    if listing.closes:
        return missed_count > listing.area.size and not WHOLE_LABEL.search(label)
    is_plain_total = not label or (WHOLE_LABEL.search(label) and not _PERIOD.search(label))
    return not is_plain_total or 2 * missed_count > listing.area.size


def _is_usual(total: Total, missed: Sequence[Place], closing: Mapping[Location, Listing]) -> bool:
    """Whether two of the totals beside one pass over the same rows, and rightly."""
    own = closing.get((total.sheet, total.place))
    if not own:
        return False
    sideways = 1 - own.axis
    agreeing = 0
    for by in (-2, -1, 1, 2):
        neighbour = closing.get((total.sheet, step(total.place, sideways, by)))
        if not neighbour:
            continue
        counterparts = [step(place, sideways, by) for place in missed]
        passes_over = all(map(neighbour.is_number, counterparts)) and not any(map(neighbour.area.holds, counterparts))
        if passes_over and not neighbour.missed():
            agreeing += 1
    return agreeing >= 2


def _of_ragged_totals(book: Workbook, list_totals: Sequence[_ListTotal]) -> Iterator[Shortfall]:
    """In a row of totals, those that start after rows in which another has numbers."""
    for row in _rows_of_totals(list_totals):
        axis = row[0].listing.axis
        longest = min(row, key=lambda list_total: list_total.listing.first[axis]).listing
        for total, listing in row:
            lead = listing.first[axis] - longest.first[axis]
            if not 0 < lead <= _MOST_UNFILLED or not longest.area.size >= lead + listing.area.size > 2 * lead:
                continue
            missed = [step(listing.first, axis, -by) for by in range(1, lead + 1)]
            is_blank = all(map(is_empty, map(book.sheets[total.sheet].values.get, missed)))
            if is_blank and any(longest.is_number(step(longest.first, axis, by)) for by in range(lead)):
                yield _shortfall(book, total, listing, missed, POSSIBLE)


def _rows_of_totals(list_totals: Sequence[_ListTotal]) -> Iterator[list[_ListTotal]]:
    """The totals that stand side by side at the ends of their lists: in a row under columns, or the other way round."""
    strips: dict[tuple[str, int, int], dict[Place, _ListTotal]] = defaultdict(dict)
    for list_total in list_totals:
        total, listing = list_total
        if listing.closes:
            strips[total.sheet, listing.axis, total.place[listing.axis]][total.place] = list_total
    for (_, axis, _), strip in strips.items():
        for places in stretches(sorted(strip), 1 - axis, widest_gap=1):
            yield [strip[place] for place in places]


def _shortfall(book: Workbook, total: Total, listing: Listing, missed: list[Place], confidence: float) -> Shortfall:
    mended = ""
    if total.token.reference:  # a name or a table cannot be stretched in the formula
        whole = Area(*min(*missed, listing.first), *max(*missed, listing.last))
        formula = Index.of(book).tokens[total.sheet][total.place]
        mended = "".join(_stretched(token, total, whole, listing.axis) for token in formula)
    return Shortfall(total.sheet, total.place, total.cells.sheet, sorted(missed), mended, confidence)


def _stretched(token: Token, total: Total, whole: Area, axis: int) -> str:
    """The short range, or one that runs beside it as the two of a SUMPRODUCT do, made as long as the list."""
    if not token.reference or token.sheet != total.token.sheet:
        return token.text
    area = token.reference.area
    is_partner = total.function != "SUM" and span(area, axis) == span(total.cells.area, axis)
    if area != total.cells.area and not is_partner:
        return token.text
    edges = list(area)
    edges[axis], edges[axis + 2] = span(whole, axis)
    return token.pointed_at(token.reference._replace(area=Area(*edges))).text
