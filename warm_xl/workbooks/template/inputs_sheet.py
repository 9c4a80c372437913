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
from warm_xl.workbooks.template.layout import Layout, moved_right, source_lines

AS_PUBLISHED, CHANGED, INVALID = "As published", "Changed", "Invalid"
LAST_COLUMN = 13
_COPY_OFFSET = 14  # how far to the right of a grid its published values stand
_ROWS_A_PAGE = 56
_LONGEST_MESSAGE = 255  # Excel's limit for a validation's
_TINY = 1e-3  # a value below this needs more decimal places
# The columns of a list of inputs.
_LABEL, _VALUE, _PUBLISHED, _STATE, _UNIT, _NAME, _SOURCE = 1, 2, 3, 4, 5, 7, 10
_LIST_HEADINGS = {
    _LABEL: ("Input", look.PLAIN),
    _VALUE: ("Value", look.RIGHT),
    _PUBLISHED: ("Published", look.RIGHT),
    _STATE: ("State", look.INDENT),
    _UNIT: ("Unit", look.PLAIN),
    _NAME: ("Name", look.PLAIN),
    _SOURCE: ("Source", look.PLAIN),
}


def validate(page: Page, area: Area, domain: Domain) -> None:
    """Have the spreadsheet refuse what a domain would."""
    message = f"Allowed: {domain.allowed}."
    rule: dict[str, Any] = {"error_title": "Not allowed", "error_message": message[:_LONGEST_MESSAGE]}
    if isinstance(domain, Number):
        rule["validate"] = "integer" if domain.whole else "decimal"
        if math.isfinite(domain.high):
            rule |= {"criteria": "between", "minimum": domain.low, "maximum": domain.high}
        else:
            rule |= {"criteria": _lower_test(domain), "value": domain.low}
    elif isinstance(domain, NameOrNumber):  # a list cannot also admit numbers, so it only warns
        rule |= {"validate": "list", "source": list(domain.names.names), "error_type": "warning"}
        rule["error_title"] = "Keep it if it is a number"
    elif isinstance(domain, Names):
        rule |= {"validate": "list", "source": list(domain.names)}
    else:
        rule |= {"validate": "list", "source": ["TRUE", "FALSE"]}
    page.sheet.data_validation(*area.from_zero, rule)


def _lower_test(domain: Number) -> str:
    return ">" if domain.above_low else ">="


def _count_valid(area: Area, domain: Domain) -> str:
    """A formula for how many of some cells hold an allowed value."""
    if isinstance(domain, Number):
        criteria = f'{area},"{_lower_test(domain)}"&{domain.low:g}'
        if math.isfinite(domain.high):
            criteria += f',{area},"<="&{domain.high:.15g}'
        return f"COUNTIFS({criteria})"
    if isinstance(domain, NameOrNumber):
        return f"{_count_valid(area, domain.names)}+{_count_valid(area, domain.number)}"
    if isinstance(domain, Switch):
        return f"ISLOGICAL({area})"
    assert isinstance(domain, Names)
    tests = ",".join(f'{area}="{name}"' for name in domain.names)
    return f"OR({tests})"


def _status(area: Area, inputs: Sequence[Input | None], offset: int) -> Live:
    """Whether a row of inputs is valid, and still equal to the published values that stand `offset` to its right.

    A gap in the row is None.
    """
    domains = [cell.domain if cell else None for cell in inputs]
    counts = []
    left = area.left
    for domain, run in groupby(domains):
        width = len(list(run))
        if domain:
            counts.append(_count_valid(Area.at((area.top, left), 1, width), domain))
        left += width
    filled = [cell for cell in inputs if cell]
    if filled[0].default is None:  # it is published as a blank
        counts.append(f"ISBLANK({area})")
        changed = f"NOT(ISBLANK({area}))"
    else:
        changed = f"SUMPRODUCT(--({area}<>{moved_right(area, offset)}))>0"
    valid = "+".join(counts)
    state = f'IF({valid}+0<{len(filled)},"{INVALID}",IF({changed},"{CHANGED}","{AS_PUBLISHED}"))'
    return Live(f'IFERROR({state},"{INVALID}")')


def _value(page: Page, area: Area, cell: Input, value: Any, offset: int) -> None:
    """Write an input, and its published value `offset` to its right."""
    style: dict[str, Any] = {}
    if cell.inferred:
        style["italic"] = True
    if isinstance(cell.default, float) and 0 < cell.default < _TINY:
        style["num_format"] = "0.00000#"
    page.put(area.top, area.left, value, look.INPUT, look.RIGHT, style)
    page.put(area.top, area.left + offset, cell.default, look.ROW, look.RIGHT, look.MUTED, style)
    validate(page, area, cell.domain)


def _list(page: Page, layout: Layout, block: Block, values: Mapping[Ref, Any]) -> None:
    header_row = layout.placed[block.name].area.top - 1
    for column in range(1, LAST_COLUMN + 1):
        heading, align = _LIST_HEADINGS.get(column, (None, look.PLAIN))
        page.put(header_row, column, heading, look.HEAD, align)
    offset = _PUBLISHED - _VALUE
    for name in block.rows:
        ref = Ref(block.name, name, VALUE)
        cell = block.cells[name, VALUE]
        area = layout.area(ref)
        page.put(area.top, _LABEL, cell.label, look.ROW)
        _value(page, area, cell, values.get(ref, cell.default), offset)
        page.put(area.top, _STATE, _status(area, [cell], offset), look.ROW, look.MUTED, look.INDENT)
        page.put(area.top, _UNIT, cell.unit, look.MUTED)
        page.put(area.top, _NAME, name, look.MUTED)
        page.put(area.top, _SOURCE, cell.source, look.MUTED)


def _grid_header(page: Page, area: Area, block: Block) -> None:
    units: dict[str, str] = {}
    for (_, column), cell in block.cells.items():
        units.setdefault(column, cell.unit)
    headings = [f"{heading}\n({units[column]})" for column, heading in block.headings.items()]
    page.put(area.top - 1, 1, None, look.HEAD)
    page.across(area.top - 1, area.left, headings, look.HEAD, look.RIGHT)
    page.put(area.top - 1, area.right + 1, "State", look.HEAD, look.INDENT)
    page.fit_row(area.top - 1, dict(enumerate(headings, area.left)))
    page.put(area.top - 2, area.left + _COPY_OFFSET, AS_PUBLISHED, look.MUTED)
    page.across(area.top - 1, area.left + _COPY_OFFSET, headings, look.GREY_HEAD, look.RIGHT)


def _grid(page: Page, layout: Layout, block: Block) -> None:
    area = layout.placed[block.name].area
    _grid_header(page, area, block)
    for index, key in enumerate(block.rows):
        row = area.top + index
        label = f"Case {index + 1}" if block.name.endswith("_cases") else key
        page.put(row, 1, label, look.ROW)
        inputs = [block.cells.get((key, column)) for column in block.columns]
        for column, cell in enumerate(inputs, area.left):
            if cell:
                _value(page, Area.at((row, column)), cell, cell.default, _COPY_OFFSET)
        status = _status(area._replace(top=row, bottom=row), inputs, _COPY_OFFSET)
        page.put(row, area.right + 1, status, look.ROW, look.MUTED, look.INDENT)
    for row, line in enumerate(source_lines(block), area.bottom + 1):
        page.put(row, 1, line, look.MUTED, {"font_size": 9})


def write(page: Page, layout: Layout, values: Mapping[Ref, Any]) -> None:
    """Write the sheet. `values` replace the defaults of some assumptions."""
    page.set_widths(1, [58, *[12.5] * (LAST_COLUMN + _COPY_OFFSET)])
    page.heading(
        "Inputs", "Change the shaded cells. Italics mark a value that is not printed, but inferred from results."
    )
    page.put(
        3, 1, "The assumptions reach every sheet. The inputs below them reach the tables, not the Scenario.", look.MUTED
    )
    last_row = page_top = 0
    breaks = []
    for block in blocks().values():
        area = layout.placed[block.name].area
        page.put(area.top - 2, 1, block.title, look.SECTION)
        if block.is_list:
            _list(page, layout, block, values)
        else:
            _grid(page, layout, block)
        last_row = area.bottom + len(source_lines(block))
        if last_row - page_top > _ROWS_A_PAGE:
            page_top = area.top - 3
            breaks.append(page_top)
    page.sheet.set_h_pagebreaks(breaks)
    for place, name in layout.names.items():
        page.name_area(name, layout.area(place))
    page.mark_words(Area(1, 3, last_row, LAST_COLUMN), {CHANGED: look.NEAR, INVALID: look.BAD})
    page.sheet.freeze_panes(0, 1)
    page.print_setup(last_row, LAST_COLUMN + 1)
