"""Where a change to some cells can reach."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain

from warm_xl.spreadsheet.addresses import Area, Location
from warm_xl.spreadsheet.formulas.dependencies import Index
from warm_xl.spreadsheet.formulas.lexer import Token
from warm_xl.spreadsheet.model import Workbook

_ROAMING = {"INDIRECT", "OFFSET"}


class Flow:
    """The paths from cells to the formulas that rest on them."""

    def __init__(self, book: Workbook) -> None:
        self._book = book
        self.index = Index.of(book)

    def downstream(self, starts: Iterable[Location]) -> Iterator[Location]:
        """Some cells and all that rest on them, nearest first and each once."""
        cells: dict[Location, None] = {}  # a set that keeps its order
        for sheet, first in starts:
            area = self._book.sheets[sheet].arrays.get(first) or Area.at(first)
            for place in area.places():
                cells[sheet, place] = None
        return chain(cells, self.index.downstream(cells))

    @cached_property
    def roaming(self) -> set[Location]:
        """The formulas that work out which cells to read, and so may rest on any."""
        return set(self.calling(_ROAMING))

    def calling(self, functions: set[str]) -> list[Location]:
        """The formulas that call any of some functions, themselves or through a defined name."""
        may_be_in_names = _mention(self._book.names.values(), functions)
        callers = []
        for name, sheet in self._book.sheets.items():
            if not may_be_in_names and not _mention(sheet.formulas.values(), functions):
                continue
            for place, formula in self.index.tokens[name].items():
                if self._calls(formula, name, functions):
                    callers.append((name, place))
        return callers

    def _calls(self, formula: Iterable[Token], sheet: str, functions: set[str]) -> bool:
        for token in formula:
            if token.kind == "function" and token.word in functions:
                return True
            if token.kind == "name" and self._calls(self.index.written_out(token, sheet), sheet, functions):
                return True
        return False


def _mention(formulas: Iterable[str], functions: set[str]) -> bool:
    """Whether the name of any function is in the text of some formulas. It spares splitting them into tokens."""
    text = " ".join(formulas).upper()
    return any(function in text for function in functions)
