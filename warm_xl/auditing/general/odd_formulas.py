"""The formulas that differ from a commoner one beside them, with the facts by which to judge them.

The commoner formula is called the pattern.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from warm_xl.auditing.cell_labels import Labels
from warm_xl.auditing.general.aggregated_ranges import is_empty
from warm_xl.auditing.general.copied_runs import Line, copied, has_copy_beside, is_anchored, is_level_with, lines
from warm_xl.auditing.general.formula_differences import Difference, Kind, areas_in, calls_in, compare
from warm_xl.spreadsheet.addresses import Area, Location, Place
from warm_xl.spreadsheet.cell_values import Cell
from warm_xl.spreadsheet.formulas.dependencies import Index, Range
from warm_xl.spreadsheet.formulas.lexer import Token, tokens
from warm_xl.spreadsheet.model import Sheet, Workbook

_MOST_SHAPES = 50
_REACH = 2  # runs on either side, so that two odd cells side by side both see the pattern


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
    shapes: tuple[int, int]  # its own, and the pattern's
    own_count: int  # formulas of its own shape in the line
    pattern_count: int  # formulas of the pattern's shape in the line
    other_count: int  # formulas of any third shape in the line
    has_variants: bool  # one of those has the form of this formula, so the line may be one of variations
    is_enclosed: bool  # the pattern goes on at both sides
    is_crossed: bool  # it has copies at right angles to the line, so its whole row or column differs

    @property
    def formula(self) -> Sequence[Token]:
        return Index.of(self.book).tokens[self.sheet.name][self.place]

    def is_level(self, references: Iterable[Token]) -> bool:
        """Whether references stay in the cell's own row, for a pattern down a column, or in its own column."""
        return all(is_level_with(area, self.place, self.axis) for area in areas_in(references))

    def is_held(self, references: Iterable[Token]) -> bool:
        """Whether references stay on the same cells all along the line."""
        return all(is_anchored(token, self.axis) for token in references)

    def reads_own_line(self, formula: Iterable[Token]) -> bool:
        """Whether a formula reads cells of the column, or the row, that the pattern runs along."""
        for token in formula:
            if token.reference and not token.prefix and is_level_with(token.reference.area, self.place, 1 - self.axis):
                return True
        return False

    def sums_the_line(self) -> bool:
        """Whether the formula is a subtotal, or the like, of the pattern's own cells."""
        return self.reads_own_line(self.formula) and not self.reads_own_line(tokens(self.copy))

    def bears_label(self, references: Iterable[Token]) -> bool:
        """Whether references point at rows with the same label as the cell's own, as hand-picked ones do."""
        own = Labels.of(self.book, self.sheet.name).beside(self.place).casefold()
        if not own:
            return False
        for sheet, area in self._ranges(references):
            label = Labels.of(self.book, sheet).beside((area.top, area.left)).casefold()
            if not label or not (own in label or label in own):
                return False
        return True

    def contents(self, references: Iterable[Token], outside: Sequence[Area] = ()) -> Iterator[tuple[Location, Cell]]:
        """The cells that references read, less those that are as good as empty or are in some areas."""
        for sheet, area in self._ranges(references):
            for place in Index.of(self.book).filled[sheet].within(area):
                value = self.book.sheets[sheet].values.get(place)
                if value != 0 and not is_empty(value) and not any(other.holds(place) for other in outside):
                    yield (sheet, place), value

    def amounts(self, references: Iterable[Token], outside: Sequence[Area] = ()) -> list[Location]:
        """Those of the `contents` that are numbers."""
        return [location for location, value in self.contents(references, outside) if isinstance(value, float)]

    def _ranges(self, references: Iterable[Token]) -> Iterator[Range]:
        for token in references:
            yield from Index.of(self.book).ranges(token, self.sheet.name, self.place)


class _Neighbour(NamedTuple):
    """A pattern near a formula, as it would be in that formula's cell."""

    shape: int
    source: Place
    copy: str
    difference: Difference


def oddities(book: Workbook, sheet: str) -> Iterator[Oddity]:
    """Those of one sheet."""
    search = _Search(book, sheet)
    clean: Line | None = None  # the last line, if it had nothing odd
    for line in book.derived(lines)[sheet]:
        in_line: list[Oddity] = []
        repeats_a_clean_line = clean is not None and line.repeats(clean)
        if len(line.runs) > 1 and not repeats_a_clean_line:
            for position in range(len(line.runs)):
                in_line += search.in_run(line, position)
        clean = None if in_line else line
        yield from in_line


class _Search:
    """The search of one sheet. It remembers how each pair of shapes differs, to spare comparing all their copies."""

    def __init__(self, book: Workbook, sheet: str) -> None:
        index = Index.of(book)
        self._book = book
        self._sheet = book.sheets[sheet]
        self._formulas = index.tokens[sheet]
        self._shapes = index.shapes[sheet]
        self._copies = index.copies[sheet]
        self._kinds: dict[tuple[int, int], Kind] = {}

    def in_run(self, line: Line, position: int) -> Iterator[Oddity]:
        """The odd formulas in one run of a line."""
        shape, places = line.runs[position]
        sources, enclosing = self._patterns_near(line, position)
        if not sources:
            return
        own_count = line.counts[shape]
        for place in places:
            if own_count > 1 and not any(self._may_be_a_repeated_slip(line, shape, pattern) for pattern in sources):
                return
            is_crossed = has_copy_beside(self._shapes, place, 1 - line.axis)
            if is_crossed and all(self._may_differ_by_design(shape, pattern) for pattern in enclosing):
                continue
            pattern = self._broken_pattern(line, place, sources)
            if not pattern:
                continue
            yield Oddity(
                self._book,
                self._sheet,
                place,
                line.axis,
                pattern.source,
                pattern.copy,
                pattern.difference,
                shapes=(shape, pattern.shape),
                own_count=own_count,
                pattern_count=line.counts[pattern.shape],
                other_count=line.size - own_count - line.counts[pattern.shape],
                has_variants=own_count == 1 and not is_crossed and self._has_variants(line, shape, pattern.shape),
                is_enclosed=pattern.shape in enclosing,
                is_crossed=is_crossed,
            )

    def _patterns_near(self, line: Line, position: int) -> tuple[dict[int, Place], set[int]]:
        """The shapes near a run that are at least as common as it, each with a cell to copy; and those at both ends."""
        own = line.runs[position].shape
        least_count = max(2, line.counts[own])
        # Each is read from the farthest run to the nearest, so that a shape keeps its nearest cell.
        before = {run.shape: run.places[-1] for run in line.runs[max(position - _REACH, 0) : position]}
        after = {run.shape: run.places[0] for run in line.runs[position + _REACH : position : -1]}
        sources = {}
        enclosing = set()
        for shape, source in (after | before).items():
            if shape == own or line.counts[shape] < least_count:
                continue
            if shape in before and shape in after:
                enclosing.add(shape)
            if shape in enclosing or _is_akin(self._copies[own].formula, self._copies[shape].formula):
                sources[shape] = source
        return sources, enclosing

    def _may_be_a_repeated_slip(self, line: Line, shape: int, pattern: int) -> bool:
        """Whether a formula that is itself repeated can still be the odd one, from what is known of how it differs."""
        kind = self._kinds.get((shape, pattern))
        if kind == "extent":
            return line.counts[shape] < line.counts[pattern]
        if kind in ("target", "operator"):  # slips that are copied on to the next cell
            return 2 * line.counts[shape] <= line.counts[pattern]
        return kind in (None, "fewer")

    def _may_differ_by_design(self, shape: int, pattern: int) -> bool:
        """Whether a shape is known to differ in a way that a whole row may be meant to: any but where it points."""
        return self._kinds.get((shape, pattern)) not in (None, "extent", "target")

    def _broken_pattern(self, line: Line, place: Place, sources: dict[int, Place]) -> _Neighbour | None:
        """The commonest pattern that a formula is at all like. None if it agrees with any, or has a #REF!."""
        neighbours = []
        for shape, source in sources.items():
            copy = copied(self._formulas[source], source, place)
            difference = compare(self._formulas[place], tokens(copy))
            self._kinds[self._shapes[place], shape] = difference.kind
            neighbours.append(_Neighbour(shape, source, copy, difference))
        if any(neighbour.difference.kind == "none" for neighbour in neighbours):
            return None

        def likelihood(neighbour: _Neighbour) -> tuple[bool, int]:
            return neighbour.difference.kind != "unlike", line.counts[neighbour.shape]

        pattern = max(neighbours, key=likelihood)
        if "#REF!" in pattern.copy or "#REF!" in self._sheet.formulas[place]:
            return None
        return pattern

    def _has_variants(self, line: Line, own: int, pattern: int) -> bool:
        if len(line.counts) > _MOST_SHAPES:
            return True
        own_form = self._form(own)
        return any(self._form(shape) == own_form for shape in line.counts.keys() - {own, pattern})

    def _form(self, shape: int) -> list[str]:
        return [token.kind for token in self._copies[shape].formula]


def _is_akin(formula: Sequence[Token], other: Sequence[Token]) -> bool:
    """Whether two formulas could differ by a slip: they are as long as each other, or call the same functions."""
    if len(formula) == len(other):
        return True
    return set(calls_in(formula)) - {"SUM"} == set(calls_in(other)) - {"SUM"}
