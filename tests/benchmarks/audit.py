"""The audit's time and memory. Each figure is for a whole command, start-up included, and is the best of its runs.

The comparison needs EPA's WARM v15 workbook, as .xls or .xlsx, and `pip install unexplained-cells==0.3.0`.
"""

import tempfile
from pathlib import Path

import xlsxwriter

from tests.benchmarks import timing
from tests.support import edited, xlsx
from warm_xl.auditing.loading import load
from warm_xl.spreadsheet.addresses import LAST_ROW
from warm_xl.spreadsheet.package import Package

RUNS = 3
RIVAL = "import sys; from show_your_work.cli import main; sys.exit(main())"


def audit(path):
    """Seconds and megabytes for `warm-xl audit`."""
    return timing.process("-m", "warm_xl", "audit", path, "--format", "json", codes=(0, 1))


def beside_rival(workbook):
    """Our seconds and megabytes, and then those of unexplained-cells, on a workbook saved as .xlsx."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "book.xlsx").write_bytes(load(workbook).xlsx)
        runs = [(audit(path), timing.process("-c", RIVAL, path, "--format", "json", codes=(0, 1))) for _ in range(RUNS)]
    ours, theirs = zip(*runs, strict=True)
    return *min(ours), *min(theirs)


def tenfold(workbook):
    """Seconds and megabytes for a workbook with nine more copies of each sheet."""
    package = Package(load(workbook).xlsx, workbook.name)
    main = package.workbook_part
    root, parts = package.xml(main), {link.id: link.part for link in package.relationships(main)}
    tabs = root.find("{*}sheets")
    for number, tab in enumerate(9 * list(tabs), 1000):
        part, key = f"xl/worksheets/copy{number}.xml", next(key for key in tab.attrib if key.endswith("}id"))
        package.parts[part] = package.parts[parts[tab.get(key)]]
        link = package.link(main, part, f"{key[1:-3]}/worksheet")
        tabs.append(
            tab.makeelement(tab.tag, {**tab.attrib, "name": f"Copy {number}", "sheetId": str(number), key: link})
        )
    package.put_xml(main, root)
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "tenfold.xlsx").write_bytes(package.to_bytes())
        return audit(path)


def write_ledger(path, rows):
    """Five cells a row: a site, its tons, a product, a running total and a lookup."""
    with xlsxwriter.Workbook(path) as book:
        sheet, running = book.add_worksheet("Ledger"), 0
        sheet.write_row(0, 0, ["Site", "Tons", "Cost", "Cost to date", "Rate", None, "Site", "Rate"])
        for site in range(20):
            sheet.write_row(site + 1, 6, [f"Site {site}", 40 + site])
        for row in range(2, rows + 2):
            tons, rate = row % 97 + 0.5, 40 + row % 20
            running += tons * rate
            sheet.write_row(row - 1, 0, [f"Site {row % 20}", tons])
            sheet.write_formula(row - 1, 2, f"=B{row}*E{row}", None, tons * rate)
            sheet.write_formula(row - 1, 3, f"=SUM(C$2:C{row})", None, running)
            sheet.write_formula(row - 1, 4, f"=VLOOKUP(A{row},$G$2:$H$21,2,FALSE)", None, rate)
        sheet.write_formula(rows + 1, 2, f"=SUM(C2:C{rows + 1})", None, running)


def scaling(rows):
    """Seconds and megabytes for a ledger."""
    with tempfile.TemporaryDirectory() as folder:
        write_ledger(path := Path(folder) / "ledger.xlsx", rows)
        return min(audit(path) for _ in range(RUNS))


def formatted():
    """Seconds and megabytes for one number on a sheet whose every row has a format and a formatted cell."""
    rows = "".join(
        f'<row r="{row}" s="0" customFormat="1"><c r="A{row}" s="0"/></row>' for row in range(2, LAST_ROW + 1)
    )
    content = edited(xlsx({"A1": 1}), "xl/worksheets/sheet1.xml", "</sheetData>", f"{rows}</sheetData>")
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "formatted.xlsx").write_bytes(content)
        return min(audit(path) for _ in range(RUNS))
