"""A number typed where the copies around it say that a formula belongs."""

from collections.abc import Iterator, Sequence
from itertools import islice, pairwise
from typing import NamedTuple

from warm_xl.auditing import rule_list
from warm_xl.auditing.finding import Finding
from warm_xl.auditing.general import phrases
from warm_xl.auditing.general.aggregated_ranges import is_empty
from warm_xl.auditing.general.copied_runs import ACROSS, Line, Run, by_cause, lines, span, step
from warm_xl.calc import from_saved_values
from warm_xl.spreadsheet.addresses import Location, Place, a1
from warm_xl.spreadsheet.cell_values import Cell
from warm_xl.spreadsheet.formulas.dependencies import Index
from warm_xl.spreadsheet.formulas.lexer import Token, moved, tokens
from warm_xl.spreadsheet.model import Sheet, Workbook

RULE = rule_list.TYPED_OVER_FORMULA
_MOST_READERS = 50
_WEIGHTS = {False: 0.9, None: 0.4, True: 0.35}  # by whether the formula gives the same number, if that is known


class _Typed(NamedTuple):
    place: Place
    source: Place
    copy: str
    support: int
    is_enclosed: bool


def check(book: Workbook) -> Iterator[Finding]:
    """One finding for the numbers typed over one formula's copies."""
    typed: dict[Location, _Typed] = {}
    for name, found in book.derived(lines).items():
        for line in found:
            for run in line.runs:
                for cell in _in_run(book, book.sheets[name], line, run) if len(run.places) > 1 else ():
                    if (name, cell.place) not in book.derived(_spilled):
                        typed.setdefault((name, cell.place), cell)
    copies = from_saved_values.affordable(book, ((location, tokens(cell.copy)) for location, cell in typed.items()))
    results = from_saved_values.carefully(book, copies).values
    kept = []
    for (name, place), cell in sorted(typed.items()):
        result, saved = results.get((name, place)), book.sheets[name].values[place]
        is_same = from_saved_values.agree(result, saved, _rounding(saved)) if result is not None else None
        is_plausible = isinstance(result, float) or (result is None and cell.is_enclosed)
        if is_plausible and (cell.support > 2 or is_same or _is_close(result, saved)):
            kept.append(((name, is_same), Index.of(book).shapes[name][cell.source], place))
    for (name, is_same), places in by_cause(kept):
        yield _finding(book.sheets[name], [typed[name, at] for at in places], results.get((name, places[0])), is_same)


def _rounding(saved: Cell) -> float:
    """Half a unit in the last place of a number as it was typed."""
    return 0.5 * 10.0 ** -len(f"{saved:.9f}".rstrip("0").partition(".")[2]) if saved else 1e-9


def _is_close(result: Cell, saved: Cell) -> bool:
    return isinstance(result, float) and isinstance(saved, float) and 0.2 * abs(saved) < abs(result) < 5 * abs(saved)


def _spilled(book: Workbook) -> set[Location]:
    return {(name, at) for name, sheet in book.sheets.items() for area in sheet.arrays.values() for at in area.places()}


def _is_typed(sheet: Sheet, place: Place) -> bool:
    return isinstance(sheet.values.get(place), float) and place not in sheet.formulas


def _in_run(book: Workbook, sheet: Sheet, line: Line, run: Run) -> Iterator[_Typed]:
    axis, places, formulas = line.axis, run.places, Index.of(book).tokens[sheet.name]
    gaps = [(step(a, axis, by), a) for a, b in pairwise(places) for by in range(1, b[axis] - a[axis])]
    inside = [(place, source) for place, source in gaps if _is_typed(sheet, place)]
    if 2 * len(inside) > len(places):  # inputs and formulas take turns
        return
    ends = [
        (place, end)
        for end, by in ((places[0], -1), (places[-1], 1))
        if _is_typed(sheet, place := step(end, axis, by)) and not _is_typed(sheet, step(end, axis, 2 * by))
        if len(places) > 2 and not (by < 0 and _reads_along(formulas[end], end, axis))
    ]
    for place, source in inside + ends:
        is_enclosed = (place, source) not in ends
        copy = moved(formulas[source], place[0] - source[0], place[1] - source[1])
        is_an_input = (axis == ACROSS or not is_enclosed) and _is_in_a_typed_line(book, sheet, place, source, axis)
        if not is_an_input and _has_its_inputs(book, sheet, place, tokens(copy), is_enclosed):
            yield _Typed(place, source, copy, len(places), is_enclosed)


def _reads_along(formula: Sequence[Token], place: Place, axis: int) -> bool:
    """Whether each copy builds on an earlier row or column, so that the first has to be given."""
    moving = [t.reference for t in formula if t.reference and not t.reference.fixed[axis] and not t.prefix]
    return any(span(reference.area, axis)[0] < place[axis] for reference in moving)


def _is_in_a_typed_line(book: Workbook, sheet: Sheet, place: Place, source: Place, axis: int) -> bool:
    """Whether the next row or column also has a number here and a formula there."""
    return any(
        _is_typed(sheet, step(place, 1 - axis, by)) and step(source, 1 - axis, by) in sheet.formulas for by in (-1, 1)
    )


def _has_its_inputs(book: Workbook, sheet: Sheet, place: Place, copy: Sequence[Token], is_enclosed: bool) -> bool:
    """Whether the copy would have something to work on. A number is rightly typed where it would not."""
    index = Index.of(book)
    moving = [t for t in copy if t.kind == "table" or (t.reference and not all(t.reference.fixed))]
    ranges = [cells for token in moving for cells in index.ranges(token, sheet.name, place)]
    filled = [
        any(not is_empty(book.sheets[name].values.get(at)) for at in index.filled[name].within(area))
        for name, area in ranges
    ]
    is_link = len(copy) == 1
    fed = [(sheet.name, place), *islice(index.dependents(sheet.name, place), _MOST_READERS)]
    is_circular = any(name == on and area.holds(at) for name, area in ranges for on, at in fed)
    if is_circular or (is_link and not is_enclosed):
        return False
    return any(filled) if is_enclosed else bool(filled) and all(filled)


def _finding(sheet: Sheet, same: Sequence[_Typed], result: Cell, is_same: bool | None) -> Finding:
    first, places = same[0], [cell.place for cell in same]
    gives = "the same today, but would follow its inputs" if is_same else phrases.value(result)
    confidence = _WEIGHTS[is_same] * first.support / (first.support + 1) * (1 if first.is_enclosed else 0.7)
    return Finding(
        RULE.name,
        "error" if confidence >= 0.7 and is_same is False else "warning",
        sheet.name,
        phrases.addresses(places),
        f"{a1(first.place)} holds the typed constant {phrases.value(sheet.values[first.place])} in place of a formula"
        + ("." if is_same is None else f" that gives {gives}."),
        [
            f"{first.support} cells in line with it are copies of {a1(first.source)}, "
            f"which here would be {phrases.formula(first.copy)}.",
            *([f"Numbers are also typed in {phrases.named(places[1:])}."] if places[1:] else []),
        ],
        f"Copy {a1(first.source)} over it or, if the number is right, say where it comes from.",
        max(confidence, 0.21),
        {cell.place: f"={cell.copy}" for cell in same},
    )
