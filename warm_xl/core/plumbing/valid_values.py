"""What a value may be: the one check behind options, Python arguments, cells and the template's inputs."""

import math
import string
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from warm_xl.core.plumbing import numerals
from warm_xl.core.plumbing.names import Names, is_blank, shown
from warm_xl.core.plumbing.numerals import COMMA, POINT, Numeral
from warm_xl.errors import NotAvailableError, OutOfRangeError, WarmError

Floats: TypeAlias = NDArray[np.float64]
Amount: TypeAlias = float | Floats
Fraction: TypeAlias = Amount

SHARE_SLACK = 1e-6  # how far from 1 the shares of a whole may add up


def _numeral(text: str) -> Numeral | None:
    """A number as an argument may be written: with a sign, either decimal mark, an exponent and a percent sign."""
    numeral = numerals.scan(text.strip(), COMMA if COMMA in text else POINT)
    if numeral is None or numeral.separator or numeral.prefix not in ("", "+", "-"):
        return None
    return numeral if numeral.suffix.lstrip(string.whitespace) in ("", "%") else None


def _could_be_thousands(numeral: Numeral) -> bool:
    """Whether a decimal comma could as well part two groups of digits, as in 1,250."""
    if numeral.mark != COMMA or numeral.exponent or numeral.whole.startswith("0"):
        return False
    return 1 <= len(numeral.whole) <= 3 and len(numeral.fraction) == 3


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
        numeral = _numeral(value) if isinstance(value, str) else None
        if numeral is None or (numeral.is_percent and not self.percent):
            raise WarmError(f"{argument} is {shown(value)}, but must be {self.allowed}.")
        if _could_be_thousands(numeral):
            raise WarmError(
                f"{argument} is {shown(value)}, whose comma could mark thousands or decimals. Write it without a comma."
            )
        return numeral.value


@dataclass(frozen=True)
class NameOrNumber:
    """Either one of a list of names or a number."""

    names: Names
    number: Number

    @property
    def allowed(self) -> str:
        return f"{self.names.allowed}, or {self.number.allowed}"

    def parse(self, value: object, argument: str) -> str | float:
        if not isinstance(value, str) or _numeral(value):
            return self.number.parse(value, argument)
        if name := self.names.find(value):
            return name
        problem = f"{argument} is {shown(value)}, but must be {self.allowed}."
        if is_blank(value):
            raise WarmError(problem)
        raise NotAvailableError(problem)


class Switch:
    """True or false, as a boolean, a word, 1 or 0."""

    allowed = "true, false"
    _words = Names("switch", ("true", "false"))

    def parse(self, value: object, argument: str) -> bool:
        if isinstance(value, bool | np.bool_):
            return bool(value)
        # Matching drops punctuation, which would read "-1" and "0.1" as words.
        has_punctuation = isinstance(value, str) and not value.strip().isalnum()
        word = self._words.find(value)
        if word is None or has_punctuation:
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
