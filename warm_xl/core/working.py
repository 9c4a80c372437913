"""The working behind one factor: the options that it read and the steps that it took."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from warm_xl.core import data, gwp, units
from warm_xl.core.domains import Amount


class Step(NamedTuple):
    """One line of an explanation."""

    name: str
    value: Any
    unit: str
    source: str


class Working:
    """Hands an edition its options and data, and notes each use, so an explanation cannot drift from the sum."""

    def __init__(self, defaults: Mapping[str, Any], given: Mapping[str, Any]) -> None:
        self._values = {**defaults, **given}
        self._given = given
        self._read: set[str] = set()
        self._steps: dict[str, Step] = {}

    def option(self, key: str) -> Any:
        """An option's value, as given or by default."""
        self._read.add(key)
        return self._values[key]

    def step(self, name: str, value: Amount, unit: str, source: str) -> Amount:
        """Note a step and return its value."""
        self._steps[name] = Step(name, value, unit, source)
        return value

    def emission(self, name: str, mtce: Amount, source: str) -> Amount:
        """Note an amount in MTCE per ton, which the explanation shows in the unit asked for."""
        unit = self.option("unit")
        self.step(name, mtce * units.PER_MTCE[unit] + 0.0, f"{unit}/ton", source)
        return mtce

    def datum(self, name: str, datum: data.Datum) -> Amount:
        """Note a published number and return it."""
        return self.step(name, datum.value, datum.unit, datum.citation)

    def parameter(self, name: str) -> Amount:
        """Note a row of `parameters.csv` and return its value."""
        datum = data.listed("parameters")[name]
        return self.datum(datum.label, datum)

    def potential(self, gas: str, choice: str | Amount) -> Amount:
        """Note a gas's GWP, from a set or given as a number, and return it."""
        if isinstance(choice, str):
            return self.datum(f"GWP of {gas}", data.grouped("gwp")[choice][gas])
        return self.step(f"GWP of {gas}", gwp.potential(choice), "t CO2e/t", "Given")

    def explanation(self) -> list[Step]:
        """The options read, those given in vain, and then the steps in order."""
        options = [
            Step(f"Option {key}", value, "", "Given" if key in self._given else "The edition's default")
            for key, value in self._values.items()
            if key in self._read and value is not None
        ]
        unused = [
            Step(f"Unused option {key}", value, "", "Given, but has no effect on this result")
            for key, value in self._given.items()
            if key not in self._read
        ]
        return [*options, *unused, *self._steps.values()]
