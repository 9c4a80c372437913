"""Works out the results that a file does not hold, as when a program wrote it and Excel has never opened it."""

from warm_xl.calc import from_saved_values, recalculation
from warm_xl.errors import WarmError
from warm_xl.spreadsheet.formulas.dependencies import Index
from warm_xl.spreadsheet.model import Workbook

_PATIENCE = 5  # more than a rule has, since every rule needs these results


def fill_in(book: Workbook) -> None:
    """Give a value to each formula that has none, if they are few enough, and say so."""
    unsaved = []
    for name, sheet in book.sheets.items():
        unsaved += [(name, place) for place in sheet.formulas if place not in sheet.values]
    if not unsaved:
        return
    book.unsaved.update(unsaved)
    index = Index.of(book)
    formulas = (((name, place), index.tokens[name][place]) for name, place in unsaved)
    if len(from_saved_values.affordable(book, formulas, _PATIENCE)) == len(unsaved):
        _calculate(book)

    note = f"No result is saved for {len(unsaved):,} of its formulas, so none could be found stale. "
    still_unknown = sum(place not in book.sheets[name].values for name, place in unsaved)
    if still_unknown:
        note += f"{still_unknown:,} could not be calculated here: open the file in Excel and save it."
    else:
        note += "They were calculated here."
    book.not_checked.append(note)


def _calculate(book: Workbook) -> None:
    """Store the unsaved results, but none that cannot be evaluated or that rests on one that cannot."""
    copy = from_saved_values.without_cells(book)
    for name, sheet in book.sheets.items():
        copy.sheets[name].values = dict(sheet.values)
    for name, place in book.unsaved:
        copy.sheets[name].formulas[place] = book.sheets[name].formulas[place]
    try:
        tasks = recalculation.evaluate(copy)
    except WarmError:
        return
    kept = [task.location for task in tasks if task.kept]
    unknown = [*kept, *Index.of(book).downstream(kept)]
    for task in tasks:
        values = book.sheets[task.sheet.name].values
        for place, down, across in task.cells():
            values[place] = task.at(down, across)
    for name, first in unknown:
        if (name, first) in book.unsaved:
            for place in copy.sheets[name].formula_at(first).area.places():
                book.sheets[name].values.pop(place, None)
