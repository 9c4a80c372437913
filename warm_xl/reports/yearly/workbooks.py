"""The stocks and the forecast as workbooks of values, with charts, assumptions and sources."""

from collections.abc import Iterable, Sequence
from typing import Any

from warm_xl.core import forecast, landfill_site, stocks, storage_factors
from warm_xl.core.plumbing import data
from warm_xl.core.plumbing.coded_columns import Columns
from warm_xl.errors import WarmError
from warm_xl.reports.yearly import headlines
from warm_xl.spreadsheet.addresses import Area
from warm_xl.spreadsheet.writing import charts, report_pages
from warm_xl.spreadsheet.writing import page as look
from warm_xl.spreadsheet.writing.charts import Series
from warm_xl.spreadsheet.writing.report_pages import Report, ReportPage
from warm_xl.version import __version__
from warm_xl.yearly.studies import SiteStudy, StockStudy

_TOP, _TEXT_WIDTH, _CHART_SIZE = 4, 125, (470, charts.SIZE[1])
_YEARLY, _MOST_ROWS = "By year", 50_000
_YEAR: look.Style = {"num_format": "0", "align": "left"}
_NOTE: look.Style = {**look.WRAP, **look.INDENT}


def _sheet(report: Report, name: str, subtitle: str, headings: Sequence[str], columns: Columns) -> dict[str, Area]:
    """Write a table on a sheet of its own, and say where each column is."""
    labels = {"site": report_pages.TEXT, "year": _YEAR, "horizon": _YEAR, forecast.EFFICIENCY: report_pages.FACTOR}
    page = report.page(name, name, subtitle, [24 if key == "site" else 14 for key in columns])
    area = page.table((_TOP, 1), headings, columns.rows(), [labels.get(key, report_pages.AMOUNT) for key in columns])
    page.sheet.freeze_panes(_TOP, 1)
    page.sheet.repeat_rows(_TOP - 1)
    return {key: area._replace(left=left, right=left) for left, key in enumerate(columns, 1)}


def _chart(page: ReportPage, at: tuple[int, int], title: str, unit: str, lines: dict[str, Area], years: Area) -> None:
    series = [Series(years, values, {}, name, _YEARLY) for name, values in lines.items()]
    if years.height > 1:  # one year makes no line
        page.chart(at, "scatter", title, unit, series, _CHART_SIZE)


def _paragraphs(page: ReportPage, row: int, texts: Iterable[str]) -> int:
    for text in texts:
        row = page.paragraph(row, text, _TEXT_WIDTH, look.MUTED)
    return row + 1


def _assumptions(report: Report, rows: Iterable[Sequence[Any]], notes: Sequence[str]) -> None:
    page = report.page(
        "Assumptions", "Assumptions and sources", f"warm-xl {__version__}. Not an EPA product.", [40, 16, 70]
    )
    area = page.table((_TOP, 1), ["Input", "Value", "Meaning or source"], rows, [report_pages.TEXT, look.RIGHT, _NOTE])
    _paragraphs(page, area.bottom + 2, notes)


def _stock_inputs(materials: Sequence[str]) -> Iterable[Sequence[Any]]:
    labels = {"stored_carbon": "storage factor", "water": "water", "half_life": "half-life"}
    for material in materials:
        carbon = storage_factors.measured(stocks.COMPONENT[material], "initial_carbon")
        yield f"{material}: initial carbon (g C/dry g)", carbon, "Barlaz (1998), Table 2"
        for key, datum in data.grouped("inventory")[material].items():
            yield f"{material}: {labels[key]} ({datum.unit})", datum.value, datum.citation
        if share := data.grouped("mixes")[stocks.YARD].get(material):
            yield f"{material}: share of yard trimmings", share.value, "Freed et al. (2004), Table 3"


def stocks_workbook(study: StockStudy) -> bytes:
    """The stocks' report."""
    report = Report("Carbon stocks")
    page = report.page("Summary", "Carbon stocks in landfills", headlines.stock_headline(study), [16] * 8)
    page.sheet.fit_to_pages(1, 1)
    totals = study.totals()
    columns = Columns(
        totals,
        **{
            f"{key}: {name}": values
            for key in ("stock", "flux")
            for name, values in zip(study.materials, study.amounts[key], strict=True)
        },
    )
    headings = [
        "Year",
        "Carbon disposed",
        "Total stock",
        "Total flux",
        *(key[0].upper() + key[1:] for key in list(columns)[4:]),
    ]
    at = _sheet(report, _YEARLY, "Metric tons of carbon", headings, columns)
    lines = {"Carbon disposed": at["disposed"], "Flux": at["flux"]}
    _chart(page, (_TOP, 1), "Carbon disposed against flux", "t C a year", lines, at["year"])
    _chart(page, (_TOP, 5), "Stock", "t C", {name: at[f"stock: {name}"] for name in study.materials}, at["year"])
    row = _paragraphs(page, _TOP + charts.ROWS, [f"From {study.origin}. {headlines.STOCK_METHOD}"])
    if paper := study.beside_the_paper():
        page.put(row, 1, "Flux in Tg C, beside the paper's Table 4", look.SECTION)
        area = page.table((row + 1, 1), headlines.PAPER_HEADINGS, paper.rows(), [_YEAR, *[report_pages.AMOUNT] * 4])
        _paragraphs(page, area.bottom + 2, [headlines.why_not_the_papers(study)])
    _assumptions(report, _stock_inputs(study.materials), study.notes)
    return report.content()


def _waste_inputs(one: landfill_site.Site, materials: Sequence[str]) -> Iterable[Sequence[Any]]:
    rate_source = "Barlaz et al. (2009) memo, Tables 7-10" + ", at the k given" * bool(one.k)
    methane_source = "EPA (2006), Exhibit 6-3" if one.ultimate_yield is None else "From the ultimate_yield given"
    for component in dict.fromkeys(part for material in materials for part in one.parts(material)):
        k, methane, stored = (round(float(value), 5) for value in one.waste(component))
        yield f"{component}: decay rate, per year", k, rate_source
        yield f"{component}: methane, t per ton", methane, methane_source
        yield f"{component}: stored carbon, t per ton", stored, "EPA (2006), Exhibit 6-4"


def _site_inputs(study: SiteStudy) -> Iterable[Sequence[Any]]:
    for key, value in study.options().items():
        yield key, headlines.option_text(value), landfill_site.OPTIONS[key].help
    keys = list(by_site := study.site_options())[1:]
    for name, *values in by_site.rows():
        yield (
            name,
            "",
            "; ".join(
                f"{key}={headlines.option_text(v)}" for key, v in zip(keys, values, strict=True) if v is not None
            ),
        )
    if len(study.sites.values) == 1:
        yield from _waste_inputs(study.sites.values[0], study.history.materials)


def site_workbook(study: SiteStudy) -> bytes:
    """The forecast's report."""
    rows = study.rows()
    if rows.length > _MOST_ROWS:
        raise WarmError(f"The results have {rows.length:,} rows, which is too many for a report. Use --format csv.")
    report, kinds = Report("Landfill forecast"), forecast.HORIZON_QUANTITIES

    def headings(columns: Columns) -> list[str]:
        return [kinds[key].heading(study.unit) if key in kinds else key.capitalize() for key in columns]

    page = report.page("Summary", "Landfill gas and carbon", headlines.site_headline(study), [34, 16, 16, *[16] * 4])
    page.sheet.fit_to_pages(1, 1)
    at = _sheet(report, _YEARLY, "All the waste together", headings(study.totals()), study.totals())
    drawn = {
        ("Methane", "t CH4 a year"): ["ch4_generated", "ch4_collected", "ch4_oxidized", "ch4_emitted"],
        ("Emissions", f"{study.unit} a year"): ["ghg_methane", "ghg_electricity", "ghg_storage", "ghg_net"],
        ("Carbon in place", "t C"): ["carbon_in_place"],
    }
    places = (_TOP, 1), (_TOP, 4), (_TOP + charts.ROWS, 4)
    for place, ((title, unit), keys) in zip(places, drawn.items(), strict=True):
        _chart(page, place, title, unit, {kinds[key].label: at[key] for key in keys}, at["year"])
    results = study.horizon_totals()
    totals = [[kind.heading(study.unit), *results[key].tolist()] for key, kind in kinds.items()]
    head, styles = (
        ["Totals", *(f"{years} years" for years in forecast.HORIZONS)],
        [report_pages.TEXT, *[report_pages.AMOUNT] * 2],
    )
    area = page.table((_TOP + charts.ROWS, 1), head, totals, styles)
    page.line((area.bottom, 1), totals[-1], [report_pages.TEXT, *[report_pages.FACTOR] * 2], look.ROW)
    _paragraphs(page, area.bottom + 3, [headlines.HORIZONS, f"From {study.origin}. {headlines.SITE_METHOD}"])
    if len(study.names) > 1:
        _sheet(report, "By site", headlines.HORIZONS, headings(study.horizons()), study.horizons())
        _sheet(report, "By site and year", "Each site apart", headings(rows), rows)
    _assumptions(report, _site_inputs(study), study.notes)
    return report.content()
