"""What the words and codes of the votes mean, where that is certain, and a guess where not."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from committeenet.ingest.ballot_words import CODEBOOKS, POOLE, Codebook, usual_meaning
from committeenet.ingest.grid import cell_text, value_key
from committeenet.ingest.headings import heading_key
from committeenet.ingest.layout import Columns
from committeenet.ingest.numbers import is_missing, parse_number
from committeenet.ingest.rates import Written
from committeenet.ingest.words import Labels, word_meaning

# The lower, the likelier a code is to mean no.
_USUAL_NOES: dict[str | float, int] = {6: 0, 2: 0, -1: 1}
_MOVES = {1: "raise", 0: "hold", -1: "cut"}
_SIDES = {1: "higher", 0: "agree", -1: "lower"}


def codebooks(table: Columns) -> dict[str, Codebook]:
    """Return the publishers' codebooks that fit these headings, by their column of votes."""
    keys = {heading_key(table.heading(j)) for j in table.columns}
    return {book.column: book for book in (*CODEBOOKS, POOLE) if book.companions <= keys}


def certain_meanings(
    cells: np.ndarray, stated: Mapping[str, Any], codebook: Codebook | None
) -> dict[str, str]:
    """Return labels for those of these distinct cells whose meaning the file leaves in no doubt."""
    written = {value_key(cell): cell_text(cell) for cell in cells[::-1]}
    given = {value_key(cell): usual_meaning(word) for cell, word in stated.items()}
    found = {key: given.get(key, usual_meaning(cell)) for key, cell in written.items()}
    if codebook:
        codes = {float(code): word for word, own in codebook.codes.items() for code in own}
        found |= {key: codes.get(key, "") for key in found if isinstance(key, float)}
    else:
        if "+" in found and "-" in found:
            found["-"] = "no"
        usual = dict(found)
        # Beside another code for no, a 0 or a -1 is as likely an absence; so is 1 beside a yes.
        for code, word in {0.0: "no", -1.0: "no", 1.0: "yes"}.items():
            rivals = [key for key in usual if key != code and usual[key] == word]
            is_pair = code == 1 or (code == 0 and usual.get(1.0) == "yes")
            if code in found and any(isinstance(key, float) or not is_pair for key in rivals):
                found[code] = ""
        if -1.0 in found and any(isinstance(key, float) and not usual[key] for key in usual):
            found[-1.0] = ""
    certain = [key for key in found if key not in given and found[key] not in ("", "missing")]
    return {written[key]: found[key] for key in sorted(certain, key=str)}


def guessed_meanings(counts: Mapping[Any, int], labels: Labels) -> list[dict[str, str]]:
    """Guess as most codebooks have it: 1 is yes and 6, 2 or -1 no; or else the commonest words."""
    unknown = {cell: n for cell, n in counts.items() if cell not in labels and not is_missing(cell)}
    if not unknown:
        return []
    known: Counter[str] = Counter()
    for cell in counts.keys() - unknown.keys():
        known[usual_meaning(labels(cell))] += counts[cell]
    cells = sorted(unknown, key=lambda cell: (_USUAL_NOES.get(value_key(cell), 2), -unknown[cell]))
    guesses = dict.fromkeys(cells, "absent")
    if not known["yes"]:
        guesses[yes := max(cells, key=lambda cell: (value_key(cell) == 1, unknown[cell]))] = "yes"
        cells.remove(yes)
    is_common = len(cells) > 1 and unknown[cells[0]] > known["yes"] / 4
    if cells and (not known["no"] or (is_common and value_key(cells[0]) in (6, 2))):
        guesses[cells[0]] = "no"
    # Many different cells are no codes.
    return [{cell_text(cell): word for cell, word in guesses.items()}] * (len(cells) <= 12)


def guessed_moves(written: Written) -> dict[str, list[Any]]:
    """Guess that a word means the move that is made when most use it, and find any dissents."""
    found, votes, meetings = written.found, written.votes, written.meetings
    unknown = votes["vote"][(votes["word"] == "") & votes["value"].isna()].map(cell_text).unique()
    if not 0 < len(unknown) <= 12:
        return {}
    grid, words = found.table.grid, votes["vote"].map(cell_text)
    move = np.sign(votes["date"].map(meetings["decided"] - meetings["previous"]))
    carried = words == words.groupby(votes["date"]).transform(lambda own: own.mode().iloc[0])
    carried &= (found.people["name"] != "").to_numpy()[votes["person"]]
    ways = move[carried].groupby(words).median().round().dropna()
    if ways.empty:
        return {}
    labels = {word: _MOVES.get(ways.get(word), "absent") for word in unknown}
    gap = words.map(ways[ways.index.map(labels) != "absent"]) - move
    for j in [] if "direction" in found.roles else found.spare_columns:
        sides = pd.Series(grid.map(cell_text, (votes["row"].to_numpy(), j)), votes.index)
        usual = sides.mode().iloc[0]
        if sides.nunique() <= 4 and gap.any() and (sides[gap.abs() > 0] != usual).all():
            signs = np.sign(gap.groupby(sides).mean())
            if sorted(signs.dropna()) == [-1, 0, 1]:
                own = {side: _SIDES.get(sign, "absent") for side, sign in signs.items() if side}
                return {"labels": [labels | own], "direction_column": [found.table.names[j]]}
    return {"labels": [labels]}


def is_rate(cell: Any) -> bool:
    """Say whether a cell can be a vote on a rate, and is no likely code."""
    if number := parse_number(cell):
        value = number.with_comma if np.isnan(number.with_point) else number.with_point
        return bool(number.unit or value % 1 or (value % 25 == 0 and 0 < abs(value) < 1000))
    return word_meaning(cell) in ("higher", "lower", "raise", "cut", "hold")
