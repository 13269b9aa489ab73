"""The reasons to doubt a fit. With an objection among them, it supports no link."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from committeenet.core.arrays import Array
from committeenet.core.plurals import counted, listing
from committeenet.core.reasons import Reason, objection
from committeenet.latent.ballots.design import dimension_choices, strongest_link
from committeenet.latent.data import LatentData
from committeenet.latent.diagnostics import LARGEST_R_HAT
from committeenet.latent.options import LatentOptions
from committeenet.panel.doubts import record_doubts

# Fewer voters cannot have two dimensions and anything left over to tell a link by.
FEWEST_VOTERS = 6
# A dimension that moves a typical member's y* by less than this, in shocks' sds, has faded.
SPARE_DIMENSION = 0.3
_CHECK_LEVEL = 0.01
_CHECK_WORDS = {
    "dissent_rate": "how often members dissent",
    "dissent_repeats": "the runs of dissent",
    "unanimous_share": "how often the vote is unanimous",
}


def about_record(data: LatentData) -> Iterator[Reason]:
    for reason in record_doubts(data.record):
        # On a rate, leans are measured from the colleagues of the day, so pieces do no harm.
        harmless = reason.code == "disconnected" and not data.is_ballots
        yield reason._replace(objection=False) if harmless else reason
    if data.constant_terms:
        names = ", ".join(map(str, data.constant_terms))
        yield Reason("constant_terms", f"regressors that never vary are left out: {names}")


def about_chains(diagnostics: pd.DataFrame, checks: pd.DataFrame) -> Iterator[Reason]:
    r_hat = diagnostics["r_hat"].fillna(np.inf)
    if (r_hat > LARGEST_R_HAT).any():
        yield objection(
            "not_converged",
            f"the chains have not mixed (R-hat is {r_hat.max():.2f} for "
            f"{diagnostics['parameter'][r_hat.idxmax()]}), so no link is supported: "
            "increase thinning",
        )
    for statistic in checks["statistic"][checks["p_value"] < _CHECK_LEVEL]:
        yield Reason(f"misfit_{statistic}", f"the model misses {_CHECK_WORDS[statistic]}")


def about_options(data: LatentData, options: LatentOptions, factors: int) -> Iterator[Reason]:
    if not options.links:
        yield Reason("links_off", "links were not looked for")
        return
    if data.is_ballots:
        yield Reason(
            "no_persistence",
            "yes-or-no items are taken as independent, so repeated votes on one question can pass "
            "for links",
        )
    elif not options.persistence:
        yield Reason("no_persistence", "without persistence, runs of dissent can pass for links")
    if not factors:
        yield Reason("no_factors", "without factors, uneven news can pass for links")


def about_dimensions(
    data: LatentData, options: LatentOptions, chains: Sequence[Mapping[str, Any]]
) -> Iterator[Reason]:
    """An omitted dimension looks like a link. It is weaker than the weakest that was fitted, so
    it is harmless if that one has faded."""
    if not data.is_ballots:
        return
    twins = sorted({(i, j) for chain in chains for i, j in chain.get("twins", ())})
    if twins:
        names = listing(f"{data.members[i]} and {data.members[j]}" for i, j in twins)
        yield Reason(
            "twins",
            f"some members follow each other so closely that their positions are measured against "
            f"the rest of the body alone: {names}",
        )
    if not options.links:
        return
    voters, fitted = _voters(data), chains[0]["loadings"].shape[-1]
    weakest = np.mean([chain.get("weakest_dimension", 0.0) for chain in chains])
    all_in_use = fitted > 0 and weakest > SPARE_DIMENSION
    if voters < FEWEST_VOTERS or (all_in_use and fitted >= voters // 3):
        beyond = f", beyond the {fitted} that this search fitted" * (voters >= FEWEST_VOTERS)
        yield objection(
            "too_small",
            f"{voters} voters are too few to tell a link from a further dimension of "
            f"ideology{beyond}, so no link is supported",
        )
    elif all_in_use:
        remedy = ": try more factors" * (fitted < dimension_choices(voters)[-1])
        text = f"no dimension is spare, and an omitted one can pass for links{remedy}"
        yield Reason("no_spare_dimension", text)


def about_bound(data: LatentData, strengths: Array) -> Iterator[Reason]:
    """Say so if the draws of likely links pile up at the most that a chamber's prior allows."""
    count = int((np.abs(strengths) > 0.9 * strongest_link(len(data.members))).sum())
    if count and data.is_ballots:
        yield Reason(
            "link_at_bound",
            f"the weights of {counted(count, 'link')} are at the model's bound, and may be larger",
        )


def _voters(data: LatentData) -> int:
    """Count those who vote at a typical item: a long succession of small benches is still small."""
    voters = data.cast.sum(axis=1)
    return int(np.quantile(voters[voters > 0], 0.75, method="higher"))
