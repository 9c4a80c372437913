"""Whether an odd formula is a slip or was meant, for each kind of difference."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from warm_xl.auditing.cell_labels import Labels
from warm_xl.auditing.general import phrases
from warm_xl.auditing.general.aggregated_ranges import is_empty
from warm_xl.auditing.general.copied_runs import span
from warm_xl.auditing.general.formula_differences import Kind
from warm_xl.auditing.general.odd_formulas import Oddity
from warm_xl.auditing.general.rules.plugged_total import plug
from warm_xl.auditing.rule_list import Severity
from warm_xl.spreadsheet.addresses import Area, Location
from warm_xl.spreadsheet.cell_values import Cell
from warm_xl.spreadsheet.formulas.dependencies import Index
from warm_xl.spreadsheet.formulas.lexer import Token, tokens

_STRONG = 4  # copies that make a pattern beyond chance
_HARMLESS = 0.2


class Verdict(NamedTuple):
    """`what` completes "It ..."."""

    severity: Severity
    confidence: float
    what: str


def judge(odd: Oddity) -> Verdict | None:
    """Nothing, if the formula seems meant."""
    return _JUDGES[odd.difference.kind](odd)


def _fault(odd: Oddity, weight: float, what: str) -> Verdict:
    """The longer the pattern, and the more alone the formula is inside it, the surer the verdict."""
    confidence = weight * odd.support / (odd.support + odd.own + odd.others / 2) * (1 if odd.is_enclosed else 0.75)
    return Verdict("error" if confidence >= 0.75 else "warning", max(confidence, _HARMLESS + 0.01), what)


def _texts(some: Iterable[Token]) -> str:
    return phrases.some(list(dict.fromkeys(token.text.removesuffix("(") for token in some)))


def _instead(odd: Oddity, verb: str) -> str:
    return f"{verb} {_texts(odd.difference.found)} where the pattern has {_texts(odd.difference.wanted)}"


def _areas(some: Iterable[Token]) -> list[Area]:
    return [token.reference.area for token in some if token.reference]


def _contents(odd: Oddity, some: Iterable[Token], outside: Iterable[Area] = ()) -> Iterator[tuple[Location, Cell]]:
    """The cells that some references read, less those that are as good as empty."""
    index, outside = Index.of(odd.book), list(outside)
    for sheet, area in (cells for token in some for cells in index.ranges(token, odd.sheet.name, odd.place)):
        for place in index.filled[sheet].within(area):
            value = odd.book.sheets[sheet].values.get(place)
            if value != 0 and not is_empty(value) and not any(other.holds(place) for other in outside):
                yield (sheet, place), value


def _amounts(contents: Iterable[tuple[Location, Cell]]) -> list[Location]:
    return [location for location, value in contents if isinstance(value, float)]


def _cells(odd: Oddity, locations: Iterable[Location]) -> str:
    return phrases.some([phrases.located(location, odd.sheet.name) for location in locations])


def _is_level(odd: Oddity, some: Iterable[Token]) -> bool:
    """Whether references stay in the cell's own row, for a pattern down a column, or in its own column."""
    return all(span(area, odd.axis) == (odd.place[odd.axis],) * 2 for area in _areas(some))


def _reads_own_line(odd: Oddity, formula: Iterable[Token]) -> bool:
    across = 1 - odd.axis
    return any(span(area, across) == (odd.place[across],) * 2 for area in _areas(t for t in formula if not t.prefix))


def _sums_the_line(odd: Oddity) -> bool:
    """Whether the formula is a subtotal, or the like, of the pattern's own cells."""
    return _reads_own_line(odd, odd.formula) and not _reads_own_line(odd, tokens(odd.copy))


def _is_corner(odd: Oddity) -> bool:
    """Whether the formula ends a line of totals, and works on the whole table where they take a strip of it each."""
    strips = [] if odd.is_enclosed else _areas(Index.of(odd.book).tokens[odd.sheet.name][odd.source])
    tables = _areas(odd.difference.found)
    return any(table.overlaps(one) and table.size >= odd.support * one.size for table in tables for one in strips)


def _is_alone(odd: Oddity, support: int) -> bool:
    return odd.own == 1 and odd.support >= support and not odd.is_crossed and not _sums_the_line(odd)


def _is_a_pair(odd: Oddity) -> bool:
    """Whether the formula and one copy of it stand in a long line that is otherwise all alike."""
    return odd.own == 2 and odd.support > _STRONG and odd.others <= 1 and not (odd.is_crossed or _sums_the_line(odd))


def _extent(odd: Oddity) -> Verdict | None:
    _, found, wanted = odd.difference
    pairs = list(zip(_areas(found), _areas(wanted), strict=True))
    is_lengthwise = any(span(own, odd.axis) != span(other, odd.axis) for own, other in pairs)
    is_anchored = all(token.reference and any(token.reference.fixed) for token in wanted)
    if _is_held(odd, wanted) and _is_alone(odd, _STRONG):
        return _fault(odd, 0.9, _instead(odd, "reads"))
    if is_lengthwise and odd.is_enclosed and _is_level(odd, wanted) and _is_alone(odd, _STRONG):
        return _fault(odd, 0.8, _instead(odd, "reads"))
    if odd.own >= odd.support or (is_lengthwise and not (is_anchored and odd.is_enclosed)):
        return None  # sections of different lengths, each with its subtotal
    if lacking := _amounts(_contents(odd, wanted, _areas(found))):
        return _fault(odd, 0.6 if odd.is_crossed else 1, f"leaves out {_cells(odd, lacking)}")
    if odd.is_crossed:
        return None
    extra = _amounts(_contents(odd, found, _areas(wanted)))
    if extra and _pattern_passes_over(odd, extra):
        return _fault(odd, 0.7, f"also takes in {_cells(odd, extra)}")
    return Verdict("info", _HARMLESS, f"{_instead(odd, 'covers')}, which does no harm as the cells stand")


def _pattern_passes_over(odd: Oddity, extra: Iterable[Location]) -> bool:
    """Whether the neighbour has something in the cells that match those which only the odd formula reads."""
    down, across = odd.source[0] - odd.place[0], odd.source[1] - odd.place[1]
    return any(not is_empty(odd.book.sheets[s].values.get((row + down, column + across))) for s, (row, column) in extra)


def _fewer(odd: Oddity) -> Verdict | None:
    wanted = odd.difference.wanted
    is_constant = all(token.reference and all(token.reference.fixed) for token in wanted)
    if odd.is_crossed or _sums_the_line(odd) or not (odd.is_enclosed or is_constant or _is_level(odd, wanted)):
        return None  # the first of a running total has nothing before it
    contents = list(_contents(odd, wanted))
    if not contents:
        return Verdict("info", _HARMLESS, f"leaves out {_texts(wanted)}, which does no harm while that is empty")
    if _amounts(contents) and odd.support >= 2 * odd.own + (not odd.is_enclosed):
        return _fault(odd, 0.95, f"leaves out {_texts(wanted)}")
    return None


def _more(odd: Oddity) -> Verdict | None:
    extra = _amounts(_contents(odd, odd.difference.found))
    if odd.is_enclosed and _is_alone(odd, _STRONG) and _pattern_passes_over(odd, extra):
        return _fault(odd, 0.6, f"also takes in {_texts(odd.difference.found)}")
    return None


def _target(odd: Oddity) -> Verdict | None:
    _, found, wanted = odd.difference
    if (_sums_the_line(odd) and not odd.is_enclosed) or (_bears_label(odd, found) and not _bears_label(odd, wanted)):
        return None
    if _is_corner(odd):
        return None
    if any(own.sheet != other.sheet for own, other in zip(found, wanted, strict=True)):
        is_sure = odd.is_enclosed and _is_alone(odd, _STRONG) and odd.others <= 1
        return _fault(odd, 0.6, _instead(odd, "reads")) if is_sure else None
    pairs = list(zip(_areas(found), _areas(wanted), strict=True))
    is_link = len(odd.formula) <= 2
    has_slipped = all(span(own, 1 - odd.axis) == span(other, 1 - odd.axis) for own, other in pairs)
    if has_slipped and _is_level(odd, wanted) and not any(token.prefix for token in wanted):
        is_sure = odd.support >= 2 * odd.own + (is_link and not odd.is_enclosed)
        return _fault(odd, 1, _instead(odd, "reads")) if is_sure else None
    is_regular = odd.others <= 1 + odd.support // 4
    if odd.is_enclosed:  # a list of links may be picked by hand, and agree with a pattern by chance
        is_sure = _is_alone(odd, 3) and is_regular if is_link else _is_alone(odd, 2)
    else:  # the first or last may well be another formula, or start a series
        operands = sum(token.kind in ("reference", "name", "number") for token in odd.formula)
        is_partly_same = len(found) < operands or set(_areas(found)) == set(_areas(wanted))
        is_sure = (
            _is_alone(odd, 3) and is_regular and is_partly_same and (_is_level(odd, wanted) or _is_held(odd, wanted))
        )
    is_sure = is_sure or (_is_a_pair(odd) and not is_link and _is_level(odd, wanted))
    return _fault(odd, 0.8, _instead(odd, "reads")) if is_sure else None


def _is_held(odd: Oddity, some: Iterable[Token]) -> bool:
    """Whether references stay on the same cells all along the line."""
    return all(t.reference and t.reference.fixed[odd.axis] and t.reference.fixed[odd.axis + 2] for t in some)


def _bears_label(odd: Oddity, some: Sequence[Token]) -> bool:
    """Whether references point at rows with the same label as the cell's own, as hand-picked ones do."""
    own = Labels.of(odd.book, odd.sheet.name).beside(odd.place).casefold()
    ranges = [cells for token in some for cells in Index.of(odd.book).ranges(token, odd.sheet.name, odd.place)]
    theirs = [Labels.of(odd.book, sheet).beside(area[:2]).casefold() for sheet, area in ranges]
    return bool(own) and all(label and (own in label or label in own) for label in theirs)


def _number(odd: Oddity) -> Verdict | None:
    """Where several cells have numbers of their own, such as days in the month, none is odd."""
    read = [token for token in odd.difference.wanted if token.kind != "number"]
    is_typed = bool(read)
    if is_typed and _areas(odd.formula) and _is_alone(odd, 3) and (odd.is_enclosed or not _reads_own_line(odd, read)):
        has_input = not _areas(read) or _amounts(_contents(odd, read))  # or else there is nothing to point at
        return _fault(odd, 0.9, _instead(odd, "has")) if has_input else None
    if not is_typed and _is_alone(odd, _STRONG) and not odd.has_variants:
        return _fault(odd, 0.65, _instead(odd, "has"))
    return None


def _adjusted(odd: Oddity) -> Verdict | None:
    tail, lacking = ("".join(token.text for token in some) for some in odd.difference[1:])
    if lacking:
        is_sure = _is_alone(odd, _STRONG) and not odd.has_variants
        return _fault(odd, 0.75, f"lacks the {lacking} at its end") if is_sure else None
    if _is_alone(odd, 3) and not odd.has_variants and not plug(odd.formula):
        return _fault(odd, 0.75, f"has {tail} added at its end")
    return None


def _operator(odd: Oddity) -> Verdict | None:
    is_sure = (_is_alone(odd, 2 if odd.is_enclosed else 3) and not odd.has_variants) or _is_a_pair(odd)
    return _fault(odd, 0.85, _instead(odd, "has")) if is_sure else None


def _builds_on_pattern(odd: Oddity) -> bool:
    calls = [
        [token.word for token in formula if token.kind == "function"] for formula in (odd.formula, tokens(odd.copy))
    ]
    return len(calls[0]) > len(calls[1]) and set(_areas(tokens(odd.copy))) <= set(_areas(odd.formula))


def _unlike(odd: Oddity) -> Verdict | None:
    is_sure = odd.is_enclosed and _is_alone(odd, _STRONG) and odd.others <= 1 + odd.support // 10
    is_hemmed_in = abs(odd.source[odd.axis] - odd.place[odd.axis]) == 1
    if is_sure and _builds_on_pattern(odd):
        return None  # the pattern, with a special case built round it
    if is_sure and is_hemmed_in and _areas(odd.formula) and not _reads_own_line(odd, odd.formula):
        return _fault(odd, 0.5, "is a different calculation")
    return None


_JUDGES: dict[Kind, Callable[[Oddity], Verdict | None]] = {
    "extent": _extent,
    "fewer": _fewer,
    "more": _more,
    "target": _target,
    "number": _number,
    "adjusted": _adjusted,
    "operator": _operator,
    "unlike": _unlike,
}
