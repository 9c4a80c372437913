"""Runs of copied formulas, along the rows and columns of a sheet."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from warm_xl.auditing.formulas import Index, Token
from warm_xl.auditing.model import Book
from warm_xl.book.xlsx.addresses import Area, Place

DOWN, ACROSS = 0, 1  # the part of a place that changes along a line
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


class Patterns:
    """One sheet's formulas. Two have the same shape if one is a copy of the other."""

    def __init__(self, formulas: dict[Place, tuple[Token, ...]]) -> None:
        known: dict[Hashable, int] = {}
        self.shapes = {place: known.setdefault(_shape(f, *place), len(known)) for place, f in formulas.items()}
        self.copies: dict[int, list[Place]] = defaultdict(list)
        for place, shape in self.shapes.items():
            self.copies[shape].append(place)
        self.lines = [line for axis in (DOWN, ACROSS) for line in self._lines(axis)]

    def _lines(self, axis: int) -> Iterator[Line]:
        strips = defaultdict(list)
        for place in self.shapes:
            strips[place[1 - axis]].append(place)
        for strip in strips.values():
            for places in stretches(sorted(strip), axis, _WIDEST_GAP):
                if len(places) > 1:
                    runs = [Run(shape, list(same)) for shape, same in groupby(places, self.shapes.__getitem__)]
                    yield Line(axis, runs, Counter(map(self.shapes.__getitem__, places)), len(places))

    def has_copy_beside(self, place: Place, axis: int) -> bool:
        """Whether a formula has a copy of itself next to it along an axis, or two copies in alternate cells."""
        copies = [by for by in (-1, 1, -2, 2, -4, 4) if self.shapes.get(step(place, axis, by)) == self.shapes[place]]
        return len(copies) > 1 or copies in ([-1], [1])


def patterns(book: Book) -> dict[str, Patterns]:
    """Each sheet's patterns. Array formulas have none, since one of them stands for many cells."""
    formulas = Index.of(book).tokens
    return {
        name: Patterns({p: f for p, f in formulas[name].items() if p not in sheet.arrays or sheet.arrays[p].size == 1})
        for name, sheet in book.sheets.items()
    }


def by_shape(book: Book) -> Iterator[tuple[str, tuple[Token, ...], list[Place]]]:
    """Each sheet's distinct formulas: the sheet, the first of each, and the places of all its copies."""
    for name, found in book.derived(patterns).items():
        formulas = Index.of(book).tokens[name]
        arrays = [[place] for place in book.sheets[name].arrays if place in formulas and place not in found.shapes]
        yield from ((name, formulas[places[0]], places) for places in (*found.copies.values(), *arrays))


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


def _shape(formula: tuple[Token, ...], row: int, column: int) -> Hashable:
    parts: list[Hashable] = []
    for kind, _, word, prefix, reference in formula:
        if reference:
            (top, left, bottom, right), fixed = reference
            parts += (
                prefix,
                fixed,
                top if fixed[0] else top - row,
                left if fixed[1] else left - column,
                bottom if fixed[2] else bottom - row,
                right if fixed[3] else right - column,
            )
        elif kind != "space" and (parts or word != "+"):
            parts.append(word)
    return tuple(parts)
