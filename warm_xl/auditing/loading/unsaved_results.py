"""Works out the results that a file does not hold, as when a program wrote it and Excel has never opened it."""

from warm_xl.calc import from_saved_values, recalculation
from warm_xl.errors import WarmError
from warm_xl.spreadsheet.formulas.dependencies import Index
from warm_xl.spreadsheet.model import Workbook


def fill_in(book: Workbook) -> None:
    """Give a value to each formula that has none, if they are few enough, and say so."""
    unsaved = [(name, at) for name, sheet in book.sheets.items() for at in sheet.formulas if at not in sheet.values]
    if not unsaved:
        return
    book.unsaved.update(unsaved)
    formulas = (((name, place), Index.of(book).tokens[name][place]) for name, place in unsaved)
    if len(from_saved_values.affordable(book, formulas, patience=5)) == len(unsaved):
        _calculate(book)
    left = sum(place not in book.sheets[name].values for name, place in unsaved)
    book.not_checked.append(
        f"No result is saved for {len(unsaved):,} of its formulas, so none could be found stale. "
        + (
            f"{left:,} could not be calculated here: open the file in Excel and save it."
            if left
            else "They were calculated here."
        )
    )


def _calculate(book: Workbook) -> None:
    copy = from_saved_values.without_cells(book)
    for name, sheet in book.sheets.items():
        copy.sheets[name].values = dict(sheet.values)
    for name, place in book.unsaved:
        copy.sheets[name].formulas[place] = book.sheets[name].formulas[place]
    try:
        tasks = recalculation.evaluate(copy)
    except WarmError:
        return
    index, unknown = Index.of(book), [(task.sheet.name, task.place) for task in tasks if task.kept]
    unknown += list(index.downstream(unknown))
    for task in tasks:
        book.sheets[task.sheet.name].values.update((at, task.at(down, across)) for at, down, across in task.cells())
    for name, place in unknown:
        if (name, place) in book.unsaved:
            for at in copy.sheets[name].formula_at(place).area.places():
                book.sheets[name].values.pop(at, None)
