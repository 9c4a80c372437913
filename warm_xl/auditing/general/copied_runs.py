"""Runs of copied formulas, along the rows and columns of a sheet.

A formula's shape is a number that it shares with its copies. An axis is DOWN or ACROSS: `place[axis]` is the part of a
place that changes along it, and `1 - axis` is the axis at right angles.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import groupby
from typing import NamedTuple, TypeVar

from warm_xl.spreadsheet.addresses import Area, Place
from warm_xl.spreadsheet.formulas.dependencies import Index
from warm_xl.spreadsheet.formulas.lexer import Token, moved
from warm_xl.spreadsheet.model import Workbook

DOWN, ACROSS = 0, 1
_Key = TypeVar("_Key", bound=Hashable)
_WIDEST_GAP = 3  # of cells without formulas, such as spacers and headings


class Run(NamedTuple):
    """Formulas that are copies of one another, with no other formula between them."""

    shape: int
    places: list[Place]


class Line(NamedTuple):
    """Formulas that follow one another in a column or a row. `counts` says how many have each shape."""

    axis: int
    runs: list[Run]
    counts: Counter[int]
    size: int

    def repeats(self, previous: "Line") -> bool:
        """Whether it lies right after another line, and is a copy of it."""
        if self.axis != previous.axis or self.runs[0].places[0] != step(previous.runs[0].places[0], 1 - self.axis, 1):
            return False
        if self.counts != previous.counts:
            return False
        return [run.shape for run in self.runs] == [run.shape for run in previous.runs]


def lines(book: Workbook) -> dict[str, list[Line]]:
    """Each sheet's lines in which some formula is repeated."""
    return {name: [*_lines(shapes, DOWN), *_lines(shapes, ACROSS)] for name, shapes in Index.of(book).shapes.items()}


def _lines(shapes: Mapping[Place, int], axis: int) -> Iterator[Line]:
    strips = defaultdict(list)
    for place in shapes:  # which come column by column, and so in order along either axis
        strips[place[1 - axis]].append(place)
    for _, strip in sorted(strips.items()):
        for places in stretches(strip, axis, _WIDEST_GAP):
            line_shapes = [shapes[place] for place in places]
            if len(set(line_shapes)) < len(places):
                runs = [Run(shape, list(copies)) for shape, copies in groupby(places, shapes.__getitem__)]
                yield Line(axis, runs, Counter(line_shapes), len(places))


def has_copy_beside(shapes: Mapping[Place, int], place: Place, axis: int) -> bool:
    """Whether a formula has a copy of itself next to it along an axis, or two copies in alternate cells."""
    shape = shapes[place]
    if shape in (shapes.get(step(place, axis, -1)), shapes.get(step(place, axis, 1))):
        return True
    return sum(shapes.get(step(place, axis, by)) == shape for by in (-2, 2, -4, 4)) > 1


def by_shape(book: Workbook) -> Iterator[tuple[str, tuple[Token, ...], list[Place]]]:
    """Each distinct formula of a workbook: its sheet, the first of its copies, and the places of them all."""
    for sheet, distinct in Index.of(book).copies.items():
        for formula, places in distinct:
            yield sheet, formula, places


def copied(formula: Iterable[Token], source: Place, target: Place) -> str:
    """A formula as it would be if it were copied from one cell to another."""
    return moved(formula, target[0] - source[0], target[1] - source[1])


def is_anchored(token: Token, axis: int) -> bool:
    """Whether a token is a reference that stays on the same cells when it is copied along an axis."""
    return bool(token.reference and token.reference.fixed[axis] and token.reference.fixed[axis + 2])


def step(place: Place, axis: int, by: int) -> Place:
    """The place some way along an axis."""
    if axis == DOWN:
        return place[0] + by, place[1]
    return place[0], place[1] + by


def either_side(place: Place, axis: int) -> tuple[Place, Place]:
    """The places just before and just after one, along an axis."""
    return step(place, axis, -1), step(place, axis, 1)


def span(area: Area, axis: int) -> tuple[int, int]:
    """An area's first and last row (DOWN), or column (ACROSS)."""
    return area[axis], area[axis + 2]


def is_level_with(area: Area, place: Place, axis: int) -> bool:
    """Whether an area lies wholly in a cell's row (DOWN), or in its column (ACROSS)."""
    return area[axis] == place[axis] == area[axis + 2]


def stretches(places: Iterable[Place], axis: int, widest_gap: int) -> Iterator[list[Place]]:
    """Places in order along an axis, split wherever they lie too far apart."""
    stretch: list[Place] = []
    for place in places:
        if stretch and place[axis] - stretch[-1][axis] > widest_gap + 1:
            yield stretch
            stretch = []
        stretch.append(place)
    if stretch:
        yield stretch


def by_cause(cells: Iterable[tuple[_Key, int | None, Place]]) -> Iterator[tuple[_Key, list[Place]]]:
    """Group cells, each given as its key, shape and place, by their likely cause.

    Cells with one key and one shape have one cause. So have two such groups that lie in exactly the same rows.
    """
    same_shape: dict[tuple[_Key, int | None], list[Place]] = defaultdict(list)
    for key, shape, place in cells:
        same_shape[key, shape].append(place)
    same_rows: dict[tuple[_Key, frozenset[int]], list[Place]] = defaultdict(list)
    for (key, _), places in same_shape.items():
        rows = frozenset(row for row, _ in places)
        same_rows[key, rows] += places
    for (key, _), places in same_rows.items():
        yield key, sorted(places)
