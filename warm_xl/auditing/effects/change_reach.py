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
        self._book, self.index = book, Index.of(book)

    def downstream(self, starts: Iterable[Location]) -> Iterator[Location]:
        """Some cells and all that rest on them, nearest first and each once."""
        cells: dict[Location, None] = {}
        for sheet, first in starts:
            area = self._book.sheets[sheet].arrays.get(first) or Area.at(first)
            cells |= dict.fromkeys((sheet, place) for place in area.places())
        return chain(cells, self.index.downstream(cells))

    @cached_property
    def roaming(self) -> set[Location]:
        """The formulas that work out which cells to read, and so may rest on any."""
        return set(self.calling(_ROAMING))

    def calling(self, functions: set[str]) -> list[Location]:
        """The formulas that call any of some functions, themselves or through a defined name."""

        def calls(tokens: Iterable[Token], sheet: str) -> bool:
            return any(
                token.word in functions
                if token.kind == "function"
                else calls(self.index.written_out(token, sheet), sheet)
                for token in tokens
                if token.kind in ("function", "name")
            )

        def mention(formulas: Iterable[str]) -> bool:
            return any(map(" ".join(formulas).upper().__contains__, functions))

        in_names = mention(self._book.names.values())
        return [
            (sheet.name, place)
            for sheet in self._book.sheets.values()
            if in_names or mention(sheet.formulas.values())
            for place, tokens in self.index.tokens[sheet.name].items()
            if calls(tokens, sheet.name)
        ]
