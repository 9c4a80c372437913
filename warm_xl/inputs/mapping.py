"""A user's own names for streams, pathways and columns, and what each stands for."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from warm_xl.core.plumbing.coded_columns import Coded, Places
from warm_xl.core.plumbing.names import fold, is_blank, shown
from warm_xl.core.plumbing.valid_values import FRACTION, SHARE_SLACK, Floats
from warm_xl.errors import OutOfRangeError, WarmError
from warm_xl.inputs.user_table import UserTable, Wanted, text

NOT_COUNTED = "Not counted"  # what a stream or a column is mapped to, to leave it out
WANTED = Wanted("two columns: your name, and what it stands for", lambda cells: sum(map(bool, cells)) > 1)


def is_not_counted(name: object) -> bool:
    """Whether a name says to leave something out."""
    return fold(text(name)) == fold(NOT_COUNTED)


def _holds_shares(heading: str, cells: list[str]) -> bool:
    is_named = any(word in heading.lower() for word in ("share", "fraction", "percent", "%"))
    return is_named or (any(cells) and all(cell[:1].isdigit() or cell[:1] in ".," for cell in cells))


class Mapping:
    """Names and what they stand for. A stream may be split among materials, by shares that make a whole."""

    def __init__(self, entries: Iterable[Sequence[Any]] = (), origin: str = "The mapping") -> None:
        self._parts: dict[str, dict[str, float]] = {}
        self._names: dict[str, str] = {}
        for name, target, share in entries:
            if is_blank(target):
                continue
            if is_blank(name):
                raise WarmError(f"In {origin}, {shown(target)} has no name beside it. Give the name in every row.")
            part = 1.0 if is_blank(share) else FRACTION.parse(share, f"In {origin}, the share of {shown(name)}")
            self._names[key := fold(text(name))] = text(name)
            parts = self._parts.setdefault(key, {})
            parts[text(target)] = part if is_blank(share) else part + parts.get(text(target), 0)
        for key, parts in self._parts.items():
            if abs((total := sum(parts.values())) - 1) > SHARE_SLACK:
                raise OutOfRangeError(
                    f"In {origin}, {shown(self._names[key])} stands for {' and '.join(parts)} with shares that add up "
                    f"to {total:.7g}. They must add up to 1, in a third column."
                )

    @classmethod
    def of_table(cls, table: UserTable, is_known: Callable[[str], object]) -> "Mapping":
        """The mapping in a table's columns. Its first row is a header, unless it maps to a name that `is_known`."""
        first, second, *_ = (index for index, heading in enumerate(table.headers) if heading)
        has_header = not (is_known(table.headers[second]) or is_not_counted(table.headers[second]))
        rows = [table.headers, *map(table.texts, range(len(table)))][has_header:]
        shares = [
            index
            for index in range(second + 1, len(table.headers))
            if _holds_shares(table.headers[index], [row[index] for row in rows])
        ]
        return cls(((row[first], row[second], row[shares[0]] if shares else None) for row in rows), table.origin)

    def heads(self, wanted: Wanted) -> Wanted:
        """A kind of table, whose headings may be the user's own. `Table.headers` keeps them as written."""
        return wanted._replace(is_header=lambda cells: wanted.is_header(self.headings(cells)))

    def headings(self, cells: Iterable[str]) -> list[str]:
        """What some headings stand for. One that is split into shares is left as it is."""
        return [next(iter(parts)) if len(parts := self.parts(cell)) == 1 else cell for cell in cells]

    def entries(self) -> list[tuple[str, str, float]]:
        """Each name, with what it stands for and that one's share."""
        return [(self._names[key], *part) for key, parts in self._parts.items() for part in parts.items()]

    def parts(self, name: object) -> dict[Any, float]:
        """What a name stands for, with shares. One that is not mapped stands for itself."""
        return (self._parts and self._parts.get(fold(text(name)))) or {name: 1.0}

    def one(self, name: Any) -> Any:
        """What a pathway or a heading stands for."""
        target, *others = self.parts(name)
        if others:
            raise WarmError(f"{shown(name)} is split into shares, which only a material can be.")
        return target

    def spread(self, names: Coded) -> tuple[Places, Coded, Floats]:
        """For each part of each row: the row, the part's name and its share."""
        parts = [self.parts(name) for name in names.values]
        sizes = np.array([len(one) for one in parts], np.intp)
        counts = sizes[names.codes]
        rows = np.repeat(np.arange(len(names)), counts)
        within = np.arange(len(rows)) - (np.cumsum(counts) - counts)[rows]
        codes = (np.cumsum(sizes) - sizes)[names.codes[rows]] + within
        shares = np.array([share for one in parts for share in one.values()])
        return rows, Coded([name for one in parts for name in one], codes), shares[codes]
