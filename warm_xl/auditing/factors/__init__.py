"""The rules that know the field: which factor a number stands for, and what is wrong with it.

`label_reading` reads one text, `nearby_texts` gathers the texts around a number, and `label_precedence` weighs them.
`factor_candidates` finds the numbers offered as factors, `edition_fitting` the edition and options of each table,
`factor_verdicts` what each number is, and `factor_tables` which verdicts stand. `survey` holds the result, and each
module of `rules` reports from it.
"""

from collections.abc import Callable, Iterable

from warm_xl.auditing.factors.rules import (
    conversion_constants,
    counted_twice,
    gwp_sets,
    mixed_editions,
    published_tables,
    recognised_factors,
    units,
    wrong_factors,
    wrong_references,
)
from warm_xl.auditing.finding import Finding
from warm_xl.spreadsheet.model import Workbook

RULES: list[Callable[[Workbook], Iterable[Finding]]] = [
    wrong_factors.check,
    wrong_references.check,
    conversion_constants.check,
    units.check,
    mixed_editions.check,
    gwp_sets.check,
    counted_twice.check,
    published_tables.check,
    recognised_factors.check,
]
