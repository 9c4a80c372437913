"""What the summaries and the workbooks both say."""

from collections.abc import Mapping
from typing import Any

from warm_xl.core import forecast
from warm_xl.core.plumbing import data
from warm_xl.core.plumbing.options import as_text
from warm_xl.tables import inventory
from warm_xl.yearly.studies import TONNES_PER_TG, SiteStudy, StockStudy

STOCK_METHOD = (
    "The US Inventory's model (Freed, Skog, Glick and Mintz, 2004). Amounts are metric tons of carbon, and a gain is "
    "positive. Flux is the year's change in stock. Yard trimmings are split into grass, leaves and branches."
)
SITE_METHOD = (
    "Decay rates and gas collection follow the 2009 memo of Barlaz and others; methane yields and stored carbon follow "
    "EPA (2006). Positive is emitted. Carbon that never decays is credited in the year of burial. Transport and "
    "biogenic carbon dioxide are not counted. This is a model, not a measurement."
)
HORIZONS = "Each ton is followed for that many years from its own burial."
HORIZON_HEADINGS = ["Totals"] + [f"{horizon} years" for horizon in forecast.HORIZONS]
PAPER_HEADINGS = ["Year", "Yard trimmings", "In the paper", "Food scraps", "In the paper"]


def amount(value: float) -> str:
    """A number for reading: whole if it is large, and otherwise to three digits."""
    if abs(value) >= 100:
        return f"{value:,.0f}"
    if abs(value) >= 0.001:
        return f"{value:.3g}"
    return f"{abs(value):.0f}"  # never -0


def stock_headline(study: StockStudy) -> str:
    """The last year's stock and flux."""
    year, _, stock, flux = study.totals().rows()[-1]
    return f"In {year} the landfills hold {amount(stock)} t of carbon, and the flux is {amount(flux)} t."


def why_not_the_papers(study: StockStudy) -> str:
    """The paper's last stock beside this one, and why they differ."""
    year = int(data.rows("published/inventory2004_table_4")[-1]["year"])
    stocks = dict(zip(study.years.tolist(), study.totals()["stock"] / TONNES_PER_TG, strict=True))
    reason = f"{inventory.STAND_IN} No tonnage was adjusted to fit."
    if not stocks.get(year):
        return reason
    papers = data.parameter("inventory_stock")
    return f"The stock in {year} is {stocks[year]:.1f} Tg C, and the paper's is {papers}. {reason}"


def site_headline(study: SiteStudy) -> str:
    """The peak of methane, and what is emitted over the long horizon."""
    totals = study.totals()
    emitted = study.horizon_totals()["ghg_methane"][-1]
    peak = totals["ch4_generated"].argmax()
    most_generated = totals["ch4_generated"][peak]
    if not emitted and not most_generated:
        return "This waste makes no methane."
    subject = "Methane generation"
    if len(study.names) > 1:
        subject += f" at the {len(study.names):,} sites"
    peaks_in = "peaks in" if study.through is None else f"to {study.through:.0f} is highest in"
    return (
        f"{subject} {peaks_in} {totals['year'][peak]}, at {amount(most_generated)} t. "
        f"Over {forecast.HORIZONS[-1]} years, the methane emitted is {amount(emitted)} {study.unit}."
    )


def option_text(value: Any) -> str:
    """An option's value as a user would write it."""
    if isinstance(value, tuple):
        return "/".join(map(as_text, value))
    return as_text(value)


def options_text(options: Mapping[str, Any]) -> str:
    """Options as a user would write them, such as "gas=energy; k=0.05". One that is None is left out."""
    return "; ".join(f"{key}={option_text(value)}" for key, value in options.items() if value is not None)


def horizon_rows(study: SiteStudy) -> list[list[Any]]:
    """A row for each quantity: its heading, and its total over each horizon."""
    totals = study.horizon_totals()
    return [[kind.heading(study.unit), *totals[key].tolist()] for key, kind in forecast.HORIZON_QUANTITIES.items()]
