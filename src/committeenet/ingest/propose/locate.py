"""Finds the header and the dates in a grid, below whatever titles stand above them."""

import numpy as np

from committeenet.config.sources import FileSource, several
from committeenet.ingest.date_column import dated_table
from committeenet.ingest.dates import is_date, readings
from committeenet.ingest.grid import SEARCHED, Grid, map_cells, name_text, quoted
from committeenet.ingest.headings import DATE_HEADINGS, MEMBER_HEADINGS, heading_key
from committeenet.ingest.layout import Table, given_header, same_heading
from committeenet.ingest.numbers import is_number
from committeenet.ingest.remarks import Remarks


def locate_table(
    grid: Grid, options: FileSource, remarks: Remarks, *, turn: bool | None = None
) -> Table:
    """Find the table. One whose dates run across the page is turned, unless `turn` says."""
    across = None if turn is False else _row_of_dates(grid)
    if turn or across is not None:
        grid = grid.turn()
    corner = grid.cells[:SEARCHED]
    dated = map_cells(corner, is_date, bool)
    header = given_header(grid, options.header_row, remarks)
    names = several(options.date_column)
    if names and (columns := grid.placed(names)):
        header = _likely_header(corner, columns[0], grid.turned) if header is None else header
    elif names:
        places = [_named_dates(corner, header, name, remarks) for name in names]
        header, columns = places[0][0], [column for _, column in places]
    elif found := _headed_dates(corner, dated, header) or _split_dates(corner, dated):
        header, columns = found
    else:
        columns = [_unheaded_dates(corner, dated, remarks) if across is None else across]
        header = _likely_header(corner, columns[0], grid.turned) if header is None else header
    return dated_table(grid, header, columns, options, remarks)


def _row_of_dates(grid: Grid) -> int | None:
    """Return the row along which the dates run, if they run across the page."""
    corner = grid.cells[:SEARCHED, :SEARCHED]
    dated = map_cells(corner, is_date, bool)
    across = [len(set(row[mask])) for row, mask in zip(corner, dated, strict=True)]
    down = dated.sum(axis=0).max()
    # Two dates in the last row are more likely one observation and its release.
    if max(across) > max(down, 2 if dated[-1].any() else 1):
        return int(np.argmax(across))
    # Bare numbers are years, or serial dates, where they head the table in order.
    filled = (corner != "").sum(axis=1)
    top = int(np.argmax(filled > filled.max() * 0.6))
    found = [readings(cell) for cell in corner[top] if is_number(cell)]
    if len(found) <= max(down, 1) or not all(found):
        return None
    days = np.diff([reading.date.toordinal() for reading, *_ in found])
    longest = 3700 if len(days) > 1 else 366
    is_ordered = (days > 0).all() or (days < 0).all()
    is_data = any(map(readings, corner[top + 1 :, 0])) and bool(readings(corner[top, 0]))
    return top if is_ordered and np.abs(days).max() <= longest and not is_data else None


def _named_dates(
    corner: np.ndarray, header: int | None, name: str, remarks: Remarks
) -> tuple[int, int]:
    for row, column in np.argwhere(map_cells(corner, lambda cell: same_heading(cell, name), bool)):
        if header in (None, row) and not is_date(corner[row, column - 1 if column else -1]):
            return int(row), int(column)
    raise remarks.fatal(f"`date_column` {quoted(name)} is not among the headings")


def _headed_dates(
    corner: np.ndarray, dated: np.ndarray, header: int | None
) -> tuple[int, list[int]] | None:
    """Return the place of the likeliest heading such as "Date" that has dates below it."""
    keys = map_cells(corner, lambda cell: heading_key(cell) if isinstance(cell, str) else "")
    filled = (corner != "").sum(axis=1)
    found = [
        (-filled[row], DATE_HEADINGS.index(keys[row, column]), row, column)
        for row, column in np.argwhere(map_cells(keys, DATE_HEADINGS.__contains__, bool))
        if header in (None, row) and filled[row] > 1 and not dated[row].any()
        if any(map(readings, corner[row + 1 :, column]))
    ]
    return (int(min(found)[2]), [int(min(found)[3])]) if found else None


def _split_dates(corner: np.ndarray, dated: np.ndarray) -> tuple[int, list[int]] | None:
    """Return the header and the columns of a date that is split into year, month and day."""
    for row, cells in enumerate(corner[:20]):
        keys = [heading_key(cell) for cell in cells]
        for names in (("year", "month", "day"), ("year", "month"), ("year", "quarter")):
            if set(names) <= set(keys) and not dated[row + 1 :].any():
                return row, [keys.index(name) for name in names]
    return None


def _unheaded_dates(corner: np.ndarray, dated: np.ndarray, remarks: Remarks) -> int:
    if dated.any():
        counts = dated.sum(axis=0)
        return int(np.argmax(counts >= counts.max() / 2))
    column = int(np.argmax((corner != "").any(axis=0)))
    if len(corner) == 1:
        raise remarks.fatal("the file has one row, and no data below it")
    if sum(bool(readings(cell)) for cell in corner[:, column]) >= len(corner) / 2:
        return column
    # Further to the right, a number is a date only under "year", or as a whole column of 20240131.
    for column, cells in enumerate(corner.T[:SEARCHED]):
        numbers = [cell for cell in cells if is_number(cell)]
        are_days = all(len(name_text(cell)) == 8 for cell in numbers)
        is_headed = "year" in map(heading_key, cells[:20])
        if (
            len(numbers) >= len(cells) / 2
            and all(map(readings, numbers))
            and (are_days or is_headed)
        ):
            remarks.note(
                f"took the dates from {quoted(cells[cells != ''][0])}; `date_column` picks others"
            )
            return column
    raise remarks.fatal(
        "found no column of dates, such as 2024-01-31, 31 Jan 2024, 2024-01 or 2024Q1; "
        "see `date_column`, `cell_range` and `separator`",
    )


def _likely_header(corner: np.ndarray, column: int, turned: bool) -> int | None:
    """Return the row above the first date that has the most different words beside the dates."""
    beside = np.delete(corner, column, axis=1)
    data = map_cells(corner[:, column], lambda cell: bool(readings(cell)), bool)
    first = int(np.argmax(data & (beside != "").any(axis=1)))

    def score(row: int) -> tuple[bool, int, int, int]:
        cells = set(beside[row]) - {""}
        words = sum(not is_number(cell) for cell in cells)
        return (
            heading_key(corner[row, column]) in MEMBER_HEADINGS,
            words,
            len(cells),
            -row if turned else row,
        )

    return max((row for row in range(first) if (beside[row] != "").any()), key=score, default=None)
