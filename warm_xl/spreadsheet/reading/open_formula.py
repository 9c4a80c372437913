"""Turns OpenDocument's formulas into Excel's syntax."""

import re

from warm_xl.spreadsheet.addresses import quoted, unquoted

TYPED_BOOLEANS = ("TRUE()", "FALSE()")  # LibreOffice may save a typed TRUE or FALSE as a formula
_QUOTED = r"'(?:[^']|'')*+'"
_TEXT = r'"(?:[^"]|"")*+"'
_ARRAY = r'\{(?:"[^"]*+"|[^}"])*+\}'
_COLUMNS = r"\w\[(?:[^\[\]]|\[[^\[\]]*+\])*+\]"  # of a table, from the last letter of its name
_CELLS = rf"\[(?:{_QUOTED}|[^\]'])*+\]"
_PIECE = re.compile(rf"{_TEXT}|{_COLUMNS}|{_CELLS}|{_ARRAY}|#[A-Z/0]+!|COM\.MICROSOFT\.|\$\$|[;~!]")
_END = rf"(?:({_QUOTED})#)?\$?({_QUOTED}|[^.':]*)\.([^:]*)"  # a file, a sheet and a cell
_ADDRESS = re.compile(rf"{_END}(?::{_END})?")
_IN_ARRAY = re.compile(r'"[^"]*"|[;|]')
_FORMULA = re.compile(r"^(\w+:(?==))?=?(.*)", re.DOTALL)  # a dialect, such as "of:", and the rest
_SPELLING = {";": ",", "|": ";", "~": ",", "!": " ", "$$": "", "COM.MICROSOFT.": "_xlfn."}


def reference(address: str, links: list[str]) -> str:
    """An address such as $Data.A1:.B2. `links` gains any other workbook that it names."""
    match = _ADDRESS.fullmatch(address)
    if "#REF!" in address or not match:
        return "#REF!"
    file, first_sheet, first, _, last_sheet, last = match.groups("")
    names = [unquoted(name) for name in (first_sheet, last_sheet) if name]
    sheets = ":".join(dict.fromkeys(names))
    if file:
        path = unquoted(file)
        if path not in links:
            links.append(path)
        sheets = f"[{links.index(path) + 1}]{sheets}"
    cells = f"{first}:{last}" if last else first
    if not sheets:
        return cells
    if not sheets.isalpha():
        sheets = quoted(sheets)
    return f"{sheets}!{cells}"


def _respelled(match: re.Match[str]) -> str:
    return _SPELLING.get(match[0], match[0])


def translated(formula: str, links: list[str]) -> str:
    """A formula such as of:=SUM([.A1:.A3];1), without its "=".

    >>> translated("of:=SUM([.A1:.A3];[$Data.$B$1])", [])
    'SUM(A1:A3,Data!$B$1)'
    """

    def piece(match: re.Match[str]) -> str:
        text = match[0]
        if text.startswith("["):
            return reference(text[1:-1], links)
        if text.startswith("{"):
            return _IN_ARRAY.sub(_respelled, text)
        if text.endswith("]"):  # a table's columns
            return text.replace("];[", "],[")
        return _respelled(match)

    dialect, body = _FORMULA.findall(formula)[0]
    if dialect == "msoxl:":  # already Excel's
        return str(body)
    return _PIECE.sub(piece, body)
