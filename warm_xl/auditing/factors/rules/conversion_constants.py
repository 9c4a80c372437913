"""A conversion constant that is not what its label says it is."""

from collections.abc import Iterator

from warm_xl.auditing.factors.conversion_ratios import is_near
from warm_xl.auditing.factors.grouped_faults import Fault, Mistake, findings
from warm_xl.auditing.factors.phrases import address, number, quote
from warm_xl.auditing.factors.survey import Survey
from warm_xl.auditing.finding import Finding
from warm_xl.spreadsheet.model import Workbook


def _faults(survey: Survey) -> Iterator[Fault]:
    for location, (text, constant, value) in survey.wrong_constants.items():
        how = " It is upside down." if is_near(value * constant.value, 1) else ""
        message = (
            f"{address(location, location[0])} has {number(value)} for {quote(text)}, "
            f"which is {number(constant.value)}.{how}"
        )
        yield Fault(Mistake(constant.rule, "error", message, "Enter the right constant."), location, "", constant.value)


def check(book: Workbook) -> Iterator[Finding]:
    """Each labelled constant for carbon and CO2, or for metric and short tons, that is wrong."""
    return findings(_faults(Survey.of(book)))
