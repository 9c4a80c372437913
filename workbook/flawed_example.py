"""Writes flawed-example.xlsx, a small workbook with six mistakes for `warm-xl audit` to find. The town is made up."""

from datetime import datetime
from pathlib import Path

import warm_xl
from warm_xl.calc.recalculation import recalculate
from warm_xl.spreadsheet.addresses import place_of
from warm_xl.spreadsheet.patching.xlsx_file import XlsxFile
from warm_xl.spreadsheet.writing.page import RIGHT, ROW
from warm_xl.spreadsheet.writing.report_pages import AMOUNT, TEXT, TOTAL, Report, Worked

PATH = Path(__file__).with_name("flawed-example.xlsx")
# Each material's short tons, and where the plan sends them in place of the landfill.
STREAMS = {
    "Food Waste": (4200, "composting"),
    "Yard Trimmings": (2650, "composting"),
    "Corrugated Containers": (1900, "recycling"),
    "Office Paper": (640, "recycling"),
    "Newspaper": (410, "recycling"),
    "Aluminum Cans": (85, "recycling"),
    "Steel Cans": (160, "recycling"),
    "Glass": (720, "recycling"),
    "PET": (310, "recycling"),
}


def _factor(material, pathway, **options):
    return round(warm_xl.factor(material, pathway, "v15", **options), 2)


def mistakes():
    """What is typed over the correct workbook."""
    return {
        ("Factors", "B5"): _factor("Food Waste", "landfilling", unit="MTCE"),  # carbon for CO2
        ("Factors", "D8"): -_factor("Office Paper", "recycling"),  # a lost sign
        ("Factors", "D11"): _factor("Aluminum Cans", "recycling"),  # the row above
        ("Results", "B12"): "720",  # a number stored as text
        ("Results", "D7"): -5200,  # typed over a formula
        ("Results", "D14"): Worked("SUM(D5:D12)", 0),  # the last row was added later
    }


def build(changes):
    """The workbook, with some cells changed, as an .xlsx file."""
    report = Report("Example Town diversion plan")
    report.workbook.set_properties({"created": datetime(2026, 1, 1)})  # fixed, so that the bytes are too
    number = {"num_format": "0.00", **RIGHT}
    results = report.page("Results", "Example Town diversion plan", "Yearly greenhouse-gas emissions", [24, *[15] * 4])
    formulas = ["B{0}*Factors!B{0}", "B{0}*Factors!D{0}", "D{0}-C{0}"]
    rows = [
        [material, tons, *(Worked(formula.format(row), 0) for formula in formulas)]
        for row, (material, (tons, _)) in enumerate(STREAMS.items(), 5)
    ]
    styles = [TEXT, *[AMOUNT] * 4]
    results.table(
        (4, 1), ["Material", "Short tons", "Baseline (MTCO2E)", "Plan (MTCO2E)", "Change (MTCO2E)"], rows, styles
    )
    results.line((14, 1), ["Total", *(Worked(f"SUM({column}5:{column}13)", 0) for column in "BCDE")], styles, TOTAL)
    source = "Source: EPA WARM v15, national average. MTCO2E per short ton."
    factors = report.page("Factors", "Emission factors", source, [24, *[15] * 3])
    rows = [
        [name, _factor(name, "landfilling"), plan.title(), _factor(name, plan)] for name, (_, plan) in STREAMS.items()
    ]
    factors.table(
        (4, 1), ["Material", "Landfilling", "Plan's pathway", "Plan's factor"], rows, [TEXT, number, RIGHT, number]
    )
    for (sheet, cell), content in changes.items():
        page, style = (results, AMOUNT) if sheet == "Results" else (factors, number)
        page.put(*place_of(cell), content, style, TOTAL if cell == "D14" else ROW)
    book = XlsxFile(report.content(), PATH.name)
    recalculate(book)
    return book.to_bytes()


if __name__ == "__main__":
    PATH.write_bytes(build(mistakes()))
