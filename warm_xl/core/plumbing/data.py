"""Loads the CSV files in `warm_xl/data`."""

import csv
from functools import cache
from pathlib import Path
from typing import NamedTuple

_FOLDER = Path(__file__).parents[2] / "data"


class Datum(NamedTuple):
    """One number with its provenance. `basis` is `printed`, `inferred` (from printed results) or `defined`."""

    value: float
    unit: str
    basis: str
    source: str
    label: str = ""

    @property
    def citation(self) -> str:
        """The source, saying so where the value is not printed in it."""
        return f"Inferred from {self.source}" if self.basis == "inferred" else self.source


@cache
def rows(file: str) -> tuple[dict[str, str], ...]:
    """Every row of a data file, as text."""
    with (_FOLDER / f"{file}.csv").open(encoding="utf-8", newline="") as stream:
        return tuple(csv.DictReader(stream))


def _datum(row: dict[str, str]) -> Datum:
    return Datum(float(row["value"]), row["unit"], row["basis"], row["source"], row.get("label", ""))


@cache
def listed(file: str) -> dict[str, Datum]:
    """A data file keyed by its first column."""
    return {next(iter(row.values())): _datum(row) for row in rows(file)}


@cache
def grouped(file: str) -> dict[str, dict[str, Datum]]:
    """A data file keyed by its first column and then its second."""
    groups: dict[str, dict[str, Datum]] = {}
    for row in rows(file):
        group, key, *_ = row.values()
        groups.setdefault(group, {})[key] = _datum(row)
    return groups


def parameter(name: str) -> float:
    """The value of one row of `parameters.csv`."""
    return listed("parameters")[name].value
