"""Gathers what is wrong with a table's rows, so that the user sees it all at once."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np

from warm_xl.core.plumbing.coded_columns import Coded, Places
from warm_xl.errors import WarmError
from warm_xl.inputs.user_table import UserTable, rows_in_words

_MOST = 1000
_LONG_LIST = re.compile(r"Allowed: [^.]{200,}\.")


class Problems:
    """The problems of one table. Rows are given by position, or as a mask, and reported by their own numbers."""

    def __init__(self, table: UserTable) -> None:
        self._origin, self._numbers = table.origin, table.rows
        self._rows: dict[str, list[Places]] = {}
        self.advice: dict[str, None] = {}  # said once, after them all
        self._kinds: set[type[WarmError]] = set()

    def __bool__(self) -> bool:
        return bool(self._rows)

    @property
    def are_many(self) -> bool:
        """Whether there are more than anyone would read, so that looking for others can stop."""
        return len(self._rows) > _MOST

    def add(self, problem: str | WarmError, rows: Any) -> None:
        """Note a problem in some rows. With no rows, there is no problem."""
        if (numbers := np.atleast_1d(self._numbers[rows])).size:
            self._rows.setdefault(str(problem), []).append(numbers)
            self._kinds.add(type(problem) if isinstance(problem, WarmError) else WarmError)

    def parsed(self, column: Coded, parse: Callable[[Any], Any], rows: Places | None = None) -> Coded:
        """A column with each value parsed. One that fails is noted, and becomes None.

        `rows` has each item's position in the table, if that is not its own.
        """
        values: list[Any] = []
        failures: dict[int, WarmError] = {}
        for code, value in enumerate(column.values):
            try:
                values.append(None if len(failures) > _MOST else parse(value))
            except WarmError as error:
                values.append(None)
                failures[code] = error
        for code, error_ in failures.items():
            self.add(error_, column.codes == code if rows is None else rows[column.codes == code])
        return Coded(values, column.codes)

    def stop_if_any(self) -> None:
        """Raise one error that lists them all, in the order of their rows."""
        if not self._rows:
            return
        found = sorted(((np.concatenate(rows), text) for text, rows in self._rows.items()), key=lambda p: p[0].min())
        lines, lists = [], dict[str, None]()
        for rows, text in found[:_MOST]:  # a long list of what is allowed comes once, at the end
            lists |= dict.fromkeys(_LONG_LIST.findall(text))
            lines.append(f"{rows_in_words(rows)}: {_LONG_LIST.sub('', text).strip()}")
        ending = "".join(f"\n{line}" for line in [*lists, *self.advice])
        error = next(iter(self._kinds)) if len(self._kinds) == 1 else WarmError
        if len(lines) == 1:
            raise error(f"{self._origin}, {lines[0]}{ending}")
        count = f"more than {_MOST:,} problems. Here are some" if self.are_many else f"{len(lines)} problems"
        raise error("\n  ".join([f"{self._origin} has {count}:", *lines]) + ending)
