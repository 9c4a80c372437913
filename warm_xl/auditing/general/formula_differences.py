"""How a formula differs from the one that a neighbour, copied to its cell, would give."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple, TypeAlias

from warm_xl.spreadsheet.addresses import Area, Place
from warm_xl.spreadsheet.formulas.lexer import Token

Kind: TypeAlias = Literal[
    "none",  # the two come to the same
    "extent",  # a range is longer or shorter
    "target",  # a reference points elsewhere
    "fewer",  # a term is left out
    "more",  # a term is added
    "number",  # a number stands for another, or for a reference
    "adjusted",  # a number is tacked on or left off
    "operator",  # one sign or function is another
    "unlike",  # none of these
]

_MOST_CELLS_LISTED = 500
_ORDER_MATTERS = {"-", "/", "^", "<", ">", "<=", ">=", ",", "&"}


class Difference(NamedTuple):
    """`found` holds the tokens that only the odd formula has, and `wanted` those that only the copy has."""

    kind: Kind
    found: Sequence[Token] = ()
    wanted: Sequence[Token] = ()


def compare(formula: Sequence[Token], copy: Sequence[Token]) -> Difference:
    """The simplest account of the difference."""
    own, other = bare(formula), bare(copy)
    if _is_reordered(own, other) or _sum_the_same_cells(own, other):
        return Difference("none")
    if len(own) == len(other):
        difference = _token_by_token(own, other)
        if difference.kind != "unlike":
            return difference
    if _has_tail(own, other):
        return Difference("adjusted", found=own[-2:])
    if _has_tail(other, own):
        return Difference("adjusted", wanted=other[-2:])
    return _term_by_term(own, other)


def bare(formula: Sequence[Token]) -> list[Token]:
    """A formula without spaces, a leading plus, or a SUM or brackets round the whole of a single value."""
    kept = [token for token in formula if token.kind != "space"]
    while kept and kept[0].word == "+":
        del kept[0]
    inside = kept[1:-1]
    is_wrapped = inside and kept[0].word in ("SUM", "(") and kept[-1].word == ")"
    if is_wrapped and all(map(_is_arithmetic, inside)):
        return bare(inside)
    return kept


def _is_arithmetic(token: Token) -> bool:
    """Whether a token is a single cell, a number or an operator."""
    if token.reference:
        return token.reference.area.size == 1
    return token.kind in ("symbol", "number") and token.word not in (",", "(", ")")


def areas_in(formula: Iterable[Token]) -> list[Area]:
    """The cells of each reference among some tokens, on whatever sheet."""
    return [token.reference.area for token in formula if token.reference]


def calls_in(formula: Iterable[Token]) -> list[str]:
    """The name of the function in each call."""
    return [token.word for token in formula if token.kind == "function"]


def signed_terms(formula: Sequence[Token], with_numbers: bool = False) -> list[tuple[int, Token]]:
    """The references of a formula that only adds and subtracts them, each with its sign. Any other formula has none."""
    terms = []
    bracket_signs = [1]  # of each bracket that is open
    sign = 1
    for token in formula:
        if token.reference or (with_numbers and token.kind == "number"):
            terms.append((sign * bracket_signs[-1], token))
            sign = 1
        elif token.word == "(" or (token.word == "SUM" and token.kind == "function"):
            bracket_signs.append(sign * bracket_signs[-1])
            sign = 1
        elif token.word == ")" and len(bracket_signs) > 1:
            bracket_signs.pop()
        elif token.word == "-":
            sign = -sign
        elif token.word not in ("+", ",") and token.kind != "space":
            return []
    return terms


def _meaning(token: Token) -> str:
    """What a token stands for, however it is anchored."""
    if token.reference:
        return token.prefix + token.word.replace("$", "")
    return token.prefix + token.word


def _without(formula: Sequence[Token], others: Sequence[Token]) -> list[Token]:
    meanings = set(map(_meaning, others))
    return [token for token in formula if _meaning(token) not in meanings]


def _is_reordered(own: Sequence[Token], other: Sequence[Token]) -> bool:
    """Whether two formulas differ only as A1*B1 and B1*A1 do."""
    if Counter(map(_meaning, own)) != Counter(map(_meaning, other)):
        return False
    return _ORDER_MATTERS.isdisjoint(token.word for token in own)


def _sum_the_same_cells(own: Sequence[Token], other: Sequence[Token]) -> bool:
    """Whether two formulas differ only as A1+A2+A3 and SUM(A1:A3) do."""
    own_cells = _signed_cells(own)
    return bool(own_cells) and own_cells == _signed_cells(other)


def _signed_cells(formula: Sequence[Token]) -> Counter[tuple[int, str, Place]]:
    """How often a formula adds or subtracts each cell. Empty if it does anything else, or if they are too many."""
    cells: Counter[tuple[int, str, Place]] = Counter()
    size = 0
    for sign, token in signed_terms(formula):
        if token.reference:
            size += token.reference.area.size
            if size > _MOST_CELLS_LISTED:
                return Counter()
            sheet = token.sheet.upper()
            cells.update((sign, sheet, place) for place in token.reference.area.places())
    return cells


def _has_tail(longer: Sequence[Token], shorter: Sequence[Token]) -> bool:
    """Whether one formula is another with something like "*1.1" at its end."""
    if len(longer) != len(shorter) + 2 or longer[-1].kind != "number":
        return False
    return not _without(longer[:-2], shorter) and not _without(shorter, longer)


def _token_by_token(own: Sequence[Token], other: Sequence[Token]) -> Difference:
    """The difference between two formulas of one length."""
    found, wanted = [], []
    for own_token, other_token in zip(own, other, strict=True):
        if _meaning(own_token) != _meaning(other_token):
            found.append(own_token)
            wanted.append(other_token)
    if not found:
        return Difference("none")
    found_kinds = {token.kind for token in found}
    kinds = found_kinds | {token.kind for token in wanted}
    if kinds == {"reference"}:
        if all(map(_is_resized, found, wanted)):
            return Difference("extent", found, wanted)
        return Difference("target", found, wanted)
    if found_kinds == {"number"} and kinds <= {"number", "reference", "name"}:
        return Difference("number", found, wanted)
    if len(found) == 1 and kinds in ({"symbol"}, {"function"}):
        return Difference("operator", found, wanted)
    return Difference("unlike")


def _is_resized(own: Token, other: Token) -> bool:
    if not (own.reference and other.reference) or own.sheet != other.sheet:
        return False
    own_area, other_area = own.reference.area, other.reference.area
    has_same_columns = own_area.left == other_area.left and own_area.right == other_area.right
    has_same_rows = own_area.top == other_area.top and own_area.bottom == other_area.bottom
    return own_area.overlaps(other_area) and (has_same_columns or has_same_rows)


def _term_by_term(own: Sequence[Token], other: Sequence[Token]) -> Difference:
    """The difference between two formulas of which one may have more references than the other."""
    extra, lacking = _without(own, other), _without(other, own)
    if any(token.kind not in ("reference", "symbol", "number") for token in extra + lacking):
        return Difference("unlike")
    shares_a_reference = bool(areas_in(_without(own, extra)))
    found = [token for token in extra if token.reference]
    wanted = [token for token in lacking if token.reference]
    if shares_a_reference and found and not wanted:
        return Difference("more", found=found)
    if shares_a_reference and wanted and not found:
        return Difference("fewer", wanted=wanted)
    return Difference("unlike")
