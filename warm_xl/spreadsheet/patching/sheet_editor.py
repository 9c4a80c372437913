"""One worksheet: its values and formulas, and changes to them that leave the rest of its XML alone."""

import bisect
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from lxml import etree

from warm_xl.spreadsheet import cell_text
from warm_xl.spreadsheet.addresses import Area, Place, a1, place_of
from warm_xl.spreadsheet.cell_values import Cell, CellError
from warm_xl.spreadsheet.package import Element

# Excel saves its newer errors as #VALUE!, with the detail in a part of their own.
_SAVED_ERRORS = {"#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A"}


@dataclass
class Formula:
    """A formula without its "=". `kind` is `plain`, `array`, `dynamic`, `data_table` or `unreadable`."""

    text: str
    kind: str
    area: Area


def string_of(item: Element) -> str:
    """The text of a shared or inline string, without its phonetic hints."""
    return cell_text.decode("".join(t.text or "" for t in [*item.iterfind("{*}t"), *item.iterfind("{*}r/{*}t")]))


def serial_of(moment: str, date1904: bool) -> float:
    """The number for a date or a time that a strict file stores as text."""
    from openpyxl.utils import datetime  # openpyxl is slow to import

    return float(
        datetime.to_excel(datetime.from_ISO8601(moment), datetime.MAC_EPOCH if date1904 else datetime.WINDOWS_EPOCH)
    )


def make_inline(cell: Element, value: str) -> None:
    """Make a cell hold some text as a constant."""
    ns = f"{{{etree.QName(cell).namespace}}}"
    cell[:] = []
    cell.set("t", "inlineStr")
    t = etree.SubElement(etree.SubElement(cell, f"{ns}is"), f"{ns}t")
    t.text = cell_text.encode(value)
    t.set("{http://www.w3.org/XML/1998/namespace}space", "preserve")


class Worksheet:
    """The cells of one sheet. `values` holds constants and cached results; `formulas` has shared ones written out."""

    def __init__(self, name: str, part: str, root: Element, strings: Sequence[str], date1904: bool) -> None:
        self.name, self.part, self.root = name, part, root
        self.changed = False
        self.values: dict[Place, Cell] = {}
        self.formulas: dict[Place, Formula] = {}
        self.hidden_rows: set[int] = set()
        self.merged = [Area.parse(merge.get("ref")) for merge in root.iterfind("{*}mergeCells/{*}mergeCell")]
        self._strings, self._date1904 = strings, date1904
        self._ns = f"{{{etree.QName(root).namespace}}}"
        self._rows: dict[int, Element] = {}
        self._cells: dict[Place, Element] = {}
        self._shared: dict[str, list[Place]] = {}
        self._read()
        self._row_numbers = sorted(self._rows)

    def _read(self) -> None:
        masters: dict[str, tuple[str, Place]] = {}
        followers: dict[Place, str] = {}
        if self.root.find(f"{self._ns}sheetData") is None:
            raise ValueError(f"the sheet {self.name} has no table of cells")
        number = 0
        for row in self.root.iterfind(f"{self._ns}sheetData/{self._ns}row"):
            number, column = int(row.get("r", number + 1)), 0
            self._rows[number] = row
            if row.get("hidden") in ("1", "true"):
                self.hidden_rows.add(number)
            for cell in row.iterchildren(f"{self._ns}c"):
                column = place_of(cell.get("r"))[1] if cell.get("r") else column + 1
                place = number, column
                self._cells[place] = cell
                if not len(cell):
                    continue
                if (value := self._value(cell)) is not None:
                    self.values[place] = value
                if (f := cell.find(f"{self._ns}f")) is None:
                    continue
                if f.get("t") == "shared":
                    self._shared.setdefault(f.get("si"), []).append(place)
                if f.get("t") == "shared" and not f.text:
                    followers[place] = f.get("si")
                elif f.text or f.get("t") == "dataTable":
                    self.formulas[place] = _formula(f, cell, place)
                    if f.get("t") == "shared":
                        masters[f.get("si")] = f.text, place
        self._write_out(masters, followers)

    def _write_out(self, masters: dict[str, tuple[str, Place]], followers: dict[Place, str]) -> None:
        if not followers:
            return
        from openpyxl.formula.tokenizer import TokenizerError  # openpyxl is slow to import
        from openpyxl.formula.translate import Translator, TranslatorError

        translators: dict[str, Translator] = {}
        for place, index in followers.items():
            try:
                if index not in translators:
                    translators[index] = Translator(f"={masters[index][0]}", a1(masters[index][1]))
                moved = translators[index].translate_formula(a1(place))[1:]
                self.formulas[place] = Formula(cell_text.decode(moved), "plain", Area.at(place))
            except (KeyError, IndexError, TokenizerError, TranslatorError):
                self.formulas[place] = Formula(masters.get(index, ("",))[0], "unreadable", Area.at(place))

    def _value(self, cell: Element) -> Cell:
        kind, stored = cell.get("t", "n"), cell.findtext(f"{self._ns}v")
        if kind == "inlineStr":
            inline = cell.find(f"{self._ns}is")
            return None if inline is None else string_of(inline)
        if kind == "str":
            return None if stored is None else cell_text.decode(stored)
        if not stored:
            return None
        if kind == "s":
            return self._strings[int(stored)]
        if kind == "b":
            return stored in ("1", "true")
        if kind == "e":
            return CellError(stored)
        number = serial_of(stored, self._date1904) if kind == "d" else float(stored)
        return number if math.isfinite(number) else CellError("#NUM!")

    def rule_formulas(self) -> Iterator[Element]:
        """The elements that hold the formulas of its conditional formats and validations."""
        for section in self.root:
            if isinstance(section.tag, str) and etree.QName(section).localname != "sheetData":
                yield from section.iter("{*}formula", "{*}formula1", "{*}formula2", "{*}f")

    def set_value(self, place: Place, value: Cell) -> None:
        """Store a cell's result, keeping its formula and its format."""
        if _same(self.values.get(place), value):
            return
        cell = self._element(place)
        for name in ("t", "vm"):
            cell.attrib.pop(name, None)
        for old in [*cell.iterchildren(f"{self._ns}v", f"{self._ns}is")]:
            cell.remove(old)
        self.values.pop(place, None)
        if value is not None:
            self.values[place] = value
            kind, stored = stored_form(value)
            if kind:
                cell.set("t", kind)
            v = cell.makeelement(f"{self._ns}v")
            v.text = stored
            cell.insert(int(cell.find(f"{self._ns}f") is not None), v)

    def set_formula(self, place: Place, formula: str | None) -> None:
        """Replace a cell's formula or, given None, leave its value as a constant."""
        self._unshare(self._cells[place].find(f"{self._ns}f"))
        cell = self._element(place)
        f = cell.find(f"{self._ns}f")
        if formula is not None:
            f.text, self.formulas[place].text = cell_text.encode(formula), formula
            return
        cell.remove(f)
        cell.attrib.pop("cm", None)
        for at in self.formulas.pop(place).area.places():
            if isinstance(value := self.values.get(at), str):
                self.set_text(at, value)

    def add_formula(self, place: Place, formula: str) -> None:
        """Give a formula to a cell that holds a number."""
        cell = self._element(place)
        cell.insert(0, cell.makeelement(f"{self._ns}f"))
        self.formulas[place] = Formula(formula, "plain", Area.at(place))
        self.set_formula(place, formula)

    def set_text(self, place: Place, value: str) -> None:
        """Make a cell hold some text as a constant."""
        self.values[place] = value
        make_inline(self._element(place), value)

    def _unshare(self, f: Element) -> None:
        """Give each cell of a shared formula its own text, so that one can change without the others."""
        for place in self._shared.pop(f.get("si"), ()) if f.get("t") == "shared" else ():
            own = self._element(place).find(f"{self._ns}f")
            own.text = cell_text.encode(self.formulas[place].text)
            for name in ("t", "si", "ref"):
                own.attrib.pop(name, None)

    def set_area(self, place: Place, area: Area) -> None:
        """Record how far the dynamic array at a place now spills."""
        if self.formulas[place].area != area:
            self.formulas[place].area = area
            self._element(place).find(f"{self._ns}f").set("ref", str(area))

    def _element(self, place: Place) -> Element:
        """The XML of a cell that is about to change, made if there is none."""
        self.changed = True
        if place not in self._cells:
            row = self._row(place[0])
            cell = self._cells[place] = row.makeelement(f"{self._ns}c", r=a1(place))
            earlier = [self._cells[at] for c in range(1, place[1]) if (at := (place[0], c)) in self._cells]
            row.insert(row.index(earlier[-1]) + 1 if earlier else 0, cell)
            row.attrib.pop("spans", None)
            self._widen(place)
        return self._cells[place]

    def _row(self, number: int) -> Element:
        if number not in self._rows:
            data = self.root.find(f"{self._ns}sheetData")
            row = self._rows[number] = data.makeelement(f"{self._ns}row", r=str(number))
            index = bisect.bisect(self._row_numbers, number)
            if index:
                self._rows[self._row_numbers[index - 1]].addnext(row)
            else:
                data.insert(0, row)
            self._row_numbers.insert(index, number)
        return self._rows[number]

    def _widen(self, place: Place) -> None:
        """Keep the sheet's stated extent true: some readers go no further than it says."""
        if (dimension := self.root.find(f"{self._ns}dimension")) is not None:
            old = Area.parse(dimension.get("ref"))
            dimension.set("ref", str(old._replace(bottom=max(old.bottom, place[0]), right=max(old.right, place[1]))))


def _formula(f: Element, cell: Element, place: Place) -> Formula:
    kind = {"array": "dynamic" if cell.get("cm") else "array", "dataTable": "data_table"}.get(f.get("t"), "plain")
    area = Area.parse(f.get("ref")) if kind != "plain" and f.get("ref") else Area.at(place)
    if area[:2] != place:
        raise ValueError(f"the array formula in {a1(place)} says that it fills {area}")
    return Formula(cell_text.decode(f.text or "").removeprefix("="), kind, area)


def _same(old: Cell, new: Cell) -> bool:
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=1e-15)
    return type(old) is type(new) and old == new


def stored_form(value: float | str | bool | CellError) -> tuple[str, str]:
    """The `t` attribute and the `v` text with which a file stores a result."""
    if isinstance(value, CellError):
        return "e", value.code if value.code in _SAVED_ERRORS else "#VALUE!"
    if isinstance(value, bool):
        return "b", str(int(value))
    if isinstance(value, str):
        return "str", cell_text.encode(value)
    return "", repr(value).removesuffix(".0")
