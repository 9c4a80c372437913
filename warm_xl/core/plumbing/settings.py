"""The options of a model that belongs to no edition."""

from collections.abc import Iterable, Mapping
from typing import Any

from warm_xl.core.editions.edition import Option
from warm_xl.core.plumbing.names import Names, is_blank, shown
from warm_xl.errors import WarmError


def given(options: Mapping[str, Option], pairs: Iterable[tuple[object, object]]) -> dict[str, Any]:
    """Some keys and values, checked. A pair with no value is skipped; a key may not have two values."""
    keys = Names("option", options)
    values: dict[str, Any] = {}
    for name, value in pairs:
        if is_blank(value):
            continue
        key = keys.parse(name, "The option")
        parsed = options[key].domain.parse(value, key)
        if values.setdefault(key, parsed) != parsed:
            raise WarmError(f"{key} is given twice, as {shown(values[key])} and as {shown(parsed)}.")
    return values


def with_defaults(options: Mapping[str, Option], values: Mapping[str, Any]) -> dict[str, Any]:
    """Every option's value."""
    return {key: values.get(key, option.default) for key, option in options.items()}
