"""Settles who cast each vote: one name a member, and only members of the roster."""

import difflib
from collections import defaultdict
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from committeenet.config.sources import VotesSource
from committeenet.core.plurals import counted, listing
from committeenet.ingest.cells import VoteCells
from committeenet.ingest.grid import Grid, combined, firsts, name_text, quoted
from committeenet.ingest.limits import check_limit
from committeenet.ingest.names import bare_key, name_key, tidy_name
from committeenet.ingest.remarks import Remarks

LONGEST_NAME = 100
SPELL = ("first_meeting", "last_meeting")


class Roster(NamedTuple):
    table: pd.DataFrame
    spellings: dict[str | None, str]
    """The member for whom each name, id or full name in it stands."""


def settle_members(
    found: VoteCells,
    votes: pd.DataFrame,
    occasions: pd.DataFrame,
    roster: Roster | None,
    options: VotesSource,
    remarks: Remarks,
) -> pd.DataFrame:
    """Return the votes, sorted by `occasion` and a categorical `member`.

    `occasions` has the `name` and `date` of each item or meeting, on which a member votes once.
    """
    grid = found.table.grid
    counts = np.bincount(votes["person"], minlength=len(found.people))
    people = found.people.iloc[np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]]
    check_limit(remarks.source, people["name"].map(name_key).nunique(), "members")
    spellings = dict(roster.spellings) if roster else {}
    for old, new in options.rename.items():
        spellings[name_key(name_text(old))] = spellings.setdefault(name_key(new), tidy_name(new))
    names = _names(people, spellings, options, remarks)
    check_limit(remarks.source, names.nunique(), "members")
    order = sorted(set(names))
    codes = np.zeros(len(counts), np.int16)
    codes[names.index] = pd.Index(order).get_indexer(names)
    member = codes[votes["person"].to_numpy()]
    first_rows = dict(zip(order, votes["row"].to_numpy()[firsts(member)], strict=True))
    for name in (name for name in order if not 0 < len(name) <= LONGEST_NAME):
        cause = f"{quoted(name)} is longer than {LONGEST_NAME} characters" if name else "is missing"
        own = votes[member == order.index(name)]
        for line in own["column" if found.voters else "row"].unique()[:20]:
            place = grid.column(line) if found.voters else grid.row(line)
            remarks.problem("bad names", place, f"the member's name {cause}")
    votes = votes.drop(columns="person").assign(member=pd.Categorical.from_codes(member, order))
    votes = _sorted_once(votes, occasions, grid, remarks)
    if roster is None:
        settled = {*spellings, *map(name_key, names[people["id"] != ""])}
        _check_similar(votes, settled, {k: grid.row(v) for k, v in first_rows.items()}, remarks)
    else:
        _check_tenures(votes, occasions["date"], roster.table, str(options.roster), grid, remarks)
    return votes


def _names(
    people: pd.DataFrame, given: dict[str | None, str], options: VotesSource, remarks: Remarks
) -> pd.Series:
    """Name each person: as `given`, or else by the commonest spelling, and id if need be."""
    ids, keys = people["id"], people["name"].map(name_key)
    names = people["name"].groupby(keys).transform("first")
    usual = names.mask(names == "").groupby(ids).transform("first").fillna(ids)
    names = told_apart(names.where(ids == "", usual), ids)
    chosen = [
        given.get(name_key(name)) or given.get(name_key(own) or None) or name
        for name, own in zip(names, ids, strict=True)
    ]
    written = {*keys, *map(name_key, names), *map(name_key, ids)}
    if unused := [old for old in options.rename if name_key(name_text(old)) not in written]:
        remarks.note(f"`rename` has {listing(map(quoted, unused))}, who cast no vote")
    result = pd.Series(chosen, people.index, dtype=str)
    for name, own in people["name"].groupby(result).unique().items():
        if len(own) > 1:
            remarks.note(f"took {listing(map(quoted, own))} as one member, {name}")
    if len(apart := names[(result == names) & (ids != "") & (names != usual)].unique()):
        remarks.note(f"told namesakes apart as {listing(sorted(apart))}; `rename` can join them")
    return result


def told_apart(names: pd.Series, ids: pd.Series) -> pd.Series:
    """Put the id after a name that several people share."""
    is_shared = ids.mask(ids == "").groupby(names.map(name_key)).transform("nunique") > 1
    return names.mask(is_shared & (ids != ""), names + " (" + ids + ")")


def _sorted_once(
    votes: pd.DataFrame, occasions: pd.DataFrame, grid: Grid, remarks: Remarks
) -> pd.DataFrame:
    """Sort the votes, and read a row once if it is given twice. Other repeats are problems."""
    key = votes["occasion"].to_numpy(np.int64) * len(votes["member"].cat.categories)
    key += votes["member"].cat.codes.to_numpy()
    order = np.argsort(key, kind="stable")
    votes, key = votes.reset_index(drop=True).take(order).reset_index(drop=True), key[order]
    if not len(again := np.flatnonzero(key[1:] == key[:-1]) + 1):
        return votes
    later, first = votes.iloc[again], votes.iloc[np.searchsorted(key, key[again])]
    rows, twins = later["row"].to_numpy(), first["row"].to_numpy()
    pairs = combined(rows, twins)
    differs = grid.codes[rows[firsts(pairs)]] != grid.codes[twins[firsts(pairs)]]
    if grid.file_column is not None and not grid.turned:
        differs[:, grid.file_column] = False
    is_copy = ~differs.any(axis=1)[pairs] & (rows != twins)
    if is_copy.any():
        remarks.note(f"skipped {grid.rows(np.unique(rows[is_copy]))}, given twice")
    faults = later.assign(twin=twins, twin_column=first["column"].to_numpy())[~is_copy]
    for vote in remarks.first_few("duplicate votes", faults):
        in_one_row = vote.row == vote.twin
        remarks.problem(
            "duplicate votes",
            grid.place(vote.row, vote.column) if in_one_row else grid.row(vote.row),
            f"duplicate vote by {vote.member} on {occasions['name'].iloc[vote.occasion]}; the "
            f"first is in {grid.column(vote.twin_column) if in_one_row else grid.row(vote.twin)}",
        )
    return votes.drop(index=again)


def _check_similar(
    votes: pd.DataFrame, settled: set[str | None], places: dict[str, str], remarks: Remarks
) -> None:
    """Look for one member under two names. Two who ever vote together are two people."""
    counts = votes["member"].value_counts(sort=False).to_dict()
    alike = defaultdict(list)
    for name in counts:
        alike[bare_key(name).replace(" ", "")].append(name)

    def never_together(*names: str) -> bool:
        return bool(votes["occasion"][votes["member"].isin(names)].is_unique)

    pairs = [pair for names in alike.values() for pair in combinations(names, 2)][:100]
    for rare, usual in (sorted(pair, key=counts.__getitem__) for pair in pairs):
        if not settled & {name_key(rare), name_key(usual)} and never_together(rare, usual):
            remarks.problem(
                "similar names",
                places[rare],
                f"{rare!r} and {usual!r} differ only in accents or punctuation; in `rename`, map "
                "one to the other if they are one member, or to itself if they are two",
                rename=[remarks.answers.pop("rename", [{}])[0] | {rare: usual}],
            )
    regulars = [name for name in counts if counts[name] > 2]
    for rare in [name for name in counts if counts[name] <= 2 and not name.isdecimal()][:50]:
        for usual in difflib.get_close_matches(rare, regulars, n=1, cutoff=0.75):
            if name_key(rare) not in settled and never_together(rare, usual):
                remarks.note(
                    f"{rare!r} has {counted(counts[rare], 'vote')} ({places[rare]}); if that is "
                    f"{usual!r}, say so in `rename`"
                )


def _check_tenures(
    votes: pd.DataFrame,
    days: pd.Series,
    roster: pd.DataFrame,
    source: str,
    grid: Grid,
    remarks: Remarks,
) -> None:
    spells = roster.groupby("member").indices
    ends = roster.reindex(columns=SPELL).astype("datetime64[us]").to_numpy()
    rows, occasions = votes["row"].to_numpy(), votes["occasion"].to_numpy()
    for member, own in votes.groupby("member", observed=True).indices.items():
        if member not in spells:
            close = difflib.get_close_matches(member, spells, n=1)
            hint = f"; did you mean {close[0]}?" if close else ""
            cause = f"unknown member {member!r}, who is not in {source}{hint}"
            remarks.problem("unknown members", grid.row(rows[own[0]]), cause)
            continue
        dates, (first, last) = days.to_numpy()[occasions[own], None], ends[spells[member]].T
        outside = ((dates < first) | (dates > last)).all(axis=1)
        faults = pd.DataFrame({"row": rows[own[outside]], "date": dates[outside, 0]})
        for vote in remarks.first_few("votes outside a tenure", faults):
            cause = f"{member} votes on {vote.date:%Y-%m-%d}, outside the tenure in {source}"
            remarks.problem("votes outside a tenure", grid.row(vote.row), cause)
