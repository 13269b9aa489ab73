"""Makes the frame of votes on a rate from the cells that were read."""

from dataclasses import replace

import numpy as np
import pandas as pd

from committeenet.config.sources import VotesSource
from committeenet.ingest.decisions import complete_record
from committeenet.ingest.members import Roster, settle_members
from committeenet.ingest.rates import Written, in_per_cent
from committeenet.ingest.remarks import Remarks
from committeenet.ingest.tallies import check_tallies, note_constant_winners, note_separate_bodies
from committeenet.ingest.traits import known_members


def named_votes(
    written: Written, roster: Roster | None, options: VotesSource, remarks: Remarks
) -> Written:
    """Give each vote its member and its meeting, and raise all that is wrong so far."""
    if written.votes.empty:
        raise remarks.fatal("found no votes")
    days = written.meetings.index
    meetings = pd.DataFrame({"date": days, "name": days.strftime("%Y-%m-%d")})
    votes = written.votes.assign(occasion=days.get_indexer(written.votes["date"]))
    votes = settle_members(written.found, votes, meetings, roster, options, remarks)
    remarks.raise_problems()
    return replace(written, votes=votes)


def rate_frame(
    written: Written, roster: Roster | None, options: VotesSource, remarks: Remarks
) -> pd.DataFrame:
    found, votes, days = written.found, written.votes, written.meetings.index
    record = in_per_cent(written, options)
    frame = complete_record(record, found.table.grid, options.initial_rate, remarks)
    members = known_members(found, votes, days.to_numpy(), roster)
    dissents = (frame["preferred_rate"] != frame["decided_rate"]).to_numpy()
    kinds = {"votes cast": np.ones(len(votes), bool), "dissents": dissents}
    check_tallies(found, votes, kinds, days.strftime("%Y-%m-%d"), remarks)
    note_separate_bodies(votes, pd.DataFrame(members), remarks)
    if found.voters and not options.decided_column and not roster:
        choices = frame["direction"].where(frame["direction"] != "", frame["preferred_rate"])
        note_constant_winners(votes, pd.factorize(choices)[0], options, remarks)
    frame.attrs = {"settings": {"values": options.values, "unit": options.unit}, "members": members}
    return frame
