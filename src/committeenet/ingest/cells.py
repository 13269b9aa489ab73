"""Picks the cells that hold votes out of a table, by its settings alone."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from committeenet.config.sources import VotesSource, several
from committeenet.core.plurals import listing
from committeenet.ingest.ballot_words import usual_meaning
from committeenet.ingest.grid import Grid, combined, crossing, firsts, name_text, quoted, value_key
from committeenet.ingest.layout import Columns, Table, given_header
from committeenet.ingest.limits import check_limit
from committeenet.ingest.names import name_key
from committeenet.ingest.numbers import is_missing
from committeenet.ingest.remarks import Remarks

ROLES = ("member", "id", "vote", "item", "part", "date", "direction", "previous", "decided")
_LONG_ONLY = ("member", "id", "vote", "part", "direction")


@dataclass(frozen=True)
class VoteCells:
    table: Columns
    """Turned, if need be, so that the members of a wide table are its columns."""
    roles: dict[str, list[int]]
    rows: np.ndarray
    """The rows that hold votes."""
    voters: list[int]
    """The members' columns. A long table has none."""
    votes: pd.DataFrame
    """`row, column, person, cell`, all as codes: a row for each vote or stated absence."""
    people: pd.DataFrame
    """`name, id` for each person, as written."""

    @property
    def spare_columns(self) -> list[int]:
        used = {*self.voters, *(j for own in self.roles.values() for j in own)}
        return [j for j in self.table.columns if j not in used]


def role_setting(role: str) -> str:
    return "part_columns" if role == "part" else f"{role}_column"


def headed_table(grid: Grid, header: int, remarks: Remarks) -> Columns:
    """Return the table below a header, without the rows that repeat it."""
    top = grid.codes[header]
    rows = np.flatnonzero(grid.codes[:, top.argmax()] == top.max())
    again = rows[(rows > header) & (grid.codes[rows] == top).all(axis=1)]
    if len(again):
        remarks.note(f"skipped {grid.rows(again)}, with the headings again")
        grid = grid.only(~np.isin(np.arange(len(grid)), again))
    return Columns(grid, header, header + 1)


def ballot_table(grid: Grid, options: VotesSource, remarks: Remarks) -> Columns:
    table = headed_table(grid, given_header(grid, options.header_row, remarks) or 0, remarks)
    if options.layout != "members_down":
        return table
    names = table.named(several(options.member_column)[-1], "member_column", remarks)
    return Columns(table.grid.turn(), names, names + 1, table.header)


def stated_roles(table: Columns, options: VotesSource, remarks: Remarks) -> dict[str, list[int]]:
    roles = [role for role in ROLES if options.layout == "long" or role not in _LONG_ONLY]
    # A table of rates has found its dates already.
    unused = ["date"] if isinstance(table, Table) else ["direction", "previous"]
    return {
        role: [table.named(name, role_setting(role), remarks) for name in names]
        for role in roles
        if role not in unused and (names := several(getattr(options, role_setting(role)) or None))
    }


def left_out(table: Columns, options: VotesSource, remarks: Remarks) -> tuple[np.ndarray, set[int]]:
    """Return the rows, as a mask, and the columns that the settings of a wide table leave out."""
    rows, columns = table.ignored(options.ignore, remarks)
    down, across = options.other_rows or [], options.other_columns or []
    down, across = (across, down) if table.grid.turned else (down, across)
    keys = set(map(name_key, across))
    columns |= {j for j in table.columns if name_key(table.names[j]) in keys}
    if keys := set(map(name_key, down)):
        rows |= [name_key(name) in keys for name in table.row_names]
    return rows, columns


def _name_lines(table: Columns, options: VotesSource, remarks: Remarks) -> tuple[list[int], ...]:
    """Return the rows of a wide table that hold the names, and the ids."""
    if table.label_column is None:
        return [table.header or 0], []
    upright = Columns(table.grid.turn(), table.label_column, table.label_column + 1)
    return tuple(
        [upright.named(name, setting, remarks) for name in several(getattr(options, setting))]
        for setting in ("member_column", "id_column")
    )


def wide_voters(table: Columns, options: VotesSource, remarks: Remarks) -> list[int]:
    taken = {j for own in stated_roles(table, options, remarks).values() for j in own}
    taken |= left_out(table, options, remarks)[1]
    first = 0 if table.label_column is None or isinstance(table, Table) else table.label_column + 1
    return [j for j in table.columns if j not in taken and j >= first]


def wide_rows(
    table: Columns, voters: list[int], options: VotesSource, remarks: Remarks
) -> np.ndarray:
    """Return the rows of a wide table of ballots that hold anything, short of another header."""
    codes = table.grid.codes[:, voters]
    is_item = ~left_out(table, options, remarks)[0] & (codes != codes[table.header]).any(axis=1)
    labelled = set(map(value_key, options.labels))
    is_blank = [is_missing(cell) and value_key(cell) not in labelled for cell in table.grid.values]
    is_item &= ~np.array(is_blank)[codes].all(axis=1)
    is_item[: 0 if table.grid.turned else table.start] = False
    is_item[[row for own in _name_lines(table, options, remarks) for row in own]] = False
    return np.flatnonzero(is_item)


def long_rows(table: Columns, member: int, vote: int) -> np.ndarray:
    """Return the rows of a long table of ballots, short of footnotes and repeated headers."""
    body, first = table.grid.codes[table.start :], table.grid[table.start]
    has_vote = body[:, vote] != 0
    is_data = has_vote.copy()
    is_data[~has_vote] = np.count_nonzero(body[~has_vote], axis=1) > 1
    header = table.grid.codes[table.start - 1]
    is_data &= (body[:, vote] != header[vote]) | (body[:, member] != header[member])
    # A row of units has no member, and no vote either.
    is_data[0] &= first[member] != "" or usual_meaning(first[vote]) in ("yes", "no")
    return np.flatnonzero(is_data).astype(np.int32) + table.start


def ballot_cells(grid: Grid, options: VotesSource, remarks: Remarks) -> VoteCells:
    table = ballot_table(grid, options, remarks)
    if options.layout == "long":
        roles = stated_roles(table, options, remarks)
        rows = long_rows(table, roles["member"][-1], roles["vote"][0])
    else:
        rows = wide_rows(table, wide_voters(table, options, remarks), options, remarks)
    if not len(rows):
        raise remarks.fatal("found no yes-or-no votes")
    is_read = np.zeros(len(table.grid), bool)
    is_read[rows] = True
    table.check_widths(is_read, remarks)
    if not table.grid.turned:
        _note_skipped(table, np.flatnonzero(~is_read[table.start :]) + table.start, remarks)
    return vote_cells(table, rows, options, remarks)


def vote_cells(
    table: Columns, rows: np.ndarray, options: VotesSource, remarks: Remarks
) -> VoteCells:
    grid, roles = table.grid, stated_roles(table, options, remarks)
    if options.layout != "long":
        voters = wide_voters(table, options, remarks)
        check_limit(remarks.source, len(voters), "members")
        cells = grid.codes[crossing(rows, voters)]
        listed = (cells != 0) | ("" in options.labels and options.kind == "ballots")
        check_limit(remarks.source, int(listed.sum()), "votes")
        i, j = (own.astype(np.int32) for own in np.nonzero(listed))
        names, ids = (
            grid.codes[crossing(own, voters)] for own in _name_lines(table, options, remarks)
        )
        found = {"row": rows.astype(np.int32)[i], "column": np.array(voters, np.int32)[j]}
        votes = pd.DataFrame(found | {"person": j, "cell": cells[i, j]}, copy=False)
        return VoteCells(table, roles, rows, voters, votes, _people(grid, names, ids))
    check_limit(remarks.source, len(rows), "votes")
    columns = roles.get("vote") or roles["direction"]
    named = [*roles["member"], *roles.get("id", [])]
    if set(named) & {*columns, *roles.get("item", [])} or set(columns) & {*roles.get("item", [])}:
        raise remarks.fatal("the items, the members and the votes each need a column of their own")
    person = combined(*(grid.codes[rows, j] for j in named))
    own = rows[firsts(person)]
    people = _people(grid, *(grid.codes[own][:, roles.get(role, [])].T for role in ROLES[:2]))
    cells = (
        grid.codes[rows, columns[0]]
        if len(columns) == 1
        else _ticked(table, rows, columns, remarks)
    )
    cells = cells if "vote" in roles else np.zeros_like(cells)
    column = np.int32(columns[0])
    votes = pd.DataFrame(
        {"row": rows, "column": column, "person": person, "cell": cells}, copy=False
    )
    if not (kept := _kept(table, votes, people, options, remarks)).all():
        votes = votes[kept]
    if votes.empty:
        raise remarks.fatal("found no votes")
    return VoteCells(table, roles, votes["row"].to_numpy(), [], votes, people)


def is_ticked(cell: Any) -> bool:
    return not is_missing(cell) and value_key(cell) not in (0, "false")


def _note_skipped(table: Columns, rows: np.ndarray, remarks: Remarks) -> None:
    if filled := rows[table.grid.codes[rows].any(axis=1)].tolist():
        starts = (quoted(next(cell for cell in table.grid[row] if cell != "")) for row in filled)
        remarks.note(f"skipped {table.grid.rows(filled)}, without votes: {listing(starts, most=3)}")


def _people(grid: Grid, names: np.ndarray, ids: np.ndarray) -> pd.DataFrame:
    def texts(codes: np.ndarray) -> list[str]:
        return [" ".join(filter(None, map(name_text, own))) for own in grid.values[codes.T]]

    return pd.DataFrame({"name": texts(names), "id": texts(ids)}, dtype=str)


def _ticked(table: Columns, rows: np.ndarray, columns: list[int], remarks: Remarks) -> np.ndarray:
    """Return the heading of the answer that each row ticks."""
    ticks = table.grid.map(is_ticked, crossing(rows, columns), bool)
    for row in remarks.first_few("double answers", pd.DataFrame(index=rows[ticks.sum(axis=1) > 1])):
        remarks.problem("double answers", table.grid.row(row.Index), "several answers are ticked")
    return table.grid.codes[table.header, columns][ticks.argmax(axis=1)] * ticks.any(axis=1)


def _kept(
    table: Columns,
    votes: pd.DataFrame,
    people: pd.DataFrame,
    options: VotesSource,
    remarks: Remarks,
) -> np.ndarray:
    """Mark the votes of a long table that `ignore` and `other_rows` do not name."""
    keys = people.map(value_key)
    is_out = keys["name"].isin(list(map(value_key, options.other_rows or []))).to_numpy()
    others = []
    for name in options.ignore:
        is_named = (keys.astype(object) == value_key(name)).any(axis=1).to_numpy()
        is_out = is_out | is_named
        if not is_named.any() and not table.find(name):
            others.append(name)
    try:
        rows = table.ignored(others, remarks.afresh())[0]
    except ValueError:
        cause = f"`ignore` has {listing(map(quoted, others))}, which is no column, row or member"
        raise remarks.fatal(cause) from None
    return ~is_out[votes["person"].to_numpy()] & ~rows[votes["row"].to_numpy()]
