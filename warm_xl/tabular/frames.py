"""DataFrames as tables, and results as DataFrames."""

import datetime
from collections.abc import Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from warm_xl.core.coded import Coded
from warm_xl.core.errors import WarmError
from warm_xl.ledger import table
from warm_xl.ledger.table import Table, Wanted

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
    heading = " ".join(text for level in levels if not (text := table.text(_cell(level))).startswith("Unnamed: "))
    if series.dtype == object:
        body = Coded.of([_cell(value) for value in series.tolist()])
    else:
        codes, values = pd.factorize(series, use_na_sentinel=False)
        body = Coded([_cell(value) for value in values.tolist()], codes)
    return Coded([*body.values, heading], np.concatenate([[len(body.values)], body.codes]))


def read(frame: Any, wanted: Wanted) -> Table:
    """The wanted table in a DataFrame. Rows keep an index of whole numbers, and otherwise count from 0."""
    if not isinstance(frame, pd.DataFrame):
        raise WarmError(f"A table must be a DataFrame or a file's path, not {type(frame).__name__}.")
    if len(frame) > table.MOST_ROWS:
        raise table.too_long(_ORIGIN)
    if any(frame.index.names) or pd.api.types.is_string_dtype(frame.index):
        frame = frame.reset_index(allow_duplicates=True)
    numbers = frame.index if frame.index.dtype.kind in "iu" else range(len(frame))
    columns = [_column(name, series) for name, series in frame.items()]
    return table.headed(Table(_ORIGIN, columns, np.concatenate([[-1], numbers]).astype(np.intp)), wanted)


def frame(columns: Mapping[str, Any]) -> Any:
    """Columns, each an array, a list or coded, as a DataFrame."""
    return pd.DataFrame({name: c.tolist() if isinstance(c, Coded) else c for name, c in columns.items()})
