"""What the commands share: reading `--set`, lining up columns, and notes on standard error."""

import sys
from collections.abc import Container, Iterable, Sequence

from warm_xl.core import options


def settings(texts: Iterable[str]) -> dict[str, object]:
    """The options of the `--set` flags. A later flag overrides an earlier one."""
    return {key: value for text in texts for key, value in options.collect(options.split_text(text)).items()}


def aligned(rows: Sequence[Sequence[str]], right: Container[int] = ()) -> list[str]:
    """Rows as lines of text, in columns."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(text.rjust(widths[i]) if i in right else text.ljust(widths[i]) for i, text in enumerate(row)).rstrip()
        for row in rows
    ]


def note(text: object) -> None:
    """Tell the user something that is not the result."""
    print(text, file=sys.stderr)
