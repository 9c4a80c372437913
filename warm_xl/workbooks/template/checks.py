"""The Checks sheet: tests that can fail, one master check, and each table's agreement with print."""

from collections.abc import Sequence
from typing import NamedTuple

from warm_xl.core.editions.lacsd import GREEN_WASTE
from warm_xl.core.plumbing import data
from warm_xl.core.plumbing.valid_values import SHARE_SLACK
from warm_xl.spreadsheet.addresses import Area, quoted
from warm_xl.spreadsheet.cell_text import Live
from warm_xl.spreadsheet.writing import page as look
from warm_xl.spreadsheet.writing.page import Page
from warm_xl.tables import by_name, lacsd
from warm_xl.tables.agreement import as_published
from warm_xl.tables.declaration import TableSheet
from warm_xl.tables.epa_landfill import YARD, shares_of
from warm_xl.tables.input_blocks import blocks
from warm_xl.workbooks.template import inputs_sheet, scenario
from warm_xl.workbooks.template.layout import INPUTS, Layout, View
from warm_xl.workbooks.template.table_sheet import difference_area

NAME = "Checks"
_ASSUMPTIONS_CHANGED = "assumptions_changed"
_SAME = "0.000000001"
_FIRST_CHECK = 7


class _Check(NamedTuple):
    """What must hold, a formula that counts the breaches, and one that says when the check does not apply."""

    text: str
    breaches: str
    unless: str = ""


def _input_states(layout: Layout, state: str, first: str, last: str) -> str:
    area = Area(layout.placed[first].area.top, 3, layout.placed[last].area.bottom, inputs_sheet.LAST_COLUMN)
    return f'COUNTIF({INPUTS}!{area},"{state}")'


def _errors(addresses: Sequence[str]) -> str:
    return "+".join(f"SUMPRODUCT(--ISERROR({address}))" for address in addresses)


def _shares(view: View) -> str:
    totals = ["share_no_recovery+share_flaring+share_energy"]
    mixes = [(name, mix) for name, block in blocks().items() if name.endswith("_mix") for mix in block.columns]
    totals += [f"SUM({view.of(shares_of(*mix))})" for mix in mixes]
    return "+".join(f"(ABS({total}-1)>{SHARE_SLACK:f})" for total in totals)


def _against_factors(view: View, page: Page, row: int) -> list[_Check]:
    """The tables' own chains against WARM_FACTOR, which works each factor out by itself, with its options."""
    page.put(row, 1, "Options for the comparisons with WARM_FACTOR", look.SECTION)
    shared = {"unit": "MTCE", "storage": Live("storage"), "errata": Live("errata")}
    epa = {name: Live(name) for name in ("oxidation", "collection", "gwp")}
    paper = {"gwp": Live("lacsd_gwp"), "collection": Live(view.of(lacsd.cell(3, "a"))), "miles": Live("miles")}
    ranges = []
    for options in (shared | epa, shared | paper):
        ranges.append(Area.at((row + 1, 1), len(options), 2))
        for number, (key, value) in enumerate(options.items(), row + 1):
            page.put(number, 1, key, look.ROW)
            page.put(number, 2, value, look.ROW, look.RIGHT)
        row += len(options) + 1

    net = by_name()["epa2006_exhibit_6-8"]
    materials = (
        f"{quoted(view.layout.placed[net.name].sheet)}!{view.layout.placed[net.name].area._replace(left=1, right=1)}"
    )
    landfilling = f'{view.of(net.down("net_national"))}-WARM_FACTOR({materials},"landfilling","2006",{ranges[0]})'
    compost = view.of(by_name()["epa2006_exhibit_4-6"][YARD, "net"])
    composting = f'{compost}-WARM_FACTOR("{YARD}","composting","2006",{ranges[0]})'
    green = []
    for column, way in (("landfill_or_adc", "adc"), ("composting", "composting")):
        factor = f'WARM_FACTOR("{GREEN_WASTE}","{way}","lacsd",{ranges[1]})'
        green.append(f"(ABS({view.of(lacsd.cell(1, 'LACSD', column))}+{factor})>{_SAME})")
    unless = f"{scenario.MEASUREMENTS_CHANGED}>0"
    return [
        _Check(
            "Exhibit 6-8's national nets equal WARM_FACTOR's", f"SUMPRODUCT(--(ABS({landfilling})>{_SAME}))", unless
        ),
        _Check("Exhibit 4-6's net equals WARM_FACTOR's", f"--(ABS({composting})>{_SAME})", unless),
        _Check("LACSD's two results equal WARM_FACTOR's", "+".join(green), unless),
    ]


def _agreement(page: Page, layout: Layout, sheets: Sequence[TableSheet], row: int) -> Area:
    """Write each sheet's counts, and return where they stand."""
    page.put(row, 1, "Agreement with print", look.SECTION)
    headings = [
        "Error cells",
        "Cells compared",
        "As printed",
        "One off in the last digit",
        "Further off",
        "Explained in its notes",
    ]
    page.put(row + 1, 1, "Sheet", look.HEAD)
    page.across(row + 1, 2, headings, look.HEAD, look.RIGHT)
    page.fit_row(row + 1, dict(enumerate(headings, 2)))
    for number, sheet in enumerate(sheets, row + 2):
        home = f"{quoted(sheet.name)}!"
        errors = _errors([f"{home}{layout.placed[table.name].area}" for table in sheet.tables])
        counts: list[Live | float | None] = [None] * 5
        if sheet.main.printed:
            cells = f"{home}{difference_area(layout, sheet.main)}"
            compared = [cell for cell in as_published(sheet.main.name) if cell.status != "unpublished"]
            explained = [
                cell for cell in compared if cell.note and abs(cell.printed.digits_off(cell.computed or 0)) > 1
            ]
            near = f"COUNTIF({cells},1)+COUNTIF({cells},-1)"
            formulas = f"COUNTA({cells})", f"COUNTIF({cells},0)", near, f"C{number}-D{number}-E{number}"
            counts = [*map(Live, formulas), len(explained)]
        page.link(number, 1, sheet.name, look.ROW)
        page.across(number, 2, [Live(errors), *counts], look.ROW)
    area = Area.at((row + 2, 2), len(sheets), len(headings))
    totals = [Live(f"SUM({area._replace(left=column, right=column)})") for column in range(2, area.right + 1)]
    page.across(area.bottom + 1, 1, ["Total", *totals], {"bold": True, "top": 1, "num_format": "#,##0"})
    return area


def write(page: Page, layout: Layout, sheets: Sequence[TableSheet], models: Sequence[str]) -> None:
    """Write the sheet. `models` are the addresses of the results on the sheets that run a user's own rows."""
    page.set_widths(1, [66, *[13] * 6])
    page.heading(
        "Checks", "Each check counts its breaches. One that rests on the published inputs is skipped once they change."
    )
    view, (assumptions, second, *_, last) = layout.seen_from(NAME), blocks()
    counts = _agreement(page, layout, sheets, 22)
    balance = by_name()["epa2006_exhibit_6-2"]
    output = f"2*{view.of(balance.down('g_adjusted_ch4_c'))}+{view.of(balance.down('h_adjusted_stored'))}"
    unexplained = f"SUMPRODUCT(--(F{counts.top}:F{counts.bottom}>G{counts.top}:G{counts.bottom}))"
    any_changed = f"{_ASSUMPTIONS_CHANGED}+{scenario.MEASUREMENTS_CHANGED}+B{_FIRST_CHECK}>0"
    checks = [
        _Check("Every input is filled in and allowed", _input_states(layout, inputs_sheet.INVALID, assumptions, last)),
        _Check("The shares of each mix, and of the three kinds of landfill, add up to 1", _shares(view)),
        _Check(
            "The carbon balance closes in each row of Exhibit 6-2, to its rounding",
            f"SUMPRODUCT(--(ABS({output}-1)>{data.parameter('balance_tolerance')}))",
        ),
        _Check("No table has an error cell", f"B{counts.bottom + 1}"),
        _Check("No row of the Scenario has an error", _errors([f"{scenario.NAME}!{scenario.CHANGES}"])),
        *_against_factors(view, page, counts.bottom + 3),
        _Check("Every table is within one last digit of print, or its notes say why not", unexplained, any_changed),
        _Check("No sheet that runs a model on your rows has an error", _errors(models)),
    ]
    page.put(_FIRST_CHECK - 1, 1, "Check", look.HEAD)
    page.across(_FIRST_CHECK - 1, 2, ["Breaches", "Result"], look.HEAD, look.RIGHT)
    for row, check in enumerate(checks, _FIRST_CHECK):
        result = f'IF(ISNUMBER(B{row}),IF(B{row}=0,"OK","FAIL"),"FAIL")'
        page.put(row, 1, check.text, look.ROW)
        page.put(row, 2, Live(check.breaches), look.ROW, look.RIGHT)
        page.put(
            row, 3, Live(f'IF({check.unless},"Skipped",{result})' if check.unless else result), look.ROW, look.RIGHT
        )
    results = Area.at((_FIRST_CHECK, 3), len(checks))
    passed = f'COUNTIF({results},"OK")+COUNTIF({results},"Skipped")=ROWS({results})'
    page.across(4, 1, ["Master check", None], look.SECTION)
    page.put(4, 3, Live(f'IF({passed},"OK","FAIL")'), look.SECTION, look.RIGHT)
    page.name_area(look.MASTER_CHECK, Area.at((4, 3)))
    page.mark_words(results._replace(top=4), {"OK": look.GOOD, "FAIL": look.BAD, "Skipped": look.NEAR})
    changed = {
        _ASSUMPTIONS_CHANGED: ("Assumptions changed", assumptions, assumptions),
        scenario.MEASUREMENTS_CHANGED: ("Rows of other inputs changed", second, last),
    }
    for row, (name, (label, *span)) in enumerate(changed.items(), results.bottom + 3):
        page.put(row, 1, label, look.ROW)
        page.put(row, 2, Live(_input_states(layout, inputs_sheet.CHANGED, *span)), look.ROW)
        page.name_area(name, Area.at((row, 2)))
    page.sheet.set_portrait()
    page.print_setup(counts.bottom + 17, 7)
