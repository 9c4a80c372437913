"""The rules that know the field: which factor a number stands for, and what is wrong with it."""

from collections.abc import Callable, Iterable

from warm_xl.auditing.finding import Finding
from warm_xl.auditing.model import Book

RULES: list[Callable[[Book], Iterable[Finding]]] = []
