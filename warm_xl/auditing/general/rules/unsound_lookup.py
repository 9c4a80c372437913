"""A VLOOKUP that gives a wrong number and no error."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from warm_xl.auditing import rule_list
from warm_xl.auditing.finding import Finding
from warm_xl.auditing.general import phrases
from warm_xl.auditing.general.copied_runs import by_shape
from warm_xl.auditing.general.error_cells import is_error
from warm_xl.auditing.rule_list import Severity
from warm_xl.spreadsheet.addresses import Area, Place, Reference, a1
from warm_xl.spreadsheet.formulas import syntax_tree
from warm_xl.spreadsheet.formulas.dependencies import Index, Range
from warm_xl.spreadsheet.formulas.lexer import Token, tokens
from warm_xl.spreadsheet.model import Workbook

RULE = rule_list.UNSOUND_LOOKUP
_HIDING = {"IFERROR", "IFNA", "ISERROR", "ISNA"}
_ROUGH = {"TRUE", "TRUE()", "1"}


class _Lookup(NamedTuple):
    key: Reference
    table: Range
    is_rough: bool  # it takes the nearest key of a table that it trusts to be sorted


def check(book: Workbook) -> Iterator[Finding]:
    """At most one finding for a formula and its copies."""
    for sheet, formula, places in by_shape(book):
        hides = any(token.word in _HIDING for token in formula)
        for lookup in dict.fromkeys(_lookups(book, sheet, places[0], formula)):
            find = _on_unsorted_keys if lookup.is_rough else _beyond_the_table if hides else None
            if find and (found := find(book, sheet, places, lookup)):
                yield found
                break


def _lookups(book: Workbook, sheet: str, place: Place, formula: Sequence[Token]) -> Iterator[_Lookup]:
    """Those of a cell of the same sheet, in a table that is the same for every row."""
    index = Index.of(book)
    try:
        nodes = (
            syntax_tree.parse(book.sheets[sheet].formulas[place]) if any(t.word == "VLOOKUP" for t in formula) else []
        )
    except ValueError:
        return
    for call in syntax_tree.groups(nodes):
        args = [syntax_tree.unparse(arg) for arg in call.args] if call.name == "VLOOKUP" else []
        match [tokens(arg) for arg in args[:2]]:
            case [[Token(prefix="", reference=Reference() as key)], [table]] if index.stays(table, sheet):
                for cells in index.ranges(table, sheet, place):
                    yield _Lookup(key, cells, len(args) == 3 or args[-1].upper() in _ROUGH)


def _keys(book: Workbook, table: Range) -> list[str]:
    """The words in a table's first column, in lower case."""
    sheet, area = table
    values = map(book.sheets[sheet].values.get, Index.of(book).filled[sheet].within(area._replace(right=area.left)))
    return [value.casefold() for value in values if isinstance(value, str)]


def _asking_for(
    book: Workbook, sheet: str, places: Sequence[Place], key: Reference, words: set[str]
) -> dict[Place, str]:
    """The copies that look up one of some words and show no error, each with its word."""
    values, (row, column) = book.sheets[sheet].values, places[0]
    asked = {at: values.get(key.moved(at[0] - row, at[1] - column).area[:2]) for at in places} if words else {}
    return {
        at: v
        for at, v in asked.items()
        if isinstance(v, str) and v.casefold() in words and not is_error(book, (sheet, at))
    }


def _on_unsorted_keys(book: Workbook, sheet: str, places: Sequence[Place], lookup: _Lookup) -> Finding | None:
    keys = ["".join(filter(str.isalnum, key.split()[0])) for key in _keys(book, lookup.table)[1:] if key.strip()]
    if keys == sorted(keys):  # by first words, and without the heading: Excel has its own order for punctuation
        return None
    if not (asking := _asking_for(book, sheet, places, lookup.key, set(_keys(book, lookup.table)))):
        return None
    message = f"looks up names without FALSE in {lookup.table.area}, which is not sorted, so it may take another row"
    return _finding(book, sheet, list(asking), "warning", message, "Give VLOOKUP a last argument of FALSE.")


def _beyond_the_table(book: Workbook, sheet: str, places: Sequence[Place], lookup: _Lookup) -> Finding | None:
    name, area = lookup.table
    values, bottom = book.sheets[name].values, area.bottom
    while (bottom, area.left) in values and isinstance(values.get((bottom + 1, area.left)), str):
        bottom += 1
    if bottom == area.bottom:
        return None
    beyond = set(_keys(book, Range(name, area._replace(top=area.bottom + 1, bottom=bottom))))
    if not (asking := _asking_for(book, sheet, places, lookup.key, beyond.difference(_keys(book, lookup.table)))):
        return None
    word = phrases.value(next(iter(asking.values())))
    message = f"hides a failed lookup: {word} is in the table, but below the end of the range {area}"
    fix = f"Extend the range to {Area(area.top, area.left, bottom, area.right)}, in every copy."
    return _finding(book, sheet, list(asking), "error", message, fix)


def _finding(book: Workbook, sheet: str, places: list[Place], severity: Severity, message: str, fix: str) -> Finding:
    evidence = [
        f"It is {phrases.formula(book.sheets[sheet].formulas[places[0]])}.",
        *phrases.likewise(places),
    ]
    return Finding(
        RULE.name, severity, sheet, phrases.addresses(places), f"{a1(places[0])} {message}.", evidence, fix, 0.8
    )
