"""The refusals and notes that every format shares."""

from pathlib import Path

from warm_xl.errors import WarmError

MOST_CELLS = 5_000_000
MACROS = "It has macros, which were neither run nor read. Values that they write or calculate are taken as saved."


def check_size(path: Path, cells: int) -> None:
    """Refuse a file with too many filled cells."""
    if cells > MOST_CELLS:
        raise WarmError(f"{path} has more than 5 million filled cells, which is past the limit.")


def needs_password(path: Path) -> WarmError:
    """The refusal of an encrypted file."""
    return WarmError(f"{path} needs a password. Open it and save a copy without one.")
