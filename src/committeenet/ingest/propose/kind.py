"""Tells yes-or-no votes from votes on a rate."""

from collections import Counter

import numpy as np
import pandas as pd

from committeenet.config.sources import several
from committeenet.errors import InputError
from committeenet.ingest.ballot_words import usual_meaning
from committeenet.ingest.cells import ballot_cells
from committeenet.ingest.grid import Grid, value_key
from committeenet.ingest.load import top_headings
from committeenet.ingest.names import bare_key
from committeenet.ingest.propose.ballots import propose_ballots
from committeenet.ingest.propose.draft import Draft
from committeenet.ingest.propose.labels import is_rate

# So much of a table shows its kind.
_ROWS, _CELLS = 5000, 200_000


def plainly_ballots(grid: Grid, draft: Draft) -> bool:
    """Say whether the settings speak for ballots, or spare a large file a trial as rates."""
    options = draft.options
    if options.item_column or "no" in map(usual_meaning, filter(_is_word, options.labels.values())):
        return True
    is_worth_asking = grid.codes.size > _CELLS or bool(options.unit and not options.values)
    return is_worth_asking and holds_ballots(grid, draft)


def likelier_ballots(grid: Grid, draft: Draft, error: InputError) -> bool:
    """Choose whose questions to ask, when a file does not read as rates."""
    options, asked = (
        draft.options,
        getattr(error, "answers", {}).keys() - {"sheet", "member_column"},
    )
    if holds_ballots(grid, draft):
        return True
    is_headed = any("rate" in key.split() for key in top_headings(grid)[1])
    return not (asked or is_headed or options.values or options.decided_column or holds_rates(grid))


def holds_ballots(grid: Grid, draft: Draft) -> bool:
    """Say whether a file's votes are mostly yes or no, whatever else is wrong with it."""
    trial = Draft(draft.options, draft.remarks.afresh())
    top = grid.only(np.arange(len(grid)) < max(min(_ROWS, _CELLS // grid.codes.shape[1]), 50))
    try:
        if propose_ballots(top, trial):
            return True
        labels = trial.labels
        cells = ballot_cells(top, trial.options, trial.remarks).votes["cell"].value_counts()
    except InputError:
        header, keys = top_headings(top)
        votes = [bare_key(name) for name in several(trial.options.vote_column)]
        own = top.codes[header + 1 :, np.isin(keys, votes)] if len(votes) == 1 else top.codes
        common = pd.Series(own[own != 0]).value_counts().head(4).index
        return {"yes", "no"} <= set(map(usual_meaning, filter(_is_word, top.values[common])))
    counts: Counter[str] = Counter()
    for cell, count in zip(top.values[cells.index], cells, strict=True):
        word = usual_meaning(labels(cell))
        counts[word or ("rate" if is_rate(cell) else "")] += count
    is_signed = {0.0, -1.0} <= set(
        map(value_key, top.values[cells.index])
    ) and not draft.options.labels
    cast = counts["yes"], counts["no"]
    return min(cast) > 0 and counts[""] < sum(cast) / 4 and not (counts["rate"] or is_signed)


def holds_rates(grid: Grid) -> bool:
    """Say whether votes on a rate outnumber the words and the 1s that mean yes or no."""

    def is_cast(cell: object) -> bool:
        return usual_meaning(cell) in ("yes", "no") and value_key(cell) != 0

    rates, cast = (grid.map(test, np.s_[:1000], bool).sum() for test in (is_rate, is_cast))
    return bool(rates > 2 * cast and rates > np.count_nonzero(grid.codes[:1000]) / 50)


def _is_word(cell: object) -> bool:
    return isinstance(value_key(cell), str)
