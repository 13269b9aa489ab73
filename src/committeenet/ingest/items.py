"""Names, dates and orders the items of a yes-or-no record: its cases, motions or roll calls."""

import re
from typing import Any

import numpy as np
import pandas as pd

from committeenet.config.sources import VotesSource
from committeenet.core.plurals import counted, listing
from committeenet.ingest.cells import VoteCells
from committeenet.ingest.date_column import date_cells, read_dates
from committeenet.ingest.dates import is_date
from committeenet.ingest.files import natural
from committeenet.ingest.grid import (
    Grid,
    combined,
    crossing,
    firsts,
    map_cells,
    name_text,
    quoted,
    repeats,
)
from committeenet.ingest.layout import Columns
from committeenet.ingest.limits import check_limit
from committeenet.ingest.numbers import is_missing
from committeenet.ingest.remarks import Remarks


def find_items(
    found: VoteCells, options: VotesSource, remarks: Remarks
) -> tuple[np.ndarray, pd.DataFrame]:
    """Return the item of each row of the grid (-1 for none), and the items' `item, date`."""
    grid, rows = found.table.grid, found.rows
    columns, dated = found.roles.get("item", []), found.roles.get("date", [])
    parts = found.roles.get("part", [])
    # Rows that agree under all these headings are worked on as one line.
    keys = [grid.codes[rows, j] for j in [*columns, *dated, *parts]] or [np.zeros(len(rows), bool)]
    line = np.arange(len(rows)) if found.voters else combined(*keys)
    check_limit(remarks.source, int(line.max()) // 2, "items")
    own = rows[firsts(line)]
    lines = pd.DataFrame({"row": own, "date": _dates(found.table, own, dated, options, remarks)})
    days = lines["date"].dt.strftime("%Y-%m-%d").fillna("")
    if columns:
        written = [grid.map(name_text, (own, j)) for j in columns]
        texts = [days if [j] == dated else text for j, text in zip(columns, written, strict=True)]
        lines["item"] = _names(texts)
        # The time of day may be all that tells two items apart.
        if dated and dated[0] in columns:
            who = np.zeros(len(rows), bool) if found.voters else found.votes["person"].to_numpy()
            by_day, by_time = (pd.factorize(_names(own))[0][line] for own in (texts, written))
            if repeats(by_time, who) < repeats(by_day, who):
                lines["item"] = _names(written)
        for row in own[map_cells(np.asarray(texts[-1], object), _is_lost, bool)]:
            remarks.problem("missing items", grid.row(row), "the item is missing")
        remarks.raise_problems()
    elif (days != "").all():
        count = days.groupby(days).cumcount() + 1
        is_single = not found.voters or count.max() == 1
        lines["item"] = days if is_single else days + " #" + count.astype(str)
    else:
        lines["item"] = (lines.index + 1).astype(str)
    _check_dates(grid, lines, remarks)
    items = lines.groupby("item", sort=False)["date"].first()
    check_limit(remarks.source, len(items), "items")
    numbers = items.index.get_indexer(lines["item"]).astype(np.int32)[line]
    items = _ordered(items, int(np.count_nonzero(np.diff(numbers))) >= len(items), remarks)
    ranks = items.index.get_indexer(lines["item"]).astype(np.int32)
    if parts:
        ranks[_later_parts(found.table, lines, parts, remarks)] = -1
    occasion = np.full(len(grid), -1, np.int32)
    occasion[rows] = ranks[line]
    return occasion, items.reset_index().astype({"item": str})


def _names(texts: list[Any]) -> pd.Series:
    """Join the words of each item. A full-width digit is the same digit."""
    names = pd.Series([" ".join(words).strip() for words in zip(*texts, strict=True)], dtype=str)
    return names.groupby(names.str.normalize("NFKC"), sort=False).transform("first")


def _is_lost(item: str) -> bool:
    """Say whether a cell is empty, or holds a spreadsheet's error such as #REF!."""
    return is_missing(item) or bool(re.fullmatch(r"#[A-Z/0]+[!?]", item))


def _dates(
    table: Columns, rows: np.ndarray, columns: list[int], options: VotesSource, remarks: Remarks
) -> np.ndarray:
    if not columns:
        return np.full(len(rows), "NaT", dtype="datetime64[us]")
    grid, cells = table.grid, date_cells(table, rows, columns)
    dates, _ = read_dates(cells, options, lambda i: grid.place(rows[i], columns[0]), remarks)
    excused = map_cells(cells, lambda cell: is_missing(cell) or is_date(cell), bool)
    for i in np.flatnonzero(np.isnat(dates) & ~excused).tolist():
        cause = f"{quoted(cells[i])} is not a date"
        remarks.problem("bad dates", grid.place(rows[i], columns[0]), cause)
    return dates


def _check_dates(grid: Grid, lines: pd.DataFrame, remarks: Remarks) -> None:
    dated = lines.dropna(subset="date").drop_duplicates(["item", "date"])
    first = dated.groupby("item")["row"].first()
    for line in remarks.first_few("contradictions", dated[dated.duplicated("item")]):
        cause = f"{quoted(line.item)} has another date in {grid.row(first[line.item])}"
        remarks.problem("contradictions", grid.row(line.row), cause)


def _later_parts(
    table: Columns, lines: pd.DataFrame, parts: list[int], remarks: Remarks
) -> np.ndarray:
    """Mark all but the lowest part of each item: one vote, counted twice, looks like a link."""
    cells = table.grid.map(name_text, crossing(lines["row"], parts))
    part = pd.Series(["\0".join(natural(" ".join(own))) for own in cells])
    later = part != part.groupby(lines["item"]).transform("min")
    if later.any():
        cases = counted(lines["item"][later].nunique(), "case")
        remarks.note(
            f"read only the first part of {cases}, by {listing(map(table.title, parts))}; "
            "`item_column` can make each part an item"
        )
    return later.to_numpy()


def _ordered(dates: pd.Series, is_scattered: bool, remarks: Remarks) -> pd.Series:
    """Order by date, then by number. Items with names keep the file's order, if it has one."""
    if is_scattered or dates.index.str.fullmatch(r"[\d ]+").all():
        dates = dates[sorted(dates.index, key=natural)]
    if dates.notna().all():
        return dates.sort_values(kind="stable")
    if dates.notna().any():
        undated = listing(map(quoted, dates.index[dates.isna()]))
        remarks.note(f"there is no date for {undated}, so the items were not sorted by date")
    return dates
