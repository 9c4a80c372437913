"""Turns OpenDocument's formulas into Excel's syntax."""

import re

from warm_xl.spreadsheet.addresses import unquoted

TYPED_BOOLEANS = ("TRUE()", "FALSE()")  # LibreOffice may save a typed TRUE or FALSE as a formula
_QUOTED = r"'(?:[^']|'')*+'"
_TEXT, _ARRAY = r'"(?:[^"]|"")*+"', r'\{(?:"[^"]*+"|[^}"])*+\}'
_COLUMNS, _CELLS = r"\w\[(?:[^\[\]]|\[[^\[\]]*+\])*+\]", rf"\[(?:{_QUOTED}|[^\]'])*+\]"
_PIECE = re.compile(rf"{_TEXT}|{_COLUMNS}|{_CELLS}|{_ARRAY}|#[A-Z/0]+!|COM\.MICROSOFT\.|\$\$|[;~!]")
_END = rf"(?:({_QUOTED})#)?\$?({_QUOTED}|[^.':]*)\.([^:]*)"
_ADDRESS = re.compile(rf"{_END}(?::{_END})?")
_IN_ARRAY = re.compile(r'"[^"]*"|[;|]')
_SPELLING = {";": ",", "|": ";", "~": ",", "!": " ", "$$": "", "COM.MICROSOFT.": "_xlfn."}


def reference(address: str, links: list[str]) -> str:
    """An address such as $Data.A1:.B2. `links` gains any other workbook that it names."""
    if "#REF!" in address or not (match := _ADDRESS.fullmatch(address)):
        return "#REF!"
    file, first_sheet, first, _, last_sheet, last = match.groups("")
    sheets = ":".join(dict.fromkeys(unquoted(name) for name in (first_sheet, last_sheet) if name))
    if file:
        if unquoted(file) not in links:
            links.append(unquoted(file))
        sheets = f"[{links.index(unquoted(file)) + 1}]{sheets}"
    prefix = f"{sheets}!" if sheets.isalpha() else "'{}'!".format(sheets.replace("'", "''"))
    return (prefix if sheets else "") + (f"{first}:{last}" if last else first)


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
            return _IN_ARRAY.sub(lambda part: _SPELLING.get(part[0], part[0]), text)
        if text.endswith("]"):  # a table's columns
            return text.replace("];[", "],[")
        return _SPELLING.get(text, text)

    dialect, body = re.findall(r"(?s)^(\w+:(?==))?=?(.*)", formula)[0]
    return str(body) if dialect == "msoxl:" else _PIECE.sub(piece, body)
