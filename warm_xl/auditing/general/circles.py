"""The groups of formulas that depend on themselves.

Whole blocks of copies are searched first. Only those that may be in a circle are then searched cell by cell.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias, TypeVar

from warm_xl.spreadsheet.addresses import Location
from warm_xl.spreadsheet.formulas.dependencies import Index, Range
from warm_xl.spreadsheet.formulas.filled_down import Block
from warm_xl.spreadsheet.formulas.lexer import Token, arguments
from warm_xl.spreadsheet.model import Workbook

_Any = TypeVar("_Any", bound=Hashable)
_ONLY_MEASURE = {"ROW", "COLUMN", "ROWS", "COLUMNS", "ISREF", "AREAS", "SHEET", "ISFORMULA", "FORMULATEXT", "CELL"}


class _Span(NamedTuple):
    """Some blocks, by their order. Ranges share spans, so that a running total costs little more than a sum."""

    start: int
    stop: int


_Node: TypeAlias = _Span | Range


def circles(book: Workbook) -> list[list[Location]]:
    """Each group's cells, in order."""
    index = Index.of(book)
    suspects = [
        block._replace(rows=range(row, row + 1), formula=index.tokens[block.sheet][row, block.column])
        for group in _Graph(index, [block for blocks in index.blocks.values() for block in blocks]).loops()
        if _may_read_ahead(index, group)
        for block in group
        for row in block.rows
    ]
    return sorted(sorted((cell.sheet, cell.first) for cell in group) for group in _Graph(index, suspects).loops())


def _may_read_ahead(index: Index, group: Sequence[Block]) -> bool:
    """Formulas that read one another only above, or to the left in their own row, cannot make a circle."""
    left, right = min(block.column for block in group), max(block.column for block in group)
    return any(block.sheet != group[0].sheet for block in group) or any(
        (area.bottom, area.right) >= (row, block.column) and area.left <= right and left <= area.right
        for block in group
        for row in {block.rows[0], block.rows[-1]}
        for sheet, area in index.precedents(block.sheet, (row, block.column))
        if sheet == block.sheet
    )


class _Graph:
    """Some blocks, and which of them each one reads."""

    def __init__(self, index: Index, blocks: Iterable[Block]) -> None:
        self._index = index
        self._blocks = sorted(blocks, key=lambda block: (block.sheet, block.column, block.rows[0]))
        self._tops = [(block.sheet, block.column, block.rows[0]) for block in self._blocks]
        self._bottoms = [(block.sheet, block.column, block.rows[-1]) for block in self._blocks]
        self._columns: dict[str, list[int]] = defaultdict(list)
        for sheet, column in dict.fromkeys(top[:2] for top in self._tops):
            self._columns[sheet].append(column)

    def loops(self) -> Iterator[list[Block]]:
        starts: list[_Node] = [_Span(at, at + 1) for at in range(len(self._blocks))]
        for group in components(starts, self._reads):
            yield [self._blocks[n.start] for n in group if isinstance(n, _Span) and n.stop - n.start == 1]

    def _reads(self, node: _Node) -> Iterable[_Node]:
        if isinstance(node, Range):
            return self._spans(node)
        start, stop = node
        if stop - start > 1:
            return _Span(start, (start + stop) // 2), _Span((start + stop) // 2, stop)
        block = self._blocks[start]
        return {cells for token in self._values_read(block) for cells in self._index.reach(token, block)}

    def _values_read(self, block: Block) -> Iterator[Token]:
        """ROW(A1) and OFFSET(A1, ...) name a cell without reading it, in a formula or in a defined name."""
        formula, measuring = list(block.formula), {*_ONLY_MEASURE, "OFFSET"}
        if any(token.word in measuring for token in formula):
            for function, position, token in arguments(block.formula):
                if function in _ONLY_MEASURE or (function, position) == ("OFFSET", 0):
                    formula.remove(token)
        for token in formula:
            if token.kind != "name" or not any(
                t.word in measuring for t in self._index.written_out(token, block.sheet)
            ):
                yield token

    def _spans(self, cells: Range) -> Iterator[_Span]:
        """The blocks in a range, in spans whose lengths are powers of two and divide their starts."""
        (sheet, area), columns = cells, self._columns[cells.sheet]
        for column in columns[bisect_left(columns, area.left) : bisect_right(columns, area.right)]:
            start = bisect_left(self._bottoms, (sheet, column, area.top))
            stop = bisect_right(self._tops, (sheet, column, area.bottom))
            while start < stop:
                longest = 1 << (stop - start).bit_length() - 1
                length = min(longest, start & -start or longest)
                yield _Span(start, start + length)
                start += length


def components(nodes: Iterable[_Any], successors: Callable[[_Any], Iterable[_Any]]) -> Iterator[list[_Any]]:
    """The strongly connected components of more than one node, by Tarjan's method without recursion.

    >>> list(components("abc", {"a": "b", "b": "a", "c": "a"}.__getitem__))
    [['a', 'b']]
    """
    low: dict[_Any, float] = {}
    for root in nodes:
        if root in low:
            continue
        low[root], waiting, path = 0, [root], [(root, 0, iter(successors(root)))]
        while path:
            node, position, rest = path[-1]
            for successor in rest:
                if successor not in low:
                    low[successor] = len(waiting)
                    path.append((successor, len(waiting), iter(successors(successor))))
                    waiting.append(successor)
                    break
                low[node] = min(low[node], low[successor])
            else:
                path.pop()
                if low[node] < position:
                    low[path[-1][0]] = min(low[path[-1][0]], low[node])
                    continue
                group, waiting[position:] = waiting[position:], []
                low.update(dict.fromkeys(group, float("inf")))
                if len(group) > 1:
                    yield group
