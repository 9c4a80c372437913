"""Lines up scalars, lists, arrays and pandas Series, and gives results back in the same form."""

import math
import sys
from collections.abc import Callable, Container, Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from warm_xl.core.plumbing.coded_columns import Coded, Places, combined, split
from warm_xl.core.plumbing.valid_values import Amount, as_array
from warm_xl.errors import WarmError


class Broadcast:
    """Named arguments and the shape that they share."""

    def __init__(self, /, **arguments: object) -> None:
        pandas = sys.modules.get("pandas")  # a Series can only exist once the caller has imported pandas
        series: dict[str, Any] = {}
        self._arrays: dict[str, Any] = {}
        shapes = {}
        for name, value in arguments.items():
            if pandas and isinstance(value, pandas.Series):
                array = series[name] = value
            else:
                array = as_array(value, name)
            self._arrays[name] = array
            if array.ndim:
                shapes[name] = array.shape
        try:
            self.shape = np.broadcast_shapes(*shapes.values()) if shapes else ()
        except ValueError:
            listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items())
            raise WarmError(f"These arguments have shapes that do not fit together: {listed}.") from None
        self._index = _shared_index(series)

    def wrap(self, result: Amount) -> Any:
        """A float for scalar arguments, a Series if any argument was one, and otherwise an array."""
        if not self.shape:
            return float(result)
        if self._index is not None and self.shape == (len(self._index),):
            return sys.modules["pandas"].Series(result, index=self._index, copy=False)
        return result

    def columns(self, numeric: Container[str]) -> dict[str, Any]:
        """Each argument as one value, or flat: an array if it is `numeric` and holds numbers, and otherwise coded."""
        return {name: self._column(name, name in numeric) for name in self._arrays}

    def _column(self, name: str, numeric: bool) -> Any:
        array = self._arrays[name]
        if not array.ndim:
            return array.item()
        if numeric and array.dtype == object and set(map(type, np.ravel(array))) <= {float, int}:
            with suppress(OverflowError):
                array = array.astype(float)
        if numeric and array.dtype.kind in "iuf":
            numbers = np.asarray(array)
            if numbers.dtype != object:  # a nullable Series may come out as objects
                return self._flat(numbers)
        try:
            coded = Coded.of(array.ravel() if array.ndim > 1 else array)
        except TypeError:
            raise WarmError(f"{name} must hold single names or numbers, in rows of one length.") from None
        return Coded(coded.values, self._flat(coded.codes.reshape(array.shape)))

    def _flat(self, array: Any) -> Any:
        if array.shape != self.shape:
            array = np.broadcast_to(array, self.shape)
        return array.ravel()

    def apply(
        self, function: Callable[[dict[str, Any]], Amount], numeric: Container[str], whole: Container[str] = ()
    ) -> Any:
        """Call a function once for each distinct combination of the arguments.

        Arrays of numbers among the `numeric` arguments reach it as arrays, and the `whole` ones coded.
        """
        columns = self.columns(numeric)
        if not self.shape:
            return float(function(columns))
        result = np.empty(math.prod(self.shape))
        for values, rows in batches(columns, whole, result.size):
            result[rows] = function(values)
        return self.wrap(result.reshape(self.shape))


def batches(columns: Mapping[str, Any], whole: Container[str], rows: int) -> Iterator[tuple[dict[str, Any], Places]]:
    """The rows that agree in every coded column but the `whole` ones, with their values."""
    agreeing: dict[str, Coded] = {}
    varying: dict[str, Any] = {}
    for name, column in columns.items():
        if isinstance(column, Coded) and name not in whole:
            agreeing[name] = column
        elif isinstance(column, Coded | np.ndarray):
            varying[name] = column
    for places in split(combined(agreeing.values(), rows)):
        values = dict(columns)
        for name, column in agreeing.items():
            values[name] = column.at(places[0])
        for name, column in varying.items():
            values[name] = column.take(places)
        yield values, places


def _shared_index(series: Mapping[str, Any]) -> Any:
    if not series:
        return None
    first, *others = series.values()
    for other in others:
        if not other.index.equals(first.index):
            raise WarmError(f"The Series given for {' and '.join(series)} have different indexes; align them first.")
    return first.index
