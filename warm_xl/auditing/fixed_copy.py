"""Makes a copy of a workbook in which the recognised factors are `WARM_` formulas, and records each change."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import cast

from warm_xl.auditing import rule_list
from warm_xl.auditing.effects import affected_totals
from warm_xl.auditing.effects.what_if import Outcome, WhatIf, same
from warm_xl.auditing.finding import Finding
from warm_xl.auditing.reports import wording
from warm_xl.auditing.result import Change, Migration
from warm_xl.calc.cell_notes import CellNote
from warm_xl.errors import WarmError
from warm_xl.hosts.libreoffice import office
from warm_xl.spreadsheet import files
from warm_xl.spreadsheet.addresses import Location, a1
from warm_xl.spreadsheet.area_search import Areas
from warm_xl.spreadsheet.cell_values import Cell, literal
from warm_xl.spreadsheet.formulas.lexer import tokens
from warm_xl.spreadsheet.model import Workbook
from warm_xl.spreadsheet.patching import workbook_edits
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile
from warm_xl.version import __version__

_SAVE_AS = "You can save the workbook as .xlsx from Excel, and fix that."
_UNSURE = "It is not a net factor per wet ton, or its labels leave its material, pathway or edition open."
_MOST_TOTALS, _MOST_LISTED = 20, 8
# How far a value may move: a printed factor can be one off in its last digit, and a converted one further.
_LAST_DIGITS, _SLACK = 1.5, 0.02


def copy_of(book: Workbook) -> XlsxFile:
    """The file to patch: the workbook itself or, for another format, LibreOffice's conversion."""
    copy = XlsxFile(book.xlsx or _converted(book), str(book.path))
    workbook_edits.check_unsigned(copy)
    if lost := [name for name in book.sheets if name not in copy.sheets]:
        raise WarmError(f"The sheet '{lost[0]}' of {book.path} would not survive in the copy. {_SAVE_AS}")
    return copy


def _converted(book: Workbook) -> bytes:
    try:
        with office.throwaway(calculates=False) as libreoffice:
            return libreoffice.as_xlsx(files.read(book.path), book.format)
    except WarmError as error:
        raise WarmError(f"--fix needs LibreOffice to convert {book.path}. {error} {_SAVE_AS}") from None


def migrate(book: Workbook, findings: Sequence[Finding], copy: XlsxFile) -> Migration:
    """Change the copy. Only the factors' cells, and the saved values that rest on them, differ afterwards."""
    migration, what_if = Migration(), WhatIf(book)
    if book.format != "xlsx":
        migration.notes.append(
            f"The copy is LibreOffice's conversion from .{book.format}, without any macros. Check how it looks."
        )
    formulas = _beyond_doubt(book, findings, migration)
    outcome = what_if.outcome(formulas)
    while doubts := {cell: why for cell, new in formulas.items() if (why := _doubt(book, outcome, cell, new))}:
        migration.left_alone += [CellNote(sheet, a1(place), why) for (sheet, place), why in doubts.items()]
        formulas = {cell: new for cell, new in formulas.items() if cell not in doubts}
        outcome = what_if.outcome(formulas)
    if not formulas:
        return migration
    reached = set(what_if.flow.downstream(formulas))
    results = {
        cell: value
        for cell, value in outcome.after.items()
        if cell not in outcome.unsound and (cell in reached or not same(value, outcome.before[cell]))
    }
    calculated = [(sheet, place) for sheet, place in results if place in book.sheets[sheet].formulas]
    migration.changes = [_change(book, outcome, cell, formula) for cell, formula in formulas.items()]
    migration.totals = affected_totals.effects(book, outcome, calculated, _MOST_TOTALS)
    _patch(copy, formulas, what_if.results() | results)
    if unsound := [f"{sheet}!{a1(place)}" for sheet, place in sorted(outcome.unsound)]:
        workbook_edits.calculate_on_opening(copy)
        migration.notes.append(
            "These cells may rest on a change, but cannot be evaluated here or do not give their saved values. They "
            f"keep those until Excel opens the copy: {wording.listed(unsound, _MOST_LISTED)}."
        )
    _record(copy, migration)
    return migration


def _beyond_doubt(book: Workbook, findings: Sequence[Finding], migration: Migration) -> dict[Location, str]:
    """The formulas to put in, in the order of the sheets and their rows."""
    proposed = {(f.sheet, place): formula for f in findings for place, formula in f.migrations.items()}
    proposed = {cell: formula for cell, formula in proposed.items() if formula != _content(book, cell)}
    formulas = {}
    for sheet in book.sheets.values():
        faults = {area: f.rule for f in findings if f.doubts_content and f.sheet == sheet.name for area in f.areas}
        reasons = dict.fromkeys(sheet.arrays.values(), "It is part of an array formula.")
        reasons |= {area: f"It has an error or a warning ({rule})." for area, rule in faults.items()}
        doubtful = Areas(reasons)
        for place in sorted(place for name, place in proposed if name == sheet.name):
            if area := next(doubtful.over(place), None):
                migration.left_alone.append(CellNote(sheet.name, a1(place), reasons[area]))
            else:
                formulas[sheet.name, place] = proposed[sheet.name, place]
    for finding in (finding for finding in findings if finding.rule == rule_list.RECOGNISED_FACTOR.name):
        unsure = (place for area in finding.areas for place in area.places() if place not in finding.migrations)
        migration.left_alone += [CellNote(finding.sheet, a1(place), _UNSURE) for place in unsure]
    return formulas


def _content(book: Workbook, cell: Location) -> str:
    """What a cell holds, as it would be typed."""
    sheet, place = book.sheets[cell[0]], cell[1]
    return f"={sheet.formulas[place]}" if place in sheet.formulas else literal(sheet.values.get(place))


def _doubt(book: Workbook, outcome: Outcome, cell: Location, formula: str) -> str:
    """Why a new formula cannot stand, if it cannot. It may differ from the old content only by rounding."""
    before, after = outcome.before[cell], outcome.after[cell]
    if cell in outcome.unsound or not (isinstance(before, float) and isinstance(after, float)):
        return "Its value with WARM_ cannot be confirmed here."
    replaced = _numbers(_content(book, cell)) - _numbers(formula)
    last_digits = [(10.0 ** int(number.as_tuple().exponent), abs(float(number))) for number in replaced.elements()]
    rounding = sum(digit * (abs(before) / size if size else 1) for digit, size in last_digits)
    if abs(after - before) > max(_LAST_DIGITS * rounding, _SLACK * abs(before)):
        return f"WARM_ would give {after:,.6g} in place of {before:,.6g}, which is more than rounding explains."
    return ""


def _numbers(content: str) -> Counter[Decimal]:
    return Counter(Decimal(token.text) for token in tokens(content.removeprefix("=")) if token.kind == "number")


def _change(book: Workbook, outcome: Outcome, cell: Location, formula: str) -> Change:
    before, after = cast(tuple[float, float], (outcome.before[cell], outcome.after[cell]))
    return Change(cell[0], a1(cell[1]), _content(book, cell), formula, before, after)


def _patch(copy: XlsxFile, formulas: dict[Location, str], values: dict[Location, Cell]) -> None:
    for (name, place), formula in formulas.items():
        copy.editor(name).set_formula(place, formula.removeprefix("="))
    for (name, place), value in values.items():
        copy.editor(name).set_value(place, value)
    workbook_edits.drop_calculation_order(copy)


def _record(copy: XlsxFile, migration: Migration) -> None:
    about = [
        "Factors that became WARM_ formulas",
        f"Changed by warm-xl {__version__} on {date.today().isoformat()}.",
        "Values move where a typed factor was rounded. No mistake was corrected.",
        *migration.notes,
    ]
    moved = [(e.sheet, e.cell, e.label, "", e.before, e.after) for e in migration.totals]
    blocks: list[workbook_edits.Rows] = [
        [[line] for line in about],
        [["Sheet", "Total", "Label", "", "Before", "After"], *moved],
        [["Sheet", "Cell", "Was", "Now", "Before", "After"], *migration.changes],
        [["Sheet", "Left alone", "Why"], *migration.left_alone],
    ]
    workbook_edits.add_record(copy, workbook_edits.FIX_RECORD, blocks, [18, 11, 36, 80, 14, 14])
