"""All that one run of `compare` works out, which each format then shows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from warm_xl.core.plumbing import options as option_names
from warm_xl.core.plumbing.coded_columns import Columns
from warm_xl.core.uncertainty import SOLVABLE, BreakEven, Range, Swing
from warm_xl.errors import NotAvailableError, WarmError
from warm_xl.inputs import mapping as mappings
from warm_xl.inputs.readers.any_source import read_edition, read_mapping, read_table
from warm_xl.ledger import checked_run, header_rows
from warm_xl.ledger.comparison import ComparedLedger
from warm_xl.ledger.side_by_side import side_by_side

NOT_SPLIT = "Not split: what the edition gives only as a total, with its methane and storage inside."


@dataclass
class Study:
    """A ledger in one edition or several. The first is the one reported in full."""

    comparisons: list[ComparedLedger]
    mapping: mappings.Mapping
    draws: int = 0
    seed: int = 0
    ranges: dict[str, Range] = field(default_factory=dict)
    swings: list[Swing] = field(default_factory=list)
    break_evens: dict[str, BreakEven | str] = field(default_factory=dict)  # the text says why there is none

    @classmethod
    def of(
        cls,
        ledger: Any,
        editions: Sequence[Any],
        options: Mapping[str, object],
        by: Sequence[str] = (),
        mapping: Any = None,
        **reading: Any,
    ) -> "Study":
        """Read a ledger and any other files, and compare it. `reading` has `sheet` and `decimal`."""
        chosen = [read_edition(edition) for edition in editions]
        if not chosen or len({edition.name for edition in chosen}) < len(chosen):
            raise WarmError("Give one edition or several, each with a name of its own.")

        def is_known(name: str) -> bool:
            return any(edition.materials.find(name) or edition.pathway_names.find(name) for edition in chosen)

        names = read_mapping(mapping, is_known)
        table = read_table(ledger, names.heads(header_rows.WANTED), **reading)
        return cls(checked_run.compare(table, chosen, option_names.named(options), by, names), names)

    @property
    def main(self) -> ComparedLedger:
        """The comparison in the first edition."""
        return self.comparisons[0]

    @property
    def notes(self) -> list[str]:
        """What the user should be told, warnings first."""
        notes = list(dict.fromkeys(self.main.flows.table.notes))
        if len({one.edition.is_other_boundary for one in self.comparisons}) > 1:
            notes.append("Warning: the editions set side by side have different boundaries: only the Hub is Scope 3.")
        return sorted(notes, key=lambda note: not note.startswith("Warning"))

    def add_uncertainty(self, draws: int, seed: int) -> None:
        """Work out the Monte Carlo ranges and the tornado."""
        self.draws, self.seed = draws, seed
        self.ranges, self.swings = self.main.ranges(draws, seed), self.main.tornado()

    def add_break_even(self, option: str) -> None:
        """Work out the value of an option at which the two sides emit the same."""
        key = SOLVABLE.parse(option, "The option to solve for,")
        self.main.edition.number_for(key)
        try:
            self.break_evens[key] = self.main.break_even(key)
        except NotAvailableError as none:
            self.break_evens[key] = str(none)

    def side_by_side(self) -> Columns:
        """The editions side by side, or nothing if there is one."""
        return side_by_side(self.comparisons) if len(self.comparisons) > 1 else Columns()

    def headline(self) -> str:
        """The answer in a sentence."""
        main = self.main
        if main.flows.is_inventory:
            return f"Net emissions are {amount(main.baseline)} {main.unit}."
        if not main.change:
            return "The alternative emits the same as the baseline."
        size, way = amount(abs(main.change)), "less" if main.change < 0 else "more"
        return f"The alternative emits {size} {main.unit} {way} than the baseline."

    def break_even_lines(self) -> list[str]:
        """Each break-even in a sentence."""
        return [
            found
            if isinstance(found, str)
            else f"Break-even: above {key}={found.value:.4g} the {found.better_above} emits less, and below it more."
            for key, found in self.break_evens.items()
        ]


def amount(value: float) -> str:
    """An amount as a summary shows it: to one decimal, or to three figures if it is small."""
    return f"{value:,.1f}" if abs(value) >= 10 or not value else f"{value:#.3g}"


def range_columns(ranges: Mapping[str, Range]) -> Columns:
    """Monte Carlo ranges as a table."""
    return Columns(
        result=list(ranges), **{key: [getattr(one, key) for one in ranges.values()] for key in Range._fields}
    )


def swing_columns(swings: Sequence[Swing]) -> Columns:
    """A tornado as a table."""
    names = ("input", "low", "high", "unit", "result_at_low", "result_at_high", "published", "source", "assumed")
    rows = [(s.label, *values, s.unit, *results, s.published, s.source, s.assumed) for s, values, results in swings]
    return Columns({name: [row[index] for row in rows] for index, name in enumerate(names)})
