"""Takes apart a number that is written as text, such as "-$1,250.50" or "(12,5 %)".

The scanner takes whatever any reader does. Each reader then looks at the parts, and refuses what it does not allow.
"""

import re
from decimal import Decimal
from functools import cache
from typing import NamedTuple

POINT, COMMA = ".", ","
MINUS_SIGNS = ("-", "\N{MINUS SIGN}", "\N{EN DASH}")
APOSTROPHES = "'\N{RIGHT SINGLE QUOTATION MARK}"  # the Swiss write 1'250
_CURRENCIES = "$£€"
_NEGATIVE = frozenset({*MINUS_SIGNS, "("})
_DIGITS = "0123456789"


class Numeral(NamedTuple):
    """The parts of a written number. Each is empty where the text lacks it."""

    prefix: str  # a sign or an opening bracket, a currency and spaces
    whole: str  # the digits before the decimal mark, with their separators
    separator: str  # between the last two groups of those digits
    mark: str
    fraction: str
    exponent: str  # with its sign, but without the E
    suffix: str  # spaces, a percent sign and a closing bracket

    @property
    def currency(self) -> str:
        """Its currency symbol."""
        return "".join(symbol for symbol in self.prefix if symbol in _CURRENCIES)

    @property
    def brackets(self) -> str:
        """Its brackets, which need not be a pair."""
        opening = "(" if "(" in self.prefix else ""
        return f"{opening})" if ")" in self.suffix else opening

    @property
    def is_percent(self) -> bool:
        """Whether it has a percent sign."""
        return "%" in self.suffix

    @property
    def separators(self) -> set[str]:
        """Every character that parts its groups of digits."""
        return set(self.whole).difference(_DIGITS)

    @property
    def plain(self) -> str:
        """The number as Python writes it, leaving any percent sign aside. An opening bracket is a minus sign."""
        text = self.whole.replace(self.separator, "")
        if not text.isdigit():  # it has separators of several kinds
            text = "".join(filter(str.isdigit, text))
        if self.mark:
            text += "." + self.fraction
        if self.exponent:
            text += "e" + self.exponent
        return text if _NEGATIVE.isdisjoint(self.prefix) else "-" + text

    @property
    def value(self) -> float:
        """The nearest float. A percentage is divided in decimals, so that 1.1% is the same as 0.011."""
        return float(Decimal(self.plain).scaleb(-2)) if self.is_percent else float(self.plain)


@cache
def _grammar(mark: str) -> re.Pattern[str]:
    other_mark = COMMA if mark == POINT else POINT
    signs = re.escape("+" + "".join(MINUS_SIGNS))
    return re.compile(
        rf"""
        (?P<prefix> \$[-+] | [({signs}]? \s*+ [{_CURRENCIES}]? \s*+ )
        (?= [{mark}]? [0-9] )
        (?P<whole> [0-9]{{1,3}} (?: (?P<separator> [{other_mark}{APOSTROPHES}\s] ) [0-9]{{3}} )+ | [0-9]*+ )
        (?: (?P<mark> [{mark}] ) (?P<fraction> [0-9]*+ ) )?
        (?: [eE] (?P<exponent> [-+]? [0-9]{{1,3}} ) )?
        (?P<suffix> \s*+ %? \)? )
        """,
        re.VERBOSE,
    )


def scan(text: str, mark: str) -> Numeral | None:
    """The parts of some text, if all of it is one number with this decimal mark. The caller strips it of spaces.

    >>> scan("1,250", POINT).value, scan("1,250", COMMA).value, scan("1,25", POINT)
    (1250.0, 1.25, None)
    >>> numeral = scan("($12.5%)", POINT)
    >>> numeral.brackets, numeral.currency, numeral.plain, numeral.value
    ('()', '$', '-12.5', -0.125)
    """
    match = _grammar(mark).fullmatch(text)
    return Numeral._make(match.groups("")) if match else None
