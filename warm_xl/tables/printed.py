"""A number as a publication printed it, and how far a computed one is from it."""

from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal, localcontext

from warm_xl.core.plumbing import numerals
from warm_xl.tables.declaration import Column, PublishedTable

_NOTHING = ("", "--", "na")
_TO = " - "  # between the ends of a range


@dataclass(frozen=True)
class Printed:
    """A printed cell. `number` is None for words; `scale` is 100 for a percentage; `above` is for ">100"."""

    text: str
    number: Decimal | None
    scale: int = 1
    above: bool = False

    @property
    def is_number(self) -> bool:
        """Whether it is one plain number: not words, a bound or a range."""
        return self.number is not None and not self.above and _TO not in self.text

    @property
    def places(self) -> int:
        """Decimal places in the printed unit; negative for 1.00E+06."""
        if self.number is None:
            return 0
        return -int(self.number.as_tuple().exponent)

    def in_unit(self, value: float | str) -> float | str:
        """A computed value in the printed unit, where 91% is 91."""
        if isinstance(value, str) or self.scale == 1:
            return value
        return float(Decimal(repr(value)) * self.scale)

    def rounded(self, value: float, more_places: int = 0) -> Decimal:
        """A computed value at the printed precision, with halves rounded away from zero as a spreadsheet does."""
        with localcontext(prec=400):
            step = Decimal(1).scaleb(-self.places - more_places)
            return (Decimal(f"{value:.15g}") * self.scale).quantize(step, ROUND_HALF_UP) + 0

    def digits_off(self, value: float | str) -> float:
        """How many of the last printed digit the rounded value is above print. Other words are infinitely far."""
        if self.number is None or isinstance(value, str):
            return 0 if value == self.text else float("inf")
        if self.above and value > self.number:
            return 0
        return float((self.rounded(value) - self.number).scaleb(self.places))


def printed_at(table: PublishedTable, row: str, column: Column) -> Printed | None:
    """What a table printed in a cell, if anything."""
    text = table.print_rows().get(row, {}).get(column.key, "")
    if text in _NOTHING or (text == "NA" and (row, column.key) not in table.entries):
        return None
    figure = text.split(_TO)[column.range_end]
    numeral = numerals.scan(figure.removeprefix(">"), numerals.POINT)
    if numeral is None or numeral.brackets or numeral.currency:
        return Printed(text, None)
    scale = 100 if column.percent or text.endswith("%") else 1
    return Printed(text, Decimal(numeral.plain), scale, above=text.startswith(">"))
