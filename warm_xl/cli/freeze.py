"""`warm-xl freeze`."""

from argparse import Namespace

from warm_xl.cli import console, rewrite
from warm_xl.spreadsheet import files
from warm_xl.workbooks import attaching, freezing


def run(arguments: Namespace) -> int:
    """Turn a workbook's calls into values."""
    book = rewrite.open_input(arguments, lambda ending: {ending, ".xlsx"})
    if arguments.output.suffix.lower() != book.package.ending:
        attaching.detach(book)
    tasks, notes = freezing.freeze(book)
    files.write(arguments.output, book.to_bytes(), arguments.force)
    rewrite.tell(tasks)
    frozen = sum(task.calls_warm for task in tasks)
    console.note(
        "\n".join([*notes, f"Wrote {arguments.output}. Froze {frozen} formulas; its last sheet records them."])
    )
    return 0
