"""A table as a grid of cells that remember where they stood.

A voting record has few distinct cells, so a grid holds each once, and a code for every place.
"""

import datetime
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from committeenet.core.plurals import listing
from committeenet.ingest.limits import check_limit
from committeenet.ingest.names import name_key, tidy_name

# A table starts within this many rows of the top.
SEARCHED = 200
# The apostrophe that keeps a spreadsheet from running a cell is not part of the text.
_GUARD = re.compile(r"^'(?='*[=+\-@])")


@dataclass(frozen=True)
class Grid:
    """`values[codes]` are the cells: trimmed text, floats and dates. Code 0 is the empty cell."""

    codes: np.ndarray
    values: np.ndarray
    row_numbers: np.ndarray
    """The file's own number for each of its rows that was kept, as a spreadsheet counts."""
    separator: str | None = None
    widths: np.ndarray | None = None
    """How many cells each line of a text file has."""
    lines: Mapping[int, int] = field(default_factory=dict)
    """The row that starts on each of the first lines of a text file."""
    turned: bool = False
    """Whether the file's rows are the columns of `codes`."""
    file_column: int | None = None
    """Where tables were stacked, the column that says from which each row came."""
    joined: Mapping[int, int] = field(default_factory=dict)
    """For each column that came from another table, the column of its key."""

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, where: Any) -> Any:
        return self.values[self.codes[where]]

    @cached_property
    def cells(self) -> np.ndarray:
        """Return every cell, which suits only a small table."""
        return self.values[self.codes]

    def map(self, change: Callable[[Any], Any], where: Any, dtype: Any = object) -> np.ndarray:
        """Return `change` of the cells at `where`, calling it once for each distinct cell."""
        codes, used = self.codes[where], np.zeros(len(self.values), bool)
        used[codes] = True
        changed = np.zeros(len(used), dtype)
        changed[used] = np.fromiter(map(change, self.values[used]), dtype, used.sum())
        return changed[codes]

    def header_number(self, row: int) -> int | None:
        """Return the setting `header_row`, which data frames and stacked files lack."""
        return (int(self.row_numbers[row]) or None) if self.file_column is None else None

    def turn(self) -> "Grid":
        return replace(self, codes=self.codes.T, widths=None, turned=not self.turned)

    def only(self, rows: Any) -> "Grid":
        """Keep the rows of the file that a mask marks."""
        if rows.all():
            return self
        widths = None if self.widths is None else self.widths[rows]
        numbers = self.row_numbers[rows]
        return replace(self, codes=self.codes[rows], row_numbers=numbers, widths=widths)

    def row(self, index: int) -> str:
        """Name a row of `codes` as the user sees it."""
        return self._name(index, is_file_row=not self.turned)

    def column(self, index: int) -> str:
        return self._name(index, is_file_row=self.turned)

    def placed(self, names: Iterable[str]) -> list[int]:
        """Return the columns that are named by their place, as in "column C"."""
        return [j for name in names for j in range(self.codes.shape[1]) if self.column(j) == name]

    def place(self, row: int, column: int) -> str:
        if self.file_column is not None and not self.turned:
            # Stacked tables may have their columns in different places.
            return f"{self.row(row)}, under {quoted(self[0, column])}"
        return ", ".join(sorted([self.row(row), self.column(column)], reverse=True))

    def rows(self, indices: Iterable[int]) -> str:
        """Name several rows: "rows 3, 8"."""
        names = [self.row(index).split(" ", 1) for index in indices]
        return f"{names[0][0]}{'s' * (len(names) > 1)} {listing(name[1] for name in names)}"

    def _name(self, index: int, is_file_row: bool) -> str:
        if not is_file_row:
            return f"column {_letters(index)}"
        if self.file_column is None or not index:
            return f"row {self.row_numbers[index]}"
        place = (self.file_column, index) if self.turned else (index, self.file_column)
        return f"row {self.row_numbers[index]} of {self[place]}"


class Coder(dict[Any, int]):
    """Numbers the cells as they come, and builds a grid of them."""

    def __init__(self, source: str) -> None:
        super().__init__({"": 0})
        self.source = source

    def __missing__(self, cell: Any) -> int:
        self[cell] = code = len(self)
        return code

    def codes(self, cells: Iterable[Any]) -> np.ndarray:
        codes = np.fromiter(map(self.__getitem__, cells), np.int32)
        check_limit(self.source, len(self), "different cells")
        return codes.astype(np.min_scalar_type(len(self)))

    def block(self, cells: Iterable[Any], widths: np.ndarray) -> np.ndarray:
        """Return the codes of rows of these widths, given their cells one after another."""
        check_limit(self.source, len(widths) * int(widths.max(initial=0)), "cells")
        codes = self.codes(cells)
        block = np.zeros((len(widths), widths.max(initial=0)), codes.dtype)
        block[np.arange(block.shape[1]) < widths[:, None]] = codes
        return block

    def grid(self, blocks: Sequence[np.ndarray], numbers: np.ndarray, **more: Any) -> Grid:
        """Set blocks of codes one below another. Cells that are alike once tidied share a code."""
        tidy = Coder(self.source)
        recoded = tidy.codes(map(_tidy, self))
        width = max((block.shape[1] for block in blocks), default=0)
        check_limit(self.source, len(numbers) * width, "cells")
        codes, top = np.zeros((len(numbers), width), recoded.dtype), 0
        for block in blocks:
            codes[top : top + len(block), : block.shape[1]] = recoded[block]
            top += len(block)
        return Grid(codes, np.fromiter(tidy, object), numbers, **more)


def crossing(rows: Any, columns: Any) -> tuple[np.ndarray, np.ndarray]:
    """Return the index of the cells where some rows cross some columns."""
    return np.asarray(rows, int)[:, None], np.asarray(columns, int)


def combined(*columns: np.ndarray) -> np.ndarray:
    """Number the distinct rows of some columns of codes, in the order in which they come."""
    key = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        key *= int(column.max(initial=0)) + 1
        key += column
        key = pd.factorize(key, size_hint=1024)[0]
    return key.astype(np.int32)


def firsts(groups: np.ndarray) -> np.ndarray:
    """Return where each of the numbers from 0 first stands; 0 for one that does not."""
    places = np.zeros(int(groups.max(initial=-1)) + 1, np.int32)
    places[groups[::-1]] = np.arange(len(groups) - 1, -1, -1, dtype=np.int32)
    return places


def repeats(groups: np.ndarray, others: np.ndarray) -> int:
    """Count the places whose pair of codes has come before."""
    pairs = groups.astype(np.int64) * (int(others.max(initial=0)) + 1) + others
    pairs.sort()
    return int((pairs[1:] == pairs[:-1]).sum())


def map_cells(cells: np.ndarray, change: Callable[[Any], Any], dtype: Any = object) -> np.ndarray:
    """Apply `change` once to each distinct cell: a voting record has few."""
    codes, distinct = pd.factorize(cells.ravel(), use_na_sentinel=False)
    changed = np.fromiter(map(change, distinct), dtype=dtype, count=len(distinct))
    return changed[codes].reshape(cells.shape)


def cell_text(cell: object) -> str:
    return f"{cell:.12g}" if isinstance(cell, float) else str(cell)


def name_text(cell: object) -> str:
    """Return a cell that names a member or an item. Programs save the number 14226 as 14226.0."""
    text = cell_text(cell)
    return (
        cell_text(float(text)) if re.fullmatch(r"\d{1,12}\.0+|\d(\.\d+)?[eE]\+0\d", text) else text
    )


def value_key(cell: object) -> str | float:
    """Return what a cell and a setting share if they match: "1.0" matches 1, and "Yes" "yes"."""
    text = name_key(cell_text(cell))
    return (
        float(text.replace(",", "."))
        if re.fullmatch(r"[-+]?\d+([.,]\d+)?(e[-+]\d\d)?", text)
        else text
    )


def quoted(cell: object) -> str:
    """Show a cell in a message, cut short."""
    shown = cell_text(cell)
    return repr(shown if len(shown) <= 50 else shown[:47] + "...")


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def _tidy(cell: Any) -> str | float | datetime.date:
    if isinstance(cell, str):
        return _GUARD.sub("", tidy_name(cell))
    if isinstance(cell, int) and abs(cell) >= 1e12:
        return str(cell)  # a long id would lose digits as a float
    if isinstance(cell, int | float):
        return float(cell) if cell == cell else ""
    if pd.isna(cell):
        return ""
    if isinstance(cell, datetime.datetime):
        return cell.date()
    return cell if isinstance(cell, datetime.date) else str(cell)
