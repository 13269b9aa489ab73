"""Reads one time series from a publisher's download or a plain table."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from committeenet.config.sources import SeriesSource
from committeenet.core.plurals import counted, listing
from committeenet.ingest.dates import is_date
from committeenet.ingest.grid import cell_text, map_cells, quoted
from committeenet.ingest.layout import Table, same_heading
from committeenet.ingest.propose.locate import locate_table
from committeenet.ingest.propose.sheets import read_grid
from committeenet.ingest.remarks import Remarks
from committeenet.ingest.tables import dated_numbers, numeric_columns

_VALUE_HEADINGS = ("value", "obs value", "observation")
_CODE_HEADINGS = ("series", "series id", "series code", "code", "variable", "indicator")


def read_series(path: Path | str, column: str | float | None = None, **options: Any) -> pd.Series:
    """Read a series of floats on a date index, oldest first, without its missing values.

    Months, quarters and years are stamped at their first day; daily data keep their days.
    `attrs["notes"]` says what was assumed or skipped, and `attrs["frequency"]` whether a stamp
    stands for a day, a month, a quarter or a year.

    path: str or Path, the file.
    column: str or float, a heading, a series code or a maturity, where the file has several.
    options: the settings of a series in the config; `where={"REF_AREA": "GBR"}` picks one of
        several stacked series.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     table = pd.DataFrame({"month": ["Jan 2020", "Feb 2020"], "inflation": [1.8, 1.7]})
    ...     table.to_csv(f"{folder}/inflation.csv", index=False)
    ...     cn.read_series(f"{folder}/inflation.csv").tolist()
    [1.8, 1.7]
    """
    settings, remarks = SeriesSource.checked(path, options | {"column": column}), Remarks(path)
    table = locate_table(read_grid(settings, remarks), settings, remarks)
    if stacked := _stacked_series(table, column, remarks):
        index, name, rows = stacked
    else:
        index, rows = _value_column(table, column, remarks), None
        name = table.heading(index) or "value"
    if settings.date_column is None:
        _note_other_dates(table, remarks)
    frame = dated_numbers(table, {index: name}, settings, remarks, rows)
    series = frame[name].dropna()
    if len(gaps := frame.index.difference(series.index)):
        dates = listing(gaps.strftime("%Y-%m-%d"), most=3)
        remarks.note(f"{quoted(name)} has no value at {counted(len(gaps), 'date')}: {dates}")
    series.attrs = {**frame.attrs, "notes": remarks.notes}
    return series


def _stacked_series(
    table: Table, column: str | float | None, remarks: Remarks
) -> tuple[int, str, np.ndarray] | None:
    """Return the column of values, the code and its rows, where series stand one below another."""
    values, keys = table.headed(_VALUE_HEADINGS), table.headed(_CODE_HEADINGS)
    if column is not None and values and not table.find(column):
        # The code may be that of a country, or stand under any other heading.
        dated = table.grid.cells[~np.isnat(table.dates)]
        words = [j for j in table.columns if j not in values]
        keys = [j for j in words if any(same_heading(c, column) for c in set(dated[:, j]))] or keys
    if not (values and keys):
        return None
    cells = table.grid.cells[:, keys[0]]
    codes = pd.unique(cells[~np.isnat(table.dates)])
    if column is None or table.find(column) == values[:1]:
        found = list(codes)
    else:
        found = [code for code in codes if same_heading(code, column)]
    if not found or not all(same_heading(code, found[0]) for code in found):
        lack = "the file holds several series" if found else f"there is no series {quoted(column)}"
        raise remarks.fatal(
            f"{lack}; set `column` to one of {listing(map(quoted, codes), most=20)}"
        )
    return values[0], cell_text(found[0]), map_cells(cells, found.__contains__, bool)


def _value_column(table: Table, column: str | float | None, remarks: Remarks) -> int:
    if column is not None:
        return table.named(column, "column", remarks)
    numeric = numeric_columns(table, remarks)
    if values := table.headed(_VALUE_HEADINGS):
        return values[0]
    if len(numeric) == 1:
        return numeric[0]
    if table.headed(["open"]) and (close := table.headed(["close"])):
        remarks.note(f"read the column {table.title(close[0])}; `column` picks another")
        return close[0]
    titles = listing(map(table.title, numeric), most=20)
    raise remarks.fatal(f"the file holds several series; set `column` to one of {titles}")


def _note_other_dates(table: Table, remarks: Remarks) -> None:
    first = table.grid.cells[table.start]
    if others := [table.title(column) for column in table.columns if is_date(first[column])]:
        remarks.note(
            f"took the dates from {table.title(table.date_column)} and not {listing(others)}; "
            "`date_column` picks others"
        )
