"""Which row of which published table a label names."""

import re
from collections import defaultdict
from functools import cache, lru_cache

from warm_xl import tables
from warm_xl.auditing.factors.label_reading import plain
from warm_xl.auditing.factors.material_names import named_in
from warm_xl.core.plumbing.names import fold
from warm_xl.tables.declaration import PublishedTable

_ASIDE = re.compile(r"\([^)]*\)")
_WORD = re.compile(r"[a-z]\w+")
_CITATION = re.compile(r"(?:exhibit|table) \d+(?:.\d+)?")
_SHARED_WORDS = 0.4
_SHORTEST_NAME = 3  # a shorter row name, such as "a", only numbers its row


def _material(text: str) -> tuple[str, ...]:
    named = named_in(text.lower())
    return () if named.loose else named.materials


def _keys(text: str) -> tuple[object, ...]:
    """What a label is matched by, the surest first: its letters, its material, and parts of either."""
    letters, bare = fold(text), fold(_ASIDE.sub("", text))
    qualified = (_material(text), *map(fold, _ASIDE.findall(text)))
    keys = (letters, qualified if qualified[0] else "", _material(text), bare, _material(text.rpartition(",")[2]))
    return tuple("" if isinstance(key, str) and len(key) < 2 else key for key in keys)


def row_name(table: PublishedTable, row: str) -> str:
    """A row in words."""
    described = (table.print_rows()[row].get(column.key, "") for column in table.texts if len(row) < _SHORTEST_NAME)
    return next(filter(None, described), table.labels.get(row, row))


@cache
def _printed() -> list[PublishedTable]:
    return [table for table in tables.by_name().values() if table.printed]


@cache
def _rows(name: str) -> list[tuple[str, str]]:
    """A table's rows, each with every wording that it has."""
    table = tables.by_name()[name]
    return [(row, text) for row in table.print_rows() for text in dict.fromkeys((row, row_name(table, row)))]


@cache
def _by_key() -> dict[object, dict[str, str]]:
    found: dict[object, dict[str, str]] = defaultdict(dict)
    for table in _printed():
        keyed = [(rank, key, row) for row, text in _rows(table.name) for rank, key in enumerate(_keys(text)) if key]
        for _, key, row in sorted(keyed, key=lambda each: each[0]):
            found[key].setdefault(table.name, row)
    return dict(found)


def _citations(text: str) -> set[str]:
    return {re.sub(r"\W", " ", citation) for citation in _CITATION.findall(text)}


def cited_in(words: str) -> tuple[str, ...]:
    """The tables whose numbers, such as "exhibit 6-8", stand in some text. "Table 3" is several."""
    cited = _citations(words)
    return tuple(table.name for table in _printed() if cited & _citations(table.title.lower())) if cited else ()


@lru_cache(maxsize=8192)
def _words(text: str) -> frozenset[str]:
    return frozenset(_WORD.findall(plain(text)))


def _likeness(one: str, other: str) -> float:
    shared = _words(one) & _words(other)
    return len(shared) / len(_words(one) | _words(other)) if shared else 0


@lru_cache(maxsize=4096)
def rows_named(text: str, cited: tuple[str, ...]) -> dict[str, str]:
    """The row that a label names in each table. In a table that the sheet cites, it may be reworded."""
    found = {name: row for key in reversed(_keys(text)) for name, row in _by_key().get(key, {}).items()}
    for name in (name for name in cited if name not in found):
        likeness, row = max((_likeness(text, printed), row) for row, printed in _rows(name))
        if likeness >= _SHARED_WORDS:
            found[name] = row
    return found
