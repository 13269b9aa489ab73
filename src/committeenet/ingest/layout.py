"""A grid with a header: its columns by name and, where it has dates, its rows of data."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from committeenet.core.plurals import listing
from committeenet.ingest.grid import SEARCHED, Grid, cell_text, quoted
from committeenet.ingest.headings import heading_key, not_names
from committeenet.ingest.names import bare_key, name_key
from committeenet.ingest.numbers import is_number, number_value
from committeenet.ingest.remarks import Remarks

_SUMMARY = re.compile(r"(grand |sub ?)?(totals?|sum|mean|average|median|count|min|max)\b")


@dataclass(frozen=True)
class Columns:
    """A grid whose rows from `start` on are data, with the odd footnote among them."""

    grid: Grid
    header: int | None
    start: int
    label_column: int | None = None
    """In a turned grid, the file's row of headings, which names the rows here."""

    @cached_property
    def columns(self) -> list[int]:
        """Return the columns that hold anything."""
        top = 0 if self.label_column is not None else self.header or 0
        return np.flatnonzero(self.grid.codes[top:].any(axis=0)).tolist()

    @cached_property
    def names(self) -> list[str]:
        """Name each column as a setting does: by its heading, or failing that by its place."""
        headings = [self.heading(j) for j in range(self.grid.codes.shape[1])]
        if self.label_column is not None:
            headings[: self.label_column + 1] = [""] * (self.label_column + 1)
        return _own_names(headings, self.grid.column)

    @cached_property
    def row_names(self) -> list[str]:
        first = np.argmax(self.grid.codes[self.header or 0 :].any(axis=0))
        labels = self.grid[:, first if self.label_column is None else self.label_column]
        return _own_names(map(cell_text, labels), self.grid.row)

    def heading(self, column: int) -> str:
        return "" if self.header is None else cell_text(self.grid[self.header, column])

    def title(self, column: int) -> str:
        """Name a column in a message."""
        heading = self.heading(column)
        return quoted(heading) if heading else self.grid.column(column)

    def headings(self, column: int) -> list[str]:
        """Return the words over a column: its heading, and any between that and the data."""
        cells = self.grid[self.header or 0 : self.start, column]
        return [cell_text(cell) for cell in cells if cell != "" and not is_number(cell)]

    def find(self, wanted: object) -> list[int]:
        """Return the columns that a setting names: by heading, or failing that by a code in it."""
        if re.fullmatch(r"row \d+|column [A-Z]+", text := cell_text(wanted)):
            return [j for j in self.columns if self.grid.column(j) == text]
        above = self.grid[: self.start]
        header = above[self.header or 0 : (self.header or 0) + 1]
        word = re.compile(rf"(?<!\w){re.escape(name_key(cell_text(wanted)))}(?!\w)")
        for cells, matches in (
            (header, lambda cell: cell == wanted),
            (header, lambda cell: same_heading(cell, wanted)),
            (above, lambda cell: same_heading(cell, wanted)),
            (header, lambda cell: isinstance(cell, str) and word.search(name_key(cell))),
        ):
            if found := [j for j in self.columns if any(map(matches, cells[:, j]))]:
                return found
        return []

    def named(self, wanted: object, setting: str, remarks: Remarks) -> int:
        found = self.find(wanted)
        found = [j for j in found if self.names[j] == wanted and setting != "column"] or found
        if len(found) != 1:
            titles = listing(map(self.title, found or self.columns), most=20)
            cause = "fits several columns:" if found else "is not among the columns, which are"
            raise remarks.fatal(f"`{setting}` {quoted(wanted)} {cause} {titles}")
        return found[0]

    def headed(self, keys: Collection[str]) -> list[int]:
        """Return the columns headed by one of these keys, in the order of the keys."""
        return list(dict.fromkeys(j for key in keys for j in self._headed.get(key, [])))

    @cached_property
    def _headed(self) -> dict[str, list[int]]:
        found = defaultdict(list)
        for column in self.columns:
            for text in self.headings(column):
                found[heading_key(text)].append(column)
        return found

    def ignored(self, names: Collection[str], remarks: Remarks) -> tuple[np.ndarray, set[int]]:
        """Return what `ignore` names: a mask of rows, by their labels, and a set of columns."""
        rows, columns = np.zeros(len(self.grid), bool), set()
        starts = [*range((self.columns or [0])[0] + 2), self.label_column or 0]
        starts = [j for j in starts if j < self.grid.codes.shape[1]]
        for name in names:
            labelled = self.grid.map(partial(same_heading, wanted=name), np.s_[:, starts], bool)
            labelled[self.header or 0 if self.grid.turned else slice((self.header or 0) + 1)] = 0
            is_heading = self.label_column is not None and labelled[:, -1].any()
            if is_heading or (labelled.any() and not self.find(name)):
                rows |= labelled.any(axis=1)
            else:
                columns |= set(self.find(name) or [self.named(name, "ignore", remarks)])
        return rows, columns

    @staticmethod
    def is_summary(label: str) -> bool:
        """Say whether a row's label is that of a total or a tally."""
        is_tally = not re.search(r"\d", label) and bool(not_names([label]))
        return is_tally or bool(_SUMMARY.match(bare_key(label)))

    def check_widths(self, dated: np.ndarray, remarks: Remarks) -> None:
        widths = self.grid.widths
        if widths is None or self.header is None:
            return
        last = min(self.grid.joined, default=self.grid.codes.shape[1])
        beyond = self.grid.codes[:, widths[self.header] : last].any(axis=1)
        # Where all other rows end with the header, even an empty cell too many shows a shift.
        longer = dated & (widths > widths[self.header])
        for row in np.flatnonzero(
            dated & beyond if longer.sum() > dated.sum() / 2 else longer
        ).tolist():
            remarks.problem(
                "rows that are too long",
                self.grid.row(row),
                f"{widths[row]} cells stand under a header of {widths[self.header]}; a cell that "
                f"holds a {self.grid.separator!r} needs quotation marks",
            )
        headed = np.flatnonzero(self.grid.codes[self.header, :last]).max() + 1
        if (short := np.flatnonzero(dated & (widths < headed))).size:
            remarks.note(f"cells are lacking at the end of {self.grid.rows(short)}; read as empty")


@dataclass(frozen=True, kw_only=True)
class Table(Columns):
    """Columns beside a column of dates."""

    date_columns: list[int]
    dates: np.ndarray
    """For each row of the grid; NaT where it has none."""
    frequencies: np.ndarray
    undatable: np.ndarray
    """The rows that have been reported already, or that the user asked to ignore."""

    @property
    def date_column(self) -> int:
        return self.date_columns[0]

    @cached_property
    def columns(self) -> list[int]:
        """Return the columns beside the dates that hold anything."""
        return [j for j in super().columns if j not in self.date_columns]

    def data_rows(
        self, is_value: np.ndarray, remarks: Remarks, used: int | None = None
    ) -> np.ndarray:
        """Return the dated rows. Any other is a problem if a cell `is_value`, and else a note."""
        cells, dated = self.grid.cells, ~np.isnat(self.dates)
        skipped = []
        for row in np.flatnonzero(~dated & ~self.undatable & (cells != "").any(axis=1)).tolist():
            label = cell_text(cells[row, self.date_column])
            if row in (self.header, used):
                continue
            if row < (self.header or 0) or not is_value[row].any() or self._is_summary(row):
                skipped.append(row)
            else:
                cause = f"{quoted(label)} is not a date" if label else "the date is missing"
                remarks.problem("bad dates", self.grid.place(row, self.date_column), cause)
        if skipped:
            starts = (quoted(next(c for c in cells[row] if c != "")) for row in skipped)
            remarks.note(
                f"skipped {self.grid.rows(skipped)}, without a date: {listing(starts, most=3)}"
            )
        self.check_widths(dated, remarks)
        return np.flatnonzero(dated)

    def _is_summary(self, row: int) -> bool:
        cells = self.grid.cells
        label = cell_text(cells[row, self.date_column])
        if self.grid.turned and not label:
            # Tallies beside the members' names are headed in a row above the dates.
            label = " ".join(map(cell_text, cells[row, : self.date_column])).strip()
        if row < self.start and label and not re.search(r"\d", label):
            return True
        if self.header is not None and (cells[row] == cells[self.header]).all():
            return True
        return self.is_summary(label or cell_text(cells[row, 0]))


def given_header(grid: Grid, number: int | None, remarks: Remarks) -> int | None:
    """Return the row that `header_row` names, which in a text file may count lines or rows."""
    if number is None or grid.turned:
        return None
    rows = np.flatnonzero(np.isin(grid.row_numbers[:SEARCHED], [number, grid.lines.get(number, 0)]))
    if not len(rows):
        raise remarks.fatal(f"`header_row` is {number}, but that row is empty or too far down")
    return int(rows[np.count_nonzero(grid.codes[rows], axis=1).argmax()])


def _own_names(labels: Iterable[str], place: Callable[[int], str]) -> list[str]:
    first: dict[str, int] = {"": -1}
    return [
        label if first.setdefault(name_key(label), at) == at and len(label) < 80 else place(at)
        for at, label in enumerate(labels)
    ]


def same_heading(cell: Any, wanted: Any) -> bool:
    if is_number(cell) and is_number(cell_text(wanted)):
        # The Bank's maturities are sums of rounded twelfths.
        return abs(number_value(cell, ".") - number_value(cell_text(wanted), ".")) < 1e-4
    one, other = (name_key(cell_text(text).replace("_", " ")) for text in (cell, wanted))
    return one == other
