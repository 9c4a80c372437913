"""Lines up scalars, lists, arrays and pandas Series, and gives results back in the same form."""

import math
import sys
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from warm_xl.core.domains import Amount, as_array
from warm_xl.core.errors import WarmError


class Broadcast:
    """Named arguments and the shape that they share."""

    def __init__(self, /, **arguments: object) -> None:
        self.arrays = {name: as_array(value, name) for name, value in arguments.items()}
        try:
            self.shape = np.broadcast_shapes(*(array.shape for array in self.arrays.values()))
        except ValueError:
            shapes = ", ".join(f"{name} {array.shape}" for name, array in self.arrays.items() if array.ndim)
            raise WarmError(f"These arguments have shapes that do not fit together: {shapes}.") from None
        self._index = _shared_index(arguments)

    def wrap(self, result: Amount) -> Any:
        """A float for scalar arguments, a Series if any argument was one, and otherwise an array."""
        if not self.shape:
            return float(result)
        if self._index is not None and self.shape == (len(self._index),):
            return sys.modules["pandas"].Series(result, index=self._index)
        return result

    def apply(self, function: Callable[[dict[str, Any]], Amount], numeric: set[str]) -> Any:
        """Call a function once for each distinct combination of the arguments.

        Arrays of numbers among the `numeric` arguments reach it whole, as arrays, instead of value by value.
        """
        whole = {
            name: np.broadcast_to(array, self.shape).ravel()
            for name, array in self.arrays.items()
            if name in numeric and array.ndim and array.dtype.kind in "iuf"
        }
        result = np.empty(math.prod(self.shape))
        for values, places in self._groups([name for name in self.arrays if name not in whole]):
            result[places] = function(values | {name: array[places] for name, array in whole.items()})
        return self.wrap(result.reshape(self.shape))

    def _groups(self, names: list[str]) -> Iterator[tuple[dict[str, Any], NDArray[np.intp]]]:
        if not math.prod(self.shape):
            return
        keys = np.zeros(self.shape, dtype=np.intp)
        for name in names:
            if self.arrays[name].size > 1:
                codes = _codes(self.arrays[name], name)
                if keys.max() > keys.size:  # renumber, so that the product below cannot overflow
                    keys = np.unique(keys, return_inverse=True)[1].reshape(self.shape)
                keys = keys * (codes.max() + 1) + codes
        order = np.argsort(keys, axis=None, kind="stable")
        spread = {name: np.broadcast_to(self.arrays[name], self.shape) for name in names}
        for places in np.split(order, np.flatnonzero(np.diff(keys.ravel()[order])) + 1):
            yield {name: array.item(places[0]) for name, array in spread.items()}, places


def _codes(array: NDArray[Any], argument: str) -> NDArray[np.intp]:
    """A number for each distinct item. Types count, because True equals 1 and is not allowed where 1 is."""
    items = array.ravel().tolist()
    if len(set(map(type, items))) > 1:
        items = [(type(item), item) for item in items]
    try:
        numbers = {item: number for number, item in enumerate(dict.fromkeys(items))}
    except TypeError:
        raise WarmError(f"{argument} must hold single names or numbers, in rows of one length.") from None
    return np.fromiter(map(numbers.__getitem__, items), np.intp, len(items)).reshape(array.shape)


def _shared_index(arguments: Mapping[str, object]) -> Any:
    pandas = sys.modules.get("pandas")  # a Series can only exist once the caller has imported pandas
    series = {name: value for name, value in arguments.items() if pandas and isinstance(value, pandas.Series)}
    indexes: list[Any] = [value.index for value in series.values()]
    if any(not index.equals(indexes[0]) for index in indexes[1:]):
        raise WarmError(f"The Series given for {' and '.join(series)} have different indexes; align them first.")
    return indexes[0] if indexes else None
