"""Results as DataFrames."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from warm_xl.core.plumbing.coded_columns import Coded


def frame(columns: Mapping[str, Any]) -> Any:
    """Columns, each an array, a list or coded, as a DataFrame."""
    return pd.DataFrame({name: c.tolist() if isinstance(c, Coded) else c for name, c in columns.items()})
