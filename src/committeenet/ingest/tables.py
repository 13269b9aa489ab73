"""Reads numbers against dates: what a table of series and a single series have in common."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from committeenet.config.sources import SeriesSource
from committeenet.core.plurals import counted, listing
from committeenet.ingest.dates import FREQUENCIES
from committeenet.ingest.grid import cell_text, map_cells, quoted, value_key
from committeenet.ingest.layout import Table
from committeenet.ingest.numbers import (
    decimal_mark,
    is_missing,
    is_number,
    not_a_number,
    number_value,
    without_flag,
)
from committeenet.ingest.propose.locate import locate_table
from committeenet.ingest.propose.sheets import read_grid
from committeenet.ingest.remarks import Remarks

# Rows that differ under one of these belong to different series, even if no date recurs.
_SERIES_HEADINGS = (
    "ref area", "reference area", "location", "geo", "country", "country code", "country name",
    "region", "subject", "measure", "indicator", "series", "series id", "series code",
)  # fmt: skip


def read_table(path: Path | str, **options: Any) -> pd.DataFrame:
    """Read every numeric column of a file, on a date index, oldest first.

    Missing values stay, as NaN. The options and `attrs` are those of `read_series`.
    """
    settings, remarks = SeriesSource.checked(path, options), Remarks(path)
    table = locate_table(read_grid(settings, remarks), settings, remarks)
    numeric = numeric_columns(table, remarks)
    if others := [table.title(column) for column in table.columns if column not in numeric]:
        remarks.note(f"skipped {listing(others)}, without numbers")
    names = {column: table.heading(column) or table.grid.column(column) for column in numeric}
    for name in {name for name in names.values() if list(names.values()).count(name) > 1}:
        remarks.problem("repeated headings", "", f"several columns are headed {quoted(name)}")
    frame = dated_numbers(table, names, settings, remarks)
    frame.attrs["notes"] = remarks.notes
    return frame


def numeric_columns(table: Table, remarks: Remarks) -> list[int]:
    body = map_cells(table.grid.cells[~np.isnat(table.dates)], without_flag)
    columns = [column for column in table.columns if any(map(is_number, body[:, column]))]
    if not columns:
        raise remarks.fatal("no column beside the dates holds numbers")
    return columns


def dated_numbers(
    table: Table,
    names: Mapping[int, str],
    settings: SeriesSource,
    remarks: Remarks,
    wanted_rows: np.ndarray | None = None,
) -> pd.DataFrame:
    """Return the named columns at one frequency, with one row for each date."""
    columns, written = list(names), table.grid.cells
    grid, bare = table.grid, written.copy()
    bare[:, columns] = map_cells(written[:, columns], without_flag)
    rows = table.data_rows(map_cells(bare[:, columns], is_number, bool), remarks)
    rows = rows if wanted_rows is None else rows[wanted_rows[rows]]
    filled = rows[~map_cells(bare[rows[:, None], columns], is_missing, bool).all(axis=1)]
    if not filled.size:
        raise remarks.fatal(f"{listing(map(quoted, names.values()))} has no values")
    frequency = _one_frequency(table.frequencies[filled], settings.frequency, remarks)
    rows = rows[table.frequencies[rows] == frequency]
    cells = bare[rows[:, None], columns]
    if len(flagged := written[rows[:, None], columns][written[rows[:, None], columns] != cells]):
        examples = listing(map(quoted, flagged), most=3)
        remarks.note(
            f"read {counted(len(flagged), 'cell')} without the flag after the value: {examples}"
        )
    others = bare[rows[:, None], table.columns]
    decimal = settings.decimal or decimal_mark(cells, others, grid.separator, remarks)
    values = map_cells(cells, lambda cell: number_value(cell, decimal), float)
    for i, j in np.argwhere(np.isnan(values) & ~map_cells(cells, is_missing, bool)):
        cause = f"{quoted(cells[i, j])} {not_a_number(cells[i, j], decimal)}"
        remarks.problem("bad numbers", grid.place(rows[i], columns[j]), cause)
    frame = pd.DataFrame(values, index=rows, columns=list(names.values()))
    _refuse_stacked(frame, table, columns, remarks)
    frame = _without_repeats(frame, table, remarks)
    remarks.raise_problems()
    dates, frequency = _period_starts(
        pd.DatetimeIndex(table.dates[frame.index]), frequency, remarks
    )
    frame = frame.set_axis(dates.rename("date")).sort_index()
    frame.attrs["frequency"] = frequency
    return frame


def _one_frequency(present: np.ndarray, wanted: str | None, remarks: Remarks) -> str:
    counts = {name: int((present == name).sum()) for name in FREQUENCIES if name in present}
    if wanted and wanted not in counts:
        raise remarks.fatal(f"`frequency` is {wanted}, but the rows are dated by {listing(counts)}")
    # The ONS lists years, quarters and months in one column. No one mixes days with them.
    if "day" in counts and len(counts) > 1 and not wanted:
        mixed = listing(f"{count:,} by {name}" for name, count in counts.items())
        raise remarks.fatal(
            f"rows are dated in several ways ({mixed}); mend them, or set `frequency`",
        )
    chosen = wanted or next(iter(counts))
    if not wanted and len(counts) > 1:
        others = listing(counted(count, name) for name, count in counts.items() if name != chosen)
        remarks.note(f"read the {chosen}s and not the {others}; `frequency` picks others")
    return chosen


def _refuse_stacked(frame: pd.DataFrame, table: Table, used: list[int], remarks: Remarks) -> None:
    """Name the columns that tell series apart, where several stand one below another."""
    cells, dates = table.grid.cells[frame.index], table.dates[frame.index]
    groups = pd.factorize(dates)[0]
    varied = [
        j for j in table.columns if j not in used and len(set(map(value_key, set(cells[:, j])))) > 1
    ]
    keys = [
        j
        for j in table.headed(_SERIES_HEADINGS)
        if j in varied and not any(map(is_number, cells[:, j]))
    ]
    # Failing a known heading, a key has few values, and a date recurs under several.
    for j in sorted(set(varied) - set(keys), key=lambda j: (is_number(cells[0, j]), j)):
        split = pd.factorize(pd.Series(zip(groups, cells[:, j], strict=True)))[0]
        if split.max() + 1 >= 1.2 * (groups.max() + 1) and len(set(cells[:, j])) <= len(dates) / 2:
            keys.append(j)
    # Of a code and its name, one is enough.
    distinct = {pd.factorize(cells[:, j])[0].tobytes(): j for j in reversed(keys)}
    if keys := [j for j in keys if j in distinct.values() and table.heading(j)]:
        named = [j for j in keys if not is_number(cells[0, j])] or keys[:1]
        choices = "; ".join(
            f"{table.title(j)} has {listing(map(quoted, pd.unique(cells[:, j])))}"
            for j in named[:4]
        )
        example = f"{{{table.heading(named[0])}: {cell_text(cells[0, named[0]])}}}"
        raise remarks.fatal(
            f"several series stand one below another ({choices}); pick one with `where`, as in "
            f"where: {example}",
        )


def _without_repeats(frame: pd.DataFrame, table: Table, remarks: Remarks) -> pd.DataFrame:
    dates = pd.Series(table.dates[frame.index], index=frame.index)
    if not dates.duplicated().any():
        return frame
    copies = pd.concat([dates, frame], axis=1, ignore_index=True).duplicated()
    if copies.any():
        remarks.note(f"skipped {table.grid.rows(frame.index[copies])}, given twice")
    dates = dates[~copies]
    first = dates.index.to_series().groupby(dates).transform("first")
    for row in dates.index[dates.duplicated()]:
        cause = f"{dates[row]:%Y-%m-%d} has another value in {table.grid.row(first[row])}"
        remarks.problem("repeated dates", table.grid.row(row), cause)
    return frame[~copies]


def _period_starts(
    dates: pd.DatetimeIndex, frequency: str, remarks: Remarks
) -> tuple[pd.DatetimeIndex, str]:
    """Stamp data that have one day in each month, such as its last, at the month's first."""
    months = pd.DatetimeIndex(dates.to_numpy().astype("datetime64[M]").astype("datetime64[us]"))
    if frequency != "day" or len(dates) < 3 or not months.is_unique:
        return dates, frequency
    # Meetings, or releases, fall on scattered days and skip months.
    is_unbroken = np.mean(np.diff(np.sort(months.year * 12 + months.month)) == 1) >= 0.75
    if not is_unbroken and np.ptp(dates.day) > 6:
        return dates, frequency
    if (dates != months).any():
        remarks.note("no month has two values, so each was taken as the value of its month")
    return months, "month"
