"""Reads what is known of members, and of pairs of them."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from committeenet.config.sources import FileSource, VotesSource
from committeenet.errors import InputError
from committeenet.ingest.date_column import read_dates
from committeenet.ingest.grid import SEARCHED, Grid, map_cells, name_text, quoted
from committeenet.ingest.headings import MEMBER_HEADINGS, VOTER_HEADINGS, heading_key
from committeenet.ingest.members import SPELL, Roster, told_apart
from committeenet.ingest.names import bare_key, name_key
from committeenet.ingest.numbers import decimal_mark, is_missing, number_value
from committeenet.ingest.propose.sheets import read_grid
from committeenet.ingest.remarks import Remarks
from committeenet.ingest.traits import attribute

_IDS = ("id", "icpsr", "member id", "people id", "person id", "justice", "number", "code")
_SPELL_HEADINGS = {
    "first_meeting": ("first meeting", "first", "start", "from", "joined"),
    "last_meeting": ("last meeting", "last", "end", "to", "left"),
}


def read_members(path: Path | str, **options: Any) -> pd.DataFrame:
    """Read a table of members and what is known of them, such as party, state or office.

    The frame has `member` (text) and every other column under its own heading: numbers if all its
    cells are, and else text. Where the file has `first_meeting` or `last_meeting`, the frame has
    both, and a member may have a row for each spell. An open end is NaT.

    path: str or Path, a table with a column `member`.
    options: how to open the file, such as `sheet`, `where`, `encoding` and `date_order`.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "members.csv")
    ...     _ = path.write_text("member,party\\nAlder,Red\\nBirch,Blue\\n")
    ...     cn.read_members(path).to_numpy().tolist()
    [['Alder', 'Red'], ['Birch', 'Blue']]
    """
    settings, remarks = FileSource.checked(path, options), Remarks(path)
    members = member_rows(settings, remarks)
    members.attrs["notes"] = remarks.notes
    return members


def read_pairs(path: Path | str, **options: Any) -> pd.DataFrame:
    """Read a table of tied members, such as neighbours, as `member, peer`.

    A tie is mutual, so a pair may be listed either way or both.

    path: str or Path, a table with those two columns and, optionally, `weight`, `first_meeting`
        and `last_meeting`.
    options: those of `read_members`.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "neighbours.csv")
    ...     _ = path.write_text("member,peer\\nAlder,Birch\\n")
    ...     cn.read_pairs(path).to_numpy().tolist()
    [['Alder', 'Birch']]
    """
    settings, remarks = FileSource.checked(path, options), Remarks(path)
    names = {"member": ("member",), "peer": ("peer",)}
    pairs, grid = _named_rows(settings, names, {"weight": ("weight",)}, remarks)
    for row in pairs.index[pairs["member"].map(name_key) == pairs["peer"].map(name_key)]:
        cause = f"{quoted(pairs.at[row, 'member'])} is paired with the same name"
        remarks.problem("bad pairs", grid.row(row), cause)
    if "weight" in pairs:
        cells = pairs["weight"].to_numpy()
        mark = settings.decimal or decimal_mark(cells, None, grid.separator, remarks)
        pairs["weight"] = map_cells(cells, lambda cell: number_value(cell, mark), float)
        for row, cell in zip(pairs.index, cells, strict=True):
            if np.isnan(pairs.at[row, "weight"]):
                cause = f"the weight {quoted(cell)} is not a number"
                remarks.problem("bad weights", grid.row(row), cause)
    remarks.raise_problems()
    kept = [name for name in ("member", "peer", "weight", *SPELL) if name in pairs]
    if others := [quoted(name) for name in pairs if name not in kept]:
        remarks.note(f"did not use {', '.join(others)}")
    pairs = pairs[kept].reset_index(drop=True)
    pairs.attrs["notes"] = remarks.notes
    return pairs


def read_roster(options: VotesSource) -> Roster | None:
    if not options.roster:
        return None
    settings = FileSource(path=str(options.roster), last_year=options.last_year)
    try:
        roster = member_rows(
            settings.model_copy(update={"date_order": options.date_order}), Remarks(settings.path)
        )
    except InputError:
        # The roster's own dates may show another order than that of the votes.
        roster = member_rows(settings, Remarks(settings.path))
    texts = {
        heading_key(name): own.astype(object).fillna("").map(name_text).astype(str)
        for name, own in roster.items()
    }
    blank = pd.Series("", roster.index)
    ids = people = next((texts[key] for key in _IDS if key in texts), blank)
    if "bioguide id" in texts:
        # Voteview gives a new number to one who changes party, and to one who becomes President.
        person = texts["bioguide id"].mask(texts["bioguide id"] == "", ids)
        people = ids.groupby([person, texts.get("chamber", blank) == "President"]).transform(
            "first"
        )
    names = roster["member"].groupby(roster["member"].map(name_key)).transform("first")
    roster["member"] = told_apart(names, people)
    spellings: dict[str | None, str] = {}
    for column in (roster["member"], ids, texts.get("full name", blank)):
        for spelling, member in zip(column, roster["member"], strict=True):
            spellings.setdefault(name_key(spelling), member)
    spellings.pop("", None)
    return Roster(roster, spellings)


def member_rows(settings: FileSource, remarks: Remarks) -> pd.DataFrame:
    names = {"member": (*MEMBER_HEADINGS, *VOTER_HEADINGS)}
    members = _named_rows(settings, names, {}, remarks)[0].reset_index(drop=True)
    remarks.raise_problems()
    for name in members.columns.difference(["member", *SPELL]):
        members[name] = attribute(members[name].to_numpy(), settings.decimal)
    return members


def _named_rows(
    settings: FileSource,
    names: Mapping[str, Sequence[str]],
    optional: Mapping[str, Sequence[str]],
    remarks: Remarks,
) -> tuple[pd.DataFrame, Grid]:
    """Return the cells under each heading, with the `names` as text and the spells as dates."""
    grid = read_grid(settings, remarks, first_sheet=True)
    known = {*names, *(key for keys in names.values() for key in keys)}
    top = map_cells(grid.cells[:SEARCHED], heading_key)
    counts = [
        len(known & set(keys)) * (settings.header_row in (None, number))
        for keys, number in zip(top, grid.row_numbers, strict=False)
    ]
    header = next((row for row, count in enumerate(counts) if count >= len(names)), None)
    if header is None:
        raise remarks.fatal(f"the table needs the headings {' and '.join(map(repr, names))}")
    keys, body = list(top[header]), grid.cells[header + 1 :]
    columns: dict[str, int] = {}
    for role, headings in {**names, **optional, **_SPELL_HEADINGS}.items():
        if found := [keys.index(key) for key in headings if key in keys]:
            columns[role] = found[0]
    for j, heading in enumerate(map(name_text, grid.cells[header])):
        if heading and j not in columns.values() and columns.setdefault(heading, j) != j:
            raise remarks.fatal(f"several columns are headed {quoted(heading)}", grid.row(header))
    if not len(body):
        raise remarks.fatal("the file has a row of headings, and nothing below it")
    rows = np.arange(header + 1, len(grid.cells))
    # A rule or a code fence comes along when a table is pasted.
    is_rule = map_cells(body, lambda cell: not bare_key(name_text(cell)), bool).all(axis=1)
    if is_rule.any():
        remarks.note(f"skipped {grid.rows(rows[is_rule])}, without a letter or a digit")
    rows, body = rows[~is_rule], body[~is_rule]
    table = pd.DataFrame({role: body[:, j] for role, j in columns.items()}, rows, dtype=object)
    for role in names:
        table[role] = table[role].map(name_text).astype(str)
        for row in table.index[table[role] == ""]:
            remarks.problem("bad names", grid.row(row), f"the {role}'s name is missing")
    if table.columns.isin(SPELL).any():
        table = _with_spells(table, settings, grid, remarks)
    return table, grid


def _with_spells(
    table: pd.DataFrame, settings: FileSource, grid: Grid, remarks: Remarks
) -> pd.DataFrame:
    # Both ends are read together, so that one date settles the order of all.
    ends = table.reindex(columns=SPELL, fill_value="").to_numpy(dtype=object).ravel()

    def place(index: int) -> str:
        return grid.row(table.index[index // 2])

    dates, _ = read_dates(ends, settings, place, remarks)
    for index in np.flatnonzero(np.isnat(dates) & ~map_cells(ends, is_missing, bool)).tolist():
        remarks.problem("bad dates", place(index), f"{quoted(ends[index])} is not a date")
    for index in np.flatnonzero(dates[::2] > dates[1::2]).tolist():
        remarks.problem("bad dates", place(2 * index), "the last meeting comes before the first")
    table = table.drop(columns=list(SPELL), errors="ignore")
    return table.assign(first_meeting=dates[::2], last_meeting=dates[1::2])
