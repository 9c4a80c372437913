"""The core's questions for Python callers, whose edition may be a file or a DataFrame of their own factors."""

import os
from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from warm_xl.core import factors

_Arguments = ParamSpec("_Arguments")
_Answer = TypeVar("_Answer")


def edition_of(given: Any) -> Any:
    """An edition as the core takes it: one made from the user's table if that is what was given."""
    is_frame = hasattr(given, "columns")
    may_be_path = isinstance(given, os.PathLike) or (isinstance(given, str) and "." in given)
    if not (is_frame or may_be_path):
        return given
    from warm_xl.inputs.readers.any_source import read_edition  # the named editions need no reader

    return read_edition(given)


def _reading_tables(question: Callable[_Arguments, _Answer]) -> Callable[_Arguments, _Answer]:
    """One of the core's functions, with its `edition` argument passed through `edition_of`."""
    position = question.__code__.co_varnames.index("edition")

    @wraps(question)
    def ask(*given: Any, **named: Any) -> _Answer:
        if len(given) > position:
            given = (*given[:position], edition_of(given[position]), *given[position + 1 :])
        elif "edition" in named:
            named["edition"] = edition_of(named["edition"])
        return question(*given, **named)

    return ask


break_even = _reading_tables(factors.break_even)
emissions = _reading_tables(factors.emissions)
explain = _reading_tables(factors.explain)
factor = _reading_tables(factors.factor)
materials = _reading_tables(factors.materials)
pathways = _reading_tables(factors.pathways)
