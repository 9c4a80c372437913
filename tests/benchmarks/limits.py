"""Each stated limit, met and passed, under a cap on memory and time."""

import tempfile
import zipfile
from pathlib import Path

from tests.benchmarks import ledgers, timing
from tests.support import ROOT, parts, xlsx

CAP = {"gigabytes": 4, "seconds": 300}
SHEET = "xl/worksheets/sheet1.xml"


def text(header, line, rows):
    def write(path):
        with path.open("w") as file:
            file.write(f"{header}\n")
            file.writelines(line(row) + "\n" for row in range(rows))

    return write


def sheet(row, rows):
    def write(path):
        files = parts(xlsx({}))
        start, end = files.pop(SHEET).split(b"<sheetData/>")
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for name, content in files.items():
                archive.writestr(name, content)
            with archive.open(SHEET, "w", force_zip64=True) as part:
                part.write(start + b"<sheetData>")
                for number in range(1, rows + 1):
                    part.write(row(number).encode())
                part.write(b"</sheetData>" + end)

    return write


def numbers(number):
    cells = "".join(f'<c r="{column}{number}"><v>{number}</v></c>' for column in "ABCDEFGHIJ")
    return f'<row r="{number}">{cells}</row>'


def ledger(rows):
    return lambda path: ledgers.ledger(rows).to_csv(path, index=False)


def years(count):
    return text("year,material,tons", lambda row: f"{1900 + row},food,10", count)


COMPARE = "compare {} --edition v15"
HAULS = text("material,tons,pathway,miles", lambda row: f"glass,1,landfill,{row}", 50_000)
EXAMPLE = (ROOT / "workbook" / "example-ledger.csv").read_bytes()
SITES = text("site,year,material,tons", lambda row: f"S{row},2000,MSW,10", 29_000)
# What is tried, the file's name and its writer, the command, and the exit code that it must give.
CASES = [
    ("`compare`, 2 million rows", "in.csv", ledger(2_000_000), COMPARE, 0),
    ("`compare`, one row more", "in.csv", ledger(2_000_001), COMPARE, 2),
    ("A live report of 50,000 lines", "in.csv", HAULS, COMPARE + " --live -o {}.xlsx", 0),
    (
        "A million draws",
        "in.csv",
        lambda path: path.write_bytes(EXAMPLE),
        "compare {} --edition 2009 --draws 1000000",
        0,
    ),
    ("`stocks`, 1,000 years", "in.csv", years(1000), "stocks {}", 0),
    ("`stocks`, 1,002 years", "in.csv", years(1002), "stocks {}", 2),
    ("`forecast`, 2.9 million site-years", "in.csv", SITES, "forecast {}", 0),
    ("`audit`, 5 million cells", "in.xlsx", sheet(numbers, 500_000), "audit {}", 0),
    ("`audit`, ten cells more", "in.xlsx", sheet(numbers, 500_001), "audit {}", 2),
    ("`audit`, 1.1 GB unpacked", "in.xlsx", sheet(lambda _: " " * 1_100_000, 1000), "audit {}", 2),
]


def tried():
    """Each case's name, whether it is refused, and its seconds and megabytes."""
    for name, file, write, command, code in CASES:
        with tempfile.TemporaryDirectory() as folder:
            write(path := Path(folder) / file)
            arguments = [word.format(path) for word in command.split()]
            yield name, code == 2, *timing.process("-m", "warm_xl", *arguments, codes=(code,), **CAP)
