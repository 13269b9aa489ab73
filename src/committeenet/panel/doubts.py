"""What a record of votes cannot say about positions, whatever the model."""

import numpy as np
from numpy.typing import NDArray

from committeenet.core.plurals import counted, listing
from committeenet.core.reasons import Reason, Reasons, objection
from committeenet.panel.record import VoteRecord

# With fewer votes on divided items than this, a position is mostly the prior.
FEWEST_VOTES = 10


def record_doubts(record: VoteRecord) -> Reasons:
    """Flag a record with no division, one in pieces, and members with too few votes to place."""
    if not record.divided.any():
        text = "no vote is divided, so nothing tells the members apart"
        return (objection("no_division", text),)
    reasons = []
    piece = pieces(record)
    sizes = np.bincount(piece[piece >= 0])
    if len(sizes) > 1:
        examples = [record.members[np.argmax(piece == number)] for number in range(len(sizes))]
        text = (
            f"the record is in {len(sizes)} pieces that share no member (those of "
            f"{listing(examples)}), so positions in different pieces cannot be compared; study "
            "each alone, picking it with `where` or by its dates"
        )
        reasons.append(objection("disconnected", text))
    if len(few := record.members[~placeable(record)]):
        text = (
            f"{counted(len(few), 'member')} cast fewer than {FEWEST_VOTES} votes on divided "
            f"items, too few to be placed: {listing(few)}"
        )
        reasons.append(Reason("too_few_votes", text))
    return tuple(reasons)


def placeable(record: VoteRecord) -> NDArray[np.bool_]:
    return record.telling_votes >= FEWEST_VOTES


def pieces(record: VoteRecord) -> NDArray[np.int64]:
    """Number the groups of members that divided items join, largest first; -1 is in none."""
    from scipy.sparse.csgraph import connected_components

    count, telling = len(record.members), record.telling
    # Joining each voter to the next on the same item joins them all.
    follows = telling[1:] & (record.item[1:] == record.item[:-1])
    joined = np.zeros((count, count), bool)
    joined.ravel()[(record.member[:-1] * np.int64(count) + record.member[1:])[follows]] = True
    label = connected_components(joined, directed=False)[1]
    rank = np.argsort(np.argsort(-np.bincount(label), kind="stable"))
    return np.where(record.telling_votes > 0, rank[label], -1)
