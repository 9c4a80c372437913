"""Runs of copied formulas, along the rows and columns of a sheet."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import groupby
from typing import NamedTuple, TypeVar

from warm_xl.spreadsheet.addresses import Area, Place
from warm_xl.spreadsheet.formulas.dependencies import Index
from warm_xl.spreadsheet.formulas.lexer import Token
from warm_xl.spreadsheet.model import Workbook

DOWN, ACROSS = 0, 1  # the part of a place that changes along a line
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

    def repeats(self, other: "Line") -> bool:
        """Whether it is a copy of the line just before it."""
        (own, *_), (theirs, *_) = self.runs, other.runs
        is_next = self.axis == other.axis and own.places[0] == step(theirs.places[0], 1 - self.axis, 1)
        return is_next and self.counts == other.counts and [r.shape for r in self.runs] == [r.shape for r in other.runs]


def lines(book: Workbook) -> dict[str, list[Line]]:
    """Each sheet's lines in which some formula is repeated."""
    return {name: [*_lines(shapes, DOWN), *_lines(shapes, ACROSS)] for name, shapes in Index.of(book).shapes.items()}


def _lines(shapes: Mapping[Place, int], axis: int) -> Iterator[Line]:
    strips = defaultdict(list)
    for place in shapes:  # which come column by column, and so in order along either axis
        strips[place[1 - axis]].append(place)
    for _, strip in sorted(strips.items()):
        for places in stretches(strip, axis, _WIDEST_GAP):
            if len(set(found := [shapes[place] for place in places])) < len(places):
                runs = [Run(shape, list(same)) for shape, same in groupby(places, shapes.__getitem__)]
                yield Line(axis, runs, Counter(found), len(places))


def has_copy_beside(shapes: Mapping[Place, int], place: Place, axis: int) -> bool:
    """Whether a formula has a copy of itself next to it along an axis, or two copies in alternate cells."""
    shape = shapes[place]
    if shape in (shapes.get(step(place, axis, -1)), shapes.get(step(place, axis, 1))):
        return True
    return sum(shapes.get(step(place, axis, by)) == shape for by in (-2, 2, -4, 4)) > 1


def by_shape(book: Workbook) -> Iterator[tuple[str, tuple[Token, ...], list[Place]]]:
    """Each distinct formula of a workbook: its sheet, the first of its copies, and the places of them all."""
    return ((name, *copies) for name, found in Index.of(book).copies.items() for copies in found)


def step(place: Place, axis: int, by: int) -> Place:
    """The place some way along an axis."""
    return (place[0] + by, place[1]) if axis == DOWN else (place[0], place[1] + by)


def span(area: Area, axis: int) -> tuple[int, int]:
    """An area's first and last row, or column."""
    return area[axis], area[axis + 2]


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


def by_cause(cells: Iterable[tuple[_Key, int | None, Place]]) -> list[tuple[_Key, list[Place]]]:
    """Cells of one key grouped by shape, and then by the rows that they are in: what a whole row does has one cause."""
    shapes: dict[tuple[_Key, int | None], list[Place]] = defaultdict(list)
    for key, shape, place in cells:
        shapes[key, shape].append(place)
    joined: dict[tuple[_Key, frozenset[int]], list[Place]] = defaultdict(list)
    for (key, _), places in shapes.items():
        joined[key, frozenset(row for row, _ in places)] += places
    return [(key, sorted(places)) for (key, _), places in joined.items()]
