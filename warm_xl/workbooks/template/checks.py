"""The Checks sheet: tests that can fail, one master check, and each table's agreement with print."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from warm_xl.core.editions.lacsd import GREEN_WASTE
from warm_xl.core.plumbing import data
from warm_xl.core.plumbing.valid_values import SHARE_SLACK
from warm_xl.spreadsheet.addresses import Area, quoted
from warm_xl.spreadsheet.cell_text import Live
from warm_xl.spreadsheet.cell_values import Cell
from warm_xl.spreadsheet.writing import page as look
from warm_xl.spreadsheet.writing.page import Page
from warm_xl.tables import by_name, lacsd
from warm_xl.tables.agreement import as_published
from warm_xl.tables.declaration import PublishedTable, TableSheet
from warm_xl.tables.epa_landfill import YARD, shares_of
from warm_xl.tables.input_blocks import blocks
from warm_xl.workbooks.template import inputs_sheet, scenario
from warm_xl.workbooks.template.layout import INPUTS, Layout, View, column_of
from warm_xl.workbooks.template.table_sheet import difference_area

NAME = "Checks"
_ASSUMPTIONS_CHANGED = "assumptions_changed"
_SAME = "0.000000001"
_FIRST_CHECK = 7
_MASTER_ROW = 4
_AGREEMENT_ROW = 22


class _Check(NamedTuple):
    """What must hold, a formula that counts the breaches, and one that says when the check does not apply."""

    text: str
    breaches: str
    unless: str = ""


def _count_inputs(layout: Layout, state: str, block_names: Sequence[str]) -> str:
    """A formula for how many rows of a run of blocks on the Inputs sheet are in some state."""
    top = layout.placed[block_names[0]].area.top
    bottom = layout.placed[block_names[-1]].area.bottom
    return f'COUNTIF({INPUTS}!{Area(top, 3, bottom, inputs_sheet.LAST_COLUMN)},"{state}")'


def _count_errors(addresses: Sequence[str]) -> str:
    return "+".join(f"SUMPRODUCT(--ISERROR({address}))" for address in addresses)


def _count_bad_shares(view: View) -> str:
    totals = ["share_no_recovery+share_flaring+share_energy"]
    for name, block in blocks().items():
        if name.endswith("_mix"):
            for mix in block.columns:
                totals.append(f"SUM({view.of(shares_of(name, mix))})")
    return "+".join(f"(ABS({total}-1)>{SHARE_SLACK:f})" for total in totals)


def _count_open_balances(view: View) -> str:
    balance = by_name()["epa2006_exhibit_6-2"]
    methane = view.of(balance.down("g_adjusted_ch4_c"))
    stored = view.of(balance.down("h_adjusted_stored"))
    return f"SUMPRODUCT(--(ABS(2*{methane}+{stored}-1)>{data.parameter('balance_tolerance')}))"


def _write_options(page: Page, top: int, options: Mapping[str, Cell]) -> Area:
    for row, (key, value) in enumerate(options.items(), top):
        page.put(row, 1, key, look.ROW)
        page.put(row, 2, value, look.ROW, look.RIGHT)
    return Area.at((top, 1), len(options), 2)


def _against_factors(view: View, page: Page, row: int) -> list[_Check]:
    """The tables' own chains against WARM_FACTOR, which works each factor out by itself, with its options."""
    page.put(row, 1, "Options for the comparisons with WARM_FACTOR", look.SECTION)
    shared = {"unit": "MTCE", "storage": Live("storage"), "errata": Live("errata")}
    for_epa = {"oxidation": Live("oxidation"), "collection": Live("collection"), "gwp": Live("gwp")}
    for_lacsd = {"gwp": Live("lacsd_gwp"), "collection": Live(view.of(lacsd.cell(3, "a"))), "miles": Live("miles")}
    epa_options = _write_options(page, row + 1, shared | for_epa)
    lacsd_options = _write_options(page, epa_options.bottom + 2, shared | for_lacsd)

    net = by_name()["epa2006_exhibit_6-8"]
    placed = view.layout.placed[net.name]
    materials = f"{quoted(placed.sheet)}!{column_of(placed.area, 1)}"
    landfilling = f'{view.of(net.down("net_national"))}-WARM_FACTOR({materials},"landfilling","2006",{epa_options})'
    compost = view.of(by_name()["epa2006_exhibit_4-6"][YARD, "net"])
    composting = f'{compost}-WARM_FACTOR("{YARD}","composting","2006",{epa_options})'
    green_waste = []
    for column, pathway in (("landfill_or_adc", "adc"), ("composting", "composting")):
        reduction = view.of(lacsd.cell(1, "LACSD", column))
        factor = f'WARM_FACTOR("{GREEN_WASTE}","{pathway}","lacsd",{lacsd_options})'
        green_waste.append(f"(ABS({reduction}+{factor})>{_SAME})")
    unless = f"{scenario.MEASUREMENTS_CHANGED}>0"
    return [
        _Check(
            "Exhibit 6-8's national nets equal WARM_FACTOR's", f"SUMPRODUCT(--(ABS({landfilling})>{_SAME}))", unless
        ),
        _Check("Exhibit 4-6's net equals WARM_FACTOR's", f"--(ABS({composting})>{_SAME})", unless),
        _Check("LACSD's two results equal WARM_FACTOR's", "+".join(green_waste), unless),
    ]


def _explained(table: PublishedTable) -> int:
    """How many cells are more than one last digit from print, with a note that says why."""
    count = 0
    for cell in as_published(table.name):
        if cell.status != "unpublished" and cell.note and abs(cell.printed.digits_off(cell.computed or 0)) > 1:
            count += 1
    return count


def _sheet_counts(layout: Layout, sheet: TableSheet, row: int) -> list[Cell]:
    """A sheet's row of the table of agreement, from column B on."""
    home = quoted(sheet.name)
    errors = Live(_count_errors([f"{home}!{layout.placed[table.name].area}" for table in sheet.tables]))
    if not sheet.main.printed:
        return [errors, None, None, None, None, None]
    differences = f"{home}!{difference_area(layout, sheet.main)}"
    return [
        errors,
        Live(f"COUNTA({differences})"),
        Live(f"COUNTIF({differences},0)"),
        Live(f"COUNTIF({differences},1)+COUNTIF({differences},-1)"),
        Live(f"C{row}-D{row}-E{row}"),
        _explained(sheet.main),
    ]


def _write_agreement(page: Page, layout: Layout, sheets: Sequence[TableSheet]) -> Area:
    """Write each sheet's counts, and return where they stand."""
    page.put(_AGREEMENT_ROW, 1, "Agreement with print", look.SECTION)
    headings = [
        "Error cells",
        "Cells compared",
        "As printed",
        "One off in the last digit",
        "Further off",
        "Explained in its notes",
    ]
    area = Area.at((_AGREEMENT_ROW + 2, 2), len(sheets), len(headings))
    page.put(area.top - 1, 1, "Sheet", look.HEAD)
    page.across(area.top - 1, area.left, headings, look.HEAD, look.RIGHT)
    page.fit_row(area.top - 1, dict(enumerate(headings, area.left)))
    for row, sheet in enumerate(sheets, area.top):
        page.link(row, 1, sheet.name, look.ROW)
        page.across(row, area.left, _sheet_counts(layout, sheet, row), look.ROW)
    totals = [Live(f"SUM({column_of(area, column)})") for column in range(area.left, area.right + 1)]
    page.across(area.bottom + 1, 1, ["Total", *totals], {"bold": True, "top": 1, "num_format": "#,##0"})
    return area


def _write_checks(page: Page, checks: Sequence[_Check]) -> Area:
    """Write the checks and the master check above them, and return where the checks' results stand."""
    page.put(_FIRST_CHECK - 1, 1, "Check", look.HEAD)
    page.across(_FIRST_CHECK - 1, 2, ["Breaches", "Result"], look.HEAD, look.RIGHT)
    for row, check in enumerate(checks, _FIRST_CHECK):
        result = f'IF(ISNUMBER(B{row}),IF(B{row}=0,"OK","FAIL"),"FAIL")'
        if check.unless:
            result = f'IF({check.unless},"Skipped",{result})'
        page.put(row, 1, check.text, look.ROW)
        page.across(row, 2, [Live(check.breaches), Live(result)], look.ROW, look.RIGHT)
    results = Area.at((_FIRST_CHECK, 3), len(checks))
    passed = f'COUNTIF({results},"OK")+COUNTIF({results},"Skipped")=ROWS({results})'
    page.across(_MASTER_ROW, 1, ["Master check", None], look.SECTION)
    page.put(_MASTER_ROW, 3, Live(f'IF({passed},"OK","FAIL")'), look.SECTION, look.RIGHT)
    page.name_area(look.MASTER_CHECK, Area.at((_MASTER_ROW, 3)))
    page.mark_words(results._replace(top=_MASTER_ROW), {"OK": look.GOOD, "FAIL": look.BAD, "Skipped": look.NEAR})
    return results


def _write_named_count(page: Page, row: int, label: str, name: str, formula: str) -> None:
    page.across(row, 1, [label, Live(formula)], look.ROW)
    page.name_area(name, Area.at((row, 2)))


def write(page: Page, layout: Layout, sheets: Sequence[TableSheet], models: Sequence[str]) -> None:
    """Write the sheet. `models` are the addresses of the results on the sheets that run a user's own rows."""
    page.set_widths(1, [66, *[13] * 6])
    page.heading(
        "Checks", "Each check counts its breaches. One that rests on the published inputs is skipped once they change."
    )
    view = layout.seen_from(NAME)
    counts = _write_agreement(page, layout, sheets)
    unexplained = f"SUMPRODUCT(--(F{counts.top}:F{counts.bottom}>G{counts.top}:G{counts.bottom}))"
    any_changed = f"{_ASSUMPTIONS_CHANGED}+{scenario.MEASUREMENTS_CHANGED}+B{_FIRST_CHECK}>0"
    checks = [
        _Check("Every input is filled in and allowed", _count_inputs(layout, inputs_sheet.INVALID, list(blocks()))),
        _Check("The shares of each mix, and of the three kinds of landfill, add up to 1", _count_bad_shares(view)),
        _Check("The carbon balance closes in each row of Exhibit 6-2, to its rounding", _count_open_balances(view)),
        _Check("No table has an error cell", f"B{counts.bottom + 1}"),
        _Check("No row of the Scenario has an error", _count_errors([f"{scenario.NAME}!{scenario.CHANGES}"])),
        *_against_factors(view, page, counts.bottom + 3),
        _Check("Every table is within one last digit of print, or its notes say why not", unexplained, any_changed),
        _Check("No sheet that runs a model on your rows has an error", _count_errors(models)),
    ]
    row = _write_checks(page, checks).bottom + 3

    assumptions, *measurements = blocks()
    changed = _count_inputs(layout, inputs_sheet.CHANGED, [assumptions])
    _write_named_count(page, row, "Assumptions changed", _ASSUMPTIONS_CHANGED, changed)
    changed = _count_inputs(layout, inputs_sheet.CHANGED, measurements)
    _write_named_count(page, row + 1, "Rows of other inputs changed", scenario.MEASUREMENTS_CHANGED, changed)
    page.sheet.set_portrait()
    page.print_setup(counts.bottom + 17, counts.right)
