"""What a value may be: the one check behind options, Python arguments, cells and the template's inputs."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from warm_xl.core.plumbing.names import Names, is_blank, shown
from warm_xl.errors import NotAvailableError, OutOfRangeError, WarmError

Floats: TypeAlias = NDArray[np.float64]
Amount: TypeAlias = float | Floats
Fraction: TypeAlias = Amount

SHARE_SLACK = 1e-6  # how far from 1 the shares of a whole may add up

_NUMERAL = re.compile(r"([+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d{1,3})?)\s*(%?)", re.IGNORECASE | re.ASCII)
_AMBIGUOUS_COMMA = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


class Domain(Protocol):
    """The values that one argument accepts."""

    @property
    def allowed(self) -> str:
        """Those values in words."""

    def parse(self, value: object, argument: str) -> Any:
        """The value in its standard form, or a `WarmError` that names the argument."""


@dataclass(frozen=True)
class Number:
    """A finite number between bounds. Text that spells one counts; TRUE and FALSE do not."""

    allowed: str
    low: float = -math.inf
    high: float = math.inf
    above_low: bool = False
    whole: bool = False
    percent: bool = False

    def parse(self, value: object, argument: str) -> float:
        number = value if type(value) is float else self._read(value, argument)
        if not self._holds(number):
            hint = f" For a percentage, write {number:g}%." if self.percent and 1 < number <= 100 else ""
            raise OutOfRangeError(f"{argument} is {shown(value)}, but must be {self.allowed}.{hint}")
        return number

    def parse_array(self, values: object, argument: str) -> Amount:
        """As `parse`, for a scalar or for anything that NumPy takes as an array."""
        array = as_array(values, argument)
        if array.ndim == 0:
            return self.parse(array.item(), argument)
        if array.dtype.kind not in "iuf":
            return np.array([self.parse(item, argument) for item in array.flat]).reshape(array.shape)
        numbers = array.astype(float)
        with np.errstate(invalid="ignore"):
            bad = ~self._holds(numbers)
        if bad.any():
            self.parse(float(numbers[bad][0]), argument)
        return numbers

    def holds_all(self, values: Iterable[object]) -> bool:
        """Whether some values are all floats, and all allowed as they are."""
        items = list(values)
        return set(map(type, items)) == {float} and bool(self._holds(np.array(items)).all())

    def _holds(self, number: Any) -> Any:
        low = number > self.low if self.above_low else number >= self.low
        inside = low & (number <= self.high) & (abs(number) < math.inf)
        return inside & (number % 1 == 0) if self.whole else inside

    def _read(self, value: object, argument: str) -> float:
        if isinstance(value, Real | Decimal) and not isinstance(value, bool):
            return float(Decimal(value)) if isinstance(value, int) else float(value)
        match = _NUMERAL.fullmatch(value.strip()) if isinstance(value, str) else None
        if not match or (match[2] and not self.percent):
            raise WarmError(f"{argument} is {shown(value)}, but must be {self.allowed}.")
        if _AMBIGUOUS_COMMA.fullmatch(match[1]):
            raise WarmError(
                f"{argument} is {shown(value)}, whose comma could mark thousands or decimals. Write it without a comma."
            )
        return float(Decimal(match[1].replace(",", ".")).scaleb(-2 if match[2] else 0))


@dataclass(frozen=True)
class NameOrNumber:
    """Either one of a list of names or a number."""

    names: Names
    number: Number

    @property
    def allowed(self) -> str:
        return f"{self.names.allowed}, or {self.number.allowed}"

    def parse(self, value: object, argument: str) -> str | float:
        if not isinstance(value, str) or _NUMERAL.fullmatch(value.strip()):
            return self.number.parse(value, argument)
        if name := self.names.find(value):
            return name
        error = WarmError if is_blank(value) else NotAvailableError
        raise error(f"{argument} is {shown(value)}, but must be {self.allowed}.")


class Switch:
    """True or false, as a boolean, a word, 1 or 0."""

    allowed = "true, false"
    _words = Names("switch", ("true", "false"))

    def parse(self, value: object, argument: str) -> bool:
        if isinstance(value, bool | np.bool_):
            return bool(value)
        # Matching drops punctuation, which would read "-1" and "0.1" as words.
        word = self._words.find(value) if not isinstance(value, str) or value.strip().isalnum() else None
        if word is None:
            raise WarmError(f"{argument} is {shown(value)}, but must be true or false.")
        return word == "true"


def as_array(values: object, argument: str) -> NDArray[Any]:
    """Any scalar or sequence as an array. A list keeps its items' types, so that True never becomes 1."""
    if isinstance(values, np.ndarray) and isinstance(values, np.ma.MaskedArray):  # np.ma is slow to import
        return np.where(np.ma.getmaskarray(values), np.nan, values.data.astype(object))
    if hasattr(values, "__array__"):
        return np.asarray(values)
    try:
        return np.array(values, dtype=object)
    except ValueError:
        raise WarmError(f"{argument} has rows of different lengths.") from None


NUMBER = Number("a number")
NOT_NEGATIVE = Number("a number, 0 or more", low=0)
POSITIVE = Number("a number above 0", low=0, above_low=True)
FRACTION = Number("a fraction from 0 to 1", low=0, high=1, percent=True)
YEAR = Number("a whole number from 1 to 1,000", low=1, high=1000, whole=True)
SWITCH = Switch()
