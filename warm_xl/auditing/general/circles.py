"""The groups of formulas that depend on themselves.

Whole blocks of copies are searched first. Only those that may be in a circle are then searched cell by cell.
"""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple, TypeAlias, TypeVar

from warm_xl.spreadsheet.addresses import Location
from warm_xl.spreadsheet.formulas.dependencies import Index, Range
from warm_xl.spreadsheet.formulas.filled_down import Block
from warm_xl.spreadsheet.formulas.lexer import Token, arguments
from warm_xl.spreadsheet.model import Workbook

_Vertex = TypeVar("_Vertex", bound=Hashable)
_ONLY_MEASURE = {"ROW", "COLUMN", "ROWS", "COLUMNS", "ISREF", "AREAS", "SHEET", "ISFORMULA", "FORMULATEXT", "CELL"}
_MAY_MEASURE = {*_ONLY_MEASURE, "OFFSET"}  # OFFSET does not read its first argument


class _Span(NamedTuple):
    """Some blocks, by their order. Ranges share spans, so that a running total costs little more than a sum."""

    start: int
    stop: int


_Node: TypeAlias = _Span | Range


def circles(book: Workbook) -> list[list[Location]]:
    """Each group's cells, in order."""
    index = Index.of(book)
    suspects: list[Block] = []
    for group in _Graph(index, chain.from_iterable(index.blocks.values())).loops():
        if _may_read_ahead(index, group):
            suspects += _single_cells(index, group)
    groups = []
    for group in _Graph(index, suspects).loops():
        groups.append(sorted((cell.sheet, cell.first) for cell in group))
    return sorted(groups)


def circling_cells(book: Workbook) -> set[Location]:
    """The cells that are in any circle."""
    return set(chain.from_iterable(book.derived(circles)))


def _single_cells(index: Index, blocks: Iterable[Block]) -> Iterator[Block]:
    """Each cell of some blocks, as a block of its own."""
    for block in blocks:
        for row in block.rows:
            yield block._replace(rows=range(row, row + 1), formula=index.tokens[block.sheet][row, block.column])


def _may_read_ahead(index: Index, group: Sequence[Block]) -> bool:
    """Formulas that read one another only above, or to the left in their own row, cannot make a circle."""
    if any(block.sheet != group[0].sheet for block in group):
        return True
    columns = [block.column for block in group]
    left, right = min(columns), max(columns)
    for block in group:
        for row in {block.rows[0], block.rows[-1]}:
            place = row, block.column
            for sheet, area in index.precedents(block.sheet, place):
                is_in_group = sheet == block.sheet and area.left <= right and left <= area.right
                if is_in_group and (area.bottom, area.right) >= place:
                    return True
    return False


class _Graph:
    """Some blocks, and which of them each one reads.

    A block leads to the ranges that it reads, a range to the spans of blocks in it, and a span to its two halves.
    """

    def __init__(self, index: Index, blocks: Iterable[Block]) -> None:
        self._index = index
        self._blocks = sorted(blocks, key=lambda block: (block.sheet, block.column, block.rows[0]))
        self._tops = [(block.sheet, block.column, block.rows[0]) for block in self._blocks]
        self._bottoms = [(block.sheet, block.column, block.rows[-1]) for block in self._blocks]
        self._columns: dict[str, list[int]] = defaultdict(list)
        for block in self._blocks:
            columns = self._columns[block.sheet]
            if not columns or columns[-1] != block.column:
                columns.append(block.column)

    def loops(self) -> Iterator[list[Block]]:
        """The groups of blocks in which each leads to all the others."""
        starts: list[_Node] = [_Span(position, position + 1) for position in range(len(self._blocks))]
        for group in components(starts, self._successors):
            blocks = []
            for node in group:
                if isinstance(node, _Span) and node.stop - node.start == 1:
                    blocks.append(self._blocks[node.start])
            yield blocks

    def _successors(self, node: _Node) -> Iterable[_Node]:
        if isinstance(node, Range):
            return self._spans(node)
        start, stop = node
        if stop - start > 1:
            middle = (start + stop) // 2
            return _Span(start, middle), _Span(middle, stop)
        block = self._blocks[start]
        ranges: set[Range] = set()
        for token in self._values_read(block):
            ranges.update(self._index.reach(token, block))
        return ranges

    def _values_read(self, block: Block) -> Iterator[Token]:
        """ROW(A1) and OFFSET(A1, ...) name a cell without reading it, in a formula or in a defined name."""
        formula = list(block.formula)
        if _measures(formula):
            for function, position, token in arguments(block.formula):
                if function in _ONLY_MEASURE or (function == "OFFSET" and position == 0):
                    formula.remove(token)
        for token in formula:
            if token.kind != "name" or not _measures(self._index.written_out(token, block.sheet)):
                yield token

    def _spans(self, cells: Range) -> Iterator[_Span]:
        """The blocks in a range, in spans whose lengths are powers of two and divide their starts."""
        sheet, area = cells
        columns = self._columns[sheet]
        for column in columns[bisect_left(columns, area.left) : bisect_right(columns, area.right)]:
            start = bisect_left(self._bottoms, (sheet, column, area.top))
            stop = bisect_right(self._tops, (sheet, column, area.bottom))
            while start < stop:
                length = 1 << ((stop - start).bit_length() - 1)  # the largest power of two that fits
                if start:
                    length = min(length, start & -start)  # the largest that divides the start
                yield _Span(start, start + length)
                start += length


def _measures(formula: Iterable[Token]) -> bool:
    return any(token.word in _MAY_MEASURE for token in formula)


def components(nodes: Iterable[_Vertex], successors: Callable[[_Vertex], Iterable[_Vertex]]) -> Iterator[list[_Vertex]]:
    """The strongly connected components of more than one node, by Tarjan's method without recursion.

    >>> list(components("abc", {"a": "b", "b": "a", "c": "a"}.__getitem__))
    [['a', 'b']]
    """
    lowest: dict[_Vertex, float] = {}  # the lowest position on the stack that each node leads to; infinite once off it
    for root in nodes:
        if root in lowest:
            continue
        lowest[root] = 0
        stack = [root]
        path = [(root, 0, iter(successors(root)))]
        while path:
            node, position, unvisited = path[-1]
            for successor in unvisited:
                if successor not in lowest:
                    lowest[successor] = len(stack)
                    path.append((successor, len(stack), iter(successors(successor))))
                    stack.append(successor)
                    break
                lowest[node] = min(lowest[node], lowest[successor])
            else:
                path.pop()
                if lowest[node] < position:
                    parent = path[-1][0]
                    lowest[parent] = min(lowest[parent], lowest[node])
                    continue
                group = stack[position:]
                del stack[position:]
                lowest.update(dict.fromkeys(group, math.inf))
                if len(group) > 1:
                    yield group
