"""Published figures that are found by name, for one row or for many at once."""

from collections import defaultdict
from collections.abc import Mapping
from functools import cache

import numpy as np

from warm_xl.core.plumbing import data
from warm_xl.core.plumbing.coded_columns import Coded, each
from warm_xl.core.plumbing.valid_values import Amount

_UNKNOWN = -1  # the last place on an axis, which holds no number


class Lookup:
    """Numbers, each under the same count of names. Where there is none, the answer is NaN."""

    def __init__(self, numbers: Mapping[tuple[str, ...], float]) -> None:
        self._axes: list[dict[str, int]] = []
        places = []
        for names in zip(*numbers, strict=True):
            axis = {name: place for place, name in enumerate(dict.fromkeys(names))}
            self._axes.append(defaultdict(lambda: _UNKNOWN, axis))
            places.append([axis[name] for name in names])
        self._numbers = np.full([len(axis) + 1 for axis in self._axes], np.nan)
        self._numbers[tuple(places)] = list(numbers.values())

    def at(self, *names: str | Coded) -> Amount:
        """The number under these names, or an array if any of them is many."""
        places = tuple(each(name, axis.__getitem__) for name, axis in zip(names, self._axes, strict=True))
        figures: Amount = self._numbers[places]
        return figures


@cache
def of_file(file: str, keys: int, column: str = "value") -> Lookup:
    """A column of a data file, under the names in its first few columns."""
    return Lookup({tuple(row.values())[:keys]: float(row[column]) for row in data.rows(file)})
