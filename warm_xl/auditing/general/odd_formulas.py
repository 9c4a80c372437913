"""The formulas that differ from a commoner one beside them, with the facts by which to judge them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple, TypeAlias

from warm_xl.auditing.general.copied_runs import Line, has_copy_beside, lines
from warm_xl.auditing.general.formula_differences import Difference, Kind, compare
from warm_xl.spreadsheet.addresses import Place
from warm_xl.spreadsheet.formulas.dependencies import Copies, Index
from warm_xl.spreadsheet.formulas.lexer import Token, moved, tokens
from warm_xl.spreadsheet.model import Sheet, Workbook

_Kinds: TypeAlias = dict[tuple[int, int], Kind]  # how each pair of shapes has been seen to differ
_EVEN_IF_CROSSED = ("extent", "target")  # a whole row may differ in any other way and be meant
_SPREAD = ("target", "operator")  # slips that are copied on to the next cell
_MOST_SHAPES = 50
_REACH = 2  # runs on either side, so that two odd cells side by side both see the pattern


class _Neighbour(NamedTuple):
    shape: int
    source: Place
    copy: str
    difference: Difference


@dataclass
class Oddity:
    """A formula at `place`, and the `copy` that filling from `source` would put there."""

    book: Workbook
    sheet: Sheet
    place: Place
    axis: int
    source: Place
    copy: str
    difference: Difference
    cause: tuple[int, int]  # the two shapes
    own: int  # formulas of its own shape in the line
    support: int  # formulas of the pattern's shape in the line
    others: int  # formulas of any third shape in the line
    has_variants: bool  # one of those has the form of this formula, so the line may be one of variations
    is_enclosed: bool  # the pattern goes on at both sides
    is_crossed: bool  # it has copies at right angles to the line, so its whole row or column differs

    @property
    def formula(self) -> Sequence[Token]:
        return Index.of(self.book).tokens[self.sheet.name][self.place]


def oddities(book: Workbook, name: str) -> Iterator[Oddity]:
    """Those of one sheet."""
    kinds: _Kinds = {}
    quiet: Line | None = None  # the last line, if it had nothing odd
    for line in book.derived(lines)[name]:
        is_quiet = len(line.runs) == 1 or (quiet is not None and line.repeats(quiet))
        runs = () if is_quiet else range(len(line.runs))
        found = [odd for position in runs for odd in _in_run(book, book.sheets[name], line, position, kinds)]
        quiet = None if found else line
        yield from found


def _in_run(book: Workbook, sheet: Sheet, line: Line, position: int, kinds: _Kinds) -> Iterator[Oddity]:
    index, run, counts = Index.of(book), line.runs[position], line.counts
    formulas, distinct, own = index.tokens[sheet.name], index.copies[sheet.name], counts[run.shape]
    sources, enclosing = _patterns_near(line, position, distinct)
    for place in run.places if sources else ():
        if own > 1 and not any(_may_be_a_slip(kinds.get((run.shape, s)), own, counts[s]) for s in sources):
            return
        is_crossed = has_copy_beside(index.shapes[sheet.name], place, 1 - line.axis)
        if is_crossed and all(kinds.get((run.shape, shape)) not in (None, *_EVEN_IF_CROSSED) for shape in enclosing):
            continue
        copies = [(s, at, moved(formulas[at], place[0] - at[0], place[1] - at[1])) for s, at in sources.items()]
        near = [_Neighbour(*copy, compare(formulas[place], tokens(copy[2]))) for copy in copies]
        kinds.update({(run.shape, neighbour.shape): neighbour.difference.kind for neighbour in near})
        shape, source, copy, difference = max(near, key=lambda n: (n.difference.kind != "unlike", counts[n.shape]))
        if all(n.difference.kind != "none" for n in near) and "#REF!" not in copy + sheet.formulas[place]:
            variants = own == 1 and not is_crossed and _has_variants(distinct, line, run.shape, shape)
            facts = own, counts[shape], line.size - own - counts[shape], variants, shape in enclosing, is_crossed
            yield Oddity(book, sheet, place, line.axis, source, copy, difference, (run.shape, shape), *facts)


def _patterns_near(line: Line, position: int, distinct: Sequence[Copies]) -> tuple[dict[int, Place], set[int]]:
    """The shapes near a run that are at least as common as it, each with a cell to copy; and those on both sides."""
    own, least = line.runs[position].shape, max(2, line.counts[line.runs[position].shape])
    before = {run.shape: run.places[-1] for run in line.runs[max(position - _REACH, 0) : position]}
    after = {run.shape: run.places[0] for run in line.runs[position + _REACH : position : -1]}
    common = {shape: at for shape, at in (after | before).items() if shape != own and line.counts[shape] >= least}
    enclosing = common.keys() & before.keys() & after.keys()
    near = {s: at for s, at in common.items() if s in enclosing or _is_akin(distinct[own].formula, distinct[s].formula)}
    return near, enclosing


def _may_be_a_slip(kind: Kind | None, own: int, support: int) -> bool:
    """Whether a formula that is itself repeated can still be the odd one, if it differs in this way."""
    return kind in (None, "fewer") or (kind == "extent" and own < support) or (kind in _SPREAD and 2 * own <= support)


def _is_akin(one: Sequence[Token], other: Sequence[Token]) -> bool:
    """Whether two formulas could differ by a slip: they are as long as each other, or call the same functions."""
    calls = [{token.word for token in formula if token.kind == "function"} - {"SUM"} for formula in (one, other)]
    return len(one) == len(other) or calls[0] == calls[1]


def _has_variants(copies: Sequence[Copies], line: Line, own: int, pattern: int) -> bool:
    forms = {shape: [token.kind for token in copies[shape].formula] for shape in islice(line.counts, _MOST_SHAPES)}
    return len(line.counts) > _MOST_SHAPES or forms[own] in [f for s, f in forms.items() if s not in (own, pattern)]
