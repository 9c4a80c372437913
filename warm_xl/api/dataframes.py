"""Results as DataFrames."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from warm_xl.core.plumbing.coded_columns import Coded


def frame(columns: Mapping[str, Any]) -> Any:
    """Columns, each an array, a list or coded, as a DataFrame."""
    plain = {}
    for name, column in columns.items():
        plain[name] = column.tolist() if isinstance(column, Coded) else column
    return pd.DataFrame(plain)
