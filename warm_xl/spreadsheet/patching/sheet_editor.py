"""Changes the cells of one worksheet, and leaves the rest of its XML alone."""

import bisect
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from lxml import etree

from warm_xl.errors import WarmError
from warm_xl.spreadsheet import cell_text
from warm_xl.spreadsheet.addresses import Area, Place, a1
from warm_xl.spreadsheet.cell_values import Cell, CellError
from warm_xl.spreadsheet.model import Sheet
from warm_xl.spreadsheet.package import Element, Package, beside
from warm_xl.spreadsheet.reading.sheet_xml import cells_of, row_number

# Excel saves its newer errors as #VALUE!, with the detail in a part of their own.
_SAVED_ERRORS = {"#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A"}


@dataclass
class _Elements:
    """Where each row and cell stands in a sheet's XML."""

    data: Element
    rows: dict[int, Element] = field(default_factory=dict)
    row_numbers: list[int] = field(default_factory=list)  # in order
    cells: dict[Place, Element] = field(default_factory=dict)
    sharing: dict[str, list[Place]] = field(default_factory=dict)  # the cells of each shared formula


class SheetEditor:
    """Makes each change both to a sheet and to its XML, which is parsed only when it is first needed."""

    def __init__(self, sheet: Sheet, package: Package, part: str) -> None:
        self._sheet, self._package, self._part = sheet, package, part
        self.changed = False

    @cached_property
    def root(self) -> Element:
        """The sheet's XML. Whoever changes it directly must set `changed`."""
        return self._package.xml(self._part)

    @cached_property
    def _namespace(self) -> str:
        return beside(self.root, "")

    @cached_property
    def _elements(self) -> _Elements:
        try:
            return self._find_elements()
        except ValueError as error:
            raise self._damaged(error) from None

    def _damaged(self, error: ValueError) -> WarmError:
        return error if isinstance(error, WarmError) else WarmError(f"{self._package.name} is damaged: {error}.")

    def _find_elements(self) -> _Elements:
        ns = self._namespace
        elements = _Elements(self.root.find(f"{ns}sheetData"))
        if elements.data is None:
            raise ValueError(f"the sheet {self._sheet.name} has no table of cells")
        number = 0
        for row in elements.data.iterchildren(f"{ns}row"):
            number = row_number(row, number)
            elements.rows[number] = row
            for place, cell in cells_of(row, number):
                elements.cells[place] = cell
                formula = cell.find(f"{ns}f") if len(cell) else None
                if formula is not None and formula.get("t") == "shared":
                    elements.sharing.setdefault(formula.get("si"), []).append(place)
        elements.row_numbers = sorted(elements.rows)
        return elements

    def rule_formulas(self) -> Iterator[Element]:
        """The elements that hold the formulas of its conditional formats and validations."""
        for section in self.root:
            if isinstance(section.tag, str) and etree.QName(section).localname != "sheetData":
                yield from section.iter("{*}formula", "{*}formula1", "{*}formula2", "{*}f")

    def set_value(self, place: Place, value: Cell) -> None:
        """Store a cell's result, keeping its formula and its format."""
        values = self._sheet.values
        if _same(values.get(place), value):
            return
        ns, cell = self._namespace, self._cell(place)
        for name in ("t", "vm"):
            cell.attrib.pop(name, None)
        for old in list(cell.iterchildren(f"{ns}v", f"{ns}is")):
            cell.remove(old)
        values.pop(place, None)
        if value is None:
            return
        values[place] = value
        kind, stored = stored_form(value)
        if kind:
            cell.set("t", kind)
        holder = cell.makeelement(f"{ns}v")
        holder.text = stored
        has_formula = cell.find(f"{ns}f") is not None
        cell.insert(1 if has_formula else 0, holder)

    def set_text(self, place: Place, value: str) -> None:
        """Make a cell hold some text as a constant."""
        self._sheet.values[place] = value
        make_inline(self._cell(place), value)

    def set_formula(self, place: Place, formula: str) -> None:
        """Replace a cell's formula, or give one to a cell that holds a number."""
        element = self._formula(place)
        if element is None:
            cell = self._cell(place)
            element = cell.makeelement(f"{self._namespace}f")
            cell.insert(0, element)
        self._unshare(element)
        element.text = cell_text.encode(formula)
        self._sheet.formulas[place] = formula

    def remove_formula(self, place: Place) -> None:
        """Leave the values that a formula gave as constants."""
        sheet, cell, element = self._sheet, self._cell(place), self._formula(place)
        self._unshare(element)
        cell.remove(element)
        cell.attrib.pop("cm", None)
        area = sheet.formula_at(place).area
        del sheet.formulas[place]
        sheet.arrays.pop(place, None)
        sheet.special_kinds.pop(place, None)
        for filled in area.places():
            value = sheet.values.get(filled)
            if isinstance(value, str):
                self.set_text(filled, value)

    def set_area(self, place: Place, area: Area) -> None:
        """Record how far the dynamic array at a place now spills."""
        if self._sheet.formula_at(place).area != area:
            self._sheet.arrays[place] = area
            self._formula(place).set("ref", str(area))

    def _unshare(self, formula: Element) -> None:
        """Give each cell of a shared formula its own text, so that one can change without the others."""
        if formula.get("t") != "shared":
            return
        for place in self._elements.sharing.pop(formula.get("si"), ()):
            own = self._formula(place)
            own.text = cell_text.encode(self._sheet.formula_at(place).text)
            for name in ("t", "si", "ref"):
                own.attrib.pop(name, None)

    def _formula(self, place: Place) -> Element:
        """The XML of a formula that is about to change, or None."""
        return self._cell(place).find(f"{self._namespace}f")

    def _cell(self, place: Place) -> Element:
        """The XML of a cell that is about to change, made if there is none."""
        self.changed = True
        cells = self._elements.cells
        if place in cells:
            return cells[place]
        number, column = place
        row = self._row(number)
        cells[place] = row.makeelement(f"{self._namespace}c", r=a1(place))
        for earlier in range(column - 1, 0, -1):
            if (number, earlier) in cells:
                cells[number, earlier].addnext(cells[place])
                break
        else:
            row.insert(0, cells[place])
        row.attrib.pop("spans", None)
        self._widen(place)
        return cells[place]

    def _row(self, number: int) -> Element:
        elements = self._elements
        if number not in elements.rows:
            row = elements.rows[number] = elements.data.makeelement(f"{self._namespace}row", r=str(number))
            position = bisect.bisect(elements.row_numbers, number)
            if position:
                elements.rows[elements.row_numbers[position - 1]].addnext(row)
            else:
                elements.data.insert(0, row)
            elements.row_numbers.insert(position, number)
        return elements.rows[number]

    def _widen(self, place: Place) -> None:
        """Keep the sheet's stated extent true: some readers go no further than it says."""
        dimension = self.root.find(f"{self._namespace}dimension")
        if dimension is None:
            return
        try:
            old = Area.parse(dimension.get("ref", ""))
        except ValueError as error:
            raise self._damaged(error) from None
        dimension.set("ref", str(old._replace(bottom=max(old.bottom, place[0]), right=max(old.right, place[1]))))


def _same(old: Cell, new: Cell) -> bool:
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=1e-15)
    return type(old) is type(new) and old == new


def make_inline(cell: Element, value: str) -> None:
    """Make a cell hold some text as a constant."""
    ns = beside(cell, "")
    cell[:] = []
    cell.set("t", "inlineStr")
    holder = etree.SubElement(etree.SubElement(cell, f"{ns}is"), f"{ns}t")
    holder.text = cell_text.encode(value)
    holder.set("{http://www.w3.org/XML/1998/namespace}space", "preserve")


def stored_form(value: float | str | bool | CellError) -> tuple[str, str]:
    """The `t` attribute and the `v` text with which a file stores a result."""
    if isinstance(value, CellError):
        return "e", value.code if value.code in _SAVED_ERRORS else "#VALUE!"
    if isinstance(value, bool):
        return "b", str(int(value))
    if isinstance(value, str):
        return "str", cell_text.encode(value)
    return "", repr(value).removesuffix(".0")
