"""A study as a workbook for a client: totals, charts, workings, assumptions and sources."""

from pathlib import PurePath

from warm_xl.core import editions, factors
from warm_xl.core.plumbing.coded_columns import distinct
from warm_xl.core.uncertainty import CAVEAT
from warm_xl.ledger.study import Study
from warm_xl.reports.compare import summary_sheets
from warm_xl.reports.compare.workings_sheet import Workings
from warm_xl.spreadsheet.addresses import Area
from warm_xl.spreadsheet.cell_values import as_cell, literal
from warm_xl.spreadsheet.writing import charts, report_pages
from warm_xl.spreadsheet.writing import page as look
from warm_xl.spreadsheet.writing.charts import Series
from warm_xl.spreadsheet.writing.report_pages import Report, ReportPage
from warm_xl.version import __version__

_WRAPPED = {**report_pages.TEXT, **look.WRAP}
_FIGURE = {"num_format": "0.000", **look.RIGHT}
_FIXED = "These are values: they do not follow changes to the Workings."
_SWINGS_CHARTED = 10


def _editions(report: Report, study: Study) -> None:
    columns = study.side_by_side()
    names, unit = list(columns)[2:-1], study.main.unit
    what = "total" if study.main.flows.is_inventory else "change"
    subtitle = f"The same ledger in each edition, in {unit}. {_FIXED}"
    page = report.page("Editions", "Why the number moves", subtitle, [34, *[13] * len(names), 19, 3])
    row = 4
    for one in study.comparisons:
        row = page.paragraph(row, f"{one.edition.name}: {one.edition.description}.", 135, look.MUTED)
    top = row + 1
    for kind, heading in {
        "total": "Totals",
        "component": f"The {what} by component",
        "material": f"The {what} by material",
    }.items():
        rows = [[name[:1].upper() + name[1:], *figures] for of, name, *figures in columns.rows() if of == kind]
        rows.sort(key=lambda cells: -abs(cells[-1]) if kind == "material" else 0)
        styles = [report_pages.TEXT, *[report_pages.AMOUNT] * (len(names) + 1)]
        area = page.table((row + 1, 1), [heading, *names, f"{names[-1]} less {names[0]}"], rows, styles)
        row = area.bottom + 1
    shown = area._replace(bottom=min(area.bottom, area.top + 9))
    series = [Series(shown._replace(right=1), shown._replace(left=c, right=c), {}) for c in range(2, shown.right)]
    title = f"The {what}, for the materials that move most"
    page.chart((top, len(names) + 4), "bar", title, unit, series, (540, 400))


def _how_sure(report: Report, study: Study) -> None:
    unit = study.main.unit
    subtitle = f"{study.draws:,} draws with seed {study.seed}, the same on both sides. {_FIXED}"
    page = report.page("How sure", "How sure the answer is", subtitle, [32, *[10] * 6, 22, 34, 44])
    headings = [unit, "Estimate", "Mean", "2.5%", "Median", "97.5%", "Draws below zero"]
    rows = [[name.capitalize(), *found] for name, found in study.ranges.items()]
    area = page.table((4, 1), headings, rows, [report_pages.TEXT, *[report_pages.AMOUNT] * 5, report_pages.PERCENT])
    row = page.paragraph(area.bottom + 2, CAVEAT, 170, look.MUTED)
    if not study.swings:
        return
    what, found = list(study.ranges.items())[-1]
    shown = min(len(study.swings), _SWINGS_CHARTED)
    top = row + 2 + 7 + shown
    rows = [
        [
            s.label,
            *values,
            *results,
            *(at - found.estimate for at in results),
            f"{s.published} ({s.unit})",
            s.source,
            s.assumed,
        ]
        for s, values, results in study.swings
    ]
    headings = ["Input", "Low", "High", *(f"{what.capitalize()} at {end}" for end in ("low", "high"))]
    headings += ["Shift at low", "Shift at high", "Published spread", "Source", "Distribution (our assumption)"]
    styles = [_WRAPPED, _FIGURE, _FIGURE, *[report_pages.AMOUNT] * 4, *[_WRAPPED | {"indent": 1}] * 3]
    area = page.table((top + 1, 1), headings, rows, styles)._replace(bottom=top + 1 + shown)
    series = [
        Series(area._replace(right=1), area._replace(left=at, right=at), {"overlap": 100}, f"Input at its {end}")
        for at, end in ((6, "low"), (7, "high"))
    ]
    size = 760, charts.ROW_PIXELS * (8 + shown)
    page.chart((row + 1, 1), "bar", f"What each input alone does to the {what}", unit, series, size)


def _sources(study: Study) -> list[str]:
    prices = study.main.prices
    firsts, _ = distinct([prices.materials, prices.pathways], len(prices.case))
    steps = (
        step
        for material, pathway, given in map(prices.question, prices.case[firsts])
        for step in factors.explain(material, pathway, prices.edition, **given)[3:-1]
    )
    cited = {step.source for step in steps if "option " not in step.name.lower()} - {"Given"}
    return [prices.edition.title, *sorted(cited)]


def _settings(page: ReportPage, study: Study, row: int, is_live: bool) -> int:
    main = study.main
    rows = []
    for key, option in main.edition.options.items():
        origin = "Given" if key in main.prices.settings else "The edition's default"
        origin += "; the ledger sets it for some rows" if key in main.flows.options else ""
        origin += "" if key in main.prices.read else "; affects no row"
        if key != "unit":
            rows.append([key, as_cell(main.prices.settings.get(key, option.default)), f"{option.help}. {origin}."])
    if not rows:
        return row
    value = {**report_pages.TEXT, **(look.INPUT if is_live else {})}
    area = page.table((row + 1, 1), ["Option", "Value", "Meaning"], rows, [report_pages.TEXT, value, _WRAPPED])
    page.name_area("report_options", area._replace(right=2))
    return area.bottom + 1


def _assumptions(report: Report, study: Study, is_live: bool) -> None:
    main = study.main
    state = "Factors are WARM_ formulas, and follow the options below." if is_live else "Factors are frozen as values."
    subtitle = f"Made with warm-xl {__version__}, which is not an EPA product. {state}"
    page = report.page("Assumptions", "Assumptions and sources", subtitle, [30, 30, 80])
    row = page.paragraph(4, f"Edition {main.edition.name}: {main.edition.description}.", 135)
    row = page.paragraph(row, f"Factors are in {main.unit} per wet US short ton. Positive is emitted.", 135)
    row = _settings(page, study, row, is_live)
    if entries := study.mapping.entries():
        styles = [report_pages.TEXT, report_pages.TEXT, {"num_format": "0.0%", **report_pages.TEXT}]
        row = page.table((row + 1, 1), ["Name in the ledger", "Taken as", "Share"], entries, styles).bottom + 1
    for heading, lines in {"Notes on the ledger": study.notes, "Sources": _sources(study)}.items():
        if lines:
            page.put(row + 1, 1, heading, look.SECTION)
            row += 2
        for line in lines:
            row = page.paragraph(row, line, 135)


def _own_factors(report: Report, study: Study) -> str:
    """Write a user's factors, and return how a formula refers to them."""
    edition = study.main.edition
    rows = [
        [material, pathway, factors.factor(material, pathway, edition)]
        for pathway, way in edition.pathways.items()
        for material in way.materials
    ]
    page = report.page("Factors", "Your own factors", f"From {edition.name}.", [34, 20, 16])
    headings = ["Material", "Pathway", "MTCO2E per short ton"]
    area: Area = page.table((4, 1), headings, rows, [report_pages.TEXT, report_pages.TEXT, _FIGURE])
    page.name_area("report_factors", area._replace(top=area.top - 1))
    return "report_factors"


def workbook(study: Study, is_live: bool) -> bytes:
    """The report. Its totals are formulas either way; its factors are `WARM_` calls only if it `is_live`."""
    main, report = study.main, Report("Greenhouse-gas comparison")
    workings = Workings(main)
    source = PurePath(main.flows.table.origin.replace("\\", "/")).name
    summary_sheets.write_summary(report, study, workings, source)
    if main.keys:
        summary_sheets.write_groups(report, study, workings)
    if len(study.comparisons) > 1:
        _editions(report, study)
    if study.ranges:
        _how_sure(report, study)
    _assumptions(report, study, is_live)
    is_named = main.edition is editions.EDITIONS.get(main.edition.name)
    edition = literal(main.edition.name) if is_named else _own_factors(report, study)
    settings = "report_options" if set(main.edition.options) - {"unit"} else '""'
    workings.write(report, f"{edition},{settings}" if is_live else None)
    return report.content()
