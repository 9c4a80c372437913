"""A workbook's sheets, defined names and tables."""

from itertools import chain, count

from lxml import etree

from warm_xl.errors import WarmError
from warm_xl.spreadsheet import cell_text
from warm_xl.spreadsheet.addresses import Area
from warm_xl.spreadsheet.model import ExcelTable
from warm_xl.spreadsheet.package import Element, Package
from warm_xl.spreadsheet.patching.sheet_editor import Worksheet, string_of


class XlsxFile:
    """A user's .xlsx or .xlsm file. The keys of `names` and `tables` are in lower case."""

    def __init__(self, content: bytes, name: str) -> None:
        self.package = Package(content, name)
        self.part = self.package.workbook_part
        self.root = self.package.xml(self.part)
        settings = self.root.find("{*}workbookPr")
        self.date1904 = settings is not None and settings.get("date1904") in ("1", "true")
        self.sheets: dict[str, Worksheet] = {}
        self.tables: dict[str, ExcelTable] = {}
        self.names: dict[tuple[str, str], str] = {}  # by sheet, or "" for the whole workbook, and name
        try:
            self._read()
        except (ValueError, KeyError, IndexError, TypeError, AttributeError) as error:
            if isinstance(error, WarmError):
                raise
            raise WarmError(f"{name} is damaged: {error}.") from None

    def _read(self) -> None:
        package = self.package
        shared = package.related(self.part, "sharedStrings")
        strings = [string_of(item) for part in shared for item in package.xml(part).iterfind("{*}si")]
        links = {link.id: link for link in package.relationships(self.part)}
        tabs = [
            (cell_text.decode(tab.get("name")), links.get(link_id(tab)))
            for tab in self.root.iterfind("{*}sheets/{*}sheet")
        ]
        for name, link in tabs:
            if link and link.kind == "worksheet":
                self.sheets[name] = Worksheet(name, link.part, package.xml(link.part), strings, self.date1904)
                for table in map(package.xml, package.related(link.part, "table")):
                    self.tables[table.get("displayName", "").casefold()] = table_of(name, table)
        for defined in self.root.iterfind("{*}definedNames/{*}definedName"):
            scope = tabs[int(defined.get("localSheetId"))][0] if defined.get("localSheetId") else ""
            self.names[scope.casefold(), defined.get("name").casefold()] = (defined.text or "").removeprefix("=")

    def sheet(self, name: str) -> Worksheet | None:
        """The worksheet with this name, in any case."""
        return next((sheet for sheet in self.sheets.values() if sheet.name.casefold() == name.casefold()), None)

    def free_name(self, wanted: str) -> str:
        """A sheet name that is not in use: the one wanted, or that with a number."""
        taken = {tab.get("name").casefold() for tab in self.root.iterfind("{*}sheets/{*}sheet")}
        names = chain([wanted], (f"{wanted} {number}" for number in count(2)))
        return next(name for name in names if name.casefold() not in taken)

    def to_bytes(self) -> bytes:
        """The file, with only the changed sheets written anew."""
        for sheet in self.sheets.values():
            if sheet.changed:
                self.package.put_xml(sheet.part, sheet.root)
        return self.package.to_bytes()


def link_id(tab: Element) -> str:
    """The relationship that an element names, in either form of OOXML."""
    return next((str(value) for key, value in tab.attrib.items() if etree.QName(key).localname == "id"), "")


def table_of(sheet: str, root: Element) -> ExcelTable:
    """The table that a part describes."""
    columns = [
        cell_text.decode(column.get("name")).casefold() for column in root.iterfind("{*}tableColumns/{*}tableColumn")
    ]
    counts = int(root.get("headerRowCount", 1)), int(root.get("totalsRowCount", 0))
    return ExcelTable(sheet, Area.parse(root.get("ref")), columns, *counts)


def column_formulas(table: Element) -> list[Element]:
    """The elements of a table's part that hold the formulas of its columns and its totals."""
    return list(table.iter("{*}calculatedColumnFormula", "{*}totalsRowFormula"))
