"""Which probable links are supported."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from committeenet.core.arrays import Array
from committeenet.core.plurals import listing
from committeenet.core.reasons import Reason, Reasons
from committeenet.latent.data import LatentData
from committeenet.latent.evidence import FEW, carrying_meetings, pooled_evidence
from committeenet.latent.link_draws import OTHER_PRIORS


def judged_pairs(
    data: LatentData,
    chains: Sequence[Mapping[str, Any]],
    statistics: Mapping[str, Array],
    threshold: float,
    reasons: Reasons,
) -> tuple[pd.DataFrame, Reasons]:
    """Return each pair's `survives_priors, carried_by, rests_on, verdict`, and notes on them."""
    probability = statistics["probability"][:, 0]
    carried_by, rests_on = np.full(len(probability), np.nan), np.full(len(probability), "", object)
    error = carried_by.copy()
    for pair in np.flatnonzero(probability >= 0.5):
        if (evidence := pooled_evidence(chains, pair)) is None:
            continue
        shared = np.flatnonzero(data.cast[:, data.pairs[pair]].all(axis=1))
        carrying = shared[carrying_meetings(evidence[shared])]
        by_chain = (pooled_evidence([chain], pair) for chain in chains)
        counts = [len(carrying_meetings(own[shared])) for own in by_chain if own is not None]
        carried_by[pair], error[pair] = len(carrying), max(np.std(counts), 1)
        named = shared if len(shared) < 2 * FEW else carrying
        if probability[pair] >= threshold and (len(shared) < 2 * FEW or len(carrying) <= FEW):
            rests_on[pair] = "; ".join(map(_name, data.meetings[named])) or "none"
    codes = [reason.code for reason in reasons if reason.objection]
    hurdles = {
        "not_identified": np.full(len(probability), "not_converged" in codes),
        "not_probable": probability < threshold,
        **{code: np.ones(len(probability), bool) for code in codes},
        "few_meetings": rests_on != "",
    }
    passed = np.select(list(hurdles.values()), range(len(hurdles)), len(hurdles))
    verdict = np.array([*hurdles, "supported"], object)[passed]
    least = np.min([statistics[f"probability_{name}"][:, 0] for name in OTHER_PRIORS], axis=0)
    survives = (verdict == "supported") & (least >= threshold)

    def names(pair: Any) -> str:
        return " and ".join(str(data.members[member]) for member in data.pairs[pair])

    notes = [
        Reason("few_meetings", few_meetings(data, rests_on[pair], f"the link of {names(pair)}"))
        for pair in np.flatnonzero(verdict == "few_meetings")
    ]
    if len(frail := np.flatnonzero((verdict == "supported") & ~survives)):
        text = (
            f"another reasonable prior would not support the link of {listing(map(names, frail))}"
        )
        notes.append(Reason("prior_sensitive", text))
    columns = {"survives_priors": survives, "carried_by": carried_by, "rests_on": rests_on}
    return pd.DataFrame(columns | {"verdict": verdict, "carried_by_mc_error": error}), tuple(notes)


def few_meetings(data: LatentData, rests_on: str, link: str = "this link") -> str:
    unit = "items" if data.is_ballots else "meetings"
    return f"{link} rests on a few {unit} ({rests_on.replace(';', ',')}), so it is not supported"


def _name(meeting: Any) -> str:
    return f"{meeting:%Y-%m-%d}" if isinstance(meeting, pd.Timestamp) else str(meeting)
