"""Many rows that hold few distinct values, such as a column of materials. Work is done once for each value."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import compress, pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Places: TypeAlias = NDArray[np.intp]

_ROWS_AT_A_TIME = 10_000
_WORTH_PANDAS = 2000  # rows; below it, pandas takes longer to start than a dict takes to finish


@dataclass(frozen=True)
class Coded:
    """Values, and for each row the number of its value. Some values may be in no row."""

    values: Sequence[Any]
    codes: Places

    @classmethod
    def of(cls, items: Any) -> "Coded":
        """A list, a flat array or a Series. Types count, because True equals 1 and is not allowed where 1 is."""
        pandas = sys.modules.get("pandas")  # used only if it is already loaded
        if not isinstance(items, list):
            if pandas and len(items) > _WORTH_PANDAS and (coded := _hashed(pandas, items)):
                return coded
            items = items.tolist()
        if len(set(map(type, items))) <= 1:
            return cls(*_numbered(items))
        typed, codes = _numbered([(type(item), item) for item in items])
        return cls([item for _, item in typed], codes)

    @classmethod
    def constant(cls, value: object, rows: int) -> "Coded":
        """One value in every row."""
        return cls([value], np.zeros(rows, np.intp))

    @classmethod
    def joined(cls, parts: Sequence["Coded"]) -> "Coded":
        """Several, end to end."""
        values: list[Any] = []
        codes = []
        for part in parts:
            codes.append(part.codes + len(values))
            values.extend(part.values)
        return cls(values, np.concatenate(codes)).tidied()

    def __len__(self) -> int:
        return len(self.codes)

    def at(self, row: Any) -> Any:
        """One row's value."""
        return self.values[self.codes[row]]

    def take(self, rows: Any) -> "Coded":
        """Some rows, chosen by numbers, a slice or a mask."""
        return Coded(self.values, self.codes[rows])

    def map(self, function: Callable[[Any], Any]) -> "Coded":
        """The same rows, with each value replaced."""
        return Coded([function(value) for value in self.values], self.codes)

    def array(self, function: Callable[[Any], Any], dtype: Any = None) -> NDArray[Any]:
        """A function's result for each row."""
        return np.array(list(map(function, self.values)), dtype)[self.codes]

    def floats(self) -> NDArray[np.float64]:
        """Each row's number, or NaN for None."""
        return np.array(self.values, float)[self.codes]

    def tolist(self) -> list[Any]:
        """Each row's value."""
        return list(map(self.values.__getitem__, self.codes.tolist()))

    def trimmed(self) -> "Coded":
        """The same rows, without the values that are in none of them."""
        used = np.bincount(self.codes, minlength=len(self.values)) > 0
        return Coded(list(compress(self.values, used.tolist())), (np.cumsum(used) - 1)[self.codes])

    def tidied(self) -> "Coded":
        """The same rows, with each value listed once, and none that is in no row."""
        trimmed = self.trimmed()
        return Coded.of(trimmed.values).take(trimmed.codes)

    def groups(self) -> Iterator[tuple[Any, Places]]:
        """Each value that is in a row, with its rows."""
        for rows in split(self.codes):
            yield self.at(rows[0]), rows


def _numbered(items: list[Any]) -> tuple[list[Any], Places]:
    """The distinct items in order, and for each item its place among them."""
    places = {item: place for place, item in enumerate(dict.fromkeys(items))}
    return list(places), np.fromiter(map(places.__getitem__, items), np.intp, len(items))


def _hashed(pandas: Any, items: Any) -> Coded | None:
    """A long column, coded by pandas, unless that would confuse None with NaN or True with 1."""
    if items.dtype == object or getattr(items.dtype, "storage", "") == "python":
        items = np.asarray(items)
        # A column read from a file repeats a few objects, whose addresses are far quicker to hash than their text.
        addresses = np.frombuffer(items.tobytes(), np.intp)
        if len(pandas.unique(addresses[:_WORTH_PANDAS])) < _WORTH_PANDAS // 2:
            codes, objects = pandas.factorize(addresses, size_hint=_WORTH_PANDAS)
            rows = np.empty(len(objects), np.intp)
            rows[codes] = np.arange(len(codes))
            return Coded.of(items[rows].tolist()).take(codes)
    codes, uniques = pandas.factorize(items, size_hint=_WORTH_PANDAS)
    values = uniques.tolist()
    has_missing = codes.min() < 0
    if has_missing or (items.dtype == object and set(map(type, values)) != {str}):
        return None
    return Coded(values, codes.astype(np.intp, copy=False))


def each(value: Any, function: Callable[[Any], Any]) -> Any:
    """A function's result for one value, or an array of its results for many."""
    return value.array(function) if isinstance(value, Coded) else function(value)


def first(value: Any, wanted: Any) -> Any:
    """One value itself, or that of the first wanted row among many."""
    return value.at(np.argmax(wanted)) if isinstance(value, Coded) else value


def combined(columns: Iterable[Coded], rows: int) -> Places:
    """A number for each row, which is the same for rows that agree in every column."""
    keys = np.zeros(rows, np.intp)
    possible_keys = 1
    for column in columns:
        if possible_keys > rows:  # renumber, so that the product below cannot overflow
            _, keys = np.unique(keys, return_inverse=True)
            possible_keys = rows
        keys = keys * len(column.values) + column.codes if possible_keys > 1 else column.codes
        possible_keys *= len(column.values)
    return keys


def distinct(columns: Iterable[Coded], rows: int) -> tuple[Places, Places]:
    """The first row of each distinct combination, in order, and for each row the number of its combination."""
    keys = combined(columns, rows)
    if rows and keys.max() < 4 * rows:  # few enough to be counted off, which is quicker than sorting
        earliest = np.full(keys.max() + 1, rows)
        np.minimum.at(earliest, keys, np.arange(rows))
        is_used = earliest < rows
        firsts = earliest[is_used]
        numbers = (np.cumsum(is_used) - 1)[keys]
    else:
        _, firsts, numbers = np.unique(keys, return_index=True, return_inverse=True)
    order = np.argsort(firsts)
    return firsts[order], np.argsort(order)[numbers]


def split(keys: Places) -> list[Places]:
    """The rows of each distinct key."""
    if not len(keys):
        return []
    narrow = keys.astype(np.min_scalar_type(keys.max()))  # NumPy sorts narrow integers in linear time
    order = np.argsort(narrow, kind="stable")
    ordered = narrow[order]
    edges = [0, *(np.flatnonzero(ordered[1:] != ordered[:-1]) + 1).tolist(), len(keys)]
    return [order[start:end] for start, end in pairwise(edges)]


class Columns(dict[str, Any]):
    """A table of results: each column an array, a list or coded."""

    @property
    def length(self) -> int:
        """How many rows it has."""
        return len(next(iter(self.values()), ()))

    def rows(self, start: int = 0, stop: int | None = None) -> list[tuple[Any, ...]]:
        """Some or all of its rows, as plain Python values."""
        part = slice(start, stop)
        columns = []
        for column in self.values():
            if isinstance(column, Coded):
                columns.append(column.take(part).tolist())
            elif isinstance(column, np.ndarray):
                columns.append(column[part].tolist())
            else:
                columns.append(column[part])
        return list(zip(*columns, strict=True))

    def chunks(self) -> Iterator[list[tuple[Any, ...]]]:
        """Its rows, some thousands at a time."""
        for start in range(0, self.length, _ROWS_AT_A_TIME):
            yield self.rows(start, start + _ROWS_AT_A_TIME)
