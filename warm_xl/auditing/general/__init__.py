"""The rules for any spreadsheet, one to a module."""

from collections.abc import Callable, Iterable

from warm_xl.auditing.finding import Finding
from warm_xl.auditing.model import Book

RULES: list[Callable[[Book], Iterable[Finding]]] = []
