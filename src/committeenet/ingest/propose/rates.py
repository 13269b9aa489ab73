"""Proposes where the votes, the decisions and the dates stand in a table of votes on a rate."""

from itertools import permutations

import numpy as np
import pandas as pd

from committeenet.core.plurals import listing
from committeenet.ingest.cells import role_setting, wide_voters
from committeenet.ingest.grid import Grid
from committeenet.ingest.headings import MEMBER_HEADINGS, heading_key
from committeenet.ingest.layout import Columns, Table
from committeenet.ingest.limits import check_limit
from committeenet.ingest.names import name_key
from committeenet.ingest.numbers import is_number
from committeenet.ingest.propose import impostors
from committeenet.ingest.propose.ballot_layout import worded_as_votes
from committeenet.ingest.propose.blocks import first_block
from committeenet.ingest.propose.draft import Draft
from committeenet.ingest.propose.locate import locate_table
from committeenet.ingest.propose.people import ask_for_member, headed_member, tell_apart
from committeenet.ingest.propose.strangers import as_numbers, counts_and_rates, strangers
from committeenet.ingest.rates import is_vote, rate_labels, without_ignored
from committeenet.ingest.words import Labels, word_meaning

# For each role, the headings that mark its column, best first.
HEADINGS = {
    "vote": (
        "preferred rate", "vote", "preferred change", "vote change", "voted rate", "rate vote",
        "rate voted", "voted for", "voted", "preferred", "preference", "votes", "stimme", "voto",
        "change", "rate change", "rate", "value",
    ),
    "direction": ("direction", "dissent direction", "vote direction"),
    "previous": ("previous rate", "previous", "prior rate", "old rate", "rate before"),
    "decided": (
        "decided rate", "decision", "decided", "decided change", "rate decision", "policy decision",
        "committee decision", "outcome", "new rate", "rate after", "bank rate", "policy rate",
        "repo rate", "official rate", "target rate", "cash rate", "decided move",
        "rate", "change", "rate change",
        "change of policy rate", "change in policy rate", "policy rate change", "move",
    ),
}  # fmt: skip


def propose_rates(grid: Grid, draft: Draft) -> None:
    turn = None if draft.options.layout is None else draft.options.layout == "members_down"
    table = locate_table(grid, draft.options, draft.remarks, turn=turn)
    if (header := table.header) is None:
        raise draft.remarks.fatal("found no header above the first date; the members need names")
    table = without_ignored(table, draft.options, draft.remarks)
    labels = rate_labels(draft.options, draft.remarks)
    # However the dates were named or found, the reader gets their exact place.
    names = [table.names[j] for j in table.date_columns]
    names = list(map(table.grid.column, table.date_columns)) if table.grid.turned else names
    draft.amend(date_column=names if len(names) > 1 else names[0])
    if table.grid.turned:
        upright = Columns(grid, table.date_column, table.date_column + 1)
        draft.guess(layout="members_down")
        named = upright.start + np.flatnonzero(grid.codes[upright.start :, header])
        tell_apart(upright, header, named if len(named) else np.arange(len(grid)), draft)
    else:
        draft.guess(header_row=grid.header_number(header))
        draft.guess(layout="long" if _looks_long(table, draft) else "members_across")
    is_long = draft.options.layout == "long"
    if is_long:
        stated = draft.columns("member", table)
        member = stated[-1] if stated else headed_member(table, MEMBER_HEADINGS, draft)
        if member is None:
            raise ask_for_member(table, draft)
        tell_apart(table, member, np.flatnonzero(~np.isnat(table.dates)), draft)
    for role in HEADINGS if is_long else ["previous", "decided"]:
        if not getattr(draft.options, role_setting(role)):
            _role(table, role, draft)
    if is_long:
        _long(table, labels, draft)
    elif (
        getattr(draft.options, setting := "other_rows" if table.grid.turned else "other_columns")
        is None
    ):
        members = _members(table, labels, draft)
        draft.guess(**{setting: [table.names[j] for j in draft.free(table) if j not in members]})


def _looks_long(table: Table, draft: Draft) -> bool:
    """A column headed "member" holds names, unless it holds one member's votes."""
    columns = table.headed(MEMBER_HEADINGS)
    if draft.options.member_column or not columns:
        return bool(draft.options.member_column)
    cells = table.grid[~np.isnat(table.dates), columns[0]]
    return _dates_repeat(table) or not all(is_number(c) or word_meaning(c) for c in cells)


def _dates_repeat(table: Table) -> bool:
    dates = table.dates[~np.isnat(table.dates)]
    return len(np.unique(dates)) <= len(dates) / 2


def _role(table: Table, role: str, draft: Draft) -> None:
    # What came with a member's name says nothing of the meeting.
    people = (
        [] if table.grid.turned else draft.columns("id", table) + draft.columns("member", table)
    )
    found = [
        j for j in draft.headed(table, HEADINGS[role]) if table.grid.joined.get(j) not in people
    ]
    if not (found := sorted(found, key=lambda j: j in table.grid.joined)):
        return
    heading = next(h for h in table.headings(found[0]) if heading_key(h) in HEADINGS[role])
    if len(set(table.headed([heading_key(heading)])) & set(found)) > 1:
        raise draft.remarks.fatal(
            f"several columns are headed {heading!r}; give each its own heading"
        )
    if role == "decided" and "deci" not in heading_key(heading):
        draft.remarks.note(f"took {heading!r} as the decision; if it is not, set `decided_column`")
    name = heading if table.find(heading) == found[:1] else table.names[found[0]]
    draft.amend(**{role_setting(role): name})


def _long(table: Table, labels: Labels, draft: Draft) -> None:
    rest, votes = draft.free(table), draft.columns("vote", table)
    if len(votes) > 1:
        raise draft.remarks.fatal("`vote_column` is one heading, for votes on a rate")
    if not votes and (
        not draft.options.direction_column or (rest and draft.options.other_columns is None)
    ):
        titles = listing(map(table.title, rest), most=20) or "a further column"
        raise draft.remarks.fatal(
            f"found no column of votes; set `layout`, or `vote_column` to one of {titles}",
            vote_column=[table.names[j] for j in [*worded_as_votes(table, rest), *rest]],
        )
    days = np.unique(table.dates, return_index=True)[1]
    numbers = as_numbers(table.grid[days[~np.isnat(table.dates[days])]], [*rest, *votes], labels)
    # Words need the decisions to give them a size: two columns, one a meeting behind the other.
    if not draft.options.decided_column and numbers[votes].isna().all(axis=None):
        for before, after in permutations(numbers.dropna(axis=1, how="all").columns[:30], 2):
            if ((numbers[after] - numbers[before]).abs() > 0).sum() > 2 and (
                numbers[before] == numbers[after].shift()
            )[1:].mean() > 0.8:
                draft.assign("previous", table, [before])
                draft.assign("decided", table, [after])
    if rest := draft.free(table):
        draft.remarks.note(f"did not use {listing(map(table.title, rest), most=20)}")
    draft.guess(other_columns=[table.names[j] for j in rest])


def _members(table: Table, labels: Labels, draft: Draft) -> list[int]:
    dated, remarks, grid = ~np.isnat(table.dates), draft.remarks, table.grid
    rest = wide_voters(table, draft.options, remarks)
    has_votes = grid.map(lambda cell: is_vote(labels(cell)), dated, bool).sum(axis=0)
    voted = first_block(table, [j for j in table.columns if has_votes[j]], remarks)
    if _dates_repeat(table):
        raise remarks.fatal(
            "the dates repeat; if each row is one vote, set `member_column` and `vote_column` "
            f"from {listing(map(table.title, rest), most=20)}, and if there are two tables, pick "
            "one with `cell_range`",
            member_column=ask_for_member(table, Draft(draft.options, remarks.afresh())).answers[
                "member_column"
            ],
        )
    check_limit(remarks.source, len(voted := [j for j in voted if j in rest]), "members")
    for column in [j for j in voted if not table.heading(j)]:
        voted.remove(column)
        # pandas and R write row numbers first, under no heading.
        if column or not all(np.diff(pd.to_numeric(grid[dated, 0], "coerce")) == 1):
            remarks.problem("columns", grid.column(column), "these votes have no name")
    # Words that several columns share are votes, though no one has said what they mean.
    words = [set(grid[dated, j]) - {""} for j in rest]
    if not voted and not (
        voted := [
            j for j, own in zip(rest, words, strict=True) if sum(bool(own & o) for o in words) > 1
        ]
    ):
        raise remarks.fatal("found no votes")
    beside = table.date_column if grid.turned else 0
    if skipped := [
        table.title(j) for j in rest if not has_votes[j] and j >= beside and j not in voted
    ]:
        remarks.note(f"found no member's votes under {listing(skipped, most=20)}")
    return _only_members(table, voted, labels, draft)


def _only_members(table: Table, voted: list[int], labels: Labels, draft: Draft) -> list[int]:
    """Leave out the counts and rates, which their headings and their numbers give away."""
    rows = np.argsort(table.dates)[: (~np.isnat(table.dates)).sum()]
    numbers, options = as_numbers(table.grid[rows], voted, labels), draft.options
    vouched = [j for j in voted if name_key(table.heading(j)) in map(name_key, options.rename)]
    doubted = impostors.suspects(list(map(table.heading, voted)), options)
    rest = numbers[[j for j in voted if table.heading(j) not in doubted]].stack().droplevel(1)
    others = counts_and_rates(numbers) | {
        j
        for j in voted
        if table.heading(j) in doubted
        and not impostors.is_member(table.heading(j), numbers[j], rest)
    }
    members = [j for j in voted if j not in others or j in vouched]
    doubtful = [j for j in strangers(numbers[members]) if j not in vouched]
    if len(members) - len(doubtful) < min(len(voted), 2):
        titles = listing(map(table.title, voted))
        raise draft.remarks.fatal(f"{impostors.NO_MEMBERS}. Its numbers stand under {titles}")
    if doubtful:
        names = list(map(table.heading, doubtful))
        raise impostors.ask_if_members(names, "are unlike the other votes", draft.remarks)
    impostors.note_not_members([table.heading(j) for j in voted if j not in members], draft.remarks)
    return members
