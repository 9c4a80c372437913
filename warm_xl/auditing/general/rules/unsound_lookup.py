"""A VLOOKUP that gives a wrong number and no error.

It may search unsorted names as if they were sorted, or hide its failure to find a name just below its range.

Mistake: the names are not sorted and FALSE is left out, so food gets the factor of bricks.

      | A        | B      | C    | D
    1 | Material | Factor |      |
    2 | Bricks   | 0.02   | Food | =VLOOKUP(C2,$A$2:$B$5,2)
    3 | Wood     | 0.18   |      |
    4 | Grass    | 0.12   |      |
    5 | Food     | 0.5    |      |

Mended:

      | D
    2 | =VLOOKUP(C2,$A$2:$B$5,2,FALSE)
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from warm_xl.auditing import rule_list
from warm_xl.auditing.finding import Finding
from warm_xl.auditing.general import phrases
from warm_xl.auditing.general.copied_runs import by_shape
from warm_xl.auditing.general.error_cells import is_error
from warm_xl.auditing.rule_list import Severity
from warm_xl.spreadsheet.addresses import Place, Reference, a1
from warm_xl.spreadsheet.formulas import syntax_tree
from warm_xl.spreadsheet.formulas.dependencies import Index, Range
from warm_xl.spreadsheet.formulas.lexer import Token, tokens
from warm_xl.spreadsheet.model import Workbook

RULE = rule_list.UNSOUND_LOOKUP
_HIDING = {"IFERROR", "IFNA", "ISERROR", "ISNA"}
_APPROXIMATE = {"TRUE", "TRUE()", "1"}


class _Lookup(NamedTuple):
    key: Reference
    table: Range
    is_approximate: bool  # it takes the nearest key of a table that it trusts to be sorted


def check(book: Workbook) -> Iterator[Finding]:
    """At most one finding for a formula and its copies."""
    for sheet, formula, places in by_shape(book):
        hides_errors = any(token.word in _HIDING for token in formula)
        for lookup in dict.fromkeys(_lookups(book, sheet, places[0], formula)):
            finding = None
            if lookup.is_approximate:
                finding = _on_unsorted_keys(book, sheet, places, lookup)
            elif hides_errors:
                finding = _beyond_the_table(book, sheet, places, lookup)
            if finding:
                yield finding
                break


def _lookups(book: Workbook, sheet: str, place: Place, formula: Sequence[Token]) -> Iterator[_Lookup]:
    """The VLOOKUPs whose key is a cell of the same sheet, and whose table is the same for every row."""
    if not any(token.word == "VLOOKUP" for token in formula):
        return
    try:
        nodes = syntax_tree.parse(book.sheets[sheet].formulas[place])
    except ValueError:
        return
    index = Index.of(book)
    for call in syntax_tree.groups(nodes):
        if call.name != "VLOOKUP" or len(call.args) < 2:
            continue
        args = list(map(syntax_tree.unparse, call.args))
        key, table = _lone_token(args[0]), _lone_token(args[1])
        if not (key and key.reference and not key.prefix and table and index.stays(table, sheet)):
            continue
        is_approximate = len(args) == 3 or args[-1].upper() in _APPROXIMATE
        for cells in index.ranges(table, sheet, place):
            yield _Lookup(key.reference, cells, is_approximate)


def _lone_token(argument: str) -> Token | None:
    pieces = tokens(argument)
    return pieces[0] if len(pieces) == 1 else None


def _keys(book: Workbook, table: Range) -> list[str]:
    """The words in a table's first column, in lower case."""
    sheet, area = table
    places = Index.of(book).filled[sheet].within(area._replace(right=area.left))
    values = map(book.sheets[sheet].values.get, places)
    return [value.casefold() for value in values if isinstance(value, str)]


def _asking_for(
    book: Workbook, sheet: str, places: Sequence[Place], key: Reference, words: set[str]
) -> dict[Place, str]:
    """The copies that look up one of some words and show no error, each with its word."""
    if not words:
        return {}
    values = book.sheets[sheet].values
    first_row, first_column = places[0]
    asking = {}
    for row, column in places:
        key_cell = key.moved(row - first_row, column - first_column).area
        word = values.get((key_cell.top, key_cell.left))
        if isinstance(word, str) and word.casefold() in words and not is_error(book, (sheet, (row, column))):
            asking[row, column] = word
    return asking


def _seem_sorted(keys: list[str]) -> bool:
    """Judged by first words alone, since Excel has its own order for punctuation. The first key may be a heading."""
    first_words = []
    for key in keys[1:]:
        if words := key.split():
            first_words.append("".join(filter(str.isalnum, words[0])))
    return first_words == sorted(first_words)


def _on_unsorted_keys(book: Workbook, sheet: str, places: Sequence[Place], lookup: _Lookup) -> Finding | None:
    keys = _keys(book, lookup.table)
    if _seem_sorted(keys):
        return None
    asking = _asking_for(book, sheet, places, lookup.key, set(keys))
    if not asking:
        return None
    message = f"looks up names without FALSE in {lookup.table.area}, which is not sorted, so it may take another row"
    return _finding(book, sheet, list(asking), "warning", message, "Give VLOOKUP a last argument of FALSE.")


def _beyond_the_table(book: Workbook, sheet: str, places: Sequence[Place], lookup: _Lookup) -> Finding | None:
    table_sheet, area = lookup.table
    values = book.sheets[table_sheet].values
    bottom = area.bottom
    while (bottom, area.left) in values and isinstance(values.get((bottom + 1, area.left)), str):
        bottom += 1
    if bottom == area.bottom:
        return None
    below = Range(table_sheet, area._replace(top=area.bottom + 1, bottom=bottom))
    left_out = set(_keys(book, below)) - set(_keys(book, lookup.table))
    asking = _asking_for(book, sheet, places, lookup.key, left_out)
    if not asking:
        return None
    failing = list(asking)
    word = phrases.value(asking[failing[0]])
    message = f"hides a failed lookup: {word} is in the table, but below the end of the range {area}"
    fix = f"Extend the range to {area._replace(bottom=bottom)}, in every copy."
    return _finding(book, sheet, failing, "error", message, fix)


def _finding(book: Workbook, sheet: str, places: list[Place], severity: Severity, message: str, fix: str) -> Finding:
    return Finding(
        RULE.name,
        severity,
        sheet,
        phrases.addresses(places),
        f"{a1(places[0])} {message}.",
        evidence=[phrases.its_formula(book.sheets[sheet], places[0]), *phrases.likewise(places)],
        fix=fix,
        confidence=0.8,
    )
