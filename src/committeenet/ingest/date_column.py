"""Reads a column of dates as a whole, since one date may settle how the others are written."""

import datetime
import re
from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from committeenet.config.sources import FileSource, VotesSource, several
from committeenet.core.plurals import counted
from committeenet.ingest.dates import SHORT_YEARS, Reading, is_date, readings
from committeenet.ingest.grid import Grid, crossing, map_cells, name_text
from committeenet.ingest.headings import heading_key
from committeenet.ingest.layout import Columns, Table
from committeenet.ingest.remarks import Remarks

_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
# Forecasts run on from the present in steps of at most this many years.
_LONGEST_STEP = 5
# Fixed, so that a file reads the same on whatever day it is read.
_LAST_YEAR = 2027


def dated_table(
    grid: Grid, header: int | None, columns: list[int], options: FileSource, remarks: Remarks
) -> Table:
    """Read the dates below the header. In a turned grid, the members' names are the header."""
    first = columns[0]
    if grid.turned and (names := several(getattr(options, "member_column", None))):
        header = Columns(grid.turn(), first, first + 1).named(names[-1], "member_column", remarks)
    cells = date_cells(Columns(grid, header, 0), np.arange(len(grid)), columns)
    cells[: 0 if header is None else header + 1] = ""
    dates, frequencies = read_dates(cells, options, lambda row: grid.place(row, first), remarks)
    if (undated := np.isnat(dates)).all():
        raise remarks.fatal(f"no dates stand in {grid.column(first)}; see `date_column`")
    return Table(
        grid,
        header,
        int(undated.argmin()),
        first if grid.turned else None,
        date_columns=columns,
        dates=dates,
        frequencies=frequencies,
        undatable=undated & map_cells(cells, is_date, bool),
    )


def date_cells(table: Columns, rows: np.ndarray, columns: list[int]) -> np.ndarray:
    """Return the date of each row as one cell, though its year, month and day stand apart."""
    if len(columns) == 1:
        return np.array(table.grid[rows, columns[0]])
    texts = table.grid.map(name_text, crossing(rows, columns))
    if heading_key(table.heading(columns[1])) == "quarter":
        texts[:, 1] = ["Q" + text.upper().removeprefix("Q") if text else "" for text in texts[:, 1]]
    return np.array(["-".join(row) if any(row) else "" for row in texts], dtype=object)


def read_dates(
    cells: np.ndarray, settings: FileSource, place: Callable[[int], str], remarks: Remarks
) -> tuple[np.ndarray, np.ndarray]:
    """Return the first day and the frequency of each cell; NaT and "" where it is no date."""
    codes, distinct = pd.factorize(cells)
    order: str | None = settings.date_order
    options = _packed(distinct, order, remarks) or [readings(cell) for cell in distinct]

    def shown(index: int) -> str:
        return f"{distinct[index]!r} ({place(int(np.argmax(codes == index)))})"

    order = order or _settled_order(options, distinct, shown, remarks)
    chosen = [next((r for r in found if r.order in ("", order)), None) for found in options]
    if any(reading and reading.order for reading in chosen):
        remarks.inferred["date_order"] = order
    chosen = _in_their_century(chosen, settings.last_year, remarks)
    for index, reading in enumerate(chosen):
        if reading and reading.assumption not in ("", SHORT_YEARS):
            remarks.note(reading.assumption)
        elif options[index] and not reading:
            text = f"{shown(index)} is no date with the {_ORDER_NAMES[order]}; see `date_order`"
            remarks.problem("dates in another order", "", text)
    dates = pd.DatetimeIndex([r.date if r else None for r in chosen]).as_unit("us").to_numpy()
    return dates[codes], np.array([r.frequency if r else "" for r in chosen], dtype=str)[codes]


def _packed(
    cells: np.ndarray, order: str | None, remarks: Remarks
) -> list[tuple[Reading, ...]] | None:
    """Read numbers such as 11502 for 1/15/02, unless all of them are dates as they stand."""
    numbers = {c: text for c in cells if re.fullmatch(r"\d{5,8}", text := name_text(c))}
    if all(map(readings, numbers)):
        return None

    def reading(cell: object) -> tuple[Reading, ...]:
        if cell not in numbers:
            return readings(cell)
        text = numbers[cell].zfill(6 if len(numbers[cell]) <= 6 else 8)
        return readings(f"{text[:2]}/{text[2:4]}/{text[4:]}")

    fits = [o for o in _ORDER_NAMES if all(o in {r.order for r in reading(c)} for c in numbers)]
    if order in fits:
        remarks.note(f"numbers were read as dates with the {_ORDER_NAMES[order]}")
        return [reading(cell) for cell in cells]
    if fits and len(numbers) > len(cells) / 2:
        raise remarks.fatal(
            f"numbers such as {next(iter(numbers.values()))} may be dates without their slashes; "
            f"if so, set `date_order` to {' or '.join(fits)}",
            date_order=fits,
        )
    return None


def _in_their_century(
    chosen: list[Reading | None], last_year: int | None, remarks: Remarks
) -> list[Reading | None]:
    """Put a year of two digits in the past, unless it runs on from the present as a forecast."""
    years = sorted({r.date.year for r in chosen if r and r.assumption == SHORT_YEARS})
    if not years:
        return chosen
    latest = last_year or _LAST_YEAR
    for before, year in zip([0, *years], [] if last_year else years, strict=False):
        if year > latest >= before >= year - _LONGEST_STEP:
            latest = year
    read = [year - 100 * (year > latest) for year in years]
    span = " to ".join(map(str, sorted({min(read), max(read)})))
    remarks.note(f"{SHORT_YEARS} were read as {span}; if not, set `last_year`")
    return [
        r._replace(date=r.date.replace(year=r.date.year - 100))
        if r and r.assumption == SHORT_YEARS and r.date.year > latest
        else r
        for r in chosen
    ]


def in_period(dates: np.ndarray, options: VotesSource, what: str, remarks: Remarks) -> np.ndarray:
    """Mark the dates from `first_date` to `last_date`. Each distinct date is one `what`."""
    first = np.datetime64(options.first_date or datetime.date.min)
    last = np.datetime64(options.last_date or datetime.date.max)
    inside: np.ndarray = (dates >= first) & (dates <= last)
    if not inside.any():
        raise remarks.fatal(f"no {what} lies between `first_date` and `last_date`")
    if left_out := len(np.unique(dates[~inside])):
        remarks.note(f"left out {counted(left_out, what)} outside `first_date` to `last_date`")
    return inside


def _settled_order(
    options: Sequence[tuple[Reading, ...]],
    cells: np.ndarray,
    shown: Callable[[int], str],
    remarks: Remarks,
) -> str:
    proofs: dict[str, int] = {}
    doubts = []
    for index, found in enumerate(options):
        dates = {r.order: r.date for r in found if r.order in ("dmy", "mdy")}
        if len(dates) == 1:
            proofs.setdefault(next(iter(dates)), index)
        elif len(set(dates.values())) == 2:
            doubts.append(index)
    if len(proofs) == 2:
        raise remarks.fatal(
            f"{shown(proofs['dmy'])} has the day first and {shown(proofs['mdy'])} the month; "
            "write all dates one way"
        )
    if doubts and not proofs:
        if len(monthly := [order for order in ("dmy", "mdy") if _is_monthly(options, order)]) == 1:
            remarks.note(
                f"dates were read with the {_ORDER_NAMES[monthly[0]]}, which alone gives one date "
                "in every month; if that is wrong, set `date_order`"
            )
            return monthly[0]
        if any("." not in cells[index] for index in doubts):
            raise remarks.fatal(
                f"{shown(doubts[0])} may have the day or the month first, and no other date "
                "settles it; set `date_order` to dmy or mdy",
                date_order=["dmy", "mdy"],
            )
        remarks.note("dates with dots were read with the day first; if not, set `date_order`")
    return next(iter(proofs), "dmy")


def _is_monthly(options: Sequence[tuple[Reading, ...]], order: str) -> bool:
    """Say whether this order gives an unbroken run of over a year: it cannot do so by chance."""
    dates = [r.date for found in options for r in found if r.order in ("", order)]
    months = np.sort(np.array(dates, dtype="datetime64[M]")).astype(int)
    return len(months) > 12 and bool((np.diff(months) == 1).all())
