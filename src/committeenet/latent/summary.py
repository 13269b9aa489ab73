"""From chains to a result, for either kind of vote."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from committeenet.core.arrays import Array, Labelled, labelled
from committeenet.core.reasons import Reason
from committeenet.errors import InputError
from committeenet.latent import doubts
from committeenet.latent.batches import ENDS, batch_of_draws, with_errors
from committeenet.latent.checks import check_table
from committeenet.latent.data import LatentData
from committeenet.latent.detectable import LARGEST_LINK, detectable_links
from committeenet.latent.diagnostics import LARGEST_R_HAT, acceptance_table, diagnose
from committeenet.latent.link_draws import LinkDraws, link_statistics
from committeenet.latent.options import LatentOptions
from committeenet.latent.result import Draws, LatentNetwork
from committeenet.latent.verdicts import judged_pairs

Chains = Sequence[Mapping[str, Any]]
_DRAWN = ("loadings", "positions", "coefficients", "persistence")
# The statistics of links that the result holds as matrices.
_MATRICES = {
    "probability": "link_probability",
    "pull_probability": "pull_probability",
    "weight": "weights",
    "sd": "weights_sd",
    "ci_lower": "weights_lower",
    "ci_upper": "weights_upper",
}


def summarise(data: LatentData, options: LatentOptions, chains: Chains) -> LatentNetwork:
    """Pool the output of `sample_chain`. A fit with an objection supports no link."""
    _require_matching(data, chains)
    keys = [*_DRAWN, *(key for key in chains[0] if key.startswith("monitor_"))]
    draws = {key.removeprefix("monitor_"): np.stack([one[key] for one in chains]) for key in keys}
    links, factors = LinkDraws.of(chains, len(data.pairs)), draws["loadings"].shape[-1]
    diagnostics = diagnose(data, draws, links)
    checks = check_table(
        chains[0]["observed_checks"], np.concatenate([chain["checks"] for chain in chains])
    )
    prior = options.priors.on_links(len(data.pairs), data.is_ballots)
    statistics = link_statistics(links, prior)
    barring = (*doubts.about_record(data), *doubts.about_dimensions(data, options, chains))

    detectable, error = np.full((2, len(data.pairs)), np.nan)
    if any(reason.objection for reason in barring) and options.links:
        detectable[:] = np.inf
    elif options.links:
        information = np.array([chain["information"] for chain in chains])
        detectable = detectable_links(information.mean(axis=0), prior, options.threshold)
        by_chain = detectable_links(information, prior, options.threshold)
        reached = np.isfinite(by_chain)
        # Where only some chains find a weight in reach, another run may go either way.
        error[reached.any(axis=0)] = np.inf
        error[reached.all(axis=0)] = _between_chains(by_chain[:, reached.all(axis=0)])
        if not np.isfinite(detectable).any():
            text = f"these votes would probably miss any link below {LARGEST_LINK}"
            barring += (Reason("no_power", text),)
    likely = statistics["probability"][:, 0] >= options.threshold
    reasons = (
        *barring,
        *doubts.about_chains(diagnostics, checks),
        *doubts.about_options(data, options, factors),
        *doubts.about_bound(data, statistics["strength"][likely, 0]),
    )
    verdicts, notes = judged_pairs(data, chains, statistics, options.threshold, reasons)
    details = {name: own.T.ravel() for name, own in statistics.items() if name not in _MATRICES}
    by_pair = verdicts.assign(detectable_mc_error=error)
    link_details = pd.concat([by_pair] * 2, ignore_index=True).assign(**details)

    members = pd.DataFrame({"member": data.members})
    terms = members.merge(pd.DataFrame({"term": data.terms}), how="cross")
    dimensions = members.merge(pd.DataFrame({"dimension": 1 + np.arange(factors)}), how="cross")
    ideal_points = dimensions.assign(**_estimates(draws["loadings"]))
    positions = members.assign(**_estimates(draws["positions"]))
    return LatentNetwork(
        **{field: _square(data, statistics[name]) for name, field in _MATRICES.items()},
        supported=_square(data, (verdicts["verdict"] == "supported").to_numpy()) == 1,
        detectable=_square(data, detectable, diagonal=np.nan),
        threshold=options.threshold,
        converged=bool((diagnostics["r_hat"] <= LARGEST_R_HAT).all()),
        reasons=(*sorted(reasons, key=lambda reason: not reason.objection), *notes),
        diagnostics=diagnostics,
        positions=positions,
        ideal_points=ideal_points if data.is_ballots else ideal_points[:0],
        leans=_leans(data, chains, positions),
        coefficients=terms.assign(**_estimates(draws["coefficients"])),
        persistence=pd.DataFrame(_estimates(draws["persistence"])).iloc[0].rename("persistence"),
        checks=checks,
        draws=Draws(draws, links),
        pairs=data.pairs,
        acceptance=acceptance_table(chains),
        link_details=link_details[sorted(link_details, key=lambda name: "_mc_" in name)],
        link_draws=links,
    )


def _require_matching(data: LatentData, chains: Chains) -> None:
    if len(chains) < 2:
        raise InputError(f"it takes two chains or more to judge mixing, not {len(chains)}")
    wanted = len(chains[0]["positions"]), len(data.pairs), data.serving.shape
    for number, chain in enumerate(chains):
        if (len(chain["positions"]), len(chain["information"]), chain["lean_mean"].shape) != wanted:
            raise InputError(f"chain {number} comes from other votes or settings; sample it again")


def _square(data: LatentData, values: Any, diagonal: float = 0.0) -> Labelled:
    """Lay out one value for each pair, or one for each direction."""
    matrix = np.full((len(data.members),) * 2, np.nan)
    np.fill_diagonal(matrix, diagonal)
    first, second = data.pairs.T
    matrix[first, second], matrix[second, first] = values.T if values.ndim == 2 else [values] * 2
    return labelled(matrix, data.members if data.labelled else None)


def _estimates(draws: Array) -> dict[str, Array]:
    """Summarise an array of chain × draw × ..., flattened after the draws."""
    values = draws.reshape(draws.shape[0] * draws.shape[1], draws[0, 0].size)

    def measure(chosen: Any) -> dict[str, Array]:
        own = values[chosen]
        low, high = np.quantile(own, ENDS, axis=0) if own.size else np.empty((2, 0))
        return {"estimate": own.mean(axis=0, dtype=float), "ci_lower": low, "ci_upper": high}

    return with_errors(measure, batch_of_draws(*draws.shape[:2]))


def _between_chains(values: Array) -> Array:
    return np.asarray(values.std(axis=0, ddof=1) / np.sqrt(len(values)))


def _leans(data: LatentData, chains: Chains, positions: pd.DataFrame) -> pd.DataFrame:
    meeting, member = np.nonzero(data.serving)
    means, sds = (
        np.array([chain[key][meeting, member] for chain in chains], dtype=float)
        for key in ("lean_mean", "lean_sd")
    )
    mean, reach = means.mean(axis=0), 1.96 * np.sqrt(np.mean(sds**2, axis=0) + means.var(axis=0))
    # A few chains give a rough error, so none is taken to be below the median share of its reach.
    share = np.nan_to_num(_between_chains(means) / np.maximum(reach, 1e-300))
    error = reach * np.maximum(share, np.median(share))
    end_error = np.hypot(error, 1.96 * np.maximum(_between_chains(sds), error / np.sqrt(2)))
    # Chains may agree by luck, so nor is any below the error of the member's mean lean, which has
    # more batches. Without this, 2 of 378 pairs of the court's runs lay over five errors apart.
    floor = positions.iloc[member]
    return pd.DataFrame(
        {
            "meeting": data.meetings.to_flat_index()[meeting],
            "member": pd.Series(data.members).to_numpy()[member],
            "estimate": mean,
            "ci_lower": mean - reach,
            "ci_upper": mean + reach,
            "estimate_mc_error": np.fmax(error, floor["estimate_mc_error"].to_numpy()),
            "ci_lower_mc_error": np.fmax(end_error, floor["ci_lower_mc_error"].to_numpy()),
            "ci_upper_mc_error": np.fmax(end_error, floor["ci_upper_mc_error"].to_numpy()),
        }
    )
