"""The report's Summary and Groups sheets, whose formulas add up the Workings."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from warm_xl.core.plumbing.coded_columns import Columns
from warm_xl.ledger.study import NOT_SPLIT, Study, amount
from warm_xl.reports.compare.workings_sheet import Workings
from warm_xl.spreadsheet.addresses import Area, a1
from warm_xl.spreadsheet.writing import charts, report_pages
from warm_xl.spreadsheet.writing import page as look
from warm_xl.spreadsheet.writing.charts import Series
from warm_xl.spreadsheet.writing.report_pages import Report, ReportPage, Worked

_CHARTED = 15  # the most bars in a chart
_ALARM = {"bold": True, "font_color": look.BAD["font_color"]}
_WIDTHS = [34, 15, 15, 15, 3]
_PAGE = 150  # the Summary's width, in characters


def _sums(
    page: ReportPage,
    top: int,
    workings: Workings,
    columns: Mapping[str, Any],
    labels: Sequence[str],
    formula: Callable[[int, int, str], str],
) -> Area:
    """A table of totals with a last row for their sum. `formula` takes a row, its place in the table, and a side."""
    sides, rows = workings.sides, []
    keys = ["baseline", "alternative", "change"][: 1 if len(sides) == 1 else 3]
    table = Columns({name: columns[name] for name in (*labels, *keys)}).rows()
    for index, cells in enumerate(table):
        row, names, values = top + 1 + index, cells[: len(labels)], cells[len(labels) :]
        formulas = [formula(row, index, side) for side in sides]
        formulas.append(f"{a1((row, len(labels) + 2))}-{a1((row, len(labels) + 1))}")
        rows.append([*(name or "(blank)" for name in names), *map(Worked, formulas, values)])
    styles = [report_pages.TEXT] * len(labels) + [report_pages.AMOUNT] * len(keys)
    headings = [*(name[:1].upper() + name[1:] for name in labels), *[*sides, "Change"][: len(keys)]]
    area = page.table((top, 1), headings, rows, styles)
    totals = [
        Worked(f"SUM({area._replace(left=column, right=column)})", float(np.sum(columns[key])))
        for column, key in enumerate(keys, len(labels) + 1)
    ]
    page.line((area.bottom + 1, 1), ["Total", *[None] * (len(labels) - 1), *totals], styles, report_pages.TOTAL)
    return area


def _chart(page: ReportPage, at: tuple[int, int], area: Area, names: int, title: str, unit: str) -> int:
    """A bar for each of a table's first rows, from its last column and that of its `names`. Returns its height."""
    shown = area._replace(bottom=min(area.bottom, area.top + _CHARTED - 1))
    height = max(9, 6 + shown.height)
    series = Series(shown._replace(left=names, right=names), shown._replace(left=area.right), {})
    title += f": the {_CHARTED} largest" if area.height > _CHARTED else ""
    page.chart(at, "bar", title, unit, [series], (540, charts.ROW_PIXELS * height))
    return height


def _largest_first(columns: Mapping[str, Any], workings: Workings) -> tuple[dict[str, Any], list[int]]:
    order = np.argsort(-np.abs(columns["change" if len(workings.sides) > 1 else "baseline"]), kind="stable")
    return {name: column.take(order) for name, column in columns.items()}, order.tolist()


def _headline(page: ReportPage, study: Study, workings: Workings) -> int:
    main = study.main
    values = {"Emissions": main.baseline, "Baseline": main.baseline, "Alternative": main.alternative}
    rows = [
        [
            side,
            Worked(workings.sum(side, workings.cells("Emissions")), values[side]),
            Worked(workings.sum(side, workings.cells("Tons")), tons),
        ]
        for side, tons in zip(workings.sides, main.tons, strict=False)
    ]
    styles = [report_pages.TEXT, report_pages.AMOUNT, report_pages.AMOUNT]
    area = page.table((6, 1), ["Totals", main.unit, "Wet short tons"], rows, styles)
    sentence = f'"Net emissions are "&FIXED(B7,1)&" {main.unit}."'
    shown = f"Net emissions are {main.baseline:,.1f} {main.unit}."
    if len(rows) > 1:
        change = ["Change", Worked("B8-B7", main.change), Worked("C8-C7", main.tons[1] - main.tons[0])]
        page.line((9, 1), change, styles, report_pages.TOTAL)
        sentence = (
            f'"The alternative emits "&FIXED(ABS(B9),1)&" {main.unit} "&IF(B9>0,"more","less")&" than the baseline."'
        )
        way = "more" if main.change > 0 else "less"
        shown = f"The alternative emits {abs(main.change):,.1f} {main.unit} {way} than the baseline."
    page.put(4, 1, Worked(sentence, shown), look.SECTION, {"font_size": 13})
    page.height(4, 20)
    return area.bottom + len(rows)


def _remarks(study: Study) -> list[tuple[str, look.Style]]:
    main = study.main
    lines: list[tuple[str, look.Style]] = [("Positive is emitted. A negative change is a reduction.", look.MUTED)]
    for name in {"change", "total"} & study.ranges.keys():
        found = study.ranges[name]
        text = f"95% of the draws put the {name} between {amount(found.low)} and {amount(found.high)} {main.unit}."
        lines.append((f"{text} See the sheet How sure.", look.PLAIN))
    lines += [(line, look.PLAIN) for line in study.break_even_lines()]
    warnings = [main.edition.caveat] * main.edition.is_other_boundary
    warnings += [note for note in study.notes if note.startswith("Warning")]
    if len(warnings) > 5:
        warnings[4:] = [f"The sheet Assumptions has {len(warnings) - 4} more warnings."]
    return lines + [(text, _ALARM) for text in warnings]


def write_summary(report: Report, study: Study, workings: Workings, source: str) -> None:
    """Write the answer, then the same by component and by material."""
    main = study.main
    title = (
        "Greenhouse-gas inventory of waste" if main.flows.is_inventory else "Greenhouse-gas effect of the alternative"
    )
    page = report.page("Summary", title, f"{source}. Edition {main.edition.name}: {main.edition.title}.", _WIDTHS)
    row = _headline(page, study, workings)
    for text, style in _remarks(study):
        row = page.paragraph(row, text, _PAGE, style)
    what = "Emissions" if main.flows.is_inventory else "Change"
    components = main.components()
    parts, components["component"] = components["component"], [*map(str.capitalize, components["component"])]

    def of_component(_: int, index: int, side: str) -> str:
        return workings.sum(side, workings.cells("Tons"), workings.cells(parts[index]))

    def of_material(at: int, _: int, side: str) -> str:
        return workings.sum(side, f"({workings.cells('Material')}=$A{at})", workings.cells("Emissions"))

    materials, _ = _largest_first(main.materials(), workings)
    for name, columns, formula in (("component", components, of_component), ("material", materials, of_material)):
        page.put(row + 1, 1, f"By {name}, {main.unit}", look.SECTION)
        area = _sums(page, row + 2, workings, columns, [name], formula)
        height = _chart(page, (row + 1, 6), area, 1, f"{what} by {name}", main.unit)
        if name == "component":
            page.put(area.bottom + 2, 1, NOT_SPLIT, look.MUTED)
        row = max(area.bottom + 3, row + height + 1)
    agree = f"ABS(B{area.bottom + 1}-B7)<=1E-6*(1+ABS(B7))"
    if len(workings.sides) > 1:
        agree = f"AND({agree},ABS(C{area.bottom + 1}-B8)<=1E-6*(1+ABS(B8)))"
    warning = "Warning: the Workings now hold a material that is not listed here."
    fine = "Checked: the materials add up to the totals."
    page.put(area.bottom + 2, 1, Worked(f'IF({agree},"{fine}","{warning}")', fine), look.MUTED)
    page.mark_words(Area.at((area.bottom + 2, 1)), {"Warning": _ALARM})
    page.sheet.fit_to_pages(1, 1 if row < 55 else 0)


def _of_group(workings: Workings, numbers: Sequence[int], _: int, index: int, side: str) -> str:
    tests = f',{workings.cells("Scenario")},"{side}"' if len(workings.sides) > 1 else ""
    return f"SUMIFS({workings.cells('Emissions')},{workings.cells('Group')},{numbers[index] + 1}{tests})"


def write_groups(report: Report, study: Study, workings: Workings) -> None:
    """Write the totals of the groups that were asked for."""
    main, labels = study.main, list(study.main.keys)
    by = " and ".join(labels)
    page = report.page("Groups", f"By {by}", f"{main.unit}, largest first.", [24] * len(labels) + [13, 13, 13])
    groups, numbers = _largest_first(main.groups(), workings)
    area = _sums(page, 4, workings, groups, labels, partial(_of_group, workings, numbers))
    what = "Emissions" if main.flows.is_inventory else "Change"
    joined = area.right + 1  # a hidden column, which gives each bar one name
    for row, names in enumerate(Columns({name: groups[name] for name in labels}).rows(0, _CHARTED), area.top):
        page.put(row, joined, " / ".join(name or "(blank)" for name in names))
    page.sheet.set_column(joined - 1, joined - 1, None, None, {"hidden": True})
    page.set_widths(joined + 1, [3])
    _chart(page, (4, joined + 2), area, joined, f"{what} by group", main.unit)
