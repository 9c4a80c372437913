"""Finds a user's table in a DataFrame."""

import datetime
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from warm_xl.core.plumbing.coded_columns import Coded
from warm_xl.errors import WarmError
from warm_xl.inputs import user_table
from warm_xl.inputs.user_table import UserTable, Wanted

_ORIGIN = "The DataFrame"


def _cell(value: Any) -> Any:
    if isinstance(value, str | bool | np.bool_):
        return str(value) if isinstance(value, str) else bool(value)
    if pd.isna(value) is True:
        return None
    if isinstance(value, datetime.date):
        return str(value).removesuffix(" 00:00:00")
    return float(value) if isinstance(value, Real | Decimal) else str(value)


def _column(name: object, series: Any) -> Coded:
    levels = name if isinstance(name, tuple) else (name,)
    heading = " ".join(text for level in levels if not (text := user_table.text(_cell(level))).startswith("Unnamed: "))
    if series.dtype == object:
        body = Coded.of([_cell(value) for value in series.tolist()])
    else:
        codes, values = pd.factorize(series, use_na_sentinel=False)
        body = Coded([_cell(value) for value in values.tolist()], codes)
    return Coded([*body.values, heading], np.concatenate([[len(body.values)], body.codes]))


def read(frame: Any, wanted: Wanted) -> UserTable:
    """The wanted table in a DataFrame. Rows keep an index of whole numbers, and otherwise count from 0."""
    if not isinstance(frame, pd.DataFrame):
        raise WarmError(f"A table must be a DataFrame or a file's path, not {type(frame).__name__}.")
    if len(frame) > user_table.MOST_ROWS:
        raise user_table.too_long(_ORIGIN)
    if any(frame.index.names) or pd.api.types.is_string_dtype(frame.index):
        frame = frame.reset_index(allow_duplicates=True)
    numbers = frame.index if frame.index.dtype.kind in "iu" else range(len(frame))
    columns = [_column(name, series) for name, series in frame.items()]
    return user_table.headed(UserTable(_ORIGIN, columns, np.concatenate([[-1], numbers]).astype(np.intp)), wanted)
