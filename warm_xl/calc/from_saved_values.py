"""Evaluates some of a book's formulas from the values that its other cells were saved with.

Each formula is put at its own address on a spare sheet, the *twin* of its own. From there it reads saved values, and
changes none of them.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from warm_xl.calc import recalculation, scratch_copy
from warm_xl.hosts import embedded
from warm_xl.spreadsheet.addresses import Location, Place, quoted
from warm_xl.spreadsheet.cell_text import Live
from warm_xl.spreadsheet.cell_values import Cell
from warm_xl.spreadsheet.formulas import PREFIX
from warm_xl.spreadsheet.formulas.dependencies import Index, Range
from warm_xl.spreadsheet.formulas.filled_down import Block, Filler
from warm_xl.spreadsheet.formulas.lexer import Token, tokens
from warm_xl.spreadsheet.model import Sheet, Workbook

Formulas: TypeAlias = Mapping[Location, Sequence[Token]]

_MOST_FORMULAS, _MOST_READS = 3000, 3_000_000  # a few seconds of careful evaluation
_SUBTOTALS = ("SUBTOTAL", "AGGREGATE")
_READ_MORE_THAN_THEY_NAME = {"OFFSET", "INDIRECT", "SUMIF", "AVERAGEIF", "ANCHORARRAY", "#", ":"}


class Results(NamedTuple):
    """Some formulas' values, and for each of the others the reason why it has none, which completes "It ..."."""

    values: dict[Location, Cell]
    reasons: dict[Location, str]


def without_cells(book: Workbook) -> Workbook:
    """A book with the same sheets, names and tables, to put in just the cells that are to be evaluated.

    Its arrays keep the size that they were saved with.
    """
    copy = Workbook(book.path, book.format, names=book.names, tables=book.tables, date1904=book.date1904)
    for name, sheet in book.sheets.items():
        copy.sheets[name] = Sheet(name, merged=sheet.merged, hidden_rows=sheet.hidden_rows, arrays=sheet.arrays)
    return copy


def affordable(
    book: Workbook, formulas: Iterable[tuple[Location, Sequence[Token]]], patience: int = 1
) -> dict[Location, Sequence[Token]]:
    """As many of some formulas, from the first, as careful evaluation can take in a few seconds times `patience`."""
    index = Index.of(book)
    reads = 0
    chosen: dict[Location, Sequence[Token]] = {}
    for location, formula in formulas:
        for token in formula:
            for sheet, area in index.ranges(token, *location):
                if area.size > 1:
                    reads += index.filled[sheet].count(area)
        if len(chosen) == _MOST_FORMULAS * patience or reads > _MOST_READS * patience:
            break
        chosen[location] = formula
    return chosen


def carefully(book: Workbook, formulas: Formulas) -> Results:
    """What each formula gives, in its cell, from the saved values, with the engine's known faults mended."""
    results = Results({}, {})
    if not formulas:
        return results
    twins = _twins(book)
    originals = {twin: name for name, twin in twins.items()}
    for task in recalculation.evaluate(_copy_with_twins(book, formulas, twins)):
        if task.sheet.name not in originals:
            continue
        location = originals[task.sheet.name], task.place
        if task.kept:
            results.reasons[location] = task.kept
        else:
            results.values[location] = task.at(0, 0)
    return results


def _twins(book: Workbook) -> dict[str, str]:
    """For each sheet, a name for its twin that no sheet has."""
    taken = {name.casefold() for name in book.sheets}
    twins = {}
    number = 0
    for name in book.sheets:
        while f"twin{number}" in taken:
            number += 1
        twins[name] = f"twin{number}"
        number += 1
    return twins


def _copy_with_twins(book: Workbook, formulas: Formulas, twins: Mapping[str, str]) -> Workbook:
    """A book with some formulas on the twins, and what they read on the sheets themselves."""
    index = Index.of(book)
    copy = without_cells(book)
    for name, twin in twins.items():
        copy.sheets[twin] = Sheet(twin, arrays=book.sheets[name].arrays)
    for (sheet, place), formula in formulas.items():
        copy.sheets[twins[sheet]].formulas[place] = _naming_its_sheet(index, formula, sheet)
    subtotals = {}
    for (sheet, place), text in inner_subtotals(book, formulas).items():
        copy.sheets[sheet].formulas[place] = text
        subtotals[sheet, place] = tokens(text)
    for readers in (formulas, subtotals):
        for name, values in _values_read(book, readers).items():
            copy.sheets[name].values |= values
    return copy


def _naming_its_sheet(index: Index, formula: Sequence[Token], sheet: str) -> str:
    """A formula that means the same on another sheet."""
    pieces = []
    for token in formula:
        if not token.prefix and (token.kind == "reference" or (token.kind == "name" and index.is_local(token, sheet))):
            pieces.append(f"{quoted(sheet)}!")
        pieces.append(token.text)
    return "".join(pieces)


def inner_subtotals(book: Workbook, formulas: Formulas) -> dict[Location, str]:
    """The SUBTOTAL formulas that others pass over. They must stay formulas, since their saved values would count."""
    index = Index.of(book)
    outer = {}
    for location, formula in formulas.items():
        if any(token.word in _SUBTOTALS for token in formula):
            outer[location] = formula
    inside = set()
    for sheet, area in _ranges_named(index, outer):
        inside.update({(sheet, place) for place in index.calculated[sheet].within(area)})
    inner = {}
    for sheet, place in inside:
        text = book.sheets[sheet].formulas[place]
        if any(f"{name}(" in text.upper() for name in _SUBTOTALS):
            inner[sheet, place] = text
    return inner


def _ranges_named(index: Index, formulas: Formulas) -> set[Range]:
    ranges: set[Range] = set()
    for location, formula in formulas.items():
        for token in formula:
            ranges.update(index.ranges(token, *location))
    return ranges


def _values_read(book: Workbook, formulas: Formulas) -> dict[str, dict[Place, Cell]]:
    """The saved values that some formulas may read, by sheet."""
    index = Index.of(book)
    if _may_read_any_cell(index, formulas):
        return {name: sheet.values for name, sheet in book.sheets.items()}
    read: dict[str, dict[Place, Cell]] = {name: {} for name in book.sheets}
    for sheet, area in _ranges_named(index, formulas):
        saved = book.sheets[sheet].values
        for place in index.filled[sheet].within(area):
            read[sheet][place] = saved.get(place)
    return read


def _may_read_any_cell(index: Index, formulas: Formulas) -> bool:
    """Whether a formula, or a name that it uses, may read cells that it does not name, as OFFSET and A1# do."""
    for (sheet, _), formula in formulas.items():
        for token in index.expanded(formula, sheet):
            if token.word in _READ_MORE_THAN_THEY_NAME:
                return True
    return False


def quickly(book: Workbook, blocks: Sequence[Block]) -> dict[Location, list[Cell]]:
    """What the bare engine makes of each block, by its first cell. It is often wrong: only its agreement counts."""
    if not blocks:
        return {}
    index = Index.of(book)
    twins = _twins(book)
    sheets = {name: sheet.values for name, sheet in book.sheets.items()}
    for twin in twins.values():
        sheets[twin] = {}
    for block in blocks:
        filler = Filler([_for_bare_engine(index, token, block.sheet) for token in block.formula])
        cells = sheets[twins[block.sheet]]
        for down, place in enumerate(block.places):
            cells[place] = Live(filler.down(down))
    try:
        engine = embedded.Engine(scratch_copy.plain(sheets, book.date1904), book.date1904)
        engine.calculate()
    except embedded.FAILURES:
        return {}
    results = {}
    for block in blocks:
        twin = twins[block.sheet]
        results[block.sheet, block.first] = [engine.value(twin, row, block.column) for row in block.rows]
    return results


def _for_bare_engine(index: Index, token: Token, sheet: str) -> Token:
    """A token as it must be written on another sheet, in a workbook without names."""
    if token.kind == "function" and token.word.startswith(PREFIX):  # the engine's calls start with a tag
        return token._replace(text=f"{token.word}(0,")
    if token.kind == "name":
        meaning = index.meaning(token, sheet)
        if meaning and len(meaning) == 1 and meaning[0].reference:
            return meaning[0]
    if token.reference and not token.prefix:
        return tokens(f"{quoted(sheet)}!{token.text}")[0]
    return token


def agree(first: Cell, second: Cell, slack: float = 1e-9) -> bool:
    """Whether two results are the same but for rounding. A blank is as good as 0 or as empty text."""
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=1e-6, abs_tol=slack)
    return first == second or (not first and not second)
