"""A saved result that its formula no longer gives.

Each formula is evaluated alone, from the saved values of the cells that it reads, so a stale cell is found and those
that merely follow from it are not. The bare engine clears most formulas at once; the rest get the careful evaluation.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from warm_xl.auditing import rule_list
from warm_xl.auditing.finding import Finding
from warm_xl.auditing.general import phrases
from warm_xl.auditing.general.circles import circles
from warm_xl.calc import from_saved_values
from warm_xl.calc.resolving import UNREADABLE
from warm_xl.hosts import embedded
from warm_xl.spreadsheet.addresses import Location, Place, a1
from warm_xl.spreadsheet.cell_values import Cell, CellError
from warm_xl.spreadsheet.formulas.dependencies import Index
from warm_xl.spreadsheet.formulas.filled_down import Block
from warm_xl.spreadsheet.formulas.lexer import Token
from warm_xl.spreadsheet.model import Workbook

RULE = rule_list.STALE_VALUE
_CHANGING = {"NOW", "TODAY", "RAND", "RANDBETWEEN", "RANDARRAY", "INDIRECT", "CELL", "INFO"}
_LOCAL = {"TEXT", "DOLLAR", "FIXED", "DATEVALUE", "TIMEVALUE", "VALUE"}  # their results depend on the user's country
_NO_TIME = "was left out to save time"
_MOST_FORMULAS, _MOST_REASONS = 500_000, 4


def check(book: Workbook) -> Iterator[Finding]:
    """One finding for each sheet that has stale values."""
    if book.rounds_as_shown:
        book.not_checked.append('Saved results were not compared with formulas: "Set precision as displayed" is on.')
        return
    blocks, reasons = _comparable(book)
    doubted = _doubted(book, blocks, reasons)
    chosen = from_saved_values.affordable(book, ((at, Index.of(book).tokens[at[0]][at[1]]) for at in doubted))
    results = from_saved_values.carefully(book, chosen)
    reasons.update(results.reasons.values())
    reasons[_NO_TIME] += len(doubted) - len(chosen)
    differing = {at: now for at, now in results.values.items() if not _agrees(book, at, now)}
    stale: dict[str, dict[Place, Cell]] = defaultdict(dict)
    for (sheet, place), now in _without_placeholders(book, differing).items():
        if doubt := _doubt(book, (sheet, place), now):
            reasons[doubt] += 1
        else:
            stale[sheet][place] = now
    _note(book, +reasons)
    yield from (_finding(book, sheet, dict(sorted(cells.items()))) for sheet, cells in stale.items())


def _saved(book: Workbook, location: Location) -> Cell:
    return book.sheets[location[0]].values.get(location[1])


def _comparable(book: Workbook) -> tuple[list[Block], Counter[str]]:
    """The formulas that can be compared, and how many cannot, by reason."""
    index, blocks, reasons = Index.of(book), [], Counter[str]()
    for sheet, found in index.blocks.items():
        obstacles: dict[int, str] = {}
        for block in found:
            if block.shape not in obstacles:
                obstacles[block.shape] = _obstacle(index, sheet, block.formula)
            if saved := sum((sheet, place) not in book.unsaved for place in block.places):
                obstacle = obstacles[block.shape] or _NO_TIME * (reasons[""] > _MOST_FORMULAS)
                reasons[obstacle] += saved
                blocks += [] if obstacle else [block]
    del reasons[""]
    return blocks, reasons


def _doubted(book: Workbook, blocks: Sequence[Block], reasons: Counter[str]) -> list[Location]:
    """The formulas that the bare engine does not clear. `reasons` gains those that nothing could."""
    quick = from_saved_values.quickly(
        book, [block for block in blocks if block.first not in book.sheets[block.sheet].arrays]
    )
    doubted = []
    for block in blocks:
        saved, now = book.sheets[block.sheet].values, quick.get((block.sheet, block.first), ())
        cleared = {
            at for at, value in zip(block.places, now, strict=False) if from_saved_values.agree(value, saved.get(at))
        }
        doubted += [(block.sheet, place) for place in block.places if place not in cleared]
    circling = {location for circle in book.derived(circles) for location in circle}.intersection(doubted)
    reasons["is part of a circular reference"] += len(circling)
    skipped = circling.union(
        book.unsaved, Index.of(book).downstream(at for at in book.unsaved if _saved(book, at) is None)
    )
    return [at for at in doubted if at not in skipped]


def _obstacle(index: Index, sheet: str, formula: Sequence[Token]) -> str:
    for token in index.expanded(formula, sheet):
        if token.is_external:
            return "refers to another workbook"
        if token.kind == "function" and token.word in _CHANGING:
            return f"uses {token.word}, whose result can change by itself"
        if token.word == "#REF!":
            return "has a broken reference"
    return "" if embedded.can_parse("".join(token.text for token in formula)) else UNREADABLE


def _agrees(book: Workbook, location: Location, now: Cell) -> bool:
    """A small difference between large numbers is only as exact as they are."""
    index = Index.of(book)
    read = (_saved(book, (s, at)) for s, area in index.precedents(*location) for at in index.filled[s].within(area))
    largest = max((abs(value) for value in read if isinstance(value, float)), default=0)
    return from_saved_values.agree(now, _saved(book, location), max(1e-9, largest * 1e-13))


def _without_placeholders(book: Workbook, differing: dict[Location, Cell]) -> dict[Location, Cell]:
    """A program that wrote 0 for a result, and asked Excel to calculate on opening, left nothing stale."""
    zeros = [at for at in differing if _saved(book, at) == 0] if book.recalculates_on_load else []
    excused = {*zeros, *(reader for at in zeros for reader in Index.of(book).dependents(*at))}
    return {at: now for at, now in differing.items() if at not in excused}


def _doubt(book: Workbook, location: Location, now: Cell) -> str:
    """Why a difference may be the engine's doing."""
    index, saved = Index.of(book), _saved(book, location)
    words = {token.word for token in index.expanded(index.tokens[location[0]][location[1]], location[0])}
    if words & _LOCAL or (
        "&" in words and isinstance(now, str) and str(saved).replace(",", ".") == now.replace(",", ".")
    ):
        return "turns numbers or dates into text, or back, in a way that depends on the computer"
    if book.format == "xls" and saved == 0 and isinstance(now, str):
        return "gives text, which LibreOffice saves as 0 in an .xls file"
    if isinstance(saved, CellError) or (isinstance(now, CellError) and now.code != "#DIV/0!"):
        return "gives an error here or in the file, but not the same in both"
    return ""


def _note(book: Workbook, reasons: Counter[str]) -> None:
    if reasons:
        told = "; ".join(f"{count:,} where it {reason}" for reason, count in reasons.most_common(_MOST_REASONS))
        rest = "; and others" if len(reasons) > _MOST_REASONS else ""
        book.not_checked.append(
            f"The saved result was not compared with its formula in {reasons.total():,} of its cells: {told}{rest}."
        )


def _finding(book: Workbook, sheet: str, stale: dict[Place, Cell]) -> Finding:
    places = list(stale)
    first = places[0]
    saved, now = phrases.value(_saved(book, (sheet, first))), phrases.value(stale[first])
    return Finding(
        RULE.name,
        RULE.severity,
        sheet,
        phrases.addresses(places),
        f"{a1(first)} is stale: it shows {saved}, but its formula now gives {now}.",
        [
            f"It is {phrases.formula(book.sheets[sheet].formulas[first])}.",
            *(["The workbook is set to calculate only when asked."] if book.manual_calculation else []),
            *([f"Also stale: {phrases.named(places[1:])}."] if places[1:] else []),
        ],
        "Set Formulas > Calculation Options to Automatic, press Ctrl+Alt+F9, and save.",
        0.9,
        {place: value for place, value in stale.items() if isinstance(value, float)},
    )
