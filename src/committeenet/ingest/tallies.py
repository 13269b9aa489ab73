"""Checks the votes that were read against the file's own counts, and against how bodies vote."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from committeenet.config.sources import VotesSource
from committeenet.core.plurals import counted, listing
from committeenet.ingest.ballot_words import usual_meaning
from committeenet.ingest.cells import VoteCells
from committeenet.ingest.grid import combined, firsts, quoted
from committeenet.ingest.names import name_key
from committeenet.ingest.numbers import is_number, number_value
from committeenet.ingest.remarks import Remarks

# Under an unknown heading, numbers are a tally if they match this often, and not by being constant.
_MATCHING = 0.8
# Someone who would dissent this often on average seldom does so never.
_TELLING_DISSENTS = 5


def check_tallies(
    found: VoteCells,
    votes: pd.DataFrame,
    kinds: Mapping[str, np.ndarray],
    occasions: pd.Series,
    remarks: Remarks,
) -> None:
    """`kinds` marks the votes that each sort of tally counts, and `occasions` are their names."""
    table, grid = found.table, found.table.grid
    columns = {table.heading(j) or _label(grid[:, j]): np.s_[:, j] for j in found.spare_columns}
    sides = [(votes["occasion"].to_numpy(), votes["row"], columns, occasions.to_numpy())]
    if found.voters:
        spare = np.setdiff1d(np.arange(len(grid)), [table.header, *found.rows]).tolist()
        rows = {_label(grid[row]): np.s_[row] for row in spare[:100]}
        names = votes["member"].cat.categories.map(quoted).to_numpy()
        sides.append((votes["member"].cat.codes.to_numpy(), votes["column"], rows, names))
    for groups, places, lines, names in (side for side in sides if side[2]):
        present = np.bincount(groups) > 0
        at = places.to_numpy()[firsts(groups)][present]
        counts = {
            kind: np.bincount(groups[own], minlength=len(present))[present]
            for kind, own in kinds.items()
        }
        for label, line in lines.items():
            cells = grid.values[grid.codes[line][at]]
            given = np.array([number_value(cell, ".") for cell in cells])
            _compare(label, given, counts, names[: len(present)][present], remarks)


def _compare(
    label: str,
    given: np.ndarray,
    counts: dict[str, np.ndarray],
    names: np.ndarray,
    remarks: Remarks,
) -> None:
    known = ~np.isnan(given)
    shares = {kind: (own == given).sum() / max(known.sum(), 1) for kind, own in counts.items()}
    kind, best = f"{usual_meaning(label)} votes", max(shares, key=shares.__getitem__)
    if kind not in counts or is_number(label) or not (given > 1).any():
        # A total may count the absent too.
        is_larger = shares[best] < 1 and not (given < counts[best]).any()
        if shares[best] < _MATCHING or len(set(given[known])) < 3 or is_larger:
            return
        kind = best
    if not (wrong := known & (given != counts[kind])).any():
        remarks.note(
            f"the {kind} match the file's own {known.sum():,} counts under {quoted(label)}"
        )
        return
    cases = zip(names[wrong], counts[kind][wrong], given[wrong], strict=True)
    shown = listing((f"{name} has {own} and not {its:g}" for name, own, its in cases), most=3)
    hint = f"; they match the {best}, so check `labels`" if shares[best] > shares[kind] else ""
    remarks.note(
        f"WARNING: the {kind} miss {counted(int(wrong.sum()), 'count')} of {known.sum():,} under "
        f"{quoted(label)}: {shown}{hint}"
    )


def _label(cells: np.ndarray) -> str:
    return str(next((cell for cell in cells if cell != ""), ""))


def note_separate_bodies(votes: pd.DataFrame, members: pd.DataFrame, remarks: Remarks) -> None:
    """Point out groups of members who never vote on the same occasion, as two chambers do not."""
    member, occasion = votes["member"].cat.codes.to_numpy(), votes["occasion"].to_numpy()
    names = votes["member"].cat.categories
    met = np.eye(len(names), dtype=np.float32)
    met[member, member[firsts(occasion)][occasion]] = 1
    for _ in range(len(names).bit_length()):
        met = np.minimum((met + met.T) @ (met + met.T), 1)
    body = pd.Series(met.argmax(axis=1), names)[members["member"]].to_numpy()
    if len(sizes := members["member"].groupby(body).nunique()) > 1:
        splits = [
            f", as in {{{name}: {own.iloc[0]}}}"
            for name, own in members.items()
            if own.nunique() == len(sizes) and (own.groupby(body).nunique() == 1).all()
        ]
        remarks.note(
            f"WARNING: the members form {len(sizes)} groups, of {listing(sizes)}, that never vote "
            f"together; if they are different bodies, pick one with `where`{''.join(splits[-1:])}"
        )


def note_constant_winners(
    votes: pd.DataFrame, choices: np.ndarray, options: VotesSource, remarks: Remarks
) -> None:
    """The decision is always there and never outvoted. So are some chairs, so this is a note."""
    occasion, member = votes["occasion"].to_numpy(), votes["member"].cat.codes.to_numpy()
    side, present = combined(occasion, choices), np.bincount(occasion)
    allies, most = np.bincount(side).astype(np.int32)[side], np.zeros(len(present), np.int32)
    np.maximum.at(most, occasion, allies)
    outvoted = allies < most[occasion]
    if (1 / present[occasion[outvoted]]).sum() < _TELLING_DISSENTS:
        return
    winners = votes["member"].cat.categories[
        np.flatnonzero(np.bincount(member[~outvoted]) == np.count_nonzero(present))
    ]
    vouched = set(map(name_key, options.rename.values()))
    if names := [name for name in winners if name_key(name) not in vouched]:
        remarks.note(
            f"took {listing(map(quoted, names))} for a member, though never absent and never "
            "outvoted; if that is the decision, name it in `decided_column` or `ignore`"
        )
