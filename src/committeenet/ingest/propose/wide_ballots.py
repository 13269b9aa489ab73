"""Sorts the rows and columns of a wide table of ballots into members, items and the rest."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd

from committeenet.core.plurals import listing
from committeenet.ingest.cells import wide_rows, wide_voters
from committeenet.ingest.grid import SEARCHED, cell_text, crossing, quoted, value_key
from committeenet.ingest.headings import DATE_HEADINGS, ITEM_HEADINGS, is_usual_label, not_names
from committeenet.ingest.layout import Columns
from committeenet.ingest.names import name_key
from committeenet.ingest.numbers import is_number, number_value
from committeenet.ingest.propose import impostors
from committeenet.ingest.propose.ballot_layout import (
    FEW_CODES,
    NO,
    UNKNOWN,
    YES,
    header_top,
    likely_dates,
    vote_columns,
)
from committeenet.ingest.propose.blocks import first_block
from committeenet.ingest.propose.draft import Draft
from committeenet.ingest.propose.long_ballots import SERIES_HEADINGS
from committeenet.ingest.propose.strangers import counts_and_rates

# More columns of 0s and 1s than this are members, whatever counts stand beside them.
_MOST_COUNTS = 6
_FEWEST_VOTES = 3
# So many items show how a column goes with the others.
_SAMPLED = 1000


def propose_wide(table: Columns, kinds: np.ndarray, draft: Draft) -> None:
    """`table` has its members across, so a turned one has the file's rows as its columns."""
    turned, options = table.grid.turned, draft.options
    settings = ("other_rows", "other_columns") if turned else ("other_columns", "other_rows")
    top = header_top(table.grid.turn(), table.label_column or 0) if turned else 0
    if options.item_column is None:
        draft.assign("item", table, draft.headed(table, ITEM_HEADINGS)[:1])
    if options.date_column is None:
        dated = draft.headed(table, DATE_HEADINGS) + [j for j in draft.free(table) if j >= top]
        draft.assign("date", table, likely_dates(table, dated, np.s_[table.start : SEARCHED]))
    members = wide_voters(table, draft.options, draft.remarks)
    if getattr(options, settings[0]) is None:
        # The names of a turned table may stand to the right of its votes.
        is_right = turned and table.start > len(table.grid) / 2
        members = _members(replace(table, start=0) if is_right else table, members, kinds, draft)
    sides = [j for j in draft.free(table) if j not in members and j >= top]
    rows = wide_rows(table, members, draft.options, draft.remarks)
    if getattr(options, settings[1]) is None:
        others = _other_rows(table, rows, members, sides, kinds, draft) if len(rows) else []
        draft.guess(**{settings[1]: [table.row_names[row] for row in others]})
        rows = np.setdiff1d(rows, others).astype(int)
    if not len(rows):
        raise draft.remarks.fatal("found no yes-or-no votes")
    if getattr(options, settings[0]) is None:
        _check_members(table, rows, members, kinds, draft)
    _name_items(table, rows, [j for j in sides if j < members[0]], draft)
    draft.guess(**{settings[0]: [table.names[j] for j in draft.free(table) if j not in members]})


def _members(table: Columns, free: list[int], kinds: np.ndarray, draft: Draft) -> list[int]:
    remarks, body = draft.remarks, table.grid.codes[table.start :]
    voted = first_block(table, vote_columns(table, kinds), remarks)
    # pandas and R write row numbers first, under no heading.
    voted = [j for j in voted if j in free and (table.heading(j) or j != table.columns[0])]
    # Amid the members, a column with a vote or two is a member's, whatever else it holds.
    inside = range(min(voted, default=0), max(voted, default=0))
    voted += [
        j for j in free if j in inside and j not in voted and _has_few_codes(body[:, j], kinds)
    ]
    doubted = not_names(impostors.suspects([table.heading(j) for j in voted], draft.options))
    members = sorted(j for j in voted if table.heading(j) not in doubted)
    numbers = np.select([kinds == YES, kinds == NO, kinds == UNKNOWN], [1, 0, 9], np.nan)
    others = body[:_SAMPLED, members]
    rest = pd.Series(numbers[others].ravel(), np.arange(len(others)).repeat(len(members)))
    suspects = {j: pd.Series(numbers[body[:, j]]) for j in voted if j not in members}
    members += [
        j
        for j, own in suspects.items()
        if not is_usual_label(table.heading(j)) and impostors.is_member(table.heading(j), own, rest)
    ]
    members, out = sorted(members), [table.heading(j) for j in suspects if j not in members]
    if len(members) < 2 and (out or not members or "layout" in remarks.inferred):
        words = table.grid.values[pd.unique(body[:SEARCHED, free].ravel())]
        words = [quoted(word) for word in words if word != ""]
        if out or members or not 0 < len(words) <= FEW_CODES:
            raise remarks.fatal(impostors.NO_MEMBERS)
        cause = (
            f"found no yes-or-no votes; `labels` can say which of {listing(words)} mean yes and no"
        )
        raise remarks.fatal(cause)
    impostors.note_not_members(out, remarks)
    spare = [j for j in free if j not in voted]
    if spare:
        remarks.note(f"found no member's votes under {listing(map(table.title, spare), most=20)}")
    return members


def _has_few_codes(codes: np.ndarray, kinds: np.ndarray) -> bool:
    return bool((kinds[codes] >= NO).any()) and len(pd.unique(codes)) <= min(6, len(codes) / 2)


def _other_rows(
    table: Columns,
    rows: np.ndarray,
    members: list[int],
    sides: list[int],
    kinds: np.ndarray,
    draft: Draft,
) -> list[int]:
    """Return the rows that hold no votes: totals, and the members' parties or roles."""
    grid, turned = table.grid, table.grid.turned
    found = kinds[grid.codes[crossing(rows, members)]]
    known, unknown = (found > UNKNOWN).sum(axis=1), (found == UNKNOWN).sum(axis=1)
    sides = [*draft.columns("item", table), *draft.columns("date", table), *sides]
    titles = [
        next((cell_text(c) for c in own if c != ""), "") for own in grid[crossing(rows, sides)]
    ]
    numbers = grid.map(is_number, crossing(rows, members), bool).any(axis=1)
    is_title = np.array([not any(map(str.isdigit, title)) for title in titles], bool)
    # An item may be called "Decision on the rate"; a total has counts, or a label of one word.
    is_total = np.array([table.is_summary(title) for title in titles], bool)
    is_total &= numbers & ((unknown > 0) | np.array([" " not in title for title in titles], bool))
    is_outside = np.cumsum(known > unknown) == 0
    if turned:
        is_outside |= np.cumsum((known > unknown)[::-1])[::-1] == 0
    is_trait = (unknown > known) & (is_outside | ((known == 0) & turned))
    is_out = is_title & (is_total | is_trait)
    if turned:
        is_out = _with_traits(table, rows, is_out, is_trait, draft)
    return rows[is_out].tolist()


def _with_traits(
    table: Columns, rows: np.ndarray, is_out: np.ndarray, is_trait: np.ndarray, draft: Draft
) -> np.ndarray:
    """Beside a series of items such as V1, V2 and V3, a column of 0s and 1s may be a trait."""
    stems = [re.sub(r"\d+", "0", cell_text(cell)) for cell in table.grid[rows, table.label_column]]
    stem, count = Counter(stems).most_common(1)[0]
    is_series = np.array(stems) == stem
    is_left = rows < (table.header or 0)
    if "0" not in stem or count < max(3, 0.6 * (~is_out).sum()):
        is_series[:] = False
    is_out = (is_out | is_trait) & ~is_series
    if is_left[~is_out].sum() < (~is_out).sum() / 2:
        is_out |= is_left & ~is_series
    if not is_series.any():
        return is_out
    # The block of votes runs as far as the first column that plainly holds none.
    block = np.cumsum(is_out | np.r_[False, np.diff(rows) > 1])
    is_out |= (block < block[is_series][0]) | (block > block[is_series][-1])
    is_odd = ~is_out & np.array(["0" not in own for own in stems])
    is_odd &= (rows < rows[is_series][0]) | (rows > rows[is_series][-1])
    if names := [table.row_names[row] for row in rows[is_odd]]:
        raise draft.remarks.fatal(
            f"{listing(map(quoted, names))} may be items, or facts about the members; list such "
            "facts in `ignore`, or every column that is no item in `other_columns`",
            ignore=[names],
        )
    return is_out


def _check_members(
    table: Columns, rows: np.ndarray, members: list[int], kinds: np.ndarray, draft: Draft
) -> None:
    """Look for counts that pass for ballots, and a flag on the item that passes for a member."""
    grid, options = table.grid, draft.options
    if len(members) <= _MOST_COUNTS and not options.rename:
        numbers = pd.DataFrame(grid.map(lambda cell: number_value(cell, "."), rows, float))
        counts, in_favour = (
            counts_and_rates(numbers.dropna(axis=1, how="all")),
            numbers[members].sum(axis=1),
        )
        # Small counts of dissents look like ballots, but their sum is not the count in favour.
        if set(members) <= counts and not any(
            (numbers[j] == in_favour).all() for j in counts - set(members)
        ):
            raise draft.remarks.fatal(impostors.NO_MEMBERS)
    codes = grid.codes[crossing(rows, members)]
    scripts = np.array([_script(cell) for cell in grid.values], np.int8) * (kinds >= NO)
    own = scripts[codes]
    usual = np.argmax([(own == script).sum(axis=1) for script in (1, 2, 3)], axis=0) + 1
    is_odd = (own != usual[:, None]).all(axis=0) & (np.count_nonzero(own, axis=0) >= _FEWEST_VOTES)
    named = [*draft.columns("item", table), *draft.columns("date", table)]
    is_guessed = "layout" in draft.remarks.inferred and not (named or grid.turned)
    titles = map(table.heading, members)
    if is_guessed and np.mean([own.islower() and own[-1].isalpha() for own in titles]) > 0.5:
        draft.remarks.note(
            f"WARNING: took {listing(map(table.title, members), most=3)} for members, though no "
            "heading says so; if they are the items, set `layout` to members_down"
        )
    is_before = np.array(members) < min(named, default=0)
    is_odd |= is_before & (is_before.mean() < 0.25)
    vouched = set(map(name_key, options.rename))
    names = [table.heading(j) for j in np.array(members)[is_odd]]
    if (names := [name for name in names if name_key(name) not in vouched]) and not options.roster:
        raise impostors.ask_if_members(
            names, "are written unlike the other votes, or stand apart", draft.remarks
        )


def _script(cell: object) -> int:
    key = value_key(cell)
    return 1 if isinstance(key, float) else 2 if key in ("true", "false") else 3


def _name_items(table: Columns, rows: np.ndarray, sides: list[int], draft: Draft) -> None:
    """Take the first column that tells rows apart, or put a session before numbers that recur."""
    codes, stated = table.grid.codes[rows], draft.options.item_column

    def count(*columns: int) -> int:
        return len(np.unique(codes[:, columns], axis=0))

    own = [j for j in sides if count(j) == len(rows) and codes[:, j].all()]
    if own and not codes[:, draft.columns("item", table)].all():
        draft.offer(item_column=[table.names[j] for j in own])
    if stated is None:
        draft.assign("item", table, own[:1])
        if own and not table.grid.turned:
            draft.remarks.note(
                f"took {table.title(own[0])} as the items; `item_column` picks another"
            )
    elif isinstance(stated, str) and count(*(items := draft.columns("item", table))) < len(rows):
        for j in [*reversed(draft.headed(table, SERIES_HEADINGS)), *draft.columns("date", table)]:
            if count(j, *items) > count(*items):
                items = [j, *items]
                draft.remarks.note(f"items are numbered within each {table.title(j)}")
                draft.amend(item_column=[table.names[j] for j in items])
        # A heading such as `bill` may not tell the items apart after all.
        if own and count(*items) < len(np.unique(codes, axis=0)):
            names = [table.names[j] for j in own]
            titles = " or ".join(map(quoted, names))
            cause = f"several rows have one item; set `item_column` to {titles}"
            raise draft.remarks.fatal(cause, item_column=names)
