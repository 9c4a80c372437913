"""Matches names whatever their case, spacing and punctuation. A near miss is an error, never a guess."""

import unicodedata
from collections.abc import Iterable
from functools import cache, cached_property
from numbers import Real

from warm_xl.core.plumbing import data
from warm_xl.errors import NotAvailableError, WarmError

_LONGEST_LIST = 12


def fold(text: str) -> str:
    """The letters and digits of a name, in lower case.

    >>> fold(" Mixed Paper (Broad)")
    'mixedpaperbroad'
    """
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text).casefold()))


def is_blank(value: object) -> bool:
    """Whether a value is missing, or is text with nothing in it."""
    return value is None or (isinstance(value, str) and not value.strip())


def printable(text: str) -> str:
    """Text with a space for each control character, which would break a line or drive a terminal."""
    return text if text.isprintable() else "".join(" " if unicodedata.category(c) == "Cc" else c for c in text)


def shown(value: object) -> str:
    """A user's value as a message quotes it."""
    if is_blank(value):
        return "a blank"
    if isinstance(value, str):
        words = printable(value[:81])
        return f'"{words[:77]}..."' if len(value) > 80 else f'"{words}"'
    return f"{value:.15g}" if isinstance(value, float) else str(value)[:80]


@cache
def _aliases(kind: str) -> dict[str, str]:
    """Each other way to write a name, and that name, both folded."""
    return {fold(row["alias"]): fold(row["name"]) for row in data.rows("aliases") if row["kind"] == kind}


@cache
def _crosswalk(kind: str) -> dict[str, str]:
    """The names that changed between editions, in both directions, folded."""
    later = {fold(row["name"]): fold(row["later_name"]) for row in data.rows("crosswalk") if row["kind"] == kind}
    return later | {new: old for old, new in later.items()}


class Names:
    """A closed list of names, with the aliases and the other editions' names that the data holds for their kind."""

    def __init__(self, kind: str, names: Iterable[str], summary: str = "") -> None:
        self.names = tuple(names)
        self._kind, self._summary = kind, summary
        self._exact = frozenset(self.names)

    @cached_property
    def _index(self) -> dict[str, str]:
        own = {fold(name): name for name in self.names}
        index = {other: own[name] for other, name in _crosswalk(self._kind).items() if name in own} | own
        return {alias: index[name] for alias, name in _aliases(self._kind).items() if name in index} | index

    @property
    def allowed(self) -> str:
        """The names, for a message or a help page."""
        return self._summary or ", ".join(self.names)

    def are_standard(self, values: Iterable[object]) -> bool:
        """Whether some values are all names from the list, as it writes them."""
        return self._exact.issuperset(values)

    def find(self, value: object) -> str | None:
        """The name that a value stands for, if any. The number 2006 counts as "2006"."""
        if isinstance(value, str):
            return str(value) if value in self._exact else self._index.get(fold(value))
        if isinstance(value, Real) and not isinstance(value, bool):
            return self._index.get(shown(value))
        return None

    def parse(self, value: object, argument: str) -> str:
        """The name that a value stands for, or an error that suggests names."""
        if name := self.find(value):
            return name
        if is_blank(value):
            raise WarmError(f"{argument} is missing. Allowed: {self.allowed}.")
        raise NotAvailableError(f"{argument} {shown(value)} is not known. {self.advice(value)}")

    def advice(self, value: object) -> str:
        """The nearest names, and all of them if they are few or none is near."""
        from difflib import SequenceMatcher, get_close_matches  # slow to import, and needed only on failure

        text = fold(str(value))[:80]
        keys = get_close_matches(text, self._index, cutoff=0.7)
        likeness = [SequenceMatcher(None, key, text).ratio() for key in keys]
        keys = [key for key, ratio in zip(keys, likeness, strict=True) if ratio > likeness[0] - 0.1]
        keys += [key for key in self._index if len(text) > 2 and text in key]
        near = list(dict.fromkeys(self._index[key] for key in keys))[:4]
        suggestion = f"Did you mean {' or '.join(near)}? " if near else ""
        if near and len(self.names) > _LONGEST_LIST:
            return suggestion.strip()
        return f"{suggestion}Allowed: {self.allowed}."
