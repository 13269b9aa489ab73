"""Reads the votes and the decisions of a committee that sets a rate, as numbers in per cent."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np
import pandas as pd

from committeenet.config.sources import VotesSource, several
from committeenet.core.plurals import counted, listing
from committeenet.errors import InputError
from committeenet.ingest.cells import (
    VoteCells,
    left_out,
    stated_roles,
    vote_cells,
    wide_voters,
)
from committeenet.ingest.date_column import dated_table, in_period
from committeenet.ingest.grid import Grid, cell_text, map_cells, quoted
from committeenet.ingest.layout import Columns, Table, given_header
from committeenet.ingest.limits import check_limit
from committeenet.ingest.numbers import (
    decimal_mark,
    is_missing,
    is_number,
    not_a_number,
    number_value,
    parse_number,
)
from committeenet.ingest.remarks import Remarks
from committeenet.ingest.words import MEANINGS, Labels, word_meaning

RATES = ("previous", "decided")
PER_CENT = {"percent": 1.0, "fraction": 100.0, "basis_points": 0.01}
# Rates are rounded, so that 0.0525 as a fraction is 5.25 exactly.
DECIMALS = 8


@dataclass(frozen=True)
class Written:
    """The votes and the meetings, with their numbers as the file has them."""

    found: VoteCells
    votes: pd.DataFrame
    meetings: pd.DataFrame
    opening: Any
    """The decision before these meetings: that of an earlier one, or one that has no date."""
    decimal: str


@dataclass(frozen=True)
class RateRecord:
    """What a file states, in per cent. What it leaves out is NaN."""

    votes: pd.DataFrame
    """`row, date, member, value, word`; a vote has a value or a word."""
    meetings: pd.DataFrame
    """`row, previous, decided` on an index of dates."""
    opening: float
    votes_are_changes: bool
    decisions_are_changes: bool


def rate_labels(options: VotesSource, remarks: Remarks) -> Labels:
    return Labels(options.labels, lambda c: is_number(c) or word_meaning(c), MEANINGS, remarks)


def is_vote(cell: Any) -> bool:
    return is_number(cell) or word_meaning(cell) not in ("", "absent")


def rate_table(grid: Grid, options: VotesSource, remarks: Remarks) -> Table:
    names = several(options.date_column)
    if options.layout == "members_down":
        table = dated_table(grid.turn(), None, grid.turn().placed(names), options, remarks)
    else:
        header = given_header(grid, options.header_row, remarks) or 0
        top = Columns(grid, header, header + 1)
        columns = [top.named(name, "date_column", remarks) for name in names]
        table = dated_table(grid, header, columns, options, remarks)
    return without_ignored(table, options, remarks)


def without_ignored(table: Table, options: VotesSource, remarks: Remarks) -> Table:
    """Return the table, with no date for the rows that the settings leave out."""
    is_wide = options.layout not in (None, "long")
    rows = left_out(table, options, remarks)[0] if is_wide else np.zeros(len(table.grid), bool)
    # In a long table, `ignore` may name members, who are left out later.
    for name in [] if is_wide else options.ignore:
        with suppress(InputError):
            rows |= table.ignored([name], remarks.afresh())[0]
    dates = np.where(rows, np.datetime64("NaT"), table.dates)
    return replace(table, undatable=table.undatable | rows, dates=dates)


def rate_cells(grid: Grid, options: VotesSource, remarks: Remarks) -> tuple[VoteCells, Any]:
    """Return the cells of the meetings that were asked for, and the decision before them."""
    table, labels = rate_table(grid, options, remarks), rate_labels(options, remarks)
    roles, grid = stated_roles(table, options, remarks), table.grid
    columns = [*roles.get("vote", []), *roles.get("direction", [])]
    columns = columns or wide_voters(table, options, remarks)
    voted = grid.map(lambda cell: is_vote(labels(cell)), np.s_[:, columns], bool)
    decided = grid[:, roles["decided"][0]] if "decided" in roles else np.full(len(grid), "", object)
    above = table.start - 1
    is_opening = is_number(decided[above]) and not (
        voted[above].any() or grid.codes[above, table.date_column]
    )
    dated = table.data_rows(voted, remarks, above if is_opening else None)
    if not len(dated):
        raise remarks.fatal("found no votes")
    if (undated := dated[table.frequencies[dated] != table.frequencies[dated[0]]]).size:
        cause = f"is not dated by {table.frequencies[dated[0]]}, as {grid.row(dated[0])} is"
        remarks.problem("bad dates", "", f"{grid.rows(undated)} {cause}")
    rows = dated[in_period(table.dates[dated], options, "meeting", remarks)]
    opening = decided[above] if is_opening else ""
    if (earlier := dated[table.dates[dated] < table.dates[rows].min()]).size:
        opening = decided[earlier[table.dates[earlier].argmax()]]
    check_limit(remarks.source, len(np.unique(table.dates[rows])), "meetings")
    found = vote_cells(table, rows, options, remarks)
    check_limit(remarks.source, len(found.votes), "votes on a rate")
    return found, opening


def read_cells(found: VoteCells, opening: Any, options: VotesSource, remarks: Remarks) -> Written:
    table, labels = cast(Table, found.table), rate_labels(options, remarks)
    grid, rows = table.grid, found.votes["row"].to_numpy()
    beside = (
        grid.codes[rows, found.roles["direction"][0]] if "direction" in found.roles else 0 * rows
    )
    written = {"vote": grid.values[found.votes["cell"]], "direction": grid.values[beside]}
    labels.note_unused(np.concatenate([*written.values()]), remarks)
    votes = found.votes.reset_index(drop=True).assign(
        date=table.dates[rows],
        **{name: pd.Series(map_cells(own, labels), dtype=object) for name, own in written.items()},
    )
    for cell, count in Counter(written["vote"]).items():
        remarks.cells.append(
            (cell_text(cell), count, word_meaning(labels(cell)) or cell_text(labels(cell)))
        )
    rates = [grid[found.rows, found.roles[role][0]] for role in RATES if role in found.roles]
    cells = np.concatenate([votes["vote"].to_numpy(), *rates])
    decimal = remarks.inferred["decimal"] = options.decimal or decimal_mark(
        cells, None, grid.separator, remarks
    )
    votes = _read_votes(found, votes, decimal, remarks)
    meetings = _read_meetings(found, table.dates, decimal, remarks)
    return Written(found, votes, meetings, opening, decimal)


def _numbers(cells: np.ndarray, decimal: str) -> tuple[np.ndarray, np.ndarray]:
    """Return each cell's number, and what makes it per cent where the cell has its own unit."""

    def factor(cell: Any) -> float:
        number = parse_number(cell)
        return PER_CENT[number.unit] if number and number.unit else np.nan

    values = map_cells(cells, lambda cell: number_value(cell, decimal), float)
    return values, map_cells(cells, factor, float)


def _read_votes(
    found: VoteCells, votes: pd.DataFrame, decimal: str, remarks: Remarks
) -> pd.DataFrame:
    grid, names = found.table.grid, found.people["name"]
    cells, directions = votes["vote"].to_numpy(), votes["direction"].to_numpy()
    votes["value"], votes["factor"] = _numbers(cells, decimal)
    words, stated = map_cells(cells, word_meaning), map_cells(directions, word_meaning)
    has_number = votes["value"].notna().to_numpy()
    # A direction beside a number only repeats it; beside "against" it gives the meaning.
    directed = ~has_number & np.isin(stated, ["higher", "lower", "raise", "cut", "hold", "agree"])
    directed &= ~map_cells(cells, is_number, bool) & ((words != "hold") | (stated == "agree"))
    votes["word"] = np.where(directed, stated, words)
    votes["stated"] = np.where(has_number, stated, "")
    unknown = ~has_number & ((votes["word"] == "") | ((words == "absent") & (stated == "")))
    for vote in remarks.first_few(
        "unreadable votes", votes[unknown].drop_duplicates(["vote", "direction"])
    ):
        in_vote = vote.word == ""
        cell = vote.vote if in_vote else vote.direction
        cause = not_a_number(cell, decimal)
        if cause == "is not a number":
            cause += " or a known word; mend it, or give its meaning in `labels`"
        place = grid.place(vote.row, vote.column if in_vote else found.roles["direction"][0])
        remarks.problem(
            "unreadable votes",
            place,
            f"{names[vote.person] or 'no one'}'s vote {quoted(cell)} {cause}",
        )
    written = set(pd.unique(cells)) | set(pd.unique(directions))
    if {"+", "-"} <= written:
        remarks.problem(
            "labels",
            "",
            "'-' may be a cut or an absence; say which in `labels`",
            labels=[{"-": "cut"}],
        )
    absent = (votes["word"] == "absent") & ~unknown
    if absent.any():
        marks = listing(quoted(c) if c else "an empty cell" for c in pd.unique(cells[absent]))
        rows = grid.rows(votes.loc[absent, "row"].unique())
        remarks.note(f"read {marks} as {counted(int(absent.sum()), 'absence')}, in {rows}")
    return votes[~absent]


def _read_meetings(
    found: VoteCells, dates: np.ndarray, decimal: str, remarks: Remarks
) -> pd.DataFrame:
    table, rows = found.table, found.rows
    lines = pd.DataFrame({"row": rows, "date": dates[rows]})
    for role in RATES:
        lines[[role, f"{role}_factor"]] = np.nan
        if role not in found.roles:
            continue
        column = found.roles[role][0]
        cells = table.grid[rows, column]
        lines[role], lines[f"{role}_factor"] = _numbers(cells, decimal)
        for i in np.flatnonzero(lines[role].isna() & ~map_cells(cells, is_missing, bool)):
            cause = f"the {role} rate {quoted(cells[i])} {not_a_number(cells[i], decimal)}"
            remarks.problem("bad rates", table.grid.place(rows[i], column), cause)
        _check_agreement(lines.dropna(subset=role), role, found, remarks)
    return lines.groupby("date").first()


def _check_agreement(lines: pd.DataFrame, role: str, found: VoteCells, remarks: Remarks) -> None:
    """Report the rows that contradict most rows of their meeting."""
    if len(lines.drop_duplicates(["date", role])) == lines["date"].nunique():
        return
    support = lines.groupby(["date", role])["row"].transform("size")
    usual = lines.loc[support.groupby(lines["date"]).transform("idxmax")].set_axis(lines.index)
    grid, member = found.table.grid, found.roles.get("member")
    odd = lines[(lines[role] - usual[role]).abs() > 1e-9]
    for index, row, date in remarks.first_few("contradictions", odd[["row", "date"]]):
        whose = "" if member is None else f"{grid[row, member[-1]]}'s row has "
        remarks.problem(
            "contradictions",
            grid.row(row),
            f"{whose}the {role} rate {lines.at[index, role]:g} on {date:%Y-%m-%d}, "
            f"against {usual.at[index, role]:g} in {grid.row(usual.at[index, 'row'])}",
        )


def in_per_cent(written: Written, options: VotesSource) -> RateRecord:
    unit, rate_unit = (PER_CENT[own or "percent"] for own in (options.unit, options.decision_unit))
    votes, meetings = written.votes, written.meetings.copy()
    for role in RATES:
        meetings[role] = (meetings[role] * meetings[f"{role}_factor"].fillna(rate_unit)).round(
            DECIMALS
        )
    votes = votes.assign(value=(votes["value"] * votes["factor"].fillna(unit)).round(DECIMALS))
    opening, factor = (
        own[0] for own in _numbers(np.array([written.opening], object), written.decimal)
    )
    are_changes = options.decision_values == "changes"
    opening *= np.nan if are_changes else rate_unit if np.isnan(factor) else factor
    return RateRecord(
        votes, meetings, round(opening, DECIMALS), options.values == "changes", are_changes
    )
