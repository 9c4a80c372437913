"""The Inputs sheet: every input named and validated, with its unit, its source and its published value."""

import math
from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

from warm_xl.core.plumbing.names import Names
from warm_xl.core.plumbing.valid_values import Domain, NameOrNumber, Number, Switch
from warm_xl.spreadsheet.addresses import Area
from warm_xl.spreadsheet.cell_text import Live
from warm_xl.spreadsheet.writing import page as look
from warm_xl.spreadsheet.writing.page import Page
from warm_xl.tables.expressions import Ref
from warm_xl.tables.input_blocks import VALUE, Block, Input, blocks
from warm_xl.workbooks.template.layout import Layout, source_lines

AS_PUBLISHED, CHANGED, INVALID = "As published", "Changed", "Invalid"
LAST_COLUMN = 13
_COPY_OFFSET = 14  # how far to the right of a grid its published values stand
_ROWS_A_PAGE = 56
_INFERRED: look.Style = {"italic": True}


def validate(page: Page, area: Area, domain: Domain) -> None:
    """Have the spreadsheet refuse what a domain would."""
    rule: dict[str, Any] = {"error_title": "Not allowed", "error_message": f"Allowed: {domain.allowed}."[:255]}
    if isinstance(domain, Number):
        rule["validate"] = "integer" if domain.whole else "decimal"
        if math.isfinite(domain.high):
            rule |= {"criteria": "between", "minimum": domain.low, "maximum": domain.high}
        else:
            rule |= {"criteria": ">" if domain.above_low else ">=", "value": domain.low}
    elif isinstance(domain, NameOrNumber):  # a list cannot also admit numbers, so it only warns
        rule |= {"validate": "list", "source": list(domain.names.names), "error_type": "warning"}
        rule["error_title"] = "Keep it if it is a number"
    else:
        rule |= {"validate": "list", "source": list(domain.names) if isinstance(domain, Names) else ["TRUE", "FALSE"]}
    page.sheet.data_validation(*area.from_zero, rule)


def _count_valid(area: Area, domain: Domain) -> str:
    """A formula for how many of some cells hold an allowed value."""
    if isinstance(domain, Number):
        high = f',{area},"<="&{domain.high:.15g}' if math.isfinite(domain.high) else ""
        return f'COUNTIFS({area},"{">" if domain.above_low else ">="}"&{domain.low:g}{high})'
    if isinstance(domain, NameOrNumber):
        return f"{_count_valid(area, domain.names)}+{_count_valid(area, domain.number)}"
    if isinstance(domain, Switch):
        return f"ISLOGICAL({area})"
    assert isinstance(domain, Names)
    return "OR(" + ",".join(f'{area}="{name}"' for name in domain.names) + ")"


def _status(area: Area, inputs: Sequence[Input | None], offset: int) -> Live:
    """Whether a row of inputs is valid, and still equal to the published values that stand `offset` to its right."""
    counts, left = [], area.left
    for domain, run in groupby(found.domain if found else None for found in inputs):
        part = Area.at((area.top, left), 1, len(list(run)))
        counts += [_count_valid(part, domain)] if domain else []
        left = part.right + 1
    copy = area._replace(left=area.left + offset, right=area.right + offset)
    changed = f"SUMPRODUCT(--({area}<>{copy}))>0"
    filled = list(filter(None, inputs))
    if filled[0].default is None:
        counts.append(f"ISBLANK({area})")
        changed = f"NOT(ISBLANK({area}))"
    state = f'IF({"+".join(counts)}+0<{len(filled)},"{INVALID}",IF({changed},"{CHANGED}","{AS_PUBLISHED}"))'
    return Live(f'IFERROR({state},"{INVALID}")')


def _value(page: Page, area: Area, found: Input, value: Any, offset: int) -> None:
    inferred = _INFERRED if found.inferred else look.PLAIN
    tiny = {"num_format": "0.00000#"} if isinstance(found.default, float) and 0 < found.default < 1e-3 else look.PLAIN
    page.put(area.top, area.left, value, look.INPUT, look.RIGHT, inferred, tiny)
    page.put(area.top, area.left + offset, found.default, look.ROW, look.RIGHT, look.MUTED, inferred, tiny)
    validate(page, area, found.domain)


def _list(page: Page, layout: Layout, block: Block, values: Mapping[Ref, Any]) -> None:
    headings = {1: "Input", 2: "Value", 3: "Published", 4: "State", 5: "Unit", 7: "Name", 10: "Source"}
    for column in range(1, LAST_COLUMN + 1):
        align = look.RIGHT if column in (2, 3) else look.INDENT if column == 4 else look.PLAIN
        page.put(layout.placed[block.name].area.top - 1, column, headings.get(column), look.HEAD, align)
    for name in block.rows:
        ref, found = Ref(block.name, name, VALUE), block.cells[name, VALUE]
        area = layout.area(ref)
        page.put(area.top, 1, found.label, look.ROW)
        _value(page, area, found, values.get(ref, found.default), 1)
        page.put(area.top, 4, _status(area, [found], 1), look.ROW, look.MUTED, look.INDENT)
        for column, text in {5: found.unit, 7: name, 10: found.source}.items():
            page.put(area.top, column, text, look.MUTED)


def _grid(page: Page, layout: Layout, block: Block) -> None:
    area = layout.placed[block.name].area
    units = [next(found.unit for (_, at), found in block.cells.items() if at == column) for column in block.columns]
    headings = [f"{heading}\n({unit})" for heading, unit in zip(block.headings.values(), units, strict=True)]
    page.put(area.top - 1, 1, None, look.HEAD)
    page.across(area.top - 1, area.left, headings, look.HEAD, look.RIGHT)
    page.put(area.top - 1, area.right + 1, "State", look.HEAD, look.INDENT)
    page.fit_row(area.top - 1, dict(enumerate(headings, area.left)))
    page.put(area.top - 2, area.left + _COPY_OFFSET, AS_PUBLISHED, look.MUTED)
    page.across(area.top - 1, area.left + _COPY_OFFSET, headings, look.GREY_HEAD, look.RIGHT)
    for number, row in enumerate(block.rows, area.top):
        inputs = [block.cells.get((row, column)) for column in block.columns]
        page.put(number, 1, f"Case {number - area.top + 1}" if block.name.endswith("_cases") else row, look.ROW)
        for column, found in enumerate(inputs, area.left):
            if found:
                _value(page, Area.at((number, column)), found, found.default, _COPY_OFFSET)
        status = _status(area._replace(top=number, bottom=number), inputs, _COPY_OFFSET)
        page.put(number, area.right + 1, status, look.ROW, look.MUTED, look.INDENT)
    for number, line in enumerate(source_lines(block), area.bottom + 1):
        page.put(number, 1, line, look.MUTED, {"font_size": 9})


def write(page: Page, layout: Layout, values: Mapping[Ref, Any]) -> None:
    """Write the sheet. `values` replace the defaults of some assumptions."""
    page.set_widths(1, [58, *[12.5] * (LAST_COLUMN + _COPY_OFFSET)])
    page.heading(
        "Inputs", "Change the shaded cells. Italics mark a value that is not printed, but inferred from results."
    )
    page.put(
        3, 1, "The assumptions reach every sheet. The inputs below them reach the tables, not the Scenario.", look.MUTED
    )
    last_row, breaks = 0, [0]
    for block in blocks().values():
        area = layout.placed[block.name].area
        page.put(area.top - 2, 1, block.title, look.SECTION)
        if block.is_list:
            _list(page, layout, block, values)
        else:
            _grid(page, layout, block)
        last_row = area.bottom + len(source_lines(block))
        if last_row - breaks[-1] > _ROWS_A_PAGE:
            breaks.append(area.top - 3)
    page.sheet.set_h_pagebreaks(breaks[1:])
    for place, name in layout.names.items():
        page.name_area(name, layout.area(place))
    page.mark_words(Area(1, 3, last_row, LAST_COLUMN), {CHANGED: look.NEAR, INVALID: look.BAD})
    page.sheet.freeze_panes(0, 1)
    page.print_setup(last_row, LAST_COLUMN + 1)
