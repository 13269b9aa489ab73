"""Known ties as regressors: for each tie, its value for every pair of members in every period."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from committeenet.core.arrays import Array
from committeenet.core.options import as_instance, require_room
from committeenet.core.plurals import listing
from committeenet.errors import InputError
from committeenet.panel.attributes import SPELL, attribute_by_day, during, numbers, with_spells
from committeenet.panel.record import VoteRecord
from committeenet.positions.blocks import Block, add_products, as_blocks

MOST_TIES = 12


@dataclass(frozen=True, eq=False)
class TieDesign:
    """K ties among n members, who make P pairs. A period is a time in which no tie changes."""

    names: list[str]
    regressors: NDArray[np.float32]
    """C × periods × P: the K ties, then a constant, and the groups within which lots were drawn."""
    largest: Array
    """Each tie's largest `weight`, by which its regressor was divided."""
    lots: dict[int, NDArray[np.intp]]
    """For each tie that was drawn by lot, each member's group; -1 for one who had no seat."""
    period: NDArray[np.intp]
    """Of each item."""
    blocks: list[Block]
    """The votes. No block spans two periods."""
    shared: Array
    """Periods × P: the items on which both voted."""
    pair: NDArray[np.intp]
    """n × n: the number of each pair, and 0 on the diagonal."""

    @property
    def ties(self) -> NDArray[np.float32]:
        return self.regressors[: len(self.names)]

    def square(self, values: np.ndarray, members: NDArray[np.intp]) -> Array:
        """Lay out a value for each pair as a matrix of these members, with 0 on the diagonal."""
        matrix = values[self.pair[np.ix_(members, members)]].astype(float)
        np.fill_diagonal(matrix, 0)
        return matrix


def tie_design(record: VoteRecord, ties: Any, members: pd.DataFrame, within: Any) -> TieDesign:
    """Check the arguments of `tie_effects`. `members` is a `member_table`."""
    as_instance(ties, "ties", Mapping)  # type: ignore[type-abstract]
    if not 1 <= len(ties) <= MOST_TIES:
        raise InputError(f"ties must name from 1 to {MOST_TIES} ties, not {len(ties)}")
    if not record.divided.any():
        raise InputError("no vote is divided, so nothing can show whether tied members vote alike")
    day, days = pd.factorize(record.dates, use_na_sentinel=False, sort=True)
    count = len(record.members)
    held: dict[str, np.ndarray] = {}
    listed: dict[str, pd.DataFrame] = {}
    for name, tie in ties.items():
        if isinstance(tie, str):
            held[name] = _values(record, members, tie, days, name)
        else:
            listed[name], held[name] = _pairs(record, members, tie, days, name)
    states = np.array([pd.factorize(pd.Series(map(bytes, one)))[0] for one in held.values()]).T
    _, firsts, state = np.unique(states, axis=0, return_index=True, return_inverse=True)
    period, (row, column) = state.ravel()[day], np.triu_indices(count, 1)
    require_room(ties=len(ties) + 2, periods=len(firsts), pairs=len(row))
    pair = np.zeros((count, count), np.intp)
    pair[row, column] = pair[column, row] = np.arange(len(row))

    regressors = np.zeros((len(ties), len(firsts), len(row)), np.float32)
    for values, name in zip(regressors, ties, strict=True):
        for in_period, now in zip(values, held[name][firsts], strict=True):
            if name in listed:
                _fill(in_period, listed[name][now], pair, name)
            else:
                in_period[:] = (now[row] == now[column]) & (now[row] >= 0)
    blocks = as_blocks(record, np.flatnonzero(np.diff(period, prepend=-1)))
    both = np.zeros((len(firsts), count, count), np.float32)
    for block in blocks:
        cast = (block.sign != 0).astype(np.float32)
        add_products(both[period[block.items.start]], block, cast)
    shared = both[:, row, column].astype(float)

    names = [str(name) for name in ties]
    _refuse_repeats(names, regressors, shared)
    largest = regressors.max(axis=(1, 2))
    regressors /= largest[:, None, None]
    columns, lots = [*regressors, np.ones(shared.shape, np.float32)], {}
    for name, attribute in _drawn_by_lot(ties, within).items():
        number, group = list(ties).index(name), np.zeros(count, np.intp)
        if attribute is not True:
            history = _values(record, members, attribute, days, name)
            group = np.unique(history, axis=1, return_inverse=True)[1].ravel()
            group[(history < 0).all(axis=0)] = -1
        tied = regressors[number].any(axis=0)
        seated = np.isin(np.arange(count), [row[tied], column[tied]])
        lots[number] = np.where(seated, group, -1)
        same = np.broadcast_to(group[row] == group[column], shared.shape).astype(np.float32)
        if _adds_something(same, columns, shared):
            columns.append(same)
    return TieDesign(
        names, np.array(columns), largest.astype(float), lots, period, blocks, shared, pair
    )


def _values(
    record: VoteRecord, members: pd.DataFrame, attribute: str, days: pd.DatetimeIndex, tie: str
) -> np.ndarray:
    """Return days × members codes. Coming and going changes no tie, so starts no period."""
    try:
        codes = attribute_by_day(record, members, attribute, days)[0]
    except InputError as error:
        raise InputError([f"tie {tie}: {problem}" for problem in error.problems]) from None
    day = pd.factorize(record.dates, use_na_sentinel=False, sort=True)[0]
    voted = np.zeros(codes.shape, bool)
    voted[day[record.item], record.member] = True
    latest = np.where(voted, np.arange(len(codes))[:, None], voted.argmax(axis=0))
    return np.take_along_axis(codes, np.maximum.accumulate(latest), axis=0)


def _pairs(
    record: VoteRecord, members: pd.DataFrame, tie: Any, days: pd.DatetimeIndex, name: str
) -> tuple[pd.DataFrame, NDArray[np.bool_]]:
    """Return the pairs who voted, by their numbers, and days × pairs: when each was tied."""
    label = f"tie {name}"
    if not isinstance(tie, pd.DataFrame):
        raise InputError(f"{label} must be an attribute's name, or a frame of member and peer")
    table = with_spells(tie, label, ["member", "peer"])
    weight = pd.to_numeric(table.get("weight", pd.Series(1.0, table.index)), errors="coerce")
    if (odd := ~weight.between(0, 1e6)).any():
        raise InputError(f"{label}, row {odd.idxmax()}: the weight must be a number, 0 or more")
    pairs = table[list(SPELL)].assign(weight=weight)
    for column in ("member", "peer"):
        pairs[column] = numbers(record.members, table[column])
        unknown = (pairs[column] < 0) & (numbers(pd.Index(members["member"]), table[column]) < 0)
        if unknown.any():
            raise InputError(
                f"{label}, row {unknown.idxmax()}: unknown member "
                f"{listing(table[column][unknown].unique())}; spell each name as the votes do"
            )
    pairs = pairs[(pairs["member"] >= 0) & (pairs["peer"] >= 0)]
    if (alone := pairs["member"] == pairs["peer"]).any():
        raise InputError(f"{label}, row {alone.idxmax()}: a member cannot be their own peer")
    active = np.zeros((len(days), len(pairs)), bool)
    for spell, rows in pairs.groupby(list(SPELL), dropna=False).indices.items():
        active[:, rows] = during(days, spell[0], spell[1], label)[:, None]
    return pairs, active


def _fill(values: np.ndarray, pairs: pd.DataFrame, pair: NDArray[np.intp], name: str) -> None:
    number, weight = pair[pairs["member"], pairs["peer"]], pairs["weight"].to_numpy(np.float32)
    values[number] = weight
    if (clash := values[number] != weight).any():
        raise InputError(f"tie {name}, row {pairs.index[clash][0]}: this pair has two weights")


def _drawn_by_lot(ties: Mapping[str, Any], within: Any) -> Mapping[str, Any]:
    if within is None or within is False:
        return {}
    if isinstance(within, Mapping):
        if unknown := [name for name in within if name not in ties]:
            raise InputError(f"within names {listing(unknown)}, which is not among the ties")
        return within
    if within is not True and not isinstance(within, str):
        raise InputError("within must be an attribute's name, True, or a dict of those by tie")
    # Beside seats, an attribute such as the country is a control, and was never drawn by lot.
    paired = [name for name, tie in ties.items() if not isinstance(tie, str)]
    return dict.fromkeys(paired or [name for name, tie in ties.items() if tie != within], within)


def _refuse_repeats(names: list[str], ties: np.ndarray, shared: Array) -> None:
    earlier = [np.ones(shared.shape, np.float32)]
    for number, (name, tie) in enumerate(zip(names, ties, strict=True)):
        if not (tie * shared).any():
            raise InputError(f"tie {name} has no pairs: it joins no two members who voted together")
        if not _adds_something(tie, earlier[:1], shared):
            raise InputError(f"tie {name} joins every pair, so cannot be told from shared news")
        if not _adds_something(tie, earlier, shared):
            alike = [names[k] for k in range(number) if not _adds_something(tie, [ties[k]], shared)]
            raise InputError(
                f"tie {name} repeats {listing(alike or names[:number])}, so their weights cannot "
                "be told apart; leave one out"
            )
        earlier.append(tie)


def _adds_something(column: np.ndarray, others: list[np.ndarray], shared: Array) -> bool:
    together = shared > 0
    stacked = np.array([one[together] for one in (*others, column)], float)
    gram = stacked @ stacked.T
    explained = gram[-1, :-1] @ np.linalg.lstsq(gram[:-1, :-1], gram[:-1, -1])[0]
    return bool(gram[-1, -1] - explained > 1e-8 * gram[-1, -1])
