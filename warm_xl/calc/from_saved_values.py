"""Evaluates a book's formulas, whatever its format, without reading its file again."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from warm_xl.calc import recalculation, scratch_copy
from warm_xl.hosts import embedded
from warm_xl.spreadsheet.addresses import Location, Place, quoted
from warm_xl.spreadsheet.cell_text import Live
from warm_xl.spreadsheet.cell_values import Cell
from warm_xl.spreadsheet.formulas import PREFIX
from warm_xl.spreadsheet.formulas.dependencies import Index
from warm_xl.spreadsheet.formulas.filled_down import Block, Filler
from warm_xl.spreadsheet.formulas.lexer import Token, tokens
from warm_xl.spreadsheet.model import Sheet, Workbook

Formulas: TypeAlias = Mapping[Location, Sequence[Token]]

_MOST_FORMULAS, _MOST_READS = 3000, 3_000_000  # a few seconds of careful evaluation
_SUBTOTALS = ("SUBTOTAL", "AGGREGATE")
_READ_MORE_THAN_THEY_NAME = {"OFFSET", "INDIRECT", "SUMIF", "AVERAGEIF", "ANCHORARRAY"}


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


def _twins(book: Workbook) -> dict[str, str]:
    """For each sheet, the name of a spare one. A formula put there reads saved values, and changes none of them."""
    taken = {name.casefold() for name in book.sheets}
    spare = (name for number in range(2 * len(taken)) if (name := f"twin{number}") not in taken)
    return dict(zip(book.sheets, spare, strict=False))


def affordable(
    book: Workbook, formulas: Iterable[tuple[Location, Sequence[Token]]], patience: int = 1
) -> dict[Location, Sequence[Token]]:
    """As many of some formulas, from the first, as careful evaluation can take in a few seconds."""
    index, reads = Index.of(book), 0
    chosen: dict[Location, Sequence[Token]] = {}
    for (sheet, place), formula in formulas:
        ranges = [cells for token in formula for cells in index.ranges(token, sheet, place)]
        reads += sum(index.filled[name].count(area) for name, area in ranges if area.size > 1)
        if len(chosen) == _MOST_FORMULAS * patience or reads > _MOST_READS * patience:
            break
        chosen[sheet, place] = formula
    return chosen


def carefully(book: Workbook, formulas: Formulas) -> Results:
    """What each formula gives, in its cell, from the saved values, with the engine's known faults mended."""
    index, twins = Index.of(book), _twins(book)
    copy = without_cells(book)
    for name, twin in twins.items():
        copy.sheets[twin] = Sheet(twin, arrays=book.sheets[name].arrays)
    for (sheet, place), formula in formulas.items():
        own = f"{quoted(sheet)}!"
        text = "".join(own + t.text if _needs_sheet(index, t, sheet) else t.text for t in formula)
        copy.sheets[twins[sheet]].formulas[place] = text
    inner = inner_subtotals(book, formulas)
    for (sheet, place), text in inner.items():
        copy.sheets[sheet].formulas[place] = text
    for needing in (formulas, {location: tokens(text) for location, text in inner.items()}):
        for name, values in _needed_values(book, needing).items():
            copy.sheets[name].values |= values
    originals, results = {twin: name for name, twin in twins.items()}, Results({}, {})
    tasks = recalculation.evaluate(copy) if formulas else ()
    for task in (task for task in tasks if task.sheet.name in originals):
        location = originals[task.sheet.name], task.place
        if task.kept:
            results.reasons[location] = task.kept
        else:
            results.values[location] = task.at(0, 0)
    return results


def inner_subtotals(book: Workbook, formulas: Formulas) -> dict[Location, str]:
    """The SUBTOTAL formulas that others pass over. They must stay formulas, since their saved values would count."""
    index = Index.of(book)
    outer = {at: formula for at, formula in formulas.items() if any(token.word in _SUBTOTALS for token in formula)}
    ranges = {cells for at, formula in outer.items() for token in formula for cells in index.ranges(token, *at)}
    inside = {(sheet, place) for sheet, area in ranges for place in index.calculated[sheet].within(area)}
    texts = {(sheet, place): book.sheets[sheet].formulas[place] for sheet, place in inside}
    return {at: text for at, text in texts.items() if any(f"{name}(" in text.upper() for name in _SUBTOTALS)}


def _needs_sheet(index: Index, token: Token, sheet: str) -> bool:
    return not token.prefix and (token.kind == "reference" or (token.kind == "name" and index.is_local(token, sheet)))


def _needed_values(book: Workbook, formulas: Formulas) -> dict[str, dict[Place, Cell]]:
    index = Index.of(book)
    used = {(sheet, token) for (sheet, _), formula in formulas.items() for token in formula}
    inner = [part for sheet, token in used if token.kind == "name" for part in index.written_out(token, sheet)]
    if any(t.word in _READ_MORE_THAN_THEY_NAME or t.word in ":#" for t in (*inner, *(token for _, token in used))):
        return {name: sheet.values for name, sheet in book.sheets.items()}
    needed: dict[str, dict[Place, Cell]] = {name: {} for name in book.sheets}
    for name, area in {cells for at, formula in formulas.items() for t in formula for cells in index.ranges(t, *at)}:
        needed[name].update((at, book.sheets[name].values.get(at)) for at in index.filled[name].within(area))
    return needed


def quickly(book: Workbook, blocks: Sequence[Block]) -> dict[Location, list[Cell]]:
    """What the bare engine makes of each block, by its first cell. It is often wrong: only its agreement counts."""
    if not blocks:
        return {}
    index, twins = Index.of(book), _twins(book)
    sheets = {name: sheet.values for name, sheet in book.sheets.items()}
    sheets |= {twin: {} for twin in twins.values()}
    for block in blocks:
        filler = Filler([_for_twin(index, token, block.sheet) for token in block.formula])
        sheets[twins[block.sheet]].update((place, Live(filler.down(by))) for by, place in enumerate(block.places))
    try:
        engine = embedded.Engine(scratch_copy.plain(sheets, book.date1904), book.date1904)
        engine.calculate()
    except embedded.FAILURES:
        return {}
    return {(b.sheet, b.first): [engine.value(twins[b.sheet], row, b.column) for row in b.rows] for b in blocks}


def _for_twin(index: Index, token: Token, sheet: str) -> Token:
    """A token as it must be written on another sheet, in a workbook without names."""
    if token.kind == "function" and token.word.startswith(PREFIX):  # the engine's calls start with a tag
        return token._replace(text=f"{token.word}(0,")
    if token.kind == "name" and len(meaning := index.meaning(token, sheet) or ()) == 1 and meaning[0].reference:
        return meaning[0]
    return tokens(f"{quoted(sheet)}!{token.text}")[0] if token.reference and not token.prefix else token


def agree(one: Cell, other: Cell, slack: float = 1e-9) -> bool:
    """Whether two results are the same but for rounding. A blank is as good as 0 or as empty text."""
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=1e-6, abs_tol=slack)
    return one == other or (not one and not other)
