"""Whether an odd formula is a slip or was meant. Each kind of difference has a function that judges it."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from warm_xl.auditing.general import phrases
from warm_xl.auditing.general.aggregated_ranges import is_empty, plug
from warm_xl.auditing.general.copied_runs import span
from warm_xl.auditing.general.formula_differences import Kind, areas_in, calls_in
from warm_xl.auditing.general.odd_formulas import Oddity
from warm_xl.auditing.rule_list import Severity
from warm_xl.spreadsheet.addresses import Location
from warm_xl.spreadsheet.formulas.dependencies import Index
from warm_xl.spreadsheet.formulas.lexer import Token, tokens

# How many copies make a pattern. A strong one is beyond chance.
_WEAK, _FAIR, _STRONG = 2, 3, 4
_HARMLESS = 0.2  # the confidence of a note; that of a fault is always higher
_LEAST_FOR_AN_ERROR = 0.75
_WEIGHT_AT_AN_END = 0.75


class Verdict(NamedTuple):
    """`what` completes "It ..."."""

    severity: Severity
    confidence: float
    what: str


def judge(odd: Oddity) -> Verdict | None:
    """Nothing, if the formula seems meant."""
    return _JUDGES[odd.difference.kind](odd)


def _extent(odd: Oddity) -> Verdict | None:
    """SUM(B5:C5) where the pattern has SUM(B5:D5)."""
    _, found, wanted = odd.difference
    is_lengthwise = _spans(found, odd.axis) != _spans(wanted, odd.axis)
    if odd.is_held(wanted) and _is_alone(odd, _STRONG):
        return _fault(odd, 0.9, _instead(odd, "reads"))
    if is_lengthwise and odd.is_enclosed and odd.is_level(wanted) and _is_alone(odd, _STRONG):
        return _fault(odd, 0.8, _instead(odd, "reads"))
    has_anchors = all(token.reference and any(token.reference.fixed) for token in wanted)
    if odd.own_count >= odd.pattern_count or (is_lengthwise and not (has_anchors and odd.is_enclosed)):
        return None  # sections of different lengths, each with its subtotal
    lacking = odd.amounts(wanted, outside=areas_in(found))
    if lacking:
        weight = 0.6 if odd.is_crossed else 1
        return _fault(odd, weight, f"leaves out {phrases.all_located(lacking, odd.sheet.name)}")
    if odd.is_crossed:
        return None
    extra = odd.amounts(found, outside=areas_in(wanted))
    if _pattern_passes_over(odd, extra):
        return _fault(odd, 0.7, f"also takes in {phrases.all_located(extra, odd.sheet.name)}")
    return Verdict("info", _HARMLESS, _instead(odd, "covers") + ", which does no harm as the cells stand")


def _fewer(odd: Oddity) -> Verdict | None:
    """B5*C5 where the pattern has B5*C5*$H$2."""
    wanted = odd.difference.wanted
    if odd.is_crossed or odd.sums_the_line():
        return None
    is_constant = all(token.reference and all(token.reference.fixed) for token in wanted)
    if not (odd.is_enclosed or is_constant or odd.is_level(wanted)):
        return None  # the first of a running total has nothing before it
    if not any(odd.contents(wanted)):
        return Verdict("info", _HARMLESS, f"leaves out {_texts(wanted)}, which does no harm while that is empty")
    if odd.amounts(wanted) and _is_outnumbered(odd, strictly=not odd.is_enclosed):
        return _fault(odd, 0.95, f"leaves out {_texts(wanted)}")
    return None


def _more(odd: Oddity) -> Verdict | None:
    """B5+C5+E5 where the pattern has B5+C5."""
    found = odd.difference.found
    if odd.is_enclosed and _is_alone(odd, _STRONG) and _pattern_passes_over(odd, odd.amounts(found)):
        return _fault(odd, 0.6, f"also takes in {_texts(found)}")
    return None


def _target(odd: Oddity) -> Verdict | None:
    """B5*C4 where the pattern has B5*C5."""
    _, found, wanted = odd.difference
    if odd.sums_the_line() and not odd.is_enclosed:
        return None
    if odd.bears_label(found) and not odd.bears_label(wanted):
        return None
    if _is_corner(odd):
        return None
    reads_another_sheet = any(own.sheet != other.sheet for own, other in zip(found, wanted, strict=True))
    has_slipped_along_the_line = _spans(found, 1 - odd.axis) == _spans(wanted, 1 - odd.axis)
    if reads_another_sheet:
        weight = 0.6
        is_slip = odd.is_enclosed and _is_alone(odd, _STRONG) and odd.other_count <= 1
    elif has_slipped_along_the_line and odd.is_level(wanted) and not any(token.prefix for token in wanted):
        weight = 1
        is_slip = _is_outnumbered(odd, strictly=_is_link(odd) and not odd.is_enclosed)
    else:
        weight = 0.8
        is_slip = _points_astray(odd)
    if is_slip:
        return _fault(odd, weight, _instead(odd, "reads"))
    return None


def _points_astray(odd: Oddity) -> bool:
    """Whether a reference is a slip, though it has not merely slid along the line from the cell's own row."""
    _, found, wanted = odd.difference
    if _is_a_pair(odd) and not _is_link(odd) and odd.is_level(wanted):
        return True
    is_alone_in_a_regular_line = _is_alone(odd, _FAIR) and odd.other_count <= 1 + odd.pattern_count // 4
    if odd.is_enclosed:
        if _is_link(odd):  # a list of links may be picked by hand, and agree with a pattern by chance
            return is_alone_in_a_regular_line
        return _is_alone(odd, _WEAK)
    # The first or last may well be another formula, or start a series.
    operands = sum(token.kind in ("reference", "name", "number") for token in odd.formula)
    is_partly_same = len(found) < operands or set(areas_in(found)) == set(areas_in(wanted))
    return is_alone_in_a_regular_line and is_partly_same and (odd.is_level(wanted) or odd.is_held(wanted))


def _number(odd: Oddity) -> Verdict | None:
    """B5*0.4 where the pattern has B5*$H$2, or B5*0.5."""
    replaced = [token for token in odd.difference.wanted if token.kind != "number"]
    if not replaced:
        # Where several cells have numbers of their own, such as days in the month, none is odd.
        if _is_alone(odd, _STRONG) and not odd.has_variants:
            return _fault(odd, 0.65, _instead(odd, "has"))
        return None
    if not areas_in(odd.formula) or not _is_alone(odd, _FAIR):
        return None
    if not odd.is_enclosed and odd.reads_own_line(replaced):
        return None  # it starts a series
    if areas_in(replaced) and not odd.amounts(replaced):
        return None  # there is nothing to point at
    return _fault(odd, 0.9, _instead(odd, "has"))


def _adjusted(odd: Oddity) -> Verdict | None:
    """B5*C5-100 where the pattern has B5*C5, or the reverse."""
    _, found, wanted = odd.difference
    if odd.has_variants:
        return None
    tail = "".join(token.text for token in found or wanted)
    if wanted and _is_alone(odd, _STRONG):
        return _fault(odd, 0.75, f"lacks the {tail} at its end")
    if found and _is_alone(odd, _FAIR) and not plug(odd.formula):  # a plugged total has a rule of its own
        return _fault(odd, 0.75, f"has {tail} added at its end")
    return None


def _operator(odd: Oddity) -> Verdict | None:
    """B5+C5 where the pattern has B5*C5."""
    least_copies = _WEAK if odd.is_enclosed else _FAIR
    if (_is_alone(odd, least_copies) and not odd.has_variants) or _is_a_pair(odd):
        return _fault(odd, 0.85, _instead(odd, "has"))
    return None


def _unlike(odd: Oddity) -> Verdict | None:
    """A formula that no single slip would make of the pattern."""
    if not (odd.is_enclosed and _is_alone(odd, _STRONG) and odd.other_count <= 1 + odd.pattern_count // 10):
        return None
    if _builds_on_pattern(odd):
        return None
    is_next_to_the_pattern = abs(odd.source[odd.axis] - odd.place[odd.axis]) == 1
    if is_next_to_the_pattern and areas_in(odd.formula) and not odd.reads_own_line(odd.formula):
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


def _is_alone(odd: Oddity, least_copies: int) -> bool:
    """Whether the formula is the only one of its kind, against a pattern of so many copies."""
    return odd.own_count == 1 and odd.pattern_count >= least_copies and not odd.is_crossed and not odd.sums_the_line()


def _is_a_pair(odd: Oddity) -> bool:
    """Whether the formula and one copy of it stand in a long line that is otherwise all alike."""
    is_otherwise_alike = odd.pattern_count > _STRONG and odd.other_count <= 1
    return odd.own_count == 2 and is_otherwise_alike and not odd.is_crossed and not odd.sums_the_line()


def _is_outnumbered(odd: Oddity, strictly: bool) -> bool:
    """Whether the pattern has twice as many copies as the formula or, strictly, more than that."""
    if strictly:
        return odd.pattern_count > 2 * odd.own_count
    return odd.pattern_count >= 2 * odd.own_count


def _is_link(odd: Oddity) -> bool:
    """Whether the formula is a lone reference, with or without a sign."""
    return len(odd.formula) <= 2


def _is_corner(odd: Oddity) -> bool:
    """Whether the formula ends a line of totals, and works on the whole table where they take a strip of it each."""
    if odd.is_enclosed:
        return False
    strips = areas_in(Index.of(odd.book).tokens[odd.sheet.name][odd.source])
    for table in areas_in(odd.difference.found):
        for strip in strips:
            if table.overlaps(strip) and table.size >= odd.pattern_count * strip.size:
                return True
    return False


def _builds_on_pattern(odd: Oddity) -> bool:
    """Whether the formula is the pattern with a special case built round it."""
    pattern = tokens(odd.copy)
    has_more_calls = len(calls_in(odd.formula)) > len(calls_in(pattern))
    return has_more_calls and set(areas_in(pattern)) <= set(areas_in(odd.formula))


def _pattern_passes_over(odd: Oddity, extra: Iterable[Location]) -> bool:
    """Whether the neighbour has something in the cells that match those which only the odd formula reads."""
    down = odd.source[0] - odd.place[0]
    across = odd.source[1] - odd.place[1]
    for sheet, (row, column) in extra:
        counterpart = odd.book.sheets[sheet].values.get((row + down, column + across))
        if not is_empty(counterpart):
            return True
    return False


def _spans(references: Sequence[Token], axis: int) -> list[tuple[int, int]]:
    return [span(area, axis) for area in areas_in(references)]


def _fault(odd: Oddity, weight: float, what: str) -> Verdict:
    """The longer the pattern, and the more alone the formula is inside it, the surer the verdict."""
    confidence = weight * odd.pattern_count / (odd.pattern_count + odd.own_count + odd.other_count / 2)
    if not odd.is_enclosed:
        confidence *= _WEIGHT_AT_AN_END
    if confidence >= _LEAST_FOR_AN_ERROR:
        return Verdict("error", confidence, what)
    return Verdict("warning", max(confidence, _HARMLESS + 0.01), what)


def _instead(odd: Oddity, verb: str) -> str:
    return f"{verb} {_texts(odd.difference.found)} where the pattern has {_texts(odd.difference.wanted)}"


def _texts(parts: Iterable[Token]) -> str:
    """Some tokens in a sentence, each once."""
    texts = dict.fromkeys(token.text.removesuffix("(") for token in parts)
    return phrases.some(list(texts))
