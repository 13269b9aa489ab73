"""Which of several tables holds the votes, and which others describe its people and items."""

import os
import re
from collections import defaultdict
from fnmatch import fnmatchcase
from pathlib import PurePosixPath

import numpy as np
import pandas as pd

from committeenet.config.sources import FileSource, several
from committeenet.core.plurals import listing
from committeenet.ingest.ballot_words import usual_meaning
from committeenet.ingest.dates import readings
from committeenet.ingest.formats import Tables
from committeenet.ingest.grid import SEARCHED, Grid, cell_text, value_key
from committeenet.ingest.headings import VOTE_HEADINGS, heading_key
from committeenet.ingest.limits import check_limit
from committeenet.ingest.load import chosen_rows, open_tables, stacked, top_headings
from committeenet.ingest.numbers import is_number
from committeenet.ingest.remarks import Remarks
from committeenet.ingest.words import word_meaning


def read_grid(options: FileSource, remarks: Remarks, *, first_sheet: bool = False) -> Grid:
    """Load a file that has one small table. `first_sheet` allows a choice among several."""
    tables, are_files = open_tables(options, remarks)
    names = options.sheet or likely_sheet(tables, are_files, remarks, first_will_do=first_sheet)
    grid = chosen_rows(stacked(tables, several(names), options, remarks), options, remarks)
    check_limit(remarks.source, grid.codes.size, "cells of rates or series")
    return grid


def likely_sheet(
    tables: Tables, are_files: bool, remarks: Remarks, *, first_will_do: bool = True
) -> str | list[str]:
    """Return the setting `sheet`. Files that are laid out alike are read together."""
    if len(tables) == 1:
        return next(iter(tables))
    grids = {name: grid for name, load in tables.items() if (grid := load()).codes.any()}
    if not grids:
        raise remarks.fatal("the workbook is empty")
    groups: dict[object, list[str]] = defaultdict(list)
    for name, grid in grids.items():
        groups[frozenset(top_headings(grid)[1]) if are_files else name].append(name)
    alike = {names[0]: names for names in groups.values()}
    grids = {name: grids[name] for name in alike}
    # A page of notes may give a date or two.
    dated = [n for n in grids if grids[n].map(readings, np.s_[:100, :100], bool).sum() > 2]
    if not first_will_do and len(dated or grids) > 1:
        titles = listing(map(repr, dated or grids), most=20)
        raise remarks.fatal(f"several sheets hold dates; set `sheet` to one of {titles}")
    long = [name for name in grids if _is_long(grids[name])] if first_will_do else []
    sides = {side for n in long for side in likely_joins(grids[n], tables, alike[n])}

    def rank(name: str) -> tuple[bool, ...]:
        has_votes = name in long or grids[name].map(_may_be_vote, np.s_[:100], bool).sum() > 3
        is_named = bool(re.search("vot|decision", name, re.IGNORECASE))
        # A matrix of votes has few different cells, and often no dates.
        corner = grids[name].codes[1:100, 1:100]
        is_matrix = is_named and corner.shape[1] > 20 and len(np.unique(corner)) <= 12
        is_likeliest = is_matrix or (name in long and (are_files or bool(sides)))
        return has_votes, name not in sides, is_likeliest, name in dated, is_named

    best = max(grids, key=rank) if first_will_do else (dated or list(grids))[0]
    others = [name for name in grids if name != best and name not in sides]
    rivals = [name for name in others if rank(name)[:3] == rank(best)[:3]]
    if are_files and rivals:
        raise remarks.fatal(
            f"{listing(map(repr, [best, *rivals]))} have different headings, and each may hold "
            "votes; set `sheet` to those that do, or to a pattern",
            sheet=[_pattern([n for own in [best, *rivals] for n in alike[own]], tables), best],
        )
    if others := [name for name in others if first_will_do or name in dated]:
        titles = listing(map(repr, others), most=20)
        remarks.note(f"read the sheet {best!r} and not {titles}; `sheet` picks another")
        remarks.answers["sheet"] = [_pattern(alike[name], tables) for name in others]
    return _pattern(alike[best], tables)


def likely_joins(grid: Grid, tables: Tables, used: list[str]) -> dict[str, str | list[str]]:
    """Find, for each key that recurs among the votes, a table that has one row for each value."""
    if len(tables) == len(used) or not _is_long(grid):
        return {}
    header, own = top_headings(grid)
    distinct = {j: pd.unique(grid.codes[header + 1 :, j]) for j in range(len(own))}
    wanted = {
        j: set(map(value_key, grid.values[codes])) - {""}
        for j, codes in distinct.items()
        if heading_key(grid[header, j]) not in VOTE_HEADINGS
    }
    joins: dict[str, str | list[str]] = {}
    for name, load in tables.items():
        if name in used or not (other := load()).codes.any():
            continue
        top, theirs = top_headings(other)
        for j, keys in wanted.items():
            # `member_id` may be plain `id` in a table of members.
            is_its_id = (
                own[j].endswith(" id") and own[j][:2] == PurePosixPath(name).name[:2].lower()
            )
            key = own[j] if own[j] in theirs or not is_its_id else "id"
            if key not in theirs or not keys:
                continue
            cells = other[top + 1 :, theirs.index(key)]
            listed = [value_key(cell) for cell in cells if cell != ""]
            if len(set(listed)) == len(listed) and len(keys - set(listed)) <= len(keys) / 5:
                pair = [cell_text(grid[header, j]), cell_text(other[top, theirs.index(key)])]
                joins[name] = pair[0] if key == own[j] else pair
                del wanted[j]
                break
    return joins


def _is_long(grid: Grid) -> bool:
    """A table with a row for each vote has a heading for them, and few different votes."""
    header, _ = top_headings(grid)
    columns = np.flatnonzero(grid.map(lambda c: heading_key(c) in VOTE_HEADINGS, header, bool))
    body = grid.codes[header + 1 :][: 50 * SEARCHED]
    recurs = [len(pd.unique(cells)) <= len(cells) / 2 for cells in body.T[:SEARCHED]]
    return bool(len(columns)) and len(body) > 1 and sum(recurs) > 1


def _may_be_vote(cell: object) -> bool:
    is_word = usual_meaning(cell) in ("yes", "no") or word_meaning(cell) not in ("", "absent")
    return is_word or is_number(cell)


def _pattern(names: list[str], tables: Tables) -> str | list[str]:
    """Name these tables by a pattern, if one fits no other, so that later files are read too."""
    start = os.path.commonprefix(names).rstrip("0123456789_-")  # noqa: RUF071
    for pattern in (f"*{PurePosixPath(names[0]).suffix}", f"{start}*"):
        if len(names) > 1 and {name for name in tables if fnmatchcase(name, pattern)} == {*names}:
            return pattern
    return names if len(names) > 1 else names[0]
