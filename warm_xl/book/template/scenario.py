"""The Scenario sheet, where a user sets a baseline against an alternative, and the lists that it picks from."""

from warm_xl.book.template import page as look
from warm_xl.book.template.inputs_sheet import validate
from warm_xl.book.template.page import Page
from warm_xl.book.xlsx.addresses import Area
from warm_xl.book.xlsx.text import Live
from warm_xl.core import editions, rates, units
from warm_xl.core.domains import NOT_NEGATIVE
from warm_xl.core.names import Names
from warm_xl.core.options import GAS

NAME, LISTS = "Scenario", "Lists"
MEASUREMENTS_CHANGED = "measurements_changed"
_EDITIONS = ("2006", "2009")
_HEADER_ROW, _ROWS = 19, 20
CHANGES = Area.at((_HEADER_ROW + 1, 11), _ROWS)
_EXAMPLE = [
    ("Food Discards", 1200, "landfilling", "composting", None, None),
    ("Yard Trimmings", 800, "landfilling", "composting", None, None),
    ("Mixed MSW", 5000, "landfilling", "landfilling", "gas=flaring", "gas=energy"),
]
_AMOUNT: look.Style = {"num_format": '#,##0.0;-#,##0.0;"\N{EN DASH}"', **look.RIGHT}
_FACTOR: look.Style = {"num_format": '0.000;-0.000;"\N{EN DASH}"', **look.RIGHT}


def _settings(page: Page) -> None:
    def linked(name: str) -> str:
        return f"IF(ISBLANK({name}),NA(),{name})"  # a blank must not arrive as 0

    schedule = f'IF(scenario_edition&""="2009",{linked("scenario_schedule")},{linked("collection")})'
    choices = [
        ("edition", "2006", Names("edition", _EDITIONS), "2009 adds decay rates and phased collection"),
        ("schedule", "typical", rates.SCHEDULES, "Gas collection in edition 2009"),
        ("unit", "MTCO2E", units.GHG_UNITS, "Metric tons of CO2 or of carbon equivalent"),
        ("gas", "national", GAS, "What the landfill does with its gas"),
        ("moisture", None, rates.MOISTURES, "Edition 2009 only; blank means average"),
    ]
    links = {"collection": schedule} | {name: linked(name) for name in ("oxidation", "gwp", "storage", "errata")}
    page.put(5, 1, "Settings", look.SECTION)
    for row, (key, value, domain, note) in enumerate(choices, 6):
        page.put(row, 1, key, look.ROW)
        page.put(row, 2, value, look.INPUT, look.RIGHT)
        page.put(row, 3, note, look.MUTED, look.INDENT)
        validate(page, Area.at((row, 2)), domain)
        page.name_area(f"scenario_{key}", Area.at((row, 2)))
    for row, (key, formula) in enumerate(links.items(), 6 + len(choices)):
        page.put(row, 1, key, look.ROW)
        page.put(row, 2, Live(formula), look.ROW, look.RIGHT)
        page.put(row, 3, "From Inputs" + ", or the schedule" * (key == "collection"), look.MUTED, look.INDENT)
    page.name_area("scenario_options", Area(8, 1, 5 + len(choices) + len(links), 2))


def _results(page: Page) -> None:
    page.put(5, 7, Live('"Result, "&scenario_unit'), look.SECTION)
    for row, (label, column) in enumerate({"Baseline": 9, "Alternative": 10, "Change": 11}.items(), 6):
        weight = {"bold": label == "Change"}
        page.across(row, 7, [label, None], look.ROW, weight)
        page.put(row, 9, Live(f"SUM({CHANGES._replace(left=column, right=column)})"), look.ROW, _AMOUNT, weight)
        page.name_area(f"scenario_{label.lower()}", Area.at((row, 9)))
    page.put(9, 7, "Positive is emitted. A negative change is a reduction.", look.MUTED)
    warning = "Warning: published inputs were changed, and this sheet does not follow them."
    page.put(10, 7, Live(f'IF({MEASUREMENTS_CHANGED}>0,"{warning}","Factors are the edition\'s own.")'), look.MUTED)
    page.mark_words(Area.at((10, 7)), {"Warning": {"font_color": look.BAD["font_color"], "bold": True}})


def _line(page: Page, row: int, example: tuple[str | int | None, ...]) -> None:
    for column, content in enumerate(example, 1):
        page.put(row, column, content, look.INPUT, {"num_format": "#,##0.0"} if column == 2 else look.INDENT)
    empty = f"COUNTA(A{row}:D{row})=0"
    same_unit = '";unit="&scenario_unit'  # a row that asks for another unit then fails, and cannot spoil the total
    sides = [
        f"A{row},{way}{row},scenario_edition,scenario_options,{more}{row}&{same_unit}" for way, more in ("CE", "DF")
    ]
    page.across(row, 7, [Live(f"IF({empty},0,WARM_FACTOR({side}))") for side in sides], look.ROW, _FACTOR)
    page.across(row, 9, [Live(f"IF({empty},0,WARM_EMISSIONS(B{row},{side}))") for side in sides], look.ROW, _AMOUNT)
    page.put(row, 11, Live(f"J{row}-I{row}"), look.ROW, _AMOUNT, {"bold": True})
    why = [f"INDEX(WARM_EXPLAIN({side}),2,2)" for side in sides]
    problem = f'IF(ISERROR(G{row}),{why[0]},IF(ISERROR(H{row}),{why[1]},"Tons must be a number, 0 or more."))'
    state = f'IF(ISERROR(K{row}),{problem},IF({empty},"\N{EN DASH}","OK"))'
    page.put(row, 12, Live(state), look.MUTED, look.INDENT)


def write(page: Page) -> None:
    """Write the Scenario sheet."""
    page.set_widths(1, [28, 11, 13, 13, 15, 15, 10, 10, 11, 11, 11, 16])
    page.heading("Scenario", "Pick materials, enter wet short tons, and set a baseline against an alternative.")
    page.show_master_check(3, 1)
    _settings(page)
    _results(page)
    page.put(_HEADER_ROW - 2, 1, "Tonnages", look.SECTION)
    page.put(_HEADER_ROW - 1, 1, "The first rows are examples. A row's options override the settings.", look.MUTED)
    headings = ["Material", "Wet short tons"]
    for what in ("pathway", "options", "factor", "emissions"):
        headings += [f"Baseline {what}", f"Alternative {what}"]
    for column, heading in enumerate([*headings, "Change", "State"], 1):
        align = look.RIGHT if column == 2 or 7 <= column <= 11 else look.INDENT
        page.put(_HEADER_ROW, column, heading, look.HEAD, align)
    page.height(_HEADER_ROW, 2 * look.LINE_HEIGHT + 3)
    for index in range(_ROWS):
        _line(page, CHANGES.top + index, _EXAMPLE[index] if index < len(_EXAMPLE) else (None,) * 6)
    materials = CHANGES._replace(left=1, right=1)
    page.sheet.data_validation(*materials.from_zero, {"validate": "list", "source": "=material_list"})
    validate(page, CHANGES._replace(left=2, right=2), NOT_NEGATIVE)
    validate(page, CHANGES._replace(left=3, right=4), Names("pathway", editions.find(_EDITIONS[-1]).pathways))
    page.mark(CHANGES._replace(left=7, right=12), f"ISERROR($K{CHANGES.top})", look.BAD)
    page.print_setup(CHANGES.bottom, 12)


def write_lists(page: Page) -> None:
    """Write the sheet of materials, with the pathways that each can take."""
    page.set_widths(1, [30, 26, 26])
    page.heading("Materials", "The Scenario sheet's list, with the pathways that apply in each edition.")
    page.across(4, 1, ["Material", *(f"Edition {name}" for name in _EDITIONS)], look.HEAD)
    materials = sorted(editions.find(_EDITIONS[-1]).materials.names, key=str.casefold)
    for row, material in enumerate(materials, 5):
        pathways = [", ".join(editions.find(name).pathways_for(material)) or "\N{EN DASH}" for name in _EDITIONS]
        page.across(row, 1, [material, *pathways], look.ROW)
    page.name_area("material_list", Area.at((5, 1), len(materials)))
    page.sheet.set_portrait()
    page.print_setup(4 + len(materials), 3)
