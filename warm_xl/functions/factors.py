"""The functions that most workbooks need: a factor, a total, and the working behind them."""

from functools import lru_cache
from typing import Any

from warm_xl.core import factors
from warm_xl.core.domains import NOT_NEGATIVE
from warm_xl.functions.arguments import Arg, Options, attempt
from warm_xl.functions.cells import CellError, Grid, as_cell
from warm_xl.functions.function import Function

_Pairs = tuple[tuple[str, object], ...]
_HEADER = ["Step", "Value", "Unit", "Source"]

EDITION = Arg("edition", "2006, 2009 or lacsd. It is always required, so that an answer never changes by itself.")
_QUESTION = [
    Arg("material", 'A material, such as "Food Discards". WARM_MATERIALS lists them.'),
    Arg("pathway", "landfilling, composting or adc. WARM_PATHWAYS lists those that apply."),
    EDITION,
    Options("options", 'Text such as "gas=flaring; unit=MTCE", or two columns of keys and values. See WARM_OPTIONS.'),
    Options("more", "More options in either form. They override the first."),
]


@lru_cache(maxsize=16384, typed=True)
def _factor(material: Any, pathway: Any, edition: Any, options: _Pairs, more: _Pairs) -> Any:
    return attempt(lambda: factors.solve(material, pathway, edition, dict(options + more))[0])


def _emissions(tons: float, *question: Any) -> Any:
    factor = _factor(*question)
    return factor if isinstance(factor, CellError) else tons * factor


def _explain(material: Any, pathway: Any, edition: Any, options: _Pairs, more: _Pairs) -> Grid:
    steps = factors.explain(material, pathway, edition, **dict(options + more))
    return [_HEADER, *([name, as_cell(value), unit, source] for name, value, unit, source in steps)]


def _problem(error: CellError) -> Grid:
    return [_HEADER, ["Problem", error.reason, "", f"WARM_FACTOR gives {error.code}"]]


FUNCTIONS = [
    Function(
        "WARM_FACTOR",
        "Net greenhouse-gas emissions per wet short ton, in MTCO2E unless unit=MTCE. Positive is emitted.",
        _QUESTION,
        _factor,
        ["Food Discards", "landfilling", "2006", "gas=flaring; unit=MTCE"],
    ),
    Function(
        "WARM_EMISSIONS",
        "Net greenhouse-gas emissions from a tonnage, in MTCO2E unless unit=MTCE. Positive is emitted.",
        [Arg("tons", "Wet short tons, 0 or more. WARM_CONVERT gives them from other units.", NOT_NEGATIVE), *_QUESTION],
        _emissions,
        [1200, "Yard Trimmings", "composting", "2006"],
    ),
    Function(
        "WARM_EXPLAIN",
        "A table of each step behind a factor, with its value, unit and source, or of what is wrong with the "
        "arguments. Its last row is the factor.",
        _QUESTION,
        _explain,
        ["Newspaper", "landfilling", "2009", "moisture=wet"],
        spills=True,
        on_error=_problem,
    ),
]
