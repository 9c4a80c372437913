"""The groups of formulas that depend on themselves."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import NamedTuple, TypeVar

from warm_xl.auditing.formulas import Index, Range, Token, arguments
from warm_xl.auditing.model import Book, Location
from warm_xl.book.xlsx.addresses import Place

_Node = TypeVar("_Node", bound=Hashable)
_ONLY_MEASURE = {"ROW", "COLUMN", "ROWS", "COLUMNS", "ISREF", "AREAS", "SHEET", "ISFORMULA", "FORMULATEXT", "CELL"}


class _Span(NamedTuple):
    """Some of a column's formulas, by their order. Ranges share spans, so a running total costs no more than a sum."""

    sheet: str
    column: int
    start: int
    stop: int


def circles(book: Book) -> list[list[Location]]:
    """Each group's cells, in order."""
    index = Index.of(book)

    def reads(node: _Span) -> Iterator[_Span]:
        sheet, column, start, stop = node
        if stop - start > 1:
            middle = (start + stop) // 2
            yield from (_Span(sheet, column, start, middle), _Span(sheet, column, middle, stop))
        else:
            for cells in _values_read(index, sheet, _place(index, node)):
                yield from _spans(index, cells)

    cells = [
        _Span(sheet, column, at, at + 1)
        for sheet, places in index.calculated.items()
        for column, rows in places.rows.items()
        for at in range(len(rows))
    ]
    groups = ([n for n in group if n.stop - n.start == 1] for group in loops(cells, reads))
    return sorted(sorted((node.sheet, _place(index, node)) for node in group) for group in groups)


def _place(index: Index, node: _Span) -> Place:
    return index.calculated[node.sheet].rows[node.column][node.start], node.column


def _values_read(index: Index, sheet: str, place: Place) -> list[Range]:
    """ROW(A1) and OFFSET(A1, ...) name a cell without reading it."""
    formula: list[Token] = list(index.tokens[sheet][place])
    for function, position, token in arguments(tuple(formula)):
        if function in _ONLY_MEASURE or (function, position) == ("OFFSET", 0):
            formula.remove(token)
    return [
        cells
        for token in formula
        if not _is_measuring_name(index, token, sheet)
        for cells in index.ranges(token, sheet, place)
    ]


def _is_measuring_name(index: Index, token: Token, sheet: str) -> bool:
    return token.kind == "name" and any(t.word in (*_ONLY_MEASURE, "OFFSET") for t in index.written_out(token, sheet))


def _spans(index: Index, cells: Range) -> Iterator[_Span]:
    """A range's formulas, in spans whose lengths are powers of two and divide their starts."""
    for column, start, stop in index.calculated[cells.sheet].slices(cells.area):
        while start < stop:
            length = 1 << (stop - start).bit_length() - 1
            length = min(length, start & -start or length)
            yield _Span(cells.sheet, column, start, start + length)
            start += length


def loops(nodes: Iterable[_Node], successors: Callable[[_Node], Iterable[_Node]]) -> Iterator[list[_Node]]:
    """The strongly connected components that hold a cycle, by Tarjan's method without recursion.

    >>> list(loops("abc", {"a": "b", "b": "a", "c": "a"}.__getitem__))
    [['a', 'b']]
    """
    low: dict[_Node, float] = {}
    waiting: list[_Node] = []
    self_reading = set()
    for root in nodes:
        if root in low:
            continue
        low[root] = len(waiting)
        path = [(root, len(waiting), iter(successors(root)))]
        waiting.append(root)
        while path:
            node, position, rest = path[-1]
            for successor in rest:
                if successor not in low:
                    low[successor] = len(waiting)
                    path.append((successor, len(waiting), iter(successors(successor))))
                    waiting.append(successor)
                    break
                if successor == node:
                    self_reading.add(node)
                low[node] = min(low[node], low[successor])
            else:
                path.pop()
                if low[node] < position:
                    low[path[-1][0]] = min(low[path[-1][0]], low[node])
                    continue
                group, waiting[position:] = waiting[position:], []
                low.update(dict.fromkeys(group, float("inf")))
                if len(group) > 1 or node in self_reading:
                    yield group
