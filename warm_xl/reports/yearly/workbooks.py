"""The stocks and the forecast as workbooks of values, with charts, assumptions and sources."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from warm_xl.core import forecast, landfill_site, stocks, storage_factors
from warm_xl.core.plumbing import data
from warm_xl.core.plumbing.coded_columns import Columns
from warm_xl.errors import WarmError
from warm_xl.reports.yearly import headlines
from warm_xl.spreadsheet.addresses import Area, Place
from warm_xl.spreadsheet.writing import charts, report_pages
from warm_xl.spreadsheet.writing import page as look
from warm_xl.spreadsheet.writing.charts import Series
from warm_xl.spreadsheet.writing.report_pages import Report, ReportPage
from warm_xl.version import __version__
from warm_xl.yearly.studies import SiteStudy, StockStudy

_TOP = 4  # the first row under a sheet's title
_TEXT_WIDTH = 125  # characters
_CHART_SIZE = 470, charts.SIZE[1]
_MOST_ROWS = 50_000
_YEARLY = "By year"  # the sheet that the charts draw on
_YEAR: look.Style = {"num_format": "0", "align": "left"}
_NOTE: look.Style = {**look.WRAP, **look.INDENT}
_STYLES = {"site": report_pages.TEXT, "year": _YEAR, "horizon": _YEAR, forecast.EFFICIENCY: report_pages.FACTOR}


class _Input(NamedTuple):
    """A row of the Assumptions sheet."""

    name: str
    value: Any
    source: str


def _sheet(report: Report, name: str, subtitle: str, headings: Sequence[str], columns: Columns) -> dict[str, Area]:
    """Write a table on a sheet of its own, and say where each column is."""
    widths = [24 if key == "site" else 14 for key in columns]
    styles = [_STYLES.get(key, report_pages.AMOUNT) for key in columns]
    page = report.page(name, name, subtitle, widths)
    area = page.table((_TOP, 1), headings, columns.rows(), styles)
    page.sheet.freeze_panes(_TOP, 1)
    page.sheet.repeat_rows(_TOP - 1)
    return {key: area._replace(left=column, right=column) for column, key in enumerate(columns, 1)}


def _chart(page: ReportPage, at: Place, title: str, unit: str, lines: dict[str, Area], years: Area) -> None:
    if years.height > 1:  # one year makes no line
        series = [Series(years, values, {}, name, _YEARLY) for name, values in lines.items()]
        page.chart(at, "scatter", title, unit, series, _CHART_SIZE)


def _paragraphs(page: ReportPage, row: int, texts: Iterable[str]) -> int:
    for text in texts:
        row = page.paragraph(row, text, _TEXT_WIDTH, look.MUTED)
    return row + 1


def _assumptions(report: Report, inputs: Iterable[_Input], notes: Sequence[str]) -> None:
    subtitle = f"warm-xl {__version__}. Not an EPA product."
    page = report.page("Assumptions", "Assumptions and sources", subtitle, [40, 16, 70])
    styles = [report_pages.TEXT, look.RIGHT, _NOTE]
    area = page.table((_TOP, 1), ["Input", "Value", "Meaning or source"], inputs, styles)
    _paragraphs(page, area.bottom + 2, notes)


def _stock_inputs(materials: Sequence[str]) -> Iterator[_Input]:
    labels = {"stored_carbon": "storage factor", "water": "water", "half_life": "half-life"}
    for material in materials:
        carbon = storage_factors.measured(stocks.COMPONENT[material], "initial_carbon")
        yield _Input(f"{material}: initial carbon (g C/dry g)", carbon, "Barlaz (1998), Table 2")
        for key, datum in data.grouped("inventory")[material].items():
            yield _Input(f"{material}: {labels[key]} ({datum.unit})", datum.value, datum.citation)
        if share := data.grouped("mixes")[stocks.YARD].get(material):
            yield _Input(f"{material}: share of yard trimmings", share.value, "Freed et al. (2004), Table 3")


def stocks_workbook(study: StockStudy) -> bytes:
    """The stocks' report."""
    report = Report("Carbon stocks")
    page = report.page("Summary", "Carbon stocks in landfills", headlines.stock_headline(study), [16] * 8)
    page.sheet.fit_to_pages(1, 1)

    columns = study.totals()
    headings = ["Year", "Carbon disposed", "Total stock", "Total flux"]
    for key in ("stock", "flux"):
        for material, values in zip(study.materials, study.amounts[key], strict=True):
            columns[f"{key}: {material}"] = values
            headings.append(f"{key.capitalize()}: {material}")
    areas = _sheet(report, _YEARLY, "Metric tons of carbon", headings, columns)

    flux_lines = {"Carbon disposed": areas["disposed"], "Flux": areas["flux"]}
    stock_lines = {material: areas[f"stock: {material}"] for material in study.materials}
    _chart(page, (_TOP, 1), "Carbon disposed against flux", "t C a year", flux_lines, areas["year"])
    _chart(page, (_TOP, 5), "Stock", "t C", stock_lines, areas["year"])
    row = _paragraphs(page, _TOP + charts.ROWS, [f"From {study.origin}. {headlines.STOCK_METHOD}"])
    if paper := study.beside_the_paper():
        page.put(row, 1, "Flux in Tg C, beside the paper's Table 4", look.SECTION)
        area = page.table((row + 1, 1), headlines.PAPER_HEADINGS, paper.rows(), [_YEAR, *[report_pages.AMOUNT] * 4])
        _paragraphs(page, area.bottom + 2, [headlines.why_not_the_papers(study)])
    _assumptions(report, _stock_inputs(study.materials), study.notes)
    return report.content()


def _waste_inputs(site: landfill_site.Site, materials: Sequence[str]) -> Iterator[_Input]:
    rate_source = "Barlaz et al. (2009) memo, Tables 7-10"
    if site.k:
        rate_source += ", at the k given"
    methane_source = "EPA (2006), Exhibit 6-3" if site.ultimate_yield is None else "From the ultimate_yield given"
    components: list[str] = []
    for material in materials:
        components += site.parts(material)
    for component in dict.fromkeys(components):
        k, methane, stored = (round(float(value), 5) for value in site.waste(component))
        yield _Input(f"{component}: decay rate, per year", k, rate_source)
        yield _Input(f"{component}: methane, t per ton", methane, methane_source)
        yield _Input(f"{component}: stored carbon, t per ton", stored, "EPA (2006), Exhibit 6-4")


def _site_inputs(study: SiteStudy) -> Iterator[_Input]:
    for key, value in study.options().items():
        yield _Input(key, headlines.option_text(value), landfill_site.OPTIONS[key].help)
    by_site = study.site_options()
    for row in by_site.rows():
        options = dict(zip(by_site, row, strict=True))
        name = options.pop("site")
        yield _Input(name, "", headlines.options_text(options))
    if len(study.sites.values) == 1:
        yield from _waste_inputs(study.sites.values[0], study.history.materials)


def _forecast_sheet(report: Report, name: str, subtitle: str, columns: Columns, unit: str) -> dict[str, Area]:
    headings = []
    for key in columns:
        if key in forecast.HORIZON_QUANTITIES:
            headings.append(forecast.HORIZON_QUANTITIES[key].heading(unit))
        else:
            headings.append(key.capitalize())
    return _sheet(report, name, subtitle, headings, columns)


def _forecast_charts(page: ReportPage, areas: dict[str, Area], unit: str) -> None:
    def lines(*keys: str) -> dict[str, Area]:
        return {forecast.HORIZON_QUANTITIES[key].label: areas[key] for key in keys}

    years = areas["year"]
    methane = lines("ch4_generated", "ch4_collected", "ch4_oxidized", "ch4_emitted")
    emissions = lines("ghg_methane", "ghg_electricity", "ghg_storage", "ghg_net")
    _chart(page, (_TOP, 1), "Methane", "t CH4 a year", methane, years)
    _chart(page, (_TOP, 4), "Emissions", f"{unit} a year", emissions, years)
    _chart(page, (_TOP + charts.ROWS, 4), "Carbon in place", "t C", lines("carbon_in_place"), years)


def site_workbook(study: SiteStudy) -> bytes:
    """The forecast's report."""
    rows = study.rows()
    if rows.length > _MOST_ROWS:
        raise WarmError(f"The results have {rows.length:,} rows, which is too many for a report. Use --format csv.")
    report = Report("Landfill forecast")
    page = report.page("Summary", "Landfill gas and carbon", headlines.site_headline(study), [34, *[16] * 6])
    page.sheet.fit_to_pages(1, 1)
    areas = _forecast_sheet(report, _YEARLY, "All the waste together", study.totals(), study.unit)
    _forecast_charts(page, areas, study.unit)

    totals = headlines.horizon_rows(study)
    styles = [report_pages.TEXT, report_pages.AMOUNT, report_pages.AMOUNT]
    area = page.table((_TOP + charts.ROWS, 1), headlines.HORIZON_HEADINGS, totals, styles)
    # The last row is a fraction, so it is written again with more decimals.
    page.line((area.bottom, 1), totals[-1], [report_pages.TEXT, report_pages.FACTOR, report_pages.FACTOR], look.ROW)
    _paragraphs(page, area.bottom + 3, [headlines.HORIZONS, f"From {study.origin}. {headlines.SITE_METHOD}"])

    if len(study.names) > 1:
        _forecast_sheet(report, "By site", headlines.HORIZONS, study.horizons(), study.unit)
        _forecast_sheet(report, "By site and year", "Each site apart", rows, study.unit)
    _assumptions(report, _site_inputs(study), study.notes)
    return report.content()
