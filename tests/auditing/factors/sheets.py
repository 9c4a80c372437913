"""Workbooks written as rows, and what the rules that know the field find in them."""

from pathlib import Path

import warm_xl
from warm_xl.auditing import factors
from warm_xl.spreadsheet.addresses import Area, a1, place_of
from warm_xl.spreadsheet.model import Sheet, Workbook


def epa(material, pathway="landfilling", edition="v15", places=2, **options):
    """A factor as it is printed."""
    return round(warm_xl.factor(material, pathway, edition, **options), places)


def cells(rows, at="A1"):
    """Rows as cells by address. A # in a formula is the number of its row."""
    top, left = place_of(at)
    return {
        a1((top + down, left + across)): content.replace("#", str(top + down)) if is_formula(content) else content
        for down, row in enumerate(rows)
        for across, content in enumerate(row)
        if content is not None
    }


def is_formula(content):
    return isinstance(content, str) and content.startswith("=")


def book(sheets, merged=(), comments=None):
    """A book of cells by sheet and address, with no saved results. Merges and comments are on the first sheet."""
    made = Workbook(Path("test.xlsx"), "xlsx")
    for name, contents in sheets.items():
        sheet = made.sheets[name] = Sheet(name)
        for address, content in contents.items():
            if is_formula(content):
                sheet.formulas[place_of(address)] = content[1:]
            elif content is not None:
                sheet.values[place_of(address)] = content if isinstance(content, str) else float(content)
    first = next(iter(made.sheets.values()))
    first.merged = [Area.parse(area) for area in merged]
    first.comments = {place_of(address): text for address, text in (comments or {}).items()}
    return made


def findings(made):
    return [finding for rule in factors.RULES for finding in rule(made)]


def at_fault(found):
    """The rule of each cell that has an error or a warning, by its sheet and address."""
    return {
        f"{finding.sheet}!{a1(place)}": finding.rule
        for finding in found
        if finding.is_fault
        for area in finding.areas
        for place in area.places()
    }


def recognised(found):
    """How many cells are noted as correct factors."""
    return sum(area.size for finding in found if finding.rule == "recognised-factor" for area in finding.areas)
