"""Reads yes-or-no votes, once the settings say where they stand and what they mean."""

import numpy as np
import pandas as pd

from committeenet.config.sources import VotesSource
from committeenet.core.plurals import counted, listing
from committeenet.ingest.ballot_words import MEANINGS, usual_meaning
from committeenet.ingest.cells import VoteCells
from committeenet.ingest.date_column import in_period
from committeenet.ingest.grid import cell_text, quoted
from committeenet.ingest.items import find_items
from committeenet.ingest.members import Roster, settle_members
from committeenet.ingest.numbers import is_missing
from committeenet.ingest.remarks import Remarks
from committeenet.ingest.tallies import check_tallies, note_constant_winners, note_separate_bodies
from committeenet.ingest.traits import SharedList, known_members
from committeenet.ingest.words import Labels

_YES, _NO, _UNLISTED = 0, 1, MEANINGS.index("not a member")


def ballot_frame(
    found: VoteCells, roster: Roster | None, options: VotesSource, remarks: Remarks
) -> pd.DataFrame:
    meaning = _meanings(found, options, remarks)
    occasion, items = find_items(found, options, remarks)
    if options.first_date or options.last_date:
        if items["date"].isna().any():
            raise remarks.fatal("`first_date` and `last_date` need a date for every item")
        occasion[~in_period(items["date"].to_numpy(), options, "day", remarks)[occasion]] = -1
    votes = found.votes.drop(columns="cell")
    votes = votes.assign(meaning=meaning, occasion=occasion[votes["row"].to_numpy()])
    votes = votes[(meaning != _UNLISTED) & (votes["occasion"] >= 0)]
    if not (votes["meaning"] <= _NO).any():
        raise remarks.fatal("found no yes-or-no votes")
    items["name"] = items["item"].map(quoted)
    votes = settle_members(found, votes, items, roster, options, remarks)
    remarks.raise_problems()
    absent, votes = votes[votes["meaning"] > _NO], votes[votes["meaning"] <= _NO]
    is_yes, days = votes["meaning"].to_numpy() == _YES, items["date"].to_numpy()
    members = known_members(found, votes, days, roster)
    _check_cast(votes, absent, items["item"], remarks)
    kinds = {"yes votes": is_yes, "no votes": ~is_yes, "votes cast": np.ones(len(votes), bool)}
    check_tallies(found, votes, kinds, items["name"], remarks)
    note_separate_bodies(votes, pd.DataFrame(members), remarks)
    if found.voters and not options.roster and not options.decided_column:
        note_constant_winners(votes, is_yes.view(np.int8), options, remarks)
    occasion, member = votes["occasion"].to_numpy(), votes["member"].cat
    columns = {
        "item": items["item"].array.take(occasion),
        "date": days[occasion],
        "member": member.categories.astype(str).array.take(member.codes.to_numpy()),
        "vote": is_yes.astype(int),
    }
    frame, names = pd.DataFrame(columns, copy=False), items["item"].to_numpy()
    absences = absent["occasion"].groupby(absent["member"], observed=True)
    frame.attrs["absences"] = {name: SharedList(names[own.to_numpy()]) for name, own in absences}
    frame.attrs["members"] = members
    return frame


def _meanings(found: VoteCells, options: VotesSource, remarks: Remarks) -> np.ndarray:
    """Return the place of each vote's meaning in `MEANINGS`. Only `labels` give one."""
    grid, votes = found.table.grid, found.votes
    labels = Labels(options.labels, usual_meaning, MEANINGS, remarks)
    counts = votes["cell"].value_counts(sort=False)
    meanings, unknown = np.zeros(len(grid.values), np.int8), {}
    # An empty cell of a wide table may be someone who was not yet a member.
    blank = MEANINGS[_UNLISTED] if found.voters else "absent"
    for code, count in counts.items():
        cell = grid.values[code]
        word = usual_meaning(labels(cell)) if cell in labels or is_missing(cell) else ""
        if word:
            meanings[code] = MEANINGS.index(word := word.replace("missing", blank))
            remarks.cells.append((cell_text(cell), count, word))
        else:
            unknown[code] = count
    if unknown:
        own = votes[votes["cell"].isin(list(unknown)[:1000])].drop_duplicates("cell")
        for vote in remarks.first_few("unreadable votes", own):
            remarks.problem(
                "unreadable votes",
                grid.place(vote.row, vote.column),
                f"{found.people['name'].iloc[vote.person]}'s vote {quoted(grid.values[vote.cell])} "
                f"({counted(unknown[vote.cell], 'cell')}) has no certain meaning; mend it, or give "
                "it one in `labels`: yes, no, abstain or absent",
            )
        remarks.raise_problems()
    if absent := {c: n for c, n, word in remarks.cells if word in ("abstain", "absent")}:
        marks = listing(quoted(cell) if cell else "an empty cell" for cell in absent)
        remarks.note(f"read {marks} as no vote, in {counted(sum(absent.values()), 'cell')}")
    return meanings[votes["cell"].to_numpy()]


def _check_cast(
    cast: pd.DataFrame, absent: pd.DataFrame, items: pd.Series, remarks: Remarks
) -> None:
    if cast["meaning"].min() == cast["meaning"].max():
        word = MEANINGS[cast["meaning"].iloc[0]]
        remarks.note(f"every vote is {word}; `labels` can give an empty cell or a code a meaning")
    counts = cast["member"].value_counts(sort=False)
    if counts.index.astype(str).str.isdecimal().all():
        remarks.note("members are known by number; `roster` or `rename` can give their names")
    unvoted = np.setdiff1d(absent["occasion"].unique(), cast["occasion"].unique())
    for name, silent in (("item", items.iloc[unvoted]), ("member", counts.index[counts == 0])):
        if len(silent):
            names = listing(map(quoted, silent))
            remarks.note(f"left out {counted(len(silent), name)} with no yes or no: {names}")
