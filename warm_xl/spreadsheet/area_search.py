"""Finds the cells in an area, and the areas over a cell, without walking either."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator

from warm_xl.spreadsheet.addresses import Area, Place


class Places:
    """Some cells of one sheet. `rows` has each column's row numbers, in order."""

    def __init__(self, places: Iterable[Place]) -> None:
        rows: dict[int, list[int]] = defaultdict(list)
        for row, column in places:
            rows[column].append(row)
        self.rows = {column: sorted(numbers) for column, numbers in rows.items()}
        self._columns = sorted(rows)

    def slices(self, area: Area) -> Iterator[tuple[int, int, int]]:
        """Each column with cells in an area, and where they start and stop in its `rows`."""
        for column in self._columns[bisect_left(self._columns, area.left) : bisect_right(self._columns, area.right)]:
            start, stop = bisect_left(self.rows[column], area.top), bisect_right(self.rows[column], area.bottom)
            if start < stop:
                yield column, start, stop

    def within(self, area: Area) -> Iterator[Place]:
        """Those in an area, column by column."""
        for column, start, stop in self.slices(area):
            rows = self.rows[column]
            for index in range(start, stop):
                yield rows[index], column

    def count(self, area: Area) -> int:
        """How many are in an area."""
        return sum(stop - start for _, start, stop in self.slices(area))


class Areas:
    """Some areas of one sheet. Each is filed on a grid whose squares are about its own size."""

    def __init__(self, areas: Iterable[Area]) -> None:
        self._grids: dict[tuple[int, int], dict[Place, list[Area]]] = defaultdict(lambda: defaultdict(list))
        for area in areas:
            top, left, bottom, right = area
            tall, wide = (bottom - top).bit_length(), (right - left).bit_length()
            for row in range(top >> tall, (bottom >> tall) + 1):
                for column in range(left >> wide, (right >> wide) + 1):
                    self._grids[tall, wide][row, column].append(area)

    def over(self, place: Place) -> Iterator[Area]:
        """Those that hold a cell."""
        row, column = place
        for (tall, wide), grid in self._grids.items():
            for area in grid.get((row >> tall, column >> wide), ()):
                if area[0] <= row <= area[2] and area[1] <= column <= area[3]:
                    yield area
