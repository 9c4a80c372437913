"""What the summaries and the workbooks both say."""

from typing import Any

from warm_xl.core import forecast
from warm_xl.core.plumbing import data
from warm_xl.core.plumbing.options import as_text
from warm_xl.tables import inventory
from warm_xl.yearly.studies import SiteStudy, StockStudy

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
PAPER_HEADINGS = ["Year", "Yard trimmings", "In the paper", "Food scraps", "In the paper"]


def amount(value: float) -> str:
    """A number for reading: whole if it is large, and otherwise to three digits."""
    return (
        f"{value:,.0f}" if abs(value) >= 100 else f"{value + 0.0:.3g}" if abs(value) >= 0.001 else f"{abs(value):.0f}"
    )


def stock_headline(study: StockStudy) -> str:
    """The last year's stock and flux."""
    year, _, stock, flux = study.totals().rows()[-1]
    return f"In {year} the landfills hold {amount(stock)} t of carbon, and the flux is {amount(flux)} t."


def why_not_the_papers(study: StockStudy) -> str:
    """The paper's last stock beside this one, and why they differ."""
    year = int(data.rows("published/inventory2004_table_4")[-1]["year"])
    ours = dict(zip(study.years.tolist(), study.totals()["stock"] / 1e6, strict=True)).get(year)
    stated = (
        f"The stock in {year} is {ours:.1f} Tg C, and the paper's is {data.parameter('inventory_stock')}. "
        if ours
        else ""
    )
    return f"{stated}{inventory.STAND_IN} No tonnage was adjusted to fit."


def site_headline(study: SiteStudy) -> str:
    """The peak of methane, and what is emitted over the long horizon."""
    totals, emitted = study.totals(), study.horizon_totals()["ghg_methane"][-1]
    peak = totals["ch4_generated"].argmax()
    if not emitted and not totals["ch4_generated"][peak]:
        return "This waste makes no methane."
    sites = f" at the {len(study.names):,} sites" if len(study.names) > 1 else ""
    is_highest = "peaks in" if study.through is None else f"to {study.through:.0f} is highest in"
    return (
        f"Methane generation{sites} {is_highest} {totals['year'][peak]}, at {amount(totals['ch4_generated'][peak])} t. "
        f"Over {forecast.HORIZONS[-1]} years, the methane emitted is {amount(emitted)} {study.unit}."
    )


def option_text(value: Any) -> str:
    """An option's value as a user would write it."""
    return "/".join(map(as_text, value)) if isinstance(value, tuple) else as_text(value)
