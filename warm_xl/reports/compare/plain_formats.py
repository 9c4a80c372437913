"""A study as a summary for the terminal, as CSV and as JSON."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

from warm_xl.core.plumbing.coded_columns import Coded, Columns
from warm_xl.core.uncertainty import CAVEAT
from warm_xl.ledger.study import NOT_SPLIT, Study, amount, range_columns, swing_columns
from warm_xl.reports import text_csv_json

_MOST_LINES, _WIDTH = 60, 100
_HEADED = ("baseline", "alternative", "change", "emissions", "difference", "estimate", "mean", "median")


def _table(columns: Mapping[str, Any], labels: Sequence[str], figures: Sequence[str]) -> Iterator[str]:
    shown = Columns({name: columns[name] for name in (*labels, *figures)})
    rows = [
        [*(label or "(blank)" for label in row[: len(labels)]), *map(amount, row[len(labels) :])]
        for row in shown.rows(0, _MOST_LINES)
    ]
    header = [name[:1].upper() + name[1:] if name in (*labels, *_HEADED) else name for name in shown]
    yield ""
    yield from text_csv_json.aligned(
        [[name.replace("_", " ") for name in header], *rows], range(len(labels), len(shown))
    )
    if shown.length > _MOST_LINES:
        yield f"and {shown.length - _MOST_LINES:,} more, which --format csv lists."


def _sums(study: Study, columns: Mapping[str, Any], labels: Sequence[str]) -> Iterator[str]:
    if study.main.flows.is_inventory:
        return _table({**columns, "emissions": columns["baseline"]}, labels, ["emissions"])
    return _table(columns, labels, ["baseline", "alternative", "change"])


def _how_sure(study: Study) -> Iterator[str]:
    ranges = range_columns(study.ranges)
    ranges |= {"2.5%": ranges["low"], "97.5%": ranges["high"]}
    yield from ("", f"How sure: {study.draws:,} draws, seed {study.seed}.")
    yield from _table(ranges, ["result"], ["estimate", "mean", "2.5%", "median", "97.5%"])
    if change := study.ranges.get("change"):
        yield f"The alternative emits less in {change.below_zero:.1%} of the draws."
    if study.swings:
        swings = swing_columns(study.swings[:8])
        swings["from_low_to_high"] = [f"{low:.3g} to {high:.3g}" for _, (low, high), _ in study.swings[:8]]
        yield from _table(swings, ["input", "from_low_to_high"], ["result_at_low", "result_at_high"])
    yield from textwrap.wrap(CAVEAT, _WIDTH)


def _summary(study: Study) -> Iterator[str]:
    main = study.main
    yield study.headline()
    for one in study.comparisons:
        yield from textwrap.wrap(f"Edition {one.edition.name}: {one.edition.description}.", _WIDTH)
    yield f"Amounts are in {main.unit}, from {len(main.flows.table):,} rows. Positive is emitted."
    totals = {name: [getattr(main, name)] for name in ("baseline", "alternative", "change")}
    yield from _sums(study, {"": ["Total"], **totals}, [""])
    if main.keys:
        yield from _sums(study, main.groups(), list(main.keys))
    if list(main.keys) != ["material"]:
        yield from _sums(study, main.materials(), ["material"])
    yield from _sums(study, main.components(), ["component"])
    if main.prices.parts["not split"].any():
        yield NOT_SPLIT
    if editions := study.side_by_side():
        yield from (
            "",
            f"By edition. A component or a material shows its {'total' if main.flows.is_inventory else 'change'}.",
        )
        yield from _table(editions, ["kind", "name"], list(editions)[2:])
    if study.ranges:
        yield from _how_sure(study)
    for line in study.break_even_lines():
        yield from ("", line)


def as_text(study: Study) -> Iterator[str]:
    """The summary."""
    return (f"{line}\n" for line in _summary(study))


def as_csv(study: Study) -> Iterator[str]:
    """One table: the groups if there are any, or else the rows. Each edition has its own lines."""
    for number, one in enumerate(study.comparisons):
        columns = Columns(one.groups() or one.rows())
        stamps = {"edition": one.edition.name, "unit": one.unit}
        columns |= {name: Coded.constant(value, columns.length) for name, value in stamps.items()}
        yield from islice(text_csv_json.csv_pieces(columns), bool(number), None)  # the header comes once


def as_json(study: Study) -> Iterator[str]:
    """Everything, at full precision."""
    main = study.main
    document = {
        "edition": main.edition.name,
        "description": main.edition.description,
        "unit": main.unit,
        "inventory": main.flows.is_inventory,
        "baseline": main.baseline,
        "alternative": main.alternative,
        "change": main.change,
        "options": main.prices.settings,
        "notes": study.notes,
        "components": Columns(main.components()),
        "materials": Columns(main.materials()),
        "groups": Columns(main.groups()),
        "editions": [
            {"edition": one.edition.name, "description": one.edition.description}
            | {name: getattr(one, name) for name in ("baseline", "alternative", "change")}
            for one in study.comparisons
        ],
        "side_by_side": study.side_by_side(),
        "uncertainty": range_columns(study.ranges),
        "tornado": swing_columns(study.swings),
        "break_even": [
            {"option": key, "value": None, "better_above": None, "message": message}
            | ({} if isinstance(found, str) else found._asdict())
            for (key, found), message in zip(study.break_evens.items(), study.break_even_lines(), strict=True)
        ],
        "rows": Columns(main.rows()),
    }
    return text_csv_json.json_pieces(document)


FORMATS = {"text": as_text, "csv": as_csv, "json": as_json}
