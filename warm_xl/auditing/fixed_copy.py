"""Makes a copy of a workbook in which the recognised factors are `WARM_` formulas, and records each change."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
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
from warm_xl.spreadsheet.addresses import Area, Location, Place, a1
from warm_xl.spreadsheet.area_search import Areas
from warm_xl.spreadsheet.cell_values import Cell, literal
from warm_xl.spreadsheet.formulas.lexer import tokens
from warm_xl.spreadsheet.model import Sheet, Workbook
from warm_xl.spreadsheet.patching import workbook_edits
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile
from warm_xl.version import __version__

_SAVE_AS = "You can save the workbook as .xlsx from Excel, and fix that."
_UNSURE = "It is not a net factor per wet ton, or its labels leave its material, pathway or edition open."
_MOST_TOTALS = 20
_MOST_LISTED = 8
_RECORD_WIDTHS = [18, 11, 36, 80, 14, 14]
# How far a value may move: a printed factor can be one off in its last digit, and a converted one further.
_LAST_DIGITS = 1.5
_SLACK = 0.02  # as a share of the value


def copy_of(book: Workbook) -> XlsxFile:
    """The file to patch: the workbook itself or, for another format, LibreOffice's conversion."""
    copy = XlsxFile(book.xlsx or _converted(book), str(book.path))
    workbook_edits.check_unsigned(copy)
    for name in book.sheets:
        if name not in copy.sheets:
            raise WarmError(f"The sheet '{name}' of {book.path} would not survive in the copy. {_SAVE_AS}")
    return copy


def _converted(book: Workbook) -> bytes:
    try:
        with office.throwaway(calculates=False) as libreoffice:
            return libreoffice.as_xlsx(files.read(book.path), book.format)
    except WarmError as error:
        raise WarmError(f"--fix needs LibreOffice to convert {book.path}. {error} {_SAVE_AS}") from None


def migrate(book: Workbook, findings: Sequence[Finding], copy: XlsxFile) -> Migration:
    """Change the copy. Only the factors' cells, and the saved values that rest on them, differ afterwards."""
    migration = Migration()
    what_if = WhatIf(book)
    if book.format != "xlsx":
        migration.notes.append(
            f"The copy is LibreOffice's conversion from .{book.format}, without any macros. Check how it looks."
        )
    formulas = _beyond_doubt(book, findings, migration)
    outcome = what_if.outcome(formulas)
    while doubts := _doubts(book, outcome, formulas):
        for (sheet, place), reason in doubts.items():
            migration.left_alone.append(CellNote(sheet, a1(place), reason))
            del formulas[sheet, place]
        outcome = what_if.outcome(formulas)
    if not formulas:
        return migration

    results = _new_results(outcome, downstream=set(what_if.flow.downstream(formulas)))
    calculated = [(sheet, place) for sheet, place in results if place in book.sheets[sheet].formulas]
    migration.changes = [_change(book, outcome, cell, formula) for cell, formula in formulas.items()]
    migration.totals = affected_totals.effects(book, outcome, calculated, _MOST_TOTALS)
    _patch(copy, formulas, what_if.results() | results)
    if outcome.unsound:
        unsound = [f"{sheet}!{a1(place)}" for sheet, place in sorted(outcome.unsound)]
        workbook_edits.calculate_on_opening(copy)
        migration.notes.append(
            "These cells may rest on a change, but cannot be evaluated here or do not give their saved values. They "
            f"keep those until Excel opens the copy: {wording.listed(unsound, _MOST_LISTED)}."
        )
    _record(copy, migration)
    return migration


def _beyond_doubt(book: Workbook, findings: Sequence[Finding], migration: Migration) -> dict[Location, str]:
    """The formulas to put in, in the order of the sheets and their rows. The others are noted as left alone."""
    proposed = _proposed(findings)
    formulas = {}
    for name, sheet in book.sheets.items():
        reasons = _reasons_to_leave_alone(sheet, findings)
        doubtful = Areas(reasons)
        for place, formula in sorted(proposed[name].items()):
            if formula == _content(book, (name, place)):
                continue
            if areas := list(doubtful.over(place)):
                migration.left_alone.append(CellNote(name, a1(place), reasons[areas[0]]))
            else:
                formulas[name, place] = formula
    for finding in findings:
        if finding.rule == rule_list.RECOGNISED_FACTOR.name:
            migration.left_alone += _without_a_formula(finding)
    return formulas


def _proposed(findings: Sequence[Finding]) -> defaultdict[str, dict[Place, str]]:
    """The formulas that the findings propose, by sheet."""
    proposed: defaultdict[str, dict[Place, str]] = defaultdict(dict)
    for finding in findings:
        proposed[finding.sheet].update(finding.migrations)
    return proposed


def _reasons_to_leave_alone(sheet: Sheet, findings: Sequence[Finding]) -> dict[Area, str]:
    reasons = dict.fromkeys(sheet.arrays.values(), "It is part of an array formula.")
    for finding in findings:
        if finding.doubts_content and finding.sheet == sheet.name:
            for area in finding.areas:
                reasons[area] = f"It has an error or a warning ({finding.rule})."
    return reasons


def _without_a_formula(finding: Finding) -> Iterator[CellNote]:
    """The recognised factors for which a finding proposes nothing."""
    for area in finding.areas:
        for place in area.places():
            if place not in finding.migrations:
                yield CellNote(finding.sheet, a1(place), _UNSURE)


def _content(book: Workbook, cell: Location) -> str:
    """What a cell holds, as it would be typed."""
    name, place = cell
    sheet = book.sheets[name]
    if place in sheet.formulas:
        return f"={sheet.formulas[place]}"
    return literal(sheet.values.get(place))


def _doubts(book: Workbook, outcome: Outcome, formulas: dict[Location, str]) -> dict[Location, str]:
    """The new formulas that cannot stand, and why. Each may differ from the old content only by rounding."""
    doubts = {}
    for cell, formula in formulas.items():
        before, after = outcome.before[cell], outcome.after[cell]
        if cell in outcome.unsound or not (isinstance(before, float) and isinstance(after, float)):
            doubts[cell] = "Its value with WARM_ cannot be confirmed here."
        elif abs(after - before) > _allowed_move(_content(book, cell), formula, before):
            doubts[cell] = (
                f"WARM_ would give {after:,.6g} in place of {before:,.6g}, which is more than rounding explains."
            )
    return doubts


def _allowed_move(content: str, formula: str, value: float) -> float:
    """How far a cell's value may move when the numbers typed in it give way to unrounded ones."""
    rounding = 0.0
    replaced = _numbers(content) - _numbers(formula)
    for number in replaced.elements():
        last_digit = 10.0 ** int(number.as_tuple().exponent)
        size = abs(float(number))
        multiplier = abs(value) / size if size else 1
        rounding += last_digit * multiplier
    return max(_LAST_DIGITS * rounding, _SLACK * abs(value))


def _numbers(content: str) -> Counter[Decimal]:
    return Counter(Decimal(token.text) for token in tokens(content.removeprefix("=")) if token.kind == "number")


def _new_results(outcome: Outcome, downstream: set[Location]) -> dict[Location, Cell]:
    """The sound values that rest on a change. A cell that only may, as with OFFSET, counts if its value has moved."""
    results = {}
    for cell, value in outcome.after.items():
        if cell not in outcome.unsound and (cell in downstream or not same(value, outcome.before[cell])):
            results[cell] = value
    return results


def _change(book: Workbook, outcome: Outcome, cell: Location, formula: str) -> Change:
    sheet, place = cell
    before, after = cast(float, outcome.before[cell]), cast(float, outcome.after[cell])
    return Change(sheet, a1(place), _content(book, cell), formula, before, after)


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
    moved = [(total.sheet, total.cell, total.label, "", total.before, total.after) for total in migration.totals]
    blocks: list[workbook_edits.Rows] = [
        [[line] for line in about],
        [["Sheet", "Total", "Label", "", "Before", "After"], *moved],
        [["Sheet", "Cell", "Was", "Now", "Before", "After"], *migration.changes],
        [["Sheet", "Left alone", "Why"], *migration.left_alone],
    ]
    workbook_edits.add_record(copy, workbook_edits.FIX_RECORD, blocks, _RECORD_WIDTHS)
