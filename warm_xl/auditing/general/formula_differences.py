"""How a formula differs from the one that a neighbour, copied to its cell, would give."""

from collections import Counter
from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

from warm_xl.spreadsheet.formulas.lexer import Token

Kind: TypeAlias = Literal["none", "extent", "target", "fewer", "more", "number", "adjusted", "operator", "unlike"]

_MOST_LISTED = 500
_ORDERED = {"-", "/", "^", "<", ">", "<=", ">=", ",", "&"}


class Difference(NamedTuple):
    """`found` holds the tokens that only the odd formula has, and `wanted` those that only the copy has.

    extent: a range is longer or shorter. target: a reference points elsewhere. fewer, more: a term is left out or
    added. number: a number stands for another, or for a reference. adjusted: a number is tacked on or left off.
    operator: one sign or function is another.
    """

    kind: Kind
    found: Sequence[Token] = ()
    wanted: Sequence[Token] = ()


def bare(formula: Sequence[Token]) -> list[Token]:
    """A formula without spaces, a leading plus, or a SUM or brackets round the whole of a single value."""
    kept = [token for token in formula if token.kind != "space"]
    while kept and kept[0].word == "+":
        del kept[0]
    inside = kept[1:-1]
    is_wrapped = inside and kept[0].word in ("SUM", "(") and kept[-1].word == ")"
    if is_wrapped and all((t.word not in ",()" and t.kind in ("symbol", "number")) or _is_cell(t) for t in inside):
        return bare(inside)
    return kept


def _is_cell(token: Token) -> bool:
    return bool(token.reference and token.reference.area.size == 1)


def _key(token: Token) -> str:
    """What a token stands for, however it is anchored."""
    return token.prefix + (token.word.replace("$", "") if token.reference else token.word)


def signed_terms(formula: Sequence[Token], with_numbers: bool = False) -> list[tuple[int, Token]] | None:
    """The references of a formula that only adds and subtracts them, each with its sign."""
    terms, signs, sign = [], [1], 1
    for token in formula:
        if token.reference or (with_numbers and token.kind == "number"):
            terms.append((sign * signs[-1], token))
            sign = 1
        elif token.word == "(" or (token.word == "SUM" and token.kind == "function"):
            signs.append(sign * signs[-1])
            sign = 1
        elif token.word == ")" and len(signs) > 1:
            signs.pop()
        elif token.word == "-":
            sign = -sign
        elif token.word not in ("+", ",") and token.kind != "space":
            return None
    return terms


def _signed_cells(formula: Sequence[Token]) -> Counter[object] | None:
    terms = [(sign, t.sheet.upper(), t.reference.area) for sign, t in signed_terms(formula) or () if t.reference]
    if not terms or sum(area.size for _, _, area in terms) > _MOST_LISTED:
        return None
    return Counter((sign, sheet, place) for sign, sheet, area in terms for place in area.places())


def _without(these: Sequence[Token], those: Sequence[Token]) -> list[Token]:
    keys = set(map(_key, those))
    return [token for token in these if _key(token) not in keys]


def compare(formula: Sequence[Token], copy: Sequence[Token]) -> Difference:
    """The simplest account of the difference."""
    own, other = bare(formula), bare(copy)
    own_cells, other_cells = _signed_cells(own), _signed_cells(other)
    is_reordered = Counter(map(_key, own)) == Counter(map(_key, other)) and not _ORDERED & {t.word for t in own}
    if is_reordered or (own_cells and own_cells == other_cells):
        return Difference("none")
    if len(own) == len(other) and (found := _token_by_token(own, other)).kind != "unlike":
        return found
    extra, lacking = _without(own, other), _without(other, own)
    if _has_tail(own, other):
        return Difference("adjusted", own[-2:])
    if _has_tail(other, own):
        return Difference("adjusted", (), other[-2:])
    return _term_by_term(own, other, extra, lacking)


def _has_tail(longer: list[Token], shorter: list[Token]) -> bool:
    is_longer = len(longer) == len(shorter) + 2 and longer[-1].kind == "number"
    return is_longer and not _without(longer[:-2], shorter) and not _without(shorter, longer)


def _token_by_token(own: list[Token], other: list[Token]) -> Difference:
    pairs = [(a, b) for a, b in zip(own, other, strict=True) if _key(a) != _key(b)]
    if not pairs:
        return Difference("none")
    found, wanted = zip(*pairs, strict=True)
    kinds = {token.kind for token in (*found, *wanted)}
    if kinds == {"reference"}:
        return Difference("extent" if all(_is_resized(a, b) for a, b in pairs) else "target", found, wanted)
    if {token.kind for token in found} == {"number"} and kinds <= {"number", "reference", "name"}:
        return Difference("number", found, wanted)
    if len(pairs) == 1 and kinds in ({"symbol"}, {"function"}):
        return Difference("operator", found, wanted)
    return Difference("unlike")


def _is_resized(own: Token, other: Token) -> bool:
    if not (own.reference and other.reference) or own.sheet != other.sheet:
        return False
    a, b = own.reference.area, other.reference.area
    return a.overlaps(b) and ((a.left, a.right) == (b.left, b.right) or (a.top, a.bottom) == (b.top, b.bottom))


def _term_by_term(own: list[Token], other: list[Token], extra: list[Token], lacking: list[Token]) -> Difference:
    if any(token.kind not in ("reference", "symbol", "number") for token in (*extra, *lacking)):
        return Difference("unlike")
    found, wanted = ([token for token in some if token.reference] for some in (extra, lacking))
    shared = [token for token in _without(own, extra) if token.reference]
    if not shared or bool(found) == bool(wanted):
        return Difference("unlike")
    return Difference("more" if found else "fewer", found, wanted)
