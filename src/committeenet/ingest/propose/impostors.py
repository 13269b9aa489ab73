"""Tells a member from a decision, a count or a flag that stands among the members.

A heading only raises the doubt. The entries under it settle it.
"""

from collections.abc import Collection

import numpy as np
import pandas as pd

from committeenet.config.sources import VotesSource
from committeenet.core.plurals import listing
from committeenet.ingest.cells import VoteCells
from committeenet.ingest.grid import quoted
from committeenet.ingest.headings import heading_key, may_be_decision, may_be_name, not_names
from committeenet.ingest.names import name_key
from committeenet.ingest.propose.draft import Draft
from committeenet.ingest.remarks import Remarks

NO_MEMBERS = (
    "the file holds no member's vote, only counts, rates, decisions or lists of names; a record of "
    "votes has a cell for each"
)
# Even a decision may seem outvoted this often, by a slip in the record.
_SLIPS = 0.02
_EXTREMES = ("min", "max")


def suspects(names: Collection[str], options: VotesSource) -> list[str]:
    extremes = [name for name in names if heading_key(name) in _EXTREMES]
    vouched = set(map(name_key, options.rename))
    return [name for name in [*not_names(names), *extremes] if name_key(name) not in vouched]


def is_member(name: str, own: pd.Series, others: pd.Series, *, in_long: bool = False) -> bool:
    """Judge one of the `suspects` by its numbers and the others', each on an index of occasions."""
    if not (in_long or may_be_name(name) or heading_key(name) in _EXTREMES):
        return False
    if others.isna().all():
        return may_be_name(name)
    by_occasion = others.dropna().groupby(level=0)
    low, high, mean = by_occasion.min(), by_occasion.max(), by_occasion.mean()
    lower, upper = by_occasion.quantile(0.5, "lower"), by_occasion.quantile(0.5, "higher")
    own = own.groupby(level=0).first().reindex(low.index)
    if (key := heading_key(name)) in _EXTREMES:
        # In a column of members, Min and Max are people.
        return in_long or (low == high).all() or not own.equals(by_occasion.agg(key))
    moves = own[own != 0] if may_be_name(name) else own[own != 0].dropna()
    if (moves.notna() & ~moves.isin(others.unique())).mean() > 0.5:
        return False
    if not may_be_decision(name):
        return True
    derived = (low, high, mean, lower.shift().fillna(own), (low == high) * 1.0)
    is_outvoted = ((own < lower) | (own > upper)).mean() > _SLIPS
    is_derived = any(np.allclose(own, figure) for figure in derived)
    return bool(is_outvoted and not is_derived) or (may_be_name(name) and own.isna().any())


def leave_out_figures(
    found: VoteCells, numbers: np.ndarray, when: np.ndarray, draft: Draft
) -> None:
    """In a long table, leave out the rows that give the decision or a total in a member's place."""
    if draft.options.other_rows is not None:
        return
    names, person = found.people["name"], found.votes["person"].to_numpy()
    doubted = suspects(names.unique(), draft.options)

    def entries(whose: pd.Series) -> pd.Series:
        return pd.Series(numbers[at := whose.to_numpy()[person]], when[at])

    rest = entries(~names.isin(doubted))
    out = [own for own in doubted if not is_member(own, entries(names == own), rest, in_long=True)]
    note_not_members(out, draft.remarks)
    draft.guess(other_rows=out)


def ask_if_members(names: list[str], cause: str, remarks: Remarks) -> Exception:
    return remarks.fatal(
        f"the entries for {listing(map(quoted, names), most=20)} {cause}; list whatever is no "
        "member in `ignore`, or map a member's name to itself in `rename`",
        ignore=[names],
    )


def note_not_members(names: list[str], remarks: Remarks) -> None:
    if names:
        remarks.note(
            f"did not take {listing(map(quoted, names), most=20)} for members; if one is a member, "
            "map that name to itself in `rename`"
        )
