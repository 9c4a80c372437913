"""Workbooks in many styles: the correct ones raise nothing, and each mistake is found on its cell by its rule."""

import pytest

from tests.auditing.factors.sheets import at_fault, book, findings, recognised
from tests.auditing.factors.styles import STYLES

MISTAKES = [(name, mistake) for name, style in STYLES.items() for mistake in style.mistakes]


@pytest.mark.parametrize("name", STYLES)
def test_a_correct_workbook_raises_nothing_and_its_factors_are_recognised(name):
    style = STYLES[name]
    found = findings(book(style.sheets, style.merged, style.comments))
    assert [each.message for each in found if each.is_fault] == []
    assert recognised(found) == style.recognised


@pytest.mark.parametrize(("name", "mistake"), MISTAKES, ids=lambda each: each if isinstance(each, str) else each[2])
def test_a_mistake_is_found_on_its_cell_alone(name, mistake):
    style, (first, second, rule) = STYLES[name], mistake
    changes, cell = (first, second) if isinstance(first, dict) else ({first: second}, first)
    sheet = cell.rpartition("!")[0] or "S"
    changed = style.sheets[sheet] | {address.rpartition("!")[2]: value for address, value in changes.items()}
    found = findings(book(style.sheets | {sheet: changed}, style.merged, style.comments))
    assert at_fault(found) == {cell if "!" in cell else f"S!{cell}": rule}
