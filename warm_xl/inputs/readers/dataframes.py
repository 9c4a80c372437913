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
_HEADER_ROW = -1  # the number of the row that the columns' names make


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return str(value)
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if pd.isna(value) is True:
        return None
    if isinstance(value, datetime.date):
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, Real | Decimal):
        return float(value)
    return str(value)


def _heading(name: object) -> str:
    """A column's name as one text, without the levels that pandas has named for want of a heading."""
    levels = name if isinstance(name, tuple) else (name,)
    texts = [user_table.text(_cell(level)) for level in levels]
    return " ".join(text for text in texts if not text.startswith("Unnamed: "))


def _column(name: object, series: Any) -> Coded:
    """A column's cells, with its heading as the first."""
    if series.dtype == object:
        body = Coded.of([_cell(value) for value in series.tolist()])
    else:
        codes, values = pd.factorize(series, use_na_sentinel=False)
        body = Coded([_cell(value) for value in values.tolist()], codes)
    heading_code = len(body.values)
    return Coded([*body.values, _heading(name)], np.concatenate([[heading_code], body.codes]))


def read(frame: Any, wanted: Wanted) -> UserTable:
    """The wanted table in a DataFrame. Rows keep an index of whole numbers, and otherwise count from 0."""
    if not isinstance(frame, pd.DataFrame):
        raise WarmError(f"A table must be a DataFrame or a file's path, not {type(frame).__name__}.")
    if len(frame) > user_table.MOST_ROWS:
        raise user_table.too_long(_ORIGIN)
    if any(frame.index.names) or pd.api.types.is_string_dtype(frame.index):
        frame = frame.reset_index(allow_duplicates=True)
    index = frame.index if frame.index.dtype.kind in "iu" else range(len(frame))
    row_numbers = np.concatenate([[_HEADER_ROW], index]).astype(np.intp)
    columns = [_column(name, series) for name, series in frame.items()]
    return user_table.headed(UserTable(_ORIGIN, columns, row_numbers), wanted)
