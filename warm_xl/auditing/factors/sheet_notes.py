"""The titles, headings, footnotes and settings of a sheet: texts that speak for many numbers."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from warm_xl.auditing.factors.label_provenance import OTHER, OWN
from warm_xl.auditing.factors.label_reading import Label, label
from warm_xl.auditing.factors.sheet_layout import Grid, Header, Run
from warm_xl.spreadsheet.addresses import Place

_SETTING = re.compile(
    r"(?:\w+ ){0,3}(?:source|edition|version|basis|model|method\w*|units?|gas|lfg|recovery|collection|efficiency|"
    r"moisture|conditions?|oxidation|state|region|miles|distance|gwps?|set|storage|digest\w+|convention)"
    r"\b.{0,25}|.*:",
    re.IGNORECASE,
)
_FOOTER = re.compile(r"\W*(?:sources?|notes?)\b|[*†‡]", re.IGNORECASE)
_MARK = r"\*+|[†‡]|\([1-9a-f]\)|\[\w\]|[¹²³⁴]"
_MARKED = re.compile(rf"({_MARK})\s*$")
_MARKING = re.compile(rf"\s*({_MARK})")
_ABOUT_FACTORS = re.compile(r"\b(?:factors?|efs?|values?|units?|figures|numbers)\b", re.IGNORECASE)
_MOST_TEXTS = 3
_NEAREST = 8


class Note(NamedTuple):
    """A text that stands by itself, or a setting with its value."""

    place: Place
    label: Label


@dataclass
class _Block:
    """Notes in rows that follow each other. A footer speaks of the table above it, and any other of that below."""

    top: int
    bottom: int
    notes: list[Note] = field(default_factory=list)
    footer: bool = False

    def over(self, column: int) -> list[Label]:
        """Of each row, nearest first, the last note that starts at or before a column."""
        rows = {note.place[0]: note.label for note in self.notes if note.place[1] <= column}
        labels = list(rows.values())
        return (labels if self.footer else labels[::-1])[:_NEAREST]


class Notes:
    """A sheet's notes."""

    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        self._data_rows = sorted(grid.number_rows)
        found = [note for row in grid.filled for note in self._in_row(row)]
        self._marked = {mark[1]: note.label for note in found if (mark := _MARKING.match(note.label.text))}
        self._exceptions = [note.label for note in found if note.label.materials and _unpublished(note.label)]
        general = [note._replace(label=_general(note.label)) for note in found]
        self.labels = [note.label for note in general]
        self._blocks = self._in_blocks([note for note in general if note.place[0] not in grid.number_rows])
        self._tops = [block.top for block in self._blocks]

    def _in_row(self, row: int) -> Iterator[Note]:
        grid, columns = self._grid, self._grid.filled[row]
        numbers = [column for column in columns if (row, column) in grid.numbers]
        if len(numbers) > 1 and columns[-1] - columns[0] < len(columns):
            return
        for run in grid.runs(row):
            texts = [text for column, text in run.texts if (row, column) in grid.texts]
            inside = [grid.sheet.values.get((row, column)) for column in numbers if run.left <= column <= run.right]
            if not texts or len(texts) > _MOST_TEXTS:
                continue
            setting = _SETTING.fullmatch(texts[0].strip()) and not label(texts[0]).materials
            if setting and len(inside) == 1 and isinstance(inside[0], float):
                yield Note((row, run.left), label(f"{texts[0]}: {inside[0]:g} {' '.join(texts[1:])}")._replace(role=""))
            elif not (numbers and numbers[-1] >= run.left) and (setting or not self._heads_numbers(row, run)):
                yield Note((row, run.left), label(": ".join(texts)))

    def _heads_numbers(self, row: int, run: Run) -> bool:
        grid = self._grid
        return len(run.texts) > 1 and any((row + down, c) in grid.numbers for c, _ in run.texts for down in (1, 2))

    def _in_blocks(self, notes: list[Note]) -> list[_Block]:
        blocks: list[_Block] = []
        for note in notes:
            row = note.place[0]
            if not blocks or row > blocks[-1].bottom + 1:
                blocks.append(_Block(row, row))
            blocks[-1].bottom = row
            blocks[-1].notes.append(note)
        rows = list(self._grid.filled)
        for block in blocks:
            before, after = bisect_left(rows, block.top), bisect_right(rows, block.bottom)
            if before and rows[before - 1] in self._grid.number_rows:
                last = block.bottom > self._data_rows[-1]
                closer = 1 if last else (rows[after] - block.bottom) - (block.top - rows[before - 1])
                block.footer = closer > 0 or (closer == 0 and bool(_FOOTER.match(block.notes[0].label.text)))
        return blocks

    def position(self, row: int) -> int:
        """A number that is the same for rows between the same two blocks of notes."""
        return bisect_left(self._tops, row)

    def heading(self, place: Place, header: Header) -> list[Label]:
        """The notes nearest above a cell and below its header."""
        index = self.position(place[0])
        block = self._blocks[index - 1] if index else None
        return block.over(place[1]) if block and block.bottom > header.bottom and not block.footer else []

    def title(self, column: int, header: Header) -> list[Label]:
        """The notes between a header and the numbers before it."""
        index = bisect_left(self._data_rows, header.top)
        start = self._data_rows[index - 1] if index else 0
        blocks = self._blocks[bisect_right(self._tops, start) : bisect_right(self._tops, header.top)]
        return [found for block in reversed(blocks[-_NEAREST:]) if not block.footer for found in block.over(column)]

    def footer(self, place: Place, header: Header) -> list[Label]:
        """The notes under a cell's table."""
        start = self.position(place[0])
        block = next((block for block in self._blocks[start : start + _NEAREST] if block.footer), None)
        if not block or self._grid.header((block.top, place[1])) != header:
            return []
        return block.over(place[1])

    def exceptions(self, texts: Iterable[str], materials: tuple[str, ...]) -> list[Label]:
        """The footnotes that some labels point to, and the notes that give a material a source of its own."""
        marks = (mark[1] for text in texts if self._marked and (mark := _MARKED.search(text)))
        pointed = [self._marked[mark] for mark in marks if mark in self._marked]
        named = [note for note in self._exceptions if set(note.materials) & set(materials)]
        return [Label(note.text, editions=note.editions, options=note.options) for note in pointed] + [
            Label(note.text, editions=_unpublished(note)) for note in named
        ]


def _unpublished(note: Label) -> tuple[str, ...]:
    """The sources that a note cites and that cannot be checked, other than some release of WARM or the Hub."""
    if OWN in note.editions:
        return (OWN,) if _about_factors(note) or _MARKING.match(note.text) else ()
    return note.editions if note.editions == (OTHER,) else ()


def _about_factors(note: Label) -> bool:
    return note.role == "factor" or bool(_ABOUT_FACTORS.search(note.text))


def _general(note: Label) -> Label:
    """What a note says of every number near it. "Measured tonnages" says nothing of the factors."""
    if OWN in note.editions and (note.materials or _MARKING.match(note.text) or not _about_factors(note)):
        note = note._replace(editions=tuple(edition for edition in note.editions if edition != OWN))
    if note.gas and note.role == "emissions" and _about_factors(note):
        note = note._replace(role="")
    return note
