"""Figures 7-12 of LACSD's comparison: its results, and sweeps of them."""

from collections.abc import Sequence

from warm_xl.tables import lacsd
from warm_xl.tables.declaration import Chart, Column, PublishedTable, TableSheet
from warm_xl.tables.expressions import call
from warm_xl.tables.lacsd import cell

_AXIS = "Net reduction, MTCE per ton"
_ADC, _WINDROW = Column("adc", "Daily cover", style="0.0000"), Column("windrow", "Windrow compost", style="0.0000")
_NET = Column("net", "Net reduction", style="0.0000")
_METHANE, _OFFSET, _STORED, _COVER = (cell(7, row, "reduction_mtce_per_ton") for row in ("a", "c", "d", "net"))
_HAUL, _TURNING, _HUMUS, _COMPOST = (cell(9, row, "windrow") for row in "abcd")


def _table(number: int, title: str, corner: str, *columns: Column) -> PublishedTable:
    return PublishedTable(
        f"lacsd_figure_{number}", f"LACSD Figure {number}. {title}", lacsd.REDUCTION, corner, columns, False
    )


def _bars(table: PublishedTable, series: Sequence[Column]) -> tuple[PublishedTable, Chart]:
    return table, Chart(table.subject, "column", table, [column.key for column in series], table.corner, _AXIS)


def _lines(table: PublishedTable, x: Column, x_max: float) -> tuple[PublishedTable, Chart]:
    series = [_ADC.key, _WINDROW.key]
    return table, Chart(table.subject, "scatter", table, series, x.label, _AXIS, x.key, x_max, x.style)


def _results() -> tuple[PublishedTable, Chart]:
    t = _table(7, "Daily cover against compost", "Use of green waste", _NET)
    t[_ADC.label, "net"], t[_WINDROW.label, "net"] = _COVER, _COMPOST
    return _bars(t, [_NET])


def _collection() -> tuple[PublishedTable, Chart]:
    x = Column("collection", "Collection efficiency", style="0%")
    t = _table(8, "Effect of gas collection", "", x, _ADC, _WINDROW)
    for tenths in range(11):
        at = t[str(tenths), x.key]
        t.fill(at.row, [tenths / 10, call("NET", -lacsd.methane(at), lacsd.offset(at), _STORED), _COMPOST])
    return _lines(t, x, 1)


def _sequestration() -> tuple[PublishedTable, Chart]:
    kept = Column("kept", "Compost, its storage kept", style="0.0000")
    t = _table(
        9, "Effect of sequestration", "Storage counted", Column("share", "Share", style="0%"), _ADC, _WINDROW, kept
    )
    for row, share in (("All", 1), ("Half", 0.5), ("None", 0)):
        at = t[row, "share"]
        cover, compost = call("NET", _METHANE, _OFFSET, _STORED * at), call("NET", _HAUL, _TURNING, _HUMUS * at)
        t.fill(row, [share, cover, compost, _COMPOST])
    return _bars(t, [_ADC, _WINDROW, kept])


def _distance() -> tuple[PublishedTable, Chart]:
    x = Column("miles", "Haul, miles one way", style="0")
    t = _table(10, "Effect of haul distance", "", x, _ADC, _WINDROW)
    for miles in range(0, 181, 30):
        t.fill(str(miles), [miles, _COVER, call("NET", -lacsd.haul(t[str(miles), x.key] * 2), _TURNING, _HUMUS)])
    return _lines(t, x, 180)


def _methods() -> list[tuple[PublishedTable, Chart]]:
    cases = [Column(key, f"Fugitive gases {key}", style="0.0000") for key in ("excluded", "included")]
    methods = _table(11, "Effect of the compost method", "Use of green waste", _NET)
    gases = _table(12, "Effect of fugitive gases", "Use of green waste", *cases)
    for column in (_ADC, *lacsd.METHODS):
        methods[column.label, "net"] = cell(2, "excluded", column.key)
        gases.fill(column.label, [cell(2, case.key, column.key) for case in cases])
    return [_bars(methods, [_NET]), _bars(gases, cases)]


def sheets() -> list[TableSheet]:
    """A worksheet for each figure, with the table behind its chart."""
    figures = [_results(), _collection(), _sequestration(), _distance(), *_methods()]
    return [
        TableSheet(
            f"LACSD Figure {number}", lacsd.SOURCE, [table], [chart], errata=["no_storage"] if number == 9 else []
        )
        for number, (table, chart) in enumerate(figures, 7)
    ]
