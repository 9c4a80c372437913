"""What the commands share: reading `--set`, lining up columns, and notes on standard error."""

import sys
from collections.abc import Iterable

from warm_xl.core import options
from warm_xl.tabular.writing import aligned as aligned


def settings(texts: Iterable[str]) -> dict[str, object]:
    """The options of the `--set` flags. A later flag overrides an earlier one."""
    return {key: value for text in texts for key, value in options.collect(options.split_text(text)).items()}


def note(text: object) -> None:
    """Tell the user something that is not the result."""
    print(text, file=sys.stderr)
