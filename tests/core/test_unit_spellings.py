"""The one vocabulary of units, and what each of its readers trusts."""

from types import SimpleNamespace

import pytest

import warm_xl
from tests.auditing.factors.sheets import at_fault, book, cells, epa, findings, recognised
from warm_xl.auditing.factors.label_reading import label
from warm_xl.core import units
from warm_xl.core.plumbing import unit_spellings
from warm_xl.core.plumbing.unit_spellings import MASSES, Form, Trust, spellings
from warm_xl.inputs import captions, factor_units, headings

SURE_MASSES = [spelling for spelling in spellings(Trust.SURE) if spelling.means in units.MASSES.names]
LONG_TONS = ["long ton", "Long Tons", "long-ton", "imperial tons", "long wet tons", "tons (long)", "ton, imperial"]


def in_caption(caption):
    return captions.stated(SimpleNamespace(captions=[caption], origin="The table")).mass


def test_every_row_has_a_known_meaning_and_no_spelling_has_two():
    rows = spellings(~Trust(0), ~Form(0))
    meanings = {*unit_spellings.MASSES, unit_spellings.LONG_TON, "MTCO2E", "CO2", "carbon", "CH4", "equivalent"}
    assert {row.means for row in rows} == meanings
    assert len({row.text for row in rows}) == len(rows)


@pytest.mark.parametrize("spelling", SURE_MASSES, ids=lambda spelling: spelling.text)
def test_every_reader_takes_a_sure_spelling(spelling):
    text, mass = spelling.text, spelling.means
    assert warm_xl.convert(1, text, mass) == 1
    assert headings.parse(f"Weight ({text})").mass == mass
    assert in_caption(f"All weights are in {text}") == mass
    assert in_caption(f"Each bin holds 50 {text}") == ""
    assert factor_units.scale(f"MTCO2E per {text}", "", []) == pytest.approx(units.ratio("short_ton", mass))
    assert label(f"Weight ({text})").mass == label(f"MTCO2E per {text}").per == mass


@pytest.mark.parametrize(
    ("text", "in_heading", "in_audit"),
    [
        ("tons", "ton", "ton"),
        ("t", "metric_ton", "t"),
        ("Mg", "metric_ton", "metric_ton"),
        ("kgs", "kg", "kg"),
        ("TN", "ton", ""),
        ("st", "", "short_ton"),
    ],
)
def test_a_spelling_that_is_not_sure_is_taken_only_by_some(text, in_heading, in_audit):
    assert headings.parse(f"Weight ({text.lower()})").mass == in_heading
    assert label(f"Weight ({text})").mass == in_audit
    with pytest.raises(warm_xl.WarmError):
        warm_xl.convert(1, text, "kg")


@pytest.mark.parametrize("unit", LONG_TONS)
def test_the_audit_reads_no_unit_in_long_tons(unit):
    for text in (unit, f"Landfilled ({unit})", f"Emission factor (MTCO2E per {unit})"):
        read = label(text)
        assert (read.role, read.mass, read.per) == ("other", "", "")


@pytest.mark.parametrize("text", ["Tons, long haul", "Tons (long-term)", "Along tons"])
def test_not_every_long_is_a_kind_of_ton(text):
    assert label(text).mass == "ton"


def factors_per(unit):
    rows = [["EPA WARM v15"], ["Material", f"Landfill EF (MTCO2E/{unit})"]]
    rows += [[material, epa(material)] for material in ("Food Waste", "Newspaper", "Office Paper")]
    return findings(book({"S": cells(rows)}))


def amounts_in(unit):
    rows = [
        ["Material", f"Landfilled ({unit})", "Emission factor (MTCO2E/tonne)", "Emissions (MTCO2E)"],
        ["Food Waste", 100, round(epa("Food Waste", places=6) * 1.10231, 3), "=B#*C#"],
    ]
    return findings(book({"S": cells(rows)}))


@pytest.mark.parametrize("unit", LONG_TONS)
def test_the_audit_does_not_take_long_tons_for_short_ones(unit):
    assert recognised(factors_per("ton")) == 3
    assert not factors_per(unit)
    assert at_fault(amounts_in("tons")) == {"S!D2": "metric-for-short-tons"}
    assert not at_fault(amounts_in(unit))


CAPTION_MASSES = [spelling.text for spelling in spellings(Trust.SURE | Trust.RARE) if spelling.means in MASSES]


@pytest.mark.parametrize("text", CAPTION_MASSES)
def test_in_any_spelling_a_mentioned_weight_sets_no_unit_and_a_dry_one_is_refused(text):
    assert in_caption(f"Each bin holds 500 {text}") == ""
    with pytest.raises(warm_xl.WarmError, match="must be a wet weight"):
        in_caption(f"In dry {text}")


@pytest.mark.parametrize("heading", ["US$/ton", "US $ per ton", "$/ton", "Metric % tons"])
def test_a_price_or_a_share_is_not_a_column_of_amounts(heading):
    assert headings.parse(heading).role == "label"


@pytest.mark.parametrize("text", ["Tons C&D", "tons C and D", "Tonnes carbon dioxide per ton"])
def test_what_only_looks_like_a_mass_of_carbon_is_not_scaled_as_one(text):
    assert factor_units.scale("", "MTCO2E/ton", [text]) == factor_units.scale("", "Factor", [text]) == 1
