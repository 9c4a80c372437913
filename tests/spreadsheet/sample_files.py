"""Builds small files in the formats that no installed library writes."""

from struct import pack

from warm_xl.spreadsheet.package import zip_parts

_LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_ODF = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "style", "table", "text")
)


def ods(rows, after="", manifest=""):
    """A workbook with one sheet, S, of these rows of cells, each as XML."""
    table = "".join(
        row if row.startswith("<table:table-row") else f"<table:table-row>{row}</table:table-row>" for row in rows
    )
    body = f'<office:spreadsheet><table:table table:name="S">{table}</table:table>{after}</office:spreadsheet>'
    parts = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "content.xml": f"<office:document-content {_ODF}><office:body>{body}</office:body></office:document-content>",
        "META-INF/manifest.xml": f"<manifest>{manifest}</manifest>",
    }
    return zip_parts({name: text.encode() for name, text in parts.items()})


def ods_number(value, more=""):
    return f'<table:table-cell office:value-type="float" office:value="{value}" {more}/>'


def _record(kind, content=b""):
    head = bytes([kind]) if kind < 0x80 else bytes([kind & 0x7F | 0x80, kind >> 7])
    return head + bytes([len(content)]) + content


def _text(text):
    return pack("<I", len(text)) + text.encode("utf-16-le")


def _links(**targets):
    links = "".join(f'<Relationship Id="{k}" Type="{_LINKS}/{k}" Target="{to}"/>' for k, to in targets.items())
    return f'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{links}</Relationships>'.encode()


def xlsb():
    """A sheet S whose hidden row 2 holds 2.5, -1.25 in the short form, "Food", #DIV/0! from a formula, and TRUE."""
    cells = [
        (5, pack("<d", 2.5)),
        (2, pack("<i", -125 << 2 | 3)),
        (7, pack("<I", 0)),
        (11, b"\x07" + bytes(10)),
        (4, b"\x01"),
    ]
    sheet = _record(0, pack("<IIHBB", 1, 0, 300, 0, 0x10) + bytes(5))
    sheet += b"".join(_record(kind, pack("<II", column, 0) + value) for column, (kind, value) in enumerate(cells))
    return zip_parts(
        {
            "_rels/.rels": _links(officeDocument="xl/workbook.bin"),
            "xl/_rels/workbook.bin.rels": _links(worksheet="sheet1.bin", sharedStrings="strings.bin"),
            "xl/workbook.bin": _record(156, pack("<II", 0, 1) + _text("worksheet") + _text("S")),
            "xl/strings.bin": _record(19, b"\0" + _text("Food")),
            "xl/sheet1.bin": sheet + _record(176, pack("<4I", 3, 4, 0, 1)),
        }
    )


def xls():
    """A bare Excel 97 stream with a sheet S: 2.5 in A1 and #DIV/0! in B1."""

    def record(kind, content=b""):
        return pack("<HH", kind, len(content)) + content

    def part(kind, records):
        return record(0x809, pack("<HHHHII", 0x600, kind, 0, 1997, 0, 0)) + records + record(0x0A)

    def book(offset):
        font = record(0x31, pack("<5H4B", 200, 0, 0x7FFF, 400, 0, 0, 0, 0, 0) + b"\1\0A")
        styles = record(0xE0, pack("<HHH", 0, 0, 0xFFF5) + bytes(14))
        return part(5, record(0x42, pack("<H", 1200)) + font + styles + record(0x85, pack("<IH", offset, 0) + b"\1\0S"))

    cells = record(0x203, pack("<HHHd", 0, 0, 0, 2.5)) + record(0x205, pack("<HHHBB", 0, 1, 0, 7, 1))
    return book(len(book(0))) + part(0x10, cells)
