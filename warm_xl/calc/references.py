"""Turns table references and references across sheets into plain ranges, which the engine handles best."""

import re
from collections.abc import Mapping

from warm_xl.spreadsheet.addresses import Area, Place, quoted
from warm_xl.spreadsheet.formulas import syntax_tree
from warm_xl.spreadsheet.model import ExcelTable
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile

_CELL = r"\$?[A-Z]{1,3}\$?\d+"
RANGE = re.compile(rf"{_CELL}(:{_CELL})?|\$?[A-Z]{{1,3}}:\$?[A-Z]{{1,3}}|\$?\d+:\$?\d+", re.IGNORECASE)
_PREFIX = re.compile(r"('(?:[^']|'')+'|(?:\[[^\]]*\])?[^'!\[]*)!(.*)", re.DOTALL)
_SPECIFIER = re.compile(r"\[((?:'.|[^\[\]'])*)\]|([^\[\],:\s][^\[\],:]*)", re.DOTALL)  # brackets are optional


class CannotEvaluateError(Exception):
    """A formula that the engine would get wrong, or cannot take. The message completes "It ..."."""


def split(reference: str) -> tuple[str, str]:
    """A reference's sheet, if it names one, and the rest."""
    if not (match := _PREFIX.fullmatch(reference)):
        return "", reference
    sheet = match[1][1:-1].replace("''", "'") if match[1].startswith("'") else match[1]
    if "[" in sheet:
        raise CannotEvaluateError("refers to another workbook")
    return sheet, match[2]


def area_of(nodes: syntax_tree.Nodes) -> Area | None:
    """The cells of an expression that is a plain range."""
    cells = split(syntax_tree.only(nodes, "Range"))[1]
    return Area.parse(cells) if RANGE.fullmatch(cells) else None


def moved(reference: syntax_tree.Token, area: Area) -> syntax_tree.Token:
    """A reference to other cells of the same sheet."""
    return reference._replace(text=f"{reference.text.removesuffix(split(reference.text)[1])}{area}")


def across_sheets(book: XlsxFile, sheets: str, cells: str) -> str:
    """First:Last!A1, as one reference for each sheet."""
    names = list(book.sheets)
    ends = [book.sheet(name) for name in sheets.split(":", 1)]
    if not (ends[0] and ends[1]):
        raise CannotEvaluateError(f"refers to {sheets}, which are not both worksheets")
    first, last = sorted((names.index(ends[0].name), names.index(ends[1].name)))
    return ",".join(f"{quoted(name)}!{cells}" for name in names[first : last + 1])


def in_table(tables: Mapping[str, ExcelTable], reference: str, sheet: str, place: Place) -> str:
    """A structured reference such as Sites[[#This Row],[Tons]], as seen from a cell."""
    name, _, inside = reference.partition("[")
    around = (t for t in tables.values() if t.sheet == sheet and t.area.holds(place))
    table = tables.get(name.casefold()) if name else next(around, None)
    if table is None:
        raise CannotEvaluateError(f"refers to {reference}, which is not a table of this workbook")
    inside = inside[:-1].strip()
    this_row = inside.startswith("@")
    inside = inside.removeprefix("@")
    items = (
        ["".join(item) for item in _SPECIFIER.findall(inside)] if inside.startswith("[") else [inside] * bool(inside)
    )
    parts = [item.casefold() for item in items if item.startswith("#")] + ["#this row"] * this_row
    names = [re.sub(r"'(.)", r"\1", item).casefold() for item in items if not item.startswith("#")]
    try:
        columns = [table.area.left + table.columns.index(name) for name in names] or [table.area.left, table.area.right]
        spans = [_rows(table, place[0])[part] for part in parts or ["#data"]]
    except (KeyError, ValueError):
        raise CannotEvaluateError(f"refers to {reference}, which its table does not have") from None
    rows = [row for span in spans if span for row in (span[0], span[-1])]
    if not rows:
        return "#VALUE!" if "#this row" in parts else "#REF!"
    return f"{quoted(table.sheet)}!{Area(min(rows), min(columns), max(rows), max(columns))}"


def _rows(table: ExcelTable, own_row: int) -> dict[str, range]:
    top, end = table.area.top, table.area.bottom + 1
    data = range(top + table.header_rows, end - table.totals_rows)
    return {
        "#all": range(top, end),
        "#headers": range(top, data.start),
        "#data": data,
        "#totals": range(data.stop, end),
        "#this row": range(own_row, own_row + (own_row in data)),
    }
