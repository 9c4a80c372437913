"""Exhibits 4-1, 4-3 and 4-5 of EPA (2006), as far as its text allows: a surrogate fitted to three results."""

from collections.abc import Callable, Sequence

from warm_xl.core import soil
from warm_xl.tables.declaration import Chart, Column, PublishedTable, TableSheet
from warm_xl.tables.epa_landfill import SOURCE
from warm_xl.tables.expressions import Expr, Ref, call
from warm_xl.tables.input_blocks import blocks, named

_YEAR = Column("year", "Year", style="0")
_FIRST_YEAR, _LAST_YEAR = 1996, 2030
_RATES = 10, 20, 40  # wet short tons of compost an acre, as in the exhibits
_RUNS = named("soil_first_year"), named("soil_last_year")
_PER_TON, _PER_ACRE = "MTCE per wet short ton of organics applied so far", "Metric tons of carbon an acre"
_LABEL = (
    "This is a fitted surrogate, not CENTURY, whose inputs were never published: two first-order pools, fitted to "
    "the three results in the chapter's text. It leaves out humus, as the exhibit does."
)


def _compost_carbon(tons: float | Expr) -> Expr:
    return call("CONVERT", named("compost_carbon") * tons, "short_ton", "metric_ton")


def _fit() -> list[PublishedTable]:
    columns = [_YEAR, Column("stated", "EPA's result", style="0.00")]
    columns += [
        Column(key, label, style="0.0000") for key, label in (("fitted", "Fitted surrogate"), ("residual", "Residual"))
    ]
    title = "Exhibit 4-1. Soil carbon after compost: a fitted surrogate and its residuals"
    points = PublishedTable("epa2006_exhibit_4-1", title, _PER_TON, "", columns, printed=False)
    labels = {
        "carbon": "Carbon in a ton of organics",
        "slow_share": "Slow pool's share",
        "slow_rate": "Its rate, per year",
    }
    columns = [Column(key, label, style="0.0000") for key, label in labels.items()]
    pools = PublishedTable("soil_fit_workings", "The fit, by least squares", "", "", columns, printed=False)
    for year in soil.epa_points():
        row = f"{year:.0f}"
        in_text = row in blocks()["soil_points"].rows
        stated = (
            (year, Ref("soil_points", row, "stored"))
            if in_text
            else (named("soil_restoration_year"), named("soil_restoration"))
        )
        fitted = _in_soil("mean", points[row, "year"], pools["1", "carbon"])
        points.fill(row, [*stated, fitted, points[row, "fitted"] - points[row, "stated"]])
    given = points.down("year"), points.down("stated"), *_RUNS, pools["1", "carbon"], named("active_residence")
    fitted_pools = (call("SOIL_FIT", result, *given) for result in ("slow_share", "slow_rate"))
    pools.fill("1", [_compost_carbon(1 / named("tons_per_ton_compost")), *fitted_pools])
    return [points, pools]


def _in_soil(result: str, year: Ref, carbon: Expr) -> Expr:
    pools = (Ref("soil_fit_workings", "1", key) for key in ("slow_share", "slow_rate"))
    return call("SOIL_SURROGATE", result, year, *_RUNS, carbon, *pools, named("active_residence"))


def _curves(
    name: str, title: str, unit: str, columns: Sequence[Column], cells: Callable[[Ref], list[Expr]]
) -> PublishedTable:
    t = PublishedTable(name, title, unit, "", [_YEAR, *columns], printed=False)
    for year in range(_FIRST_YEAR, _LAST_YEAR + 1):
        t.fill(str(year), [year, *cells(t[str(year), "year"])])
    return t


def _chart(
    t: PublishedTable, y_title: str, y_style: str, points: tuple[PublishedTable, str, str] | None = None
) -> Chart:
    series = [column.key for column in t.columns[1:]]
    return Chart(
        t.subject or t.title,
        "scatter",
        t,
        series,
        "Year",
        y_title,
        "year",
        _LAST_YEAR,
        y_style=y_style,
        x_min=_FIRST_YEAR - 1,
        points=points,
    )


def sheets() -> list[TableSheet]:
    """The worksheets of Exhibits 4-1, 4-3 and 4-5."""
    points, pools = _fit()
    rate = _curves(
        "soil_curve_workings",
        "The surrogate, year by year",
        "",
        [Column("fitted", "Fitted surrogate", style="0.0000")],
        lambda year: [_in_soil("mean", year, pools["1", "carbon"])],
    )
    added = _curves(
        "epa2006_exhibit_4-3",
        "Exhibit 4-3. Carbon added to the soil, by application rate (fitted surrogate)",
        _PER_ACRE,
        [Column(str(tons), f"{tons} tons an acre", style="0.0") for tons in _RATES],
        lambda year: [_in_soil("total", year, _compost_carbon(tons)) for tons in _RATES],
    )
    by_pool = _curves(
        "epa2006_exhibit_4-5",
        f"Exhibit 4-5. Carbon added by pool, at {_RATES[1]} tons an acre (fitted surrogate)",
        _PER_ACRE,
        [Column(pool, f"{pool.capitalize()} pool", style="0.0") for pool in ("active", "slow")],
        lambda year: [_in_soil(pool, year, _compost_carbon(_RATES[1])) for pool in ("active", "slow")],
    )
    one_curve = (
        "The pools are first-order, so one curve serves every application rate. Exhibit 4-2, on nitrogen, cannot be "
        "regenerated: the text says only that it moves this curve by less than 0.01."
    )
    no_baseline = "The exhibit adds the soil's own carbon, which the text does not give."
    no_passive = "The text says that CENTURY's passive pool takes under 0.01% of the change, so the surrogate has none."
    fit_chart = _chart(rate, "MTCE per ton of organics", "0.00", (points, "year", "stated"))
    return [
        TableSheet("Exhibit 4-1", SOURCE, [points, pools, rate], [fit_chart], [_LABEL, one_curve]),
        TableSheet("Exhibit 4-3", SOURCE, [added], [_chart(added, _PER_ACRE, "0")], [_LABEL, no_baseline]),
        TableSheet("Exhibit 4-5", SOURCE, [by_pool], [_chart(by_pool, _PER_ACRE, "0")], [_LABEL, no_passive]),
    ]
