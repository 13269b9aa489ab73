"""What the words in a voting record mean."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from committeenet.core.plurals import listing
from committeenet.ingest.grid import quoted, value_key
from committeenet.ingest.names import bare_key
from committeenet.ingest.numbers import is_missing
from committeenet.ingest.remarks import Remarks

# `higher` and `lower` are always dissents. `raise` and `cut` may be votes for the decision.
_SPELLINGS = {
    "higher": "higher, high, tighter, above, dissent higher, dissent high",
    "lower": "lower, low, easier, looser, below, dissent lower, dissent low",
    "raise": "raise, increase, hike, up, rise, tighten",
    "cut": "cut, decrease, reduce, down, ease, loosen",
    "hold": "hold, maintain, no change, unchanged, keep",
    "agree": "agree, for, yes, aye, in favour, in favor, with majority",
    "absent": "absent, abs, abstain, abstained, did not vote, not present, not a member",
}
MEANINGS = tuple(_SPELLINGS)
_WORDS = {word: meaning for meaning, words in _SPELLINGS.items() for word in words.split(", ")}
_SIGNS = {"+": "raise", "↑": "raise", "↓": "cut"}


def word_meaning(cell: Any) -> str:
    """Return one of `MEANINGS`, or "" for a number or an unknown word."""
    if is_missing(cell):
        return "absent"
    if not isinstance(cell, str):
        return ""
    return _SIGNS.get(cell) or _WORDS.get(bare_key(cell), "")


class Labels:
    """The user's own words and codes. A code matches by its value, so that 1 matches "1.0"."""

    def __init__(
        self,
        labels: Mapping[str, float | str],
        is_known: Callable[[Any], object],
        meanings: Sequence[str],
        remarks: Remarks,
    ) -> None:
        self._written = {value_key(label): label for label in labels}
        self._labels = {value_key(label): value for label, value in labels.items()}
        for label, value in labels.items():
            if not is_known(value):
                cause = f"{quoted(value)} is no meaning; choose from {', '.join(meanings)}"
            elif self(label) != value:
                cause = "the same label is given another meaning too"
            else:
                continue
            raise remarks.fatal(f"`labels`, {quoted(label)}: {cause}")

    def __call__(self, cell: Any) -> Any:
        return self._labels.get(value_key(cell), cell) if self._labels else cell

    def __contains__(self, cell: Any) -> bool:
        return value_key(cell) in self._labels

    def note_unused(self, cells: np.ndarray, remarks: Remarks) -> None:
        used = set(map(value_key, pd.unique(cells.ravel()))) if self._labels else set()
        if unused := [quoted(label) for key, label in self._written.items() if key not in used]:
            remarks.note(f"`labels` has {listing(unused)}, which no vote matches")
