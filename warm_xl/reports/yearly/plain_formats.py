"""The stocks and the forecast as a summary for the terminal, as CSV and as JSON."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from warm_xl.core import forecast
from warm_xl.core.plumbing.coded_columns import Coded, Columns
from warm_xl.reports import text_csv_json
from warm_xl.reports.yearly import headlines
from warm_xl.reports.yearly.headlines import amount
from warm_xl.yearly.studies import SiteStudy, StockStudy

_MOST_LINES, _WIDTH, _BAR = 60, 110, 50
_FIRST_YEARS = 15
_STEPS = 1, 5, 10, 20
_SHOWN = {
    "tons": "Tons buried",
    "ch4_generated": "Generated",
    "ch4_collected": "Collected",
    "ch4_oxidized": "Oxidized",
    "ch4_emitted": "Emitted",
    "electricity_mwh": "MWh",
    "ghg_methane": "As {}",
    "ghg_net": "Net {}",
    "carbon_in_place": "Carbon in place",
}


def _paragraph(text: str) -> list[str]:
    return ["", *textwrap.wrap(text, _WIDTH)]


def _table(headings: Sequence[str], rows: Iterable[Sequence[Any]]) -> list[str]:
    texts = [
        [str(label), *(cell if isinstance(cell, str) else amount(cell) for cell in cells)] for label, *cells in rows
    ]
    return ["", *text_csv_json.aligned([headings, *texts], range(1, len(headings)))]


def _years(headings: Sequence[str], columns: Columns) -> list[str]:
    """A table by year. A long one keeps its first years, its last, and the round ones between."""
    rows = columns.rows()
    step = next((step for step in _STEPS if len(rows) <= step * _MOST_LINES), _STEPS[-1])
    some = [
        row for number, row in enumerate(rows, 1) if number <= _FIRST_YEARS or row[0] % step == 0 or row is rows[-1]
    ]
    thinned = f"After the first {_FIRST_YEARS} years, one in {step} is shown; --format csv has them all."
    return _table(headings, some) + [thinned] * (step > 1)


def _figure_2(totals: Columns) -> Iterator[str]:
    yield from _paragraph(
        "The paper's Figure 2, in Tg C a year. The whole bar is the carbon disposed, and # is the flux."
    )
    scale, rows = _BAR / totals["disposed"].max(), totals.rows()
    for year, disposed, _, flux in rows[:: 1 + len(rows) // 30]:
        bar = ("#" * round(flux * scale)).ljust(round(disposed * scale), ".")
        yield f"{year}  {bar:<{_BAR}}  {flux / 1e6:5.1f} of {disposed / 1e6:4.1f}"


def _stock_lines(study: StockStudy) -> Iterator[str]:
    yield headlines.stock_headline(study)
    yield from _paragraph(f"From {study.origin}. {headlines.STOCK_METHOD}")
    totals = study.totals()
    columns = Columns(year=study.years, **dict(zip(study.materials, study.amounts["stock"], strict=True)))
    columns |= {key: totals[key] for key in ("stock", "disposed", "flux")}
    yield from _years(["Year", *study.materials, "Total stock", "Carbon disposed", "Flux"], columns)
    if paper := study.beside_the_paper():
        yield from _paragraph("Flux in Tg C, beside the paper's Table 4.")
        yield from _table(
            headlines.PAPER_HEADINGS, ([year, *(f"{flux:.1f}" for flux in fluxes)] for year, *fluxes in paper.rows())
        )
        yield from _paragraph(headlines.why_not_the_papers(study))
        yield from _figure_2(totals)


def _site_lines(study: SiteStudy) -> Iterator[str]:
    yield headlines.site_headline(study)
    yield from _paragraph(f"From {study.origin}. {headlines.SITE_METHOD}")
    yield from _paragraph("; ".join(f"{key}={headlines.option_text(value)}" for key, value in study.options().items()))
    results = study.horizon_totals()
    rows = ([kind.heading(study.unit), *results[key]] for key, kind in forecast.HORIZON_QUANTITIES.items())
    yield from _table(["Totals", *(f"{horizon} years" for horizon in forecast.HORIZONS)], rows)
    yield headlines.HORIZONS
    headings = [heading.format(study.unit) for heading in _SHOWN.values()]
    if len(study.names) > 1:
        horizons = study.horizons()
        last = Columns({key: horizons[key] for key in ("site", *_SHOWN)}).rows()[1 :: len(forecast.HORIZONS)]
        yield from _paragraph(f"By site, over {forecast.HORIZONS[-1]} years. Methane and carbon are in metric tons.")
        yield from _table(["Site", *headings], last[:_MOST_LINES])
        if len(last) > _MOST_LINES:
            yield f"and {len(last) - _MOST_LINES:,} more, which --format csv --horizons lists."
    totals = study.totals()
    yield from _paragraph("By year. Methane and carbon are in metric tons.")
    yield from _years(["Year", *headings], Columns({key: totals[key] for key in ("year", *_SHOWN)}))


def stocks(study: StockStudy, form: str) -> Iterator[str]:
    """The stocks as `text`, `csv` or `json`."""
    if form == "text":
        return (f"{line}\n" for line in _stock_lines(study))
    if form == "csv":
        return text_csv_json.csv_pieces(study.rows())
    tables = {"paper": study.beside_the_paper(), "totals": study.totals(), "rows": study.rows()}
    return text_csv_json.json_pieces({"unit": "t C", "fill": study.fill, "notes": study.notes, **tables})


def site(study: SiteStudy, form: str, horizons: bool) -> Iterator[str]:
    """The forecast as `text`, `csv` or `json`. A CSV file holds the years, or else the `horizons`."""
    if form == "text":
        return (f"{line}\n" for line in _site_lines(study))
    if form == "csv":
        columns = study.horizons() if horizons else study.rows()
        return text_csv_json.csv_pieces(Columns(columns, ghg_unit=Coded.constant(study.unit, columns.length)))
    units = {key: kind.unit or study.unit for key, kind in forecast.HORIZON_QUANTITIES.items()}
    about = {"units": units, "options": study.options(), "fill": study.fill, "notes": study.notes}
    return text_csv_json.json_pieces(
        {**about, "sites": study.site_options(), "horizons": study.horizons(), "rows": study.rows()}
    )
