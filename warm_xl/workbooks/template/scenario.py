"""The Scenario sheet, where a user sets a baseline against an alternative, and the lists that it picks from."""

from collections.abc import Iterable

from warm_xl.core import editions, units
from warm_xl.core.plumbing.names import Names
from warm_xl.core.plumbing.options import GAS
from warm_xl.core.plumbing.valid_values import NOT_NEGATIVE, Domain, NameOrNumber
from warm_xl.spreadsheet.addresses import Area
from warm_xl.spreadsheet.cell_text import Live
from warm_xl.spreadsheet.writing import page as look
from warm_xl.spreadsheet.writing.page import Page
from warm_xl.spreadsheet.writing.report_pages import AMOUNT, FACTOR
from warm_xl.workbooks.template.inputs_sheet import validate

NAME, LISTS = "Scenario", "Lists"
MEASUREMENTS_CHANGED = "measurements_changed"
_HEADER_ROW, _ROWS = 23, 20
CHANGES = Area.at((_HEADER_ROW + 1, 11), _ROWS)
_EXAMPLE = [
    ("Food Waste", 1200, "landfilling", "composting", None, None),
    ("Yard Trimmings", 800, "landfilling", "composting", None, None),
    ("Grass", 500, "landfilling", "composting", None, None),
]
_V15 = editions.find("v15").options


def _settings(page: Page) -> None:
    def linked(name: str) -> str:
        return f"IF(ISBLANK({name}),NA(),{name})"  # a blank must not arrive as 0

    def in_editions(names: Iterable[str], formula: str, otherwise: str = '""') -> str:
        tests = ",".join(f'scenario_edition&""="{name}"' for name in names)
        return f"IF(OR({tests}),{formula},{otherwise})"

    choices: list[tuple[str, str | None, Domain | None, str]] = [
        ("edition", "2006", editions.NAMES, "Lists shows what each has; 2006 and 2009 follow Inputs"),
        ("schedule", "typical", _union("collection"), "Gas collection in 2009 and v15"),
        ("unit", "MTCO2E", units.GHG_UNITS, "Metric tons of CO2 or of carbon equivalent"),
        ("gas", None, GAS, "What the landfill does with its gas; blank means national"),
        ("moisture", None, _union("moisture"), "2009 and v15; blank means the edition's default"),
        ("state", None, None, "v15: whose electricity is avoided"),
        ("digester", None, _V15["digester"].domain, "v15 and the Hub; blank means dry_cured"),
        ("manufacturing_inputs", None, _V15["manufacturing_inputs"].domain, "v15; blank means current_mix"),
        ("miles", None, NOT_NEGATIVE, "v15 and lacsd: the haul, one way"),
    ]
    scheduled = in_editions(("2009", "v15"), linked("scenario_schedule"))
    links = {"collection": in_editions(["2006"], linked("collection"), scheduled)}
    links |= {name: in_editions(("2006", "2009"), linked(name)) for name in ("oxidation", "gwp", "storage", "errata")}
    page.put(5, 1, "Settings", look.SECTION)
    for row, (key, value, domain, note) in enumerate(choices, 6):
        page.put(row, 1, key, look.ROW)
        page.put(row, 2, value, look.INPUT, look.RIGHT, {"num_format": "@"} if key == "edition" else look.PLAIN)
        page.put(row, 3, note, look.MUTED, look.INDENT)
        page.name_area(f"scenario_{key}", Area.at((row, 2)))
        if domain:
            validate(page, Area.at((row, 2)), domain)
        else:
            page.sheet.data_validation(*Area.at((row, 2)).from_zero, {"validate": "list", "source": "=state_list"})
    for row, (key, formula) in enumerate(links.items(), 6 + len(choices)):
        note = "From Inputs in 2006; else the schedule" if key == "collection" else "From Inputs, in 2006 and 2009 only"
        page.put(row, 1, key, look.ROW)
        page.put(row, 2, Live(formula), look.ROW, look.RIGHT)
        page.put(row, 3, note, look.MUTED, look.INDENT)
    page.name_area("scenario_options", Area(8, 1, 5 + len(choices) + len(links), 2))


def _names_of(domain: Domain) -> tuple[str, ...]:
    names = domain.names if isinstance(domain, NameOrNumber) else domain
    return names.names if isinstance(names, Names) else ()


def _union(key: str) -> Names:
    """Every name that an option takes, in any edition."""
    domains = [edition.options[key].domain for edition in editions.EDITIONS.values() if key in edition.options]
    return Names(key, dict.fromkeys(name for domain in domains for name in _names_of(domain)))


def _results(page: Page) -> None:
    page.put(5, 7, Live('"Result, "&scenario_unit'), look.SECTION)
    for row, (label, column) in enumerate({"Baseline": 9, "Alternative": 10, "Change": 11}.items(), 6):
        weight = {"bold": label == "Change"}
        page.across(row, 7, [label, None], look.ROW, weight)
        page.put(row, 9, Live(f"SUM({CHANGES._replace(left=column, right=column)})"), look.ROW, AMOUNT, weight)
        page.name_area(f"scenario_{label.lower()}", Area.at((row, 9)))
    page.put(9, 7, "Positive is emitted. A negative change is a reduction.", look.MUTED)
    warning = "Warning: published inputs were changed, and this sheet does not follow them."
    page.put(10, 7, Live(f'IF({MEASUREMENTS_CHANGED}>0,"{warning}","Factors are the edition\'s own.")'), look.MUTED)
    hub = ",".join(f'scenario_edition="{e.name}"' for e in editions.EDITIONS.values() if e.is_other_boundary)
    scope_3 = "Warning: Scope 3 factors, with no storage or energy credit. Never add them to WARM's."
    page.put(11, 7, Live(f'IF(OR({hub}),"{scope_3}","Their boundary is the life cycle.")'), look.MUTED)
    page.mark_words(Area.at((10, 7), 2), {"Warning": {"font_color": look.BAD["font_color"], "bold": True}})


def _line(page: Page, row: int, example: tuple[str | int | None, ...]) -> None:
    for column, content in enumerate(example, 1):
        page.put(row, column, content, look.INPUT, {"num_format": "#,##0.0"} if column == 2 else look.INDENT)
    empty = f"COUNTA(A{row}:D{row})=0"
    same_unit = '";unit="&scenario_unit'  # a row that asks for another unit then fails, and cannot spoil the total
    sides = [
        f"A{row},{way}{row},scenario_edition,scenario_options,{more}{row}&{same_unit}" for way, more in ("CE", "DF")
    ]
    page.across(row, 7, [Live(f"IF({empty},0,WARM_FACTOR({side}))") for side in sides], look.ROW, FACTOR)
    page.across(row, 9, [Live(f"IF({empty},0,WARM_EMISSIONS(B{row},{side}))") for side in sides], look.ROW, AMOUNT)
    page.put(row, 11, Live(f"J{row}-I{row}"), look.ROW, AMOUNT, {"bold": True})
    why = [f"INDEX(WARM_EXPLAIN({side}),2,2)" for side in sides]
    problem = f'IF(ISERROR(G{row}),{why[0]},IF(ISERROR(H{row}),{why[1]},"Tons must be a number, 0 or more."))'
    state = f'IF(ISERROR(K{row}),{problem},IF({empty},"\N{EN DASH}","OK"))'
    page.put(row, 12, Live(state), look.MUTED, look.INDENT)


def write(page: Page) -> None:
    """Write the Scenario sheet."""
    page.set_widths(1, [28, 15, 15, 15, 15, 15, 10, 10, 11, 11, 11, 26])
    page.heading("Scenario", "Pick materials, enter wet short tons, and set a baseline against an alternative.")
    page.show_master_check(3, 1)
    _settings(page)
    _results(page)
    page.put(_HEADER_ROW - 2, 1, "Tonnages", look.SECTION)
    page.put(_HEADER_ROW - 1, 1, "The first rows are examples. A row's options override the settings.", look.MUTED)
    headings = ["Material", "Wet short tons"]
    for what in ("pathway", "options", "factor", "emissions"):
        headings += [f"Baseline {what}", f"Alternative {what}"]
    for column, heading in enumerate([*headings, "Change", "Status"], 1):
        align = look.RIGHT if column == 2 or 7 <= column <= 11 else look.INDENT
        page.put(_HEADER_ROW, column, heading, look.HEAD, align)
    page.height(_HEADER_ROW, 2 * look.LINE_HEIGHT + 3)
    for index in range(_ROWS):
        _line(page, CHANGES.top + index, _EXAMPLE[index] if index < len(_EXAMPLE) else (None,) * 6)
    materials = CHANGES._replace(left=1, right=1)
    page.sheet.data_validation(*materials.from_zero, {"validate": "list", "source": "=material_list"})
    validate(page, CHANGES._replace(left=2, right=2), NOT_NEGATIVE)
    validate(page, CHANGES._replace(left=3, right=4), editions.PATHWAYS)
    page.mark(CHANGES._replace(left=7, right=12), f"ISERROR($K{CHANGES.top})", look.BAD)
    page.print_setup(CHANGES.bottom, 12)


def _all_materials() -> list[str]:
    """Each material once, under its name in v15 if it has one."""
    names = list(editions.find("v15").materials.names)
    for edition in editions.EDITIONS.values():
        known = Names("material", names)
        names += [name for name in edition.materials.names if not known.find(name)]
    return sorted(names, key=str.casefold)


def write_lists(page: Page) -> None:
    """Write the sheet of materials, with the pathways that each can take, and the states."""
    known = editions.EDITIONS.values()
    longest = [max(len(", ".join(one.pathways_for(name))) for name in one.materials.names) for one in known]
    page.set_widths(1, [32, *(0.82 * letters + 2 for letters in longest), 3, 20])
    page.heading("Materials", "The Scenario sheet's lists, with the pathways that apply in each edition.")
    page.put(3, 1, f"The Hub's editions have another boundary. {editions.find('hub2025').caveat}", look.MUTED)
    page.across(4, 1, ["Material", *(f"Edition {edition.name}" for edition in known)], look.HEAD)
    materials, states = _all_materials(), _union("state").names
    for row, material in enumerate(materials, 5):
        pathways = [", ".join(e.pathways_for(e.materials.find(material) or "")) or "\N{EN DASH}" for e in known]
        page.across(row, 1, [material, *pathways], look.ROW)
    page.put(4, len(known) + 3, "State or region", look.HEAD)
    for row, state in enumerate(states, 5):
        page.put(row, len(known) + 3, state, look.ROW)
    page.name_area("material_list", Area.at((5, 1), len(materials)))
    page.name_area("state_list", Area.at((5, len(known) + 3), len(states)))
    page.sheet.freeze_panes(4, 1)
    page.print_setup(4 + max(len(materials), len(states)), len(known) + 3)
