"""Published figures that are found by name, for one row or for many at once."""

from collections import defaultdict
from collections.abc import Mapping
from functools import cache

import numpy as np

from warm_xl.core.plumbing import data
from warm_xl.core.plumbing.coded_columns import Coded, each
from warm_xl.core.plumbing.valid_values import Amount


class Lookup:
    """Numbers, each under the same count of names. Where there is none, the answer is NaN."""

    def __init__(self, numbers: Mapping[tuple[str, ...], float]) -> None:
        keys = list(zip(*numbers, strict=True))
        # An unknown name gets the last place on its axis, which holds no number.
        self._axes = [defaultdict(lambda: -1, {n: i for i, n in enumerate(dict.fromkeys(names))}) for names in keys]
        self._numbers = np.full([len(axis) + 1 for axis in self._axes], np.nan)
        places = tuple([axis[name] for name in names] for axis, names in zip(self._axes, keys, strict=True))
        self._numbers[places] = list(numbers.values())

    def at(self, *names: str | Coded) -> Amount:
        """The number under these names, or an array if any of them is many."""
        places = tuple(each(name, axis.__getitem__) for name, axis in zip(names, self._axes, strict=True))
        found: Amount = self._numbers[places]
        return found


@cache
def of_file(file: str, keys: int, column: str = "value") -> Lookup:
    """A column of a data file, under the names in its first few columns."""
    return Lookup({tuple(row.values())[:keys]: float(row[column]) for row in data.rows(file)})
