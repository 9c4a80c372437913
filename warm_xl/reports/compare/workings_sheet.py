"""The report's Workings sheet: a line for each flow, which every total on the other sheets adds up."""

from typing import Any

import numpy as np

from warm_xl.core.plumbing import options
from warm_xl.core.plumbing.coded_columns import Coded
from warm_xl.errors import WarmError
from warm_xl.ledger.comparison import ComparedLedger
from warm_xl.spreadsheet.addresses import Area, a1
from warm_xl.spreadsheet.cell_values import literal
from warm_xl.spreadsheet.writing import report_pages
from warm_xl.spreadsheet.writing.report_pages import Report, Worked

NAME = "Workings"
_EACH_FLOW, _MOST_LINES = 5000, 50_000
_HEADER_ROW = 4


class Workings:
    """Where the sheet's columns stand, and what they hold. Past 5,000 flows, alike ones share a line."""

    def __init__(self, compared: ComparedLedger) -> None:
        flows = compared.flows
        self.compared, self.is_whole = compared, len(flows) <= _EACH_FLOW
        self.sides = ["Emissions"] if flows.is_inventory else ["Baseline", "Alternative"]
        scenario = Coded(["Inventory"] if flows.is_inventory else self.sides, flows.is_alternative.astype(np.intp))
        cases = Coded(range(len(compared.prices.factors)), compared.prices.case)
        each = {"flow": Coded(range(len(flows)), np.arange(len(flows)))} if self.is_whole else compared.keys
        firsts, lines = compared.grouping({**each, " side": scenario, " case": cases})
        if len(firsts) > _MOST_LINES:
            raise WarmError(
                f"The report would have {len(firsts):,} lines of workings, and the limit is {_MOST_LINES:,}. "
                "Group by fewer columns, or use --format csv."
            )
        self._cases, self._tons = compared.prices.case[firsts], np.bincount(lines, flows.tons)
        labels = (
            compared.labels()
            if self.is_whole
            else {k: v for k, v in compared.keys.items() if k not in ("material", "pathway")}
        )
        self._front: dict[str, list[Any]] = {name: label.take(firsts).tolist() for name, label in labels.items()}
        if self.is_whole:
            self._front = {"Row": flows.table.rows[flows.rows[firsts]].tolist(), **self._front}
        self._numbers = (compared.grouping(compared.keys)[1][firsts] + 1).tolist() if compared.keys else []
        self._scenarios = scenario.take(firsts).tolist()
        own = ["Group"] * bool(compared.keys) + ["Scenario", "Material", "Pathway", "Options", "Tons", "Factor"]
        names = [*own, "Emissions", *compared.prices.parts]
        self._columns = {name: column for column, name in enumerate(names, len(self._front) + 1)}

    def cells(self, name: str) -> str:
        """A column's cells, as another sheet's formula writes them."""
        return f"{NAME}!{Area.at((_HEADER_ROW + 1, self._columns[name]), len(self._tons)).absolute}"

    def sum(self, side: str, *factors: str) -> str:
        """The formula for the sum of a product, over one side's lines. An error in any line spoils it, as it should."""
        tests = [f'({self.cells("Scenario")}="{side}")'] if len(self.sides) > 1 else []
        return f"SUMPRODUCT({'*'.join([*tests, *factors])})"

    def _line(self, index: int, call: str | None) -> list[Any]:
        prices, case, tons = self.compared.prices, self._cases[index], float(self._tons[index])
        material, pathway, given = prices.question(case)
        own = {
            key: value for key, value in given.items() if key not in prices.settings or value != prices.settings[key]
        }
        at = {name: a1((_HEADER_ROW + 1 + index, column)) for name, column in self._columns.items()}
        question = f'{at["Material"]},{at["Pathway"]},{call},{at["Options"]}&";unit={prices.unit}"'
        figures = {"WARM_FACTOR(": prices.factors} | {
            f"WARM_COMPONENT({literal(p)},": v for p, v in prices.parts.items()
        }
        factor, *parts = (
            Worked(f"{start}{question})", float(values[case])) if call else float(values[case])
            for start, values in figures.items()
        )
        return [
            *(column[index] for column in self._front.values()),
            *self._numbers[index : index + 1],
            *(self._scenarios[index], material, pathway),
            "; ".join(f"{key}={options.as_text(value)}" for key, value in own.items()),
            *(tons, factor, Worked(f"{at['Tons']}*{at['Factor']}", tons * float(prices.factors[case]))),
            *parts,
        ]

    def write(self, report: Report, call: str | None) -> None:
        """Write the sheet. For live factors, `call` has the edition and the options as a formula gives them."""
        unit = self.compared.unit
        each = "each row of the ledger and each side" if self.is_whole else "each group, side and set of options"
        text = {**report_pages.TEXT, "indent": 1}
        looks = {
            name: (report_pages.WHOLE, 7) if name == "Row" and self.is_whole else (text, 14) for name in self._front
        }
        own = {"Group": (report_pages.WHOLE, 7), "Material": (text, 30), "Options": (text, 26), "Pathway": (text, 16)}
        own |= {"Scenario": (text, 12), "Tons": (report_pages.AMOUNT, 12), "Emissions": (report_pages.AMOUNT, 12)}
        styles, widths = zip(
            *looks.values(), *(own.get(name, (report_pages.FACTOR, 10)) for name in self._columns), strict=True
        )
        page = report.page(NAME, NAME, f"A line for {each}. The last five columns add up to the factor.", widths)
        worded = {"Tons": "Wet short tons", "Factor": f"Factor, {unit}/ton", "Emissions": f"Emissions, {unit}"}
        worded |= {part: f"{part.capitalize()}, per ton" for part in self.compared.prices.parts}
        headings = [*self._front, *(worded.get(name, name) for name in self._columns)]
        lines = (self._line(index, call) for index in range(len(self._tons)))
        area = page.table((_HEADER_ROW, 1), headings, lines, styles)
        page.sheet.freeze_panes(_HEADER_ROW, 0)
        page.sheet.repeat_rows(_HEADER_ROW - 1)
        page.sheet.autofilter(*area._replace(top=_HEADER_ROW).from_zero)
