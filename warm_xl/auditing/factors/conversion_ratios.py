"""The constants that turn one unit into another, as people round them."""

import re
from itertools import permutations
from math import isclose
from typing import NamedTuple

from warm_xl.auditing import rule_list
from warm_xl.auditing.factors.label_units import METRIC_TON, SHORT_TON
from warm_xl.auditing.rule_list import Rule
from warm_xl.core import units
from warm_xl.core.plumbing import data
from warm_xl.core.plumbing.unit_spellings import TON, Form, Trust, pattern

CARBON = units.CO2_PER_CARBON
TONS = units.ratio(METRIC_TON, SHORT_TON)
MASSES = (SHORT_TON, METRIC_TON, "kg", "lb")
# 1.1 and 0.91 pass for 1.1023 and 0.9072.
SLACK = 0.004

_CONSTANTS = (
    *(units.ratio(*pair) for pair in permutations(MASSES, 2)),
    *(CARBON, 1 / CARBON, data.parameter("co2_molar_mass"), data.parameter("carbon_molar_mass"), units.MILLION),
)


def is_near(value: float, constant: float) -> bool:
    """Whether a number is a constant, or a fair rounding of it."""
    return isclose(value, constant, rel_tol=SLACK)


def is_conversion(value: float) -> bool:
    """Whether a number is one that converts a unit."""
    return any(is_near(value, constant) for constant in _CONSTANTS)


class Constant(NamedTuple):
    """The value that a label gives a conversion, and the rule that a wrong one breaks."""

    value: float
    rule: Rule

    def is_miswritten(self, written: float) -> bool:
        """Whether a number is of this constant's size or its inverse's, but is not it even as rounded."""
        is_like = any(0.5 < written / each < 2 for each in (self.value, 1 / self.value))
        return is_like and not is_near(written, self.value) and written not in (round(self.value, n) for n in (1, 2))


def _either_way(small: str, large: str, constant: Constant) -> list[tuple[re.Pattern[str], Constant]]:
    """The wordings of a conversion between two units, `constant` of the `small` to one of the `large`."""
    inverse = constant._replace(value=1 / constant.value)
    return [
        (re.compile(rf"\b{top} ?(?:per|/|:|in a) ?(?:1 )?{under}\b|\b{under}[ -]?(?:to|->|→|>)[ -]?{top}\b"), value)
        for top, under, value in ((small, large, constant), (large, small, inverse))
    ]


def _kind_of_ton(ton: str) -> str:
    """A pattern for a ton's plain names, and for its qualifier alone, as in "short to metric"."""
    names = pattern(ton, trust=Trust.SURE, form=Form.WORD)
    qualifier = pattern(ton, trust=Trust.SURE | Trust.DOUBTFUL, form=Form.QUALIFIER)
    return rf"(?:{qualifier}(?: (?:{_TONS}|{names}))?|{names})"


_TONS = pattern(TON, trust=Trust.SURE)
_CARBON_NAMES = pattern("carbon", trust=Trust.SURE | Trust.DOUBTFUL)
# Of the doubtful symbols for a metric ton, only mt is taken alone.
_WORDINGS = [
    *_either_way(
        r"(?:mt|t ?)?co2e?", rf"(?:mt|t ?)?(?:ce|{_CARBON_NAMES})", Constant(CARBON, rule_list.CARBON_FOR_CO2)
    ),
    *_either_way(
        _kind_of_ton(SHORT_TON), rf"(?:{_kind_of_ton(METRIC_TON)}|mt)", Constant(TONS, rule_list.METRIC_FOR_SHORT_TONS)
    ),
]


def constant_named(text: str) -> Constant | None:
    """The conversion that a respelled label names.

    >>> round(constant_named("short tons per metric ton").value, 3), round(constant_named("co2 to c").value, 3)
    (1.102, 0.273)
    """
    found = {constant for wording, constant in _WORDINGS if wording.search(text)}
    is_ambiguous = "ratio" in text and " to " in text  # a ratio of C to CO2 is the inverse of a conversion
    return found.pop() if len(found) == 1 and not is_ambiguous else None
