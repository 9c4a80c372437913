"""The stocks and the forecast as a summary for the terminal, as CSV and as JSON."""

import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from warm_xl.core import forecast
from warm_xl.core.plumbing.coded_columns import Coded, Columns
from warm_xl.reports import text_csv_json
from warm_xl.reports.yearly import headlines
from warm_xl.reports.yearly.headlines import amount
from warm_xl.yearly.studies import TONNES_PER_TG, SiteStudy, StockStudy

_MOST_LINES = 60  # of a table
_WIDTH = 110  # of a paragraph, in characters
_BAR_WIDTH = 50
_MOST_BARS = 30
_FIRST_YEARS = 15  # are always shown
_STEPS = 1, 5, 10, 20  # the years between the later lines of a table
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


def _table(headings: Sequence[str], rows: Iterable[Sequence[Any]], write: Callable[[Any], str] = amount) -> list[str]:
    """Rows that each hold a label and then numbers."""
    texts = [[str(label), *map(write, numbers)] for label, *numbers in rows]
    return ["", *text_csv_json.aligned([headings, *texts], range(1, len(headings)))]


def _years(headings: Sequence[str], columns: Columns) -> list[str]:
    """A table by year. A long one keeps its first years, its last, and the round ones between."""
    rows = columns.rows()
    for step in _STEPS:
        if len(rows) <= step * _MOST_LINES:
            break
    shown = []
    for number, row in enumerate(rows, 1):
        year = row[0]
        if number <= _FIRST_YEARS or year % step == 0 or number == len(rows):
            shown.append(row)
    lines = _table(headings, shown)
    if step > 1:
        lines.append(f"After the first {_FIRST_YEARS} years, one in {step} is shown; --format csv has them all.")
    return lines


def _figure_2(totals: Columns) -> Iterator[str]:
    yield from _paragraph(
        "The paper's Figure 2, in Tg C a year. The whole bar is the carbon disposed, and # is the flux."
    )
    scale = _BAR_WIDTH / totals["disposed"].max()
    step = 1 + totals.length // _MOST_BARS
    for year, disposed, _, flux in totals.rows()[::step]:
        bar = ("#" * round(flux * scale)).ljust(round(disposed * scale), ".")
        yield f"{year}  {bar:<{_BAR_WIDTH}}  {flux / TONNES_PER_TG:5.1f} of {disposed / TONNES_PER_TG:4.1f}"


def _stock_lines(study: StockStudy) -> Iterator[str]:
    yield headlines.stock_headline(study)
    yield from _paragraph(f"From {study.origin}. {headlines.STOCK_METHOD}")
    totals = study.totals()
    columns = Columns(year=study.years)
    columns.update(zip(study.materials, study.amounts["stock"], strict=True))
    columns.update(stock=totals["stock"], disposed=totals["disposed"], flux=totals["flux"])
    yield from _years(["Year", *study.materials, "Total stock", "Carbon disposed", "Flux"], columns)
    if paper := study.beside_the_paper():
        yield from _paragraph("Flux in Tg C, beside the paper's Table 4.")
        yield from _table(headlines.PAPER_HEADINGS, paper.rows(), "{:.1f}".format)
        yield from _paragraph(headlines.why_not_the_papers(study))
        yield from _figure_2(totals)


def _shown(columns: Columns, label: str) -> Columns:
    return Columns({key: columns[key] for key in (label, *_SHOWN)})


def _site_lines(study: SiteStudy) -> Iterator[str]:
    yield headlines.site_headline(study)
    yield from _paragraph(f"From {study.origin}. {headlines.SITE_METHOD}")
    yield from _paragraph(headlines.options_text(study.options()))
    yield from _table(headlines.HORIZON_HEADINGS, headlines.horizon_rows(study))
    yield headlines.HORIZONS
    headings = [heading.format(study.unit) for heading in _SHOWN.values()]
    if len(study.names) > 1:
        horizons = len(forecast.HORIZONS)
        over_longest = _shown(study.horizons(), "site").rows()[horizons - 1 :: horizons]
        yield from _paragraph(f"By site, over {forecast.HORIZONS[-1]} years. Methane and carbon are in metric tons.")
        yield from _table(["Site", *headings], over_longest[:_MOST_LINES])
        if len(over_longest) > _MOST_LINES:
            yield f"and {len(over_longest) - _MOST_LINES:,} more, which --format csv --horizons lists."
    yield from _paragraph("By year. Methane and carbon are in metric tons.")
    yield from _years(["Year", *headings], _shown(study.totals(), "year"))


def stocks(study: StockStudy, form: str) -> Iterator[str]:
    """The stocks as `text`, `csv` or `json`."""
    if form == "text":
        return (f"{line}\n" for line in _stock_lines(study))
    if form == "csv":
        return text_csv_json.csv_pieces(study.rows())
    document = {
        "unit": "t C",
        "fill": study.fill,
        "notes": study.notes,
        "paper": study.beside_the_paper(),
        "totals": study.totals(),
        "rows": study.rows(),
    }
    return text_csv_json.json_pieces(document)


def site(study: SiteStudy, form: str, horizons: bool) -> Iterator[str]:
    """The forecast as `text`, `csv` or `json`. A CSV file holds the years, or else the `horizons`."""
    if form == "text":
        return (f"{line}\n" for line in _site_lines(study))
    if form == "csv":
        columns = study.horizons() if horizons else study.rows()
        columns["ghg_unit"] = Coded.constant(study.unit, columns.length)
        return text_csv_json.csv_pieces(columns)
    document = {
        "units": {key: kind.unit or study.unit for key, kind in forecast.HORIZON_QUANTITIES.items()},
        "options": study.options(),
        "fill": study.fill,
        "notes": study.notes,
        "sites": study.site_options(),
        "horizons": study.horizons(),
        "rows": study.rows(),
    }
    return text_csv_json.json_pieces(document)
