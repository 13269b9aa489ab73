"""Gives every meeting its previous and decided rate, and every vote its level or direction."""

import math

import numpy as np
import pandas as pd

from committeenet.core.median import settle_tie
from committeenet.core.plurals import counted, listing
from committeenet.ingest.grid import Grid
from committeenet.ingest.rates import DECIMALS, RateRecord
from committeenet.ingest.remarks import Remarks

# A vote this many points from the decision is likelier a slip of the hand than a dissent.
FAR_FROM_DECISION = 2.0
OFTEN_NOT_MEDIAN = 0.15
_UP, _DOWN = ("higher", "raise"), ("lower", "cut")


def complete_record(
    record: RateRecord, grid: Grid, initial_rate: float | None, remarks: Remarks
) -> pd.DataFrame:
    votes = record.votes.sort_values(["date", "member"], ignore_index=True)
    meetings = _complete_meetings(record, votes, grid, initial_rate, remarks)
    votes = votes.join(meetings[["previous", "decided"]], on="date")
    value = votes["value"] + (votes["previous"] if record.votes_are_changes else 0)
    value = value.mask(votes["word"] == "hold", votes["previous"])
    value = value.mask(votes["word"] == "agree", votes["decided"]).round(DECIMALS)
    votes["preferred"] = value.mask(_for_the_decision(votes, value, remarks), votes["decided"])
    for words, direction in ((_UP, "higher"), (_DOWN, "lower")):
        votes.loc[votes["word"].isin(words) & votes["preferred"].isna(), "word"] = direction
    votes["direction"] = votes["word"].where(votes["preferred"].isna(), "")
    _check_votes(votes, grid, remarks)
    remarks.raise_problems()
    columns = {name: f"{name}_rate" for name in ("previous", "decided", "preferred")}
    votes = votes[["date", "member", *columns, "direction"]].rename(columns=columns)
    return votes.astype({"member": str, "direction": str})


def _complete_meetings(
    record: RateRecord,
    votes: pd.DataFrame,
    grid: Grid,
    initial_rate: float | None,
    remarks: Remarks,
) -> pd.DataFrame:
    meetings = record.meetings
    previous, decided = (meetings[name].to_numpy(copy=True) for name in ("previous", "decided"))
    ends = votes["date"].searchsorted(meetings.index, side="right")
    values, words = (np.split(votes[name].to_numpy(), ends[:-1]) for name in ("value", "word"))
    given = meetings[["previous", "decided"]].notna()
    last = record.opening if initial_rate is None else initial_rate
    ties = []
    for t, date in enumerate(meetings.index):
        if math.isnan(previous[t]):
            is_unknown = math.isnan(last) and len(values[t]) > 0
            previous[t] = (
                _first_rate(record, values[t], words[t], t, remarks) if is_unknown else last
            )
        if record.decisions_are_changes:
            decided[t] += previous[t]
        if math.isnan(decided[t]) and len(values[t]):
            low, high = _middle_votes(values[t], words[t], previous[t], record.votes_are_changes)
            following = previous[t + 1] if t + 1 < len(previous) else math.nan
            decided[t] = _median(low, high, previous[t], following)
            if low != high:
                ties.append(f"{date:%Y-%m-%d}")
            if not math.isfinite(decided[t]):
                raise remarks.fatal(
                    f"no decision is given for {date:%Y-%m-%d}, and the median vote has no size; "
                    "add a column 'decision', or give sizes to the words in `labels`",
                    grid.row(meetings["row"].iloc[t]),
                )
        previous[t], decided[t] = round(previous[t], DECIMALS), round(decided[t], DECIMALS)
        last = last if math.isnan(decided[t]) else decided[t]
    meetings = meetings.assign(previous=previous, decided=decided)
    held = np.array([len(value) > 0 for value in values])
    if not held.all():
        remarks.note(f"skipped {grid.rows(meetings['row'][~held])}, with a date and no votes")
    _note_derived(meetings, given[held], ties, remarks)
    return meetings


def _first_rate(
    record: RateRecord, values: np.ndarray, words: np.ndarray, meeting: int, remarks: Remarks
) -> float:
    """Return the rate before the first meeting, as far as that meeting tells it."""
    decided = record.meetings["decided"].iloc[meeting]
    has_level = not (math.isnan(decided) or record.decisions_are_changes)
    if not has_level and (record.votes_are_changes or np.isnan(values).all()):
        remarks.note("no level of the rate is given, so it counts from 0; `initial_rate` sets it")
        return 0.0
    changes = values if record.votes_are_changes else np.full(len(values), math.nan)
    if record.votes_are_changes or (words == "hold").mean() > 0.5:
        low, high = _middle_votes(changes, words, 0.0, True)
        if low == high and math.isfinite(low) and has_level:
            remarks.note("took the rate before the first meeting from its decision and median vote")
            return float(decided - low)
    if record.votes_are_changes or record.decisions_are_changes or "hold" in words:
        raise remarks.fatal("the first meeting's votes need the rate before it; set `initial_rate`")
    remarks.note("the rate before the first meeting is not known; `initial_rate` gives it")
    return math.nan


def _middle_votes(
    values: np.ndarray, words: np.ndarray, previous: float, are_changes: bool
) -> tuple[float, float]:
    """Return the two middle votes as levels. A vote with no size lies beyond all the others."""
    levels = values + (previous if are_changes else 0)
    for index in np.flatnonzero(np.isnan(values)):
        word = words[index]
        beyond = math.inf if word in _UP else -math.inf if word in _DOWN else math.nan
        levels[index] = previous if word == "hold" else beyond
    ranked = np.sort(levels[~np.isnan(levels)])
    # Those who agree stand at the decision, whatever it is: they do not reveal it.
    if (words == "agree").any() or not len(ranked):
        return math.nan, math.nan
    return ranked[(len(ranked) - 1) // 2], ranked[len(ranked) // 2]


def _median(low: float, high: float, previous: float, following: float) -> float:
    """Settle a tie by the rate that the next meeting starts from, or else as a majority would."""
    if low - 1e-9 < following < high + 1e-9:
        return following
    if math.isnan(previous):
        return high if math.isinf(low) else low
    return previous + float(settle_tie(low - previous, high - previous))


def _note_derived(
    meetings: pd.DataFrame, given: pd.DataFrame, ties: list[str], remarks: Remarks
) -> None:
    def which(dates: pd.Index) -> str:
        if len(dates) > 3 and given.index[1:].isin(dates).all():
            return "each meeting"
        return f"{counted(len(dates), 'meeting')} ({listing(dates.strftime('%Y-%m-%d'), most=3)})"

    if not given["decided"].all():
        dates = given.index[~given["decided"]]
        remarks.note(f"took the median vote as the decision of {which(dates)}")
    if ties:
        remarks.note(
            f"the votes were evenly split on {listing(ties)}; the decision was taken to be the "
            "next meeting's previous rate where that is given, and else the smaller move, or "
            "none where the two sides would move opposite ways"
        )
    if len(dates := given.index[1:][~given["previous"].iloc[1:]]):
        remarks.note(f"took the last decision as the previous rate of {which(dates)}")
    jumps = meetings.index[(meetings["previous"] - meetings["decided"].shift()).abs() > 1e-6]
    if len(jumps):
        remarks.note(
            f"the previous rate is not the last decision at {which(jumps)}; a meeting may be "
            "missing, or the rate moved between meetings"
        )


def _for_the_decision(votes: pd.DataFrame, value: pd.Series, remarks: Remarks) -> pd.Series:
    """Mark each "raise" or "cut" that carried: the rate went that way, and no number matches."""
    move = votes["decided"] - votes["previous"]
    sized = (value == votes["decided"]).groupby(votes["date"]).transform("any")
    along = ((votes["word"] == "raise") & (move > 0)) | ((votes["word"] == "cut") & (move < 0))
    unsure = votes["word"].isin(["raise", "cut"]) & move.isna() & ~sized
    if unsure.any():
        raise remarks.fatal("the first meeting's votes need the rate before it; set `initial_rate`")
    if count := int((along & ~sized).sum()):
        remarks.note(f"took {counted(count, 'vote')} to raise or cut as votes for the move made")
    return along & ~sized


def _check_votes(votes: pd.DataFrame, grid: Grid, remarks: Remarks) -> None:
    preferred, rates = votes["preferred"], votes[["previous", "decided"]]
    against = (votes["stated"].isin(_UP) & (preferred < rates.min(axis=1))) | (
        votes["stated"].isin(_DOWN) & (preferred > rates.max(axis=1))
    )
    for vote in votes[against].itertuples():
        cause = (
            f"{vote.member}'s vote for {vote.preferred:g} contradicts its direction {vote.stated}"
        )
        remarks.problem("contradictions", grid.row(vote.row), cause)
    beyond = votes["direction"].map({"higher": math.inf, "lower": -math.inf})
    gaps = (preferred.fillna(beyond) - votes["decided"]).groupby(votes["date"])
    outside = (gaps.min() > 1e-6) | (gaps.max() < -1e-6)
    rows = grid.rows(votes.groupby("date")["row"].min()[outside]) if outside.any() else ""
    if outside.mean() > 0.5:
        raise remarks.fatal(
            f"the decision lies outside the range of the votes at most meetings ({rows}); check "
            "`decided_column`, `values`, `unit` and `decision_unit`"
        )
    if outside.any():
        remarks.note(f"the decision lies outside the range of the votes in {rows}")
    outvoted = (gaps.quantile(0.5, "lower") > 1e-6) | (gaps.quantile(0.5, "higher") < -1e-6)
    if (share := outvoted.mean()) > OFTEN_NOT_MEDIAN:
        remarks.note(
            f"the decision is not the median vote at {share:.0%} of meetings; if its column holds "
            "the rate before each meeting, name it in `previous_column`"
        )
    far = votes[(preferred - votes["decided"]).abs() > FAR_FROM_DECISION]
    if len(far):
        remarks.note(
            f"votes of {listing(far['member'].unique())} lie over {FAR_FROM_DECISION:g} points "
            f"from the decision in {grid.rows(far['row'].unique())}; look for a slip, or a "
            "column to `ignore`"
        )
