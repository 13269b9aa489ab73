"""Drafts the commented config of a study from its votes."""

import json
import re
from collections.abc import Mapping
from typing import Any

import pandas as pd

from committeenet.config.panel import CellScheme, Core
from committeenet.config.sources import VotesSource
from committeenet.ingest.members import SPELL
from committeenet.ingest.names import bare_key
from committeenet.jobs.forecast import links_are_affordable
from committeenet.jobs.validation import MAX_JOINT_MEMBERS
from committeenet.panel.membership import attendance, common_service, longest_common_service
from committeenet.panel.votes import vote_changes

# A further member joins the core while this share of its meetings remains, up to this size.
_SHARE_KEPT, _LARGEST_CORE = 0.8, 10
_CELLS, _CORE = CellScheme.model_validate({}), Core.model_validate({})

_TEMPLATE = """\
# Drafted by `committeenet init`. Check it with `committeenet validate`, and start it with
# `committeenet run`. committeenet's docs/config.md explains every key.
study: "{study}"  # results go to results/{study}/
title: {title}
seed: 0
# simulated: true  # if these votes are not real; every table and figure then says so

# How to read the votes; see docs/inputs.md. What `init` found is written out, so that the file
# always reads the same way. Delete a setting to have it found afresh.
votes:
{votes}

{networks}

# Questions that votes can answer; see docs/ties.md and docs/traits-and-leads.md.{hint}
# ties:
#   shared: {{attribute: {attribute}}}  # do those who share it vote alike, beyond their positions?
#   neighbours: {{path: data/neighbours.csv}}  # a table of `member` and `peer`
# traits: {{attributes: [{attribute}]}}  # do members of one kind stand elsewhere, or dissent more?
{last}
"""
_LINKS = """\
# `latent` reads the whole record. It separates links between members from what moves them all.
networks:
  methods: [latent]"""
_NO_LINKS = """\
# The run places every member. A search for single links among so many takes far longer. To turn it
# on, write [latent] here, and ask `committeenet validate` what it will cost.
networks:
  methods: []"""
_LEADS = "# leads: {}  # do members move toward last meeting's dissenters?"
_NO_ATTRIBUTE = "\n# For an attribute such as party, name a table of members in `votes.roster`."
_RATES = """
# A vote for a move of v stands for a wish of v ± step/2, in percentage points.
cells:
  step: {step:g}  # {step_reason}
  # no_change: {threshold:g}  # how far a wish may stray from zero and still be a vote to hold

# To estimate how members react to the economy, name the series and the regressors made from them.
# series:
#   inflation: {{path: data/inflation.csv}}
# regressors:
#   inflation: {{series: inflation, lag: 1}}
#   previous_change: {{votes: previous_change}}

{core}
"""
_CORE_METHODS = """\
# The papers' methods need a core of members who sat together. To run them too, add symmetric and
# partial to `methods` above, and remove the # from the settings below. They can mistake shared
# news for influence, so read docs/choosing-a-method.md first.
# core:
#   members: {members}
#   start: {start:%Y-%m-%d}
#   end: {end:%Y-%m-%d}
# models: [baseline, cce]  # `cce` takes the decision as a proxy for news that no regressor holds"""
_LARGE_BODY = """\
# Of the methods that read the covariance, `sparse` suits a body of this size. To run it too, add it
# to `methods` above, and remove the # from the settings below. See docs/choosing-a-method.md.
# core: {members: all}
# covariance: {method: pairwise}
# bootstrap: {draws: 0}  # each draw, for standard errors, takes as long as the estimate"""
_SIDES = """\
  # yes_means: liberal  # the report's words for a yes and a no, if they mean the same on every item
  # no_means: conservative"""


def draft_config(votes: pd.DataFrame, source: Mapping[str, Any], name: str) -> str:
    """Return a config that stands alone. `source` says how `votes` were read."""
    study = "-".join(re.findall("[a-z0-9]+", bare_key(name)))[:60] or "committee"
    settings = {"path": source["path"], **votes.attrs["settings"], **source}
    settings = {key: settings[key] for key in VotesSource.model_fields if key in settings}
    lines = [f"  {key}: {_scalar(value)}" for key, value in settings.items()]
    if "item" in votes and not {"yes_means", "no_means"} & set(settings):
        lines.append(_SIDES)
    attribute, anchor = _attribute(votes), _scalar(votes.attrs["members"]["member"][0])
    positions = f"# positions: {{anchor: {anchor}}}  # a member who is to stand above 0"
    draft = _TEMPLATE.format(
        study=study,
        title=_scalar(name or "Committee network"),
        votes="\n".join(lines),
        networks=_LINKS if links_are_affordable(votes) else _NO_LINKS,
        hint="" if attribute else _NO_ATTRIBUTE,
        attribute=_scalar(attribute or "party"),
        last=positions if "item" in votes else _LEADS,
    )
    if "item" in votes:
        return draft
    step, reason = _step(votes)
    return draft + _RATES.format(
        step=step, step_reason=reason, threshold=step / 2, core=_core(votes)
    )


def _scalar(value: Any) -> str:
    """JSON is YAML, and its quotes keep any name a plain string."""
    return json.dumps(value, ensure_ascii=False)


def _attribute(votes: pd.DataFrame) -> str | None:
    """Suggest an attribute that sorts the members into groups, preferring one that is in words."""
    members = pd.DataFrame(votes.attrs["members"]).drop(columns=list(SPELL), errors="ignore")
    members = members.loc[:, members.notna().mean() > 0.9]
    grouping = [name for name in members if 1 < members[name].nunique() <= len(members) / 2]
    return min(grouping, key=lambda name: members[name].dtype.kind in "if", default=None)


def _step(votes: pd.DataFrame) -> tuple[float, str]:
    moves = (votes["preferred_rate"] - votes["previous_rate"]).abs().round(6)
    shares = moves[moves > 0].value_counts(normalize=True)
    if usual := list(shares.index[shares >= 0.1]):
        return min(usual), "the smallest move that is common in these votes"
    return _CELLS.step, "the default, since no size of move is common in these votes"


def _core(votes: pd.DataFrame) -> str:
    """Suggest the members who served longest together, if their votes vary."""
    present = attendance(votes)
    if present.sum(axis=1).median() > MAX_JOINT_MEMBERS:
        return _LARGE_BODY
    members, dates = _longest_service(present)
    moves = votes["date"][votes["decided_rate"] != votes["previous_rate"]].unique()
    # Years without a move make for long service and no information.
    if not _all_vary(votes, members, dates) and len(moves):
        moved = present.loc[moves, present.loc[moves].any()]
        others, _ = longest_common_service(
            moved, min(_CORE.size, moved.shape[1]), _CORE.max_absence
        )
        served = common_service(present, others)
        if len(served) >= _CORE.min_meetings and _all_vary(votes, others, served):
            members, dates = others, served
    days = dates if len(dates) else present.index
    return _CORE_METHODS.format(members=_scalar(members), start=days[0], end=days[-1])


def _longest_service(present: pd.DataFrame) -> tuple[list[str], pd.DatetimeIndex]:
    def service(size: int) -> tuple[list[str], pd.DatetimeIndex]:
        return longest_common_service(present, size, _CORE.max_absence)

    size = min(_CORE.size, present.shape[1])
    while size > 2 and len(service(size)[1]) < _CORE.min_meetings:
        size -= 1
    enough = max(_SHARE_KEPT * len(service(size)[1]), _CORE.min_meetings)
    while size < min(_LARGEST_CORE, present.shape[1]) and len(service(size + 1)[1]) >= enough:
        size += 1
    return service(size)


def _all_vary(votes: pd.DataFrame, members: list[str], dates: pd.Index) -> bool:
    own = vote_changes(votes[votes["member"].isin(members) & votes["date"].isin(dates)])
    kinds = own.dropna(subset="decided_change").drop_duplicates(["member", "change", "direction"])
    return bool((kinds["member"].value_counts() > 1).all())
