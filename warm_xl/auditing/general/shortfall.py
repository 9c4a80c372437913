"""What a total misses, how sure that is, and what the total's label says of its extent."""

import re
from typing import NamedTuple

from warm_xl.spreadsheet.addresses import Place
from warm_xl.spreadsheet.model import Workbook

SURE = 0.9
LIKELY = 0.7
POSSIBLE = 0.5

PARTIAL_LABEL = re.compile(r"\b(?:excl|except|without|only|before|first|last|top|to date|ytd)", re.IGNORECASE)
WHOLE_LABEL = re.compile(r"total|\bsum\b|\ball\b|average|\bmean\b|overall|\bnet\b|closing", re.IGNORECASE)


class Shortfall(NamedTuple):
    """The cells that one formula should take in, and does not."""

    sheet: str
    place: Place
    missed_sheet: str
    missed: list[Place]
    mended: str  # a formula that takes them in, or "" if none is known
    confidence: float

    def amounts(self, book: Workbook) -> list[float]:
        """The numbers in the missed cells."""
        values = map(book.sheets[self.missed_sheet].values.get, self.missed)
        return [value for value in values if isinstance(value, float)]

    def is_harmless(self, book: Workbook) -> bool:
        """Whether the missed cells are all empty or zero."""
        values = map(book.sheets[self.missed_sheet].values.get, self.missed)
        return not any(isinstance(value, float) and value for value in values)
