"""The report's Workings sheet: a line for each flow, which every total on the other sheets adds up."""

from typing import Any, NamedTuple

import numpy as np

from warm_xl.core.plumbing import options
from warm_xl.core.plumbing.coded_columns import Coded, Places
from warm_xl.errors import WarmError
from warm_xl.ledger.comparison import ComparedLedger, Grouping
from warm_xl.spreadsheet.addresses import Area, a1
from warm_xl.spreadsheet.cell_values import literal
from warm_xl.spreadsheet.writing import report_pages
from warm_xl.spreadsheet.writing.page import Style
from warm_xl.spreadsheet.writing.report_pages import Report, Worked

NAME = "Workings"
_MOST_SINGLE_FLOWS = 5000
_MOST_LINES = 50_000
_HEADER_ROW = 4
_INDENTED = {**report_pages.TEXT, "indent": 1}


class _Column(NamedTuple):
    heading: str
    style: Style
    width: int


def _own_columns(compared: ComparedLedger) -> dict[str, _Column]:
    """The columns that follow the ledger's labels, by the names under which formulas ask for them."""
    columns = {
        "Group": _Column("Group", report_pages.WHOLE, 7),
        "Scenario": _Column("Scenario", _INDENTED, 12),
        "Material": _Column("Material", _INDENTED, 30),
        "Pathway": _Column("Pathway", _INDENTED, 16),
        "Options": _Column("Options", _INDENTED, 26),
        "Tons": _Column("Wet short tons", report_pages.AMOUNT, 12),
        "Factor": _Column(f"Factor, {compared.unit}/ton", report_pages.FACTOR, 10),
        "Emissions": _Column(f"Emissions, {compared.unit}", report_pages.AMOUNT, 12),
    }
    if not compared.keys:
        del columns["Group"]
    for part in compared.prices.parts:
        columns[part] = _Column(f"{part.capitalize()}, per ton", report_pages.FACTOR, 10)
    return columns


class Workings:
    """Where the sheet's columns stand, and what they hold. Past 5,000 flows, alike ones share a line."""

    def __init__(self, compared: ComparedLedger) -> None:
        flows = compared.flows
        self._compared = compared
        self._lists_each_flow = len(flows) <= _MOST_SINGLE_FLOWS
        if flows.is_inventory:
            self.sides = ["Emissions"]
            scenarios = Coded.constant("Inventory", len(flows))
        else:
            self.sides = ["Baseline", "Alternative"]
            scenarios = Coded(self.sides, flows.is_alternative.astype(np.intp))
        firsts, lines = self._grouped_into_lines(scenarios)

        # Each of these has an item for each line.
        self._cases = compared.prices.case[firsts]
        self._tons = np.bincount(lines, flows.tons)
        self._scenarios = scenarios.take(firsts).tolist()
        self._labels = self._label_columns(firsts)
        self._group_numbers = []
        if compared.keys:
            self._group_numbers = (compared.grouping(compared.keys).groups[firsts] + 1).tolist()

        self._columns = _own_columns(compared)
        self._positions = {name: column for column, name in enumerate(self._columns, len(self._labels) + 1)}

    def _grouped_into_lines(self, scenarios: Coded) -> Grouping:
        compared = self._compared
        if self._lists_each_flow:
            count = len(compared.flows)
            return compared.grouping({"flow": Coded(range(count), np.arange(count))})
        cases = Coded(range(len(compared.prices.factors)), compared.prices.case)
        # No heading starts with a space, so these two names are not those of the ledger's columns.
        lines = compared.grouping({**compared.keys, " side": scenarios, " case": cases})
        if len(lines.firsts) > _MOST_LINES:
            raise WarmError(
                f"The report would have {len(lines.firsts):,} lines of workings, and the limit is {_MOST_LINES:,}. "
                "Group by fewer columns, or use --format csv."
            )
        return lines

    def _label_columns(self, firsts: Places) -> dict[str, list[Any]]:
        """The ledger's own columns: all of them, or where flows share a line those that are grouped by."""
        compared = self._compared
        columns: dict[str, list[Any]] = {}
        if self._lists_each_flow:
            columns["Row"] = compared.flows.row_numbers(firsts).tolist()
            labels = compared.labels()
        else:
            labels = {name: key for name, key in compared.keys.items() if name not in ("material", "pathway")}
        for name, label in labels.items():
            columns[name] = label.take(firsts).tolist()
        return columns

    def cells(self, name: str) -> str:
        """A column's cells, as another sheet's formula writes them."""
        area = Area.at((_HEADER_ROW + 1, self._positions[name]), len(self._tons))
        return f"{NAME}!{area.absolute}"

    def sum(self, side: str, *factors: str) -> str:
        """The formula for the sum of a product, over one side's lines. An error in any line spoils it, as it should."""
        product = "*".join(factors)
        if len(self.sides) == 1:
            return f"SUMPRODUCT({product})"
        scenarios = self.cells("Scenario")
        return f'SUMPRODUCT(({scenarios}="{side}")*{product})'

    def _line(self, index: int, live_arguments: str | None) -> list[Any]:
        prices = self._compared.prices
        case = self._cases[index]
        tons = float(self._tons[index])
        material, pathway, given = prices.question(case)
        own_options = []
        for key, value in given.items():
            if key not in prices.settings or value != prices.settings[key]:
                own_options.append(f"{key}={options.as_text(value)}")
        at = {name: a1((_HEADER_ROW + 1 + index, column)) for name, column in self._positions.items()}
        question = f'{at["Material"]},{at["Pathway"]},{live_arguments},{at["Options"]}&";unit={prices.unit}"'

        def figure(formula: str, value: float) -> Worked | float:
            return Worked(formula, value) if live_arguments else value

        factor = float(prices.factors[case])
        line = [column[index] for column in self._labels.values()]
        if self._group_numbers:
            line.append(self._group_numbers[index])
        line += [self._scenarios[index], material, pathway, "; ".join(own_options), tons]
        line.append(figure(f"WARM_FACTOR({question})", factor))
        line.append(Worked(f"{at['Tons']}*{at['Factor']}", tons * factor))
        for part, per_ton in prices.parts.items():
            line.append(figure(f"WARM_COMPONENT({literal(part)},{question})", float(per_ton[case])))
        return line

    def write(self, report: Report, live_arguments: str | None) -> None:
        """Write the sheet. For live factors, `live_arguments` has the edition and the options as a formula does."""
        columns = [_Column(name, _INDENTED, 14) for name in self._labels]
        if self._lists_each_flow:
            columns[0] = _Column("Row", report_pages.WHOLE, 7)
            subject = "each row of the ledger and each side"
        else:
            subject = "each group, side and set of options"
        headings, styles, widths = zip(*columns, *self._columns.values(), strict=True)
        page = report.page(NAME, NAME, f"A line for {subject}. The last five columns add up to the factor.", widths)
        lines = (self._line(index, live_arguments) for index in range(len(self._tons)))
        area = page.table((_HEADER_ROW, 1), headings, lines, styles)
        page.sheet.freeze_panes(_HEADER_ROW, 0)
        page.sheet.repeat_rows(_HEADER_ROW - 1)
        page.sheet.autofilter(*area._replace(top=_HEADER_ROW).from_zero)
