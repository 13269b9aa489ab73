"""Works out the unit of a record's numbers, and whether they are levels or changes."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from committeenet.core.plurals import listing
from committeenet.ingest.headings import heading_key
from committeenet.ingest.numbers import UNIT_WORDS, parse_number
from committeenet.ingest.propose.draft import Draft
from committeenet.ingest.rates import PER_CENT, RATES, Written, in_per_cent
from committeenet.ingest.remarks import Remarks

YES_OR_NO = (
    "these are yes-or-no votes; read them with `read_ballots`, or with `kind: ballots` under "
    "`votes` in a config. If they are votes on a rate, give each its meaning in `labels`"
)
UNIT_NAMES = {"percent": "per cent", "fraction": "fractions", "basis_points": "basis points"}
# No committee raises its rate at this many meetings running, with no one voting to hold.
LONGEST_RUN_OF_RISES = 24


def propose_units(written: Written, draft: Draft) -> None:
    table, votes, meetings = written.found.table, written.votes, written.meetings
    dates, remarks, stated = votes["date"], draft.remarks, draft.options
    headings = {role: table.headings(own[0]) for role, own in written.found.roles.items()}
    # In a wide table the headings are names, and only the lines below them may give a unit.
    below_names = [text for j in written.found.voters for text in table.headings(j)[1:]]
    bare = votes["value"].where(votes["factor"].isna())
    is_binary = set(bare.dropna()) == {0, 1} and (votes["word"] == "").all()
    is_binary = is_binary and meetings[list(RATES)].fillna(0).isin([0, 1]).all(axis=None)
    if is_binary and not (stated.labels or stated.unit):
        raise remarks.fatal(YES_OR_NO)
    if stated.unit is None:
        draft.guess(unit=_unit(bare, dates, headings.get("vote", below_names), "unit", remarks))
    rates = pd.concat([meetings[role].where(meetings[f"{role}_factor"].isna()) for role in RATES])
    if any(same_scale(bare, dates, meetings[role]) for role in RATES):
        draft.guess(decision_unit=draft.options.unit)
    elif stated.decision_unit is None and headings.keys() & set(RATES):
        given = [text for role in RATES for text in headings.get(role, [])]
        rates = rates.dropna().sort_index(kind="stable").reset_index(drop=True)
        draft.guess(
            decision_unit=_unit(rates, rates.index.to_series(), given, "decision_unit", remarks)
        )
    record = in_per_cent(written, draft.options)
    if stated.values is None:
        draft.guess(values=_form(record.votes, record.meetings, headings, remarks))
    if "decided" in headings:
        is_change = bool(re.search("change|move", heading_key(" ".join(headings["decided"]))))
        is_alike = same_scale(record.votes["value"], dates, record.meetings["decided"])
        is_change = is_change or (draft.options.values == "changes" and is_alike)
        draft.guess(decision_values="changes" if is_change else "levels")


def headed_unit(headings: Iterable[str]) -> str | None:
    """Return the unit that headings such as "Vote (bp)" or "change_pct" state."""
    text = " ".join(headings).lower().replace("%", " % ")
    found = [
        u for u, words in UNIT_WORDS.items() if re.search(rf"(?<![a-z])({words})(?![a-z])", text)
    ]
    return found[0] if len(found) == 1 else None


def typical_step(values: pd.Series, dates: pd.Series) -> float:
    """Return the usual size of a dissent or a move: NaN where all numbers are the same."""
    by_meeting = values.groupby(dates)
    gaps = pd.concat([values - by_meeting.transform("median"), by_meeting.median().diff()]).abs()
    return float(gaps[gaps > 1e-9].median())


def look_like_codes(values: pd.Series) -> bool:
    """Say whether the numbers are 1 and a few other single digits, such as -1, 0, 1 or 1, 6, 9."""
    distinct = set(values.dropna())
    return bool(distinct & {1, -1}) and len(distinct) <= 4 and distinct <= set(range(-1, 10))


def likely_unit(values: pd.Series, dates: pd.Series) -> str | None:
    """Rates move by about a quarter of a point: 0.25, 0.0025 or 25. Return None if in doubt."""
    step, largest = typical_step(values, dates), values.abs().max()
    if not largest > 0:
        return "percent"
    if look_like_codes(values) and (values.count() >= 20 or largest == 1):
        return None
    if step <= 0.02 and largest < 0.5:
        return "fraction"
    if (0.05 <= step <= 1 and largest <= 100) or (not step > 1 and 1 < largest < 25):
        return "percent"
    if step >= 10 or (step >= 5 and largest > 100):
        return "basis_points"
    return None


def likely_form(values: pd.Series, dates: pd.Series) -> str | None:
    """Changes keep coming back to zero; levels wander. Return None if in doubt."""
    medians = values.groupby(dates).median().dropna().to_numpy()
    step = typical_step(values, dates)
    # Where the rate never leaves zero, the two readings agree.
    if ((medians[1:] == 0) & (medians[:-1] != 0)).sum() >= 3 or not medians.any():
        return "changes"
    if values.min() > 0 and (len(medians) > LONGEST_RUN_OF_RISES or not values.min() <= 4 * step):
        return "levels"
    if len(medians) and np.ptp(medians) > 12 * step:
        return "levels"
    return None


def same_scale(values: pd.Series, dates: pd.Series, rates: pd.Series) -> bool:
    """Say whether a rate given for each meeting is written as the votes are."""
    pairs = (
        pd.concat([values.groupby(dates).median(), rates], axis=1, sort=True).dropna().to_numpy()
    )
    if not len(pairs):
        return False
    gaps = np.abs(pairs[:, 0] - pairs[:, 1])
    return bool((gaps < 1e-9).mean() >= 0.6 or gaps.mean() < np.abs(pairs).min(axis=1).mean() / 2)


def _unit(
    values: pd.Series, dates: pd.Series, headings: list[str], setting: str, remarks: Remarks
) -> str:
    if not values.abs().max() > 0:
        return "percent"
    stated, likely = headed_unit(headings), likely_unit(values, dates)
    what = "votes" if setting == "unit" else "decisions"
    examples = listing((f"{value:g}" for value in values.value_counts().index), most=4)
    if (stated and likely and stated != likely) or not (unit := stated or likely):
        doubt = "may be in per cent, fractions or basis points"
        if stated and likely:
            doubt = f"look like {UNIT_NAMES[likely]}, but are headed {UNIT_NAMES[stated]}"
        if setting == "unit" and not stated and look_like_codes(values):
            cause = f"the votes ({examples}) look like codes; give the meaning of each in `labels`"
            raise remarks.fatal(cause)
        raise remarks.fatal(
            f"the {what} ({examples}) {doubt}; set `{setting}` to percent, fraction or "
            "basis_points",
            "",
            **{setting: [likely, stated] if stated and likely else list(PER_CENT)},
        )
    if not stated:
        remarks.note(f"read the {what} as {UNIT_NAMES[unit]}; if not, set `{setting}`")
    return unit


def _form(
    votes: pd.DataFrame, meetings: pd.DataFrame, headings: dict[str, list[str]], remarks: Remarks
) -> str:
    values, dates = votes["value"], votes["date"]
    numbers = map(parse_number, pd.unique(votes["vote"]))
    if "change" in heading_key(" ".join(headings.get("vote", []))):
        return "changes"
    if any(number and number.has_plus for number in numbers):
        return "changes"
    if values.isna().all():
        decided = meetings["decided"]
        return likely_form(decided, decided.index.to_series()) or "levels"
    if meetings["previous"].notna().any() and same_scale(values, dates, meetings["previous"]):
        return "levels"
    form = likely_form(values, dates)
    decided_alike = same_scale(values, dates, meetings["decided"])
    if not form and (
        meetings["previous"].any() or (meetings["decided"].any() and not decided_alike)
    ):
        form = "changes"
    if not form:
        raise remarks.fatal(
            f"the votes run from {values.min():g} to {values.max():g} per cent, and may be levels "
            "of the rate or changes in it; set `values` to levels or changes",
            values=["levels", "changes"],
        )
    remarks.note(f"read the votes as {form}; if not, set `values`")
    return form
