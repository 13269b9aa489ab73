"""Works out whether a table of yes-or-no votes is long, or has its members across or down."""

import re
from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from committeenet.core.plurals import listing
from committeenet.ingest.ballot_words import MEANINGS, Codebook, usual_meaning
from committeenet.ingest.cells import is_ticked
from committeenet.ingest.dates import is_date, readings
from committeenet.ingest.grid import SEARCHED, Grid, cell_text, quoted, value_key
from committeenet.ingest.headings import (
    DATE_HEADINGS,
    ITEM_HEADINGS,
    VOTE_HEADINGS,
    VOTER_HEADINGS,
    heading_key,
)
from committeenet.ingest.layout import Columns
from committeenet.ingest.numbers import is_missing, is_number
from committeenet.ingest.propose.draft import Draft
from committeenet.ingest.propose.labels import certain_meanings
from committeenet.ingest.propose.people import crossed, distinct, recurs
from committeenet.ingest.remarks import Remarks
from committeenet.ingest.words import Labels

_KNOWN = {*ITEM_HEADINGS, *VOTE_HEADINGS, *VOTER_HEADINGS, *DATE_HEADINGS}
MISSING, UNKNOWN, NO_VOTE, NO, YES = range(5)
_KINDS = {"missing": MISSING, "": UNKNOWN, "no": NO, "yes": YES}
# A codebook has no more codes than this.
FEW_CODES = 12


def likely_header(grid: Grid, remarks: Remarks) -> int:
    """Return the first well-filled row that has the most known headings, and holds no votes."""
    top = grid.codes[:SEARCHED]
    filled = np.count_nonzero(top, axis=1)
    rows = np.flatnonzero(filled > filled.max() / 2)[:10].tolist()
    best = max(rows, key=lambda row: len(_KNOWN & set(grid.map(heading_key, row))))
    is_cast = grid.map(lambda cell: usual_meaning(cell) in ("yes", "no"), np.s_[: best + 10], bool)
    is_word = is_cast & ~grid.map(is_number, np.s_[: best + 10], bool)
    for row in range(best, -1, -1):
        # Columns may be headed 0 and 1, or yes and no, but not above such words.
        words = (is_word[row] & is_word[row + 1 :].any(axis=0)).sum()
        if words < 2 and (is_cast[row] & ~is_word[row]).sum() <= max(2, filled[row] / 2):
            # A heading comes again only with its whole row, while data recur cell by cell.
            again = (top[row + 1 :] == top[row]) & (top[row] != 0)
            again = again[again.sum(axis=1) < filled[row] - 1].sum(axis=0) > 1
            if (again & ~grid.map(is_number, row, bool)).sum() <= max(2, filled[row] / 2):
                return row
    raise remarks.fatal("the table starts with votes; add a row of headings", grid.row(0))


def header_top(grid: Grid, header: int) -> int:
    """Return the first row of a header, which may have the dates or the items above it."""
    filled = np.count_nonzero(grid.codes[: header + 1], axis=1)
    return int(np.argmax(filled > filled[-1] / 2))


def cell_kinds(table: Columns, draft: Draft, codebook: Codebook | None) -> np.ndarray:
    """Say of each distinct cell whether it is known as a vote."""
    stated = draft.options.labels
    codes = certain_meanings(np.arange(10.0), stated, codebook) if codebook else {}
    labels = Labels(codes | stated, usual_meaning, MEANINGS, draft.remarks)
    kinds = [_KINDS.get(usual_meaning(labels(cell)), NO_VOTE) for cell in table.grid.values]
    return np.array(kinds, np.int8)


def vote_columns(table: Columns, kinds: np.ndarray) -> list[int]:
    """Return the columns in which most entries, or all but a word or two, are known as votes."""
    found = []
    for j in table.columns:
        codes = table.grid.codes[table.start :, j]
        own = kinds[codes]
        unknown, cast = codes[own == UNKNOWN], codes[own >= NO]
        is_spelled = len(cast) > 1 and not is_number(table.grid.values[cast[0]])
        if own.any() and (
            len(unknown) <= np.count_nonzero(own) / 2
            or (len(cast) > 1 and len(pd.unique(unknown)) <= 1 + is_spelled)
        ):
            found.append(j)
    return found


def with_shared_words(table: Columns, kinds: np.ndarray) -> np.ndarray:
    """Where few columns hold known votes, take for votes the few words that most columns share."""
    used = [pd.unique(table.grid.codes[table.start :][:5000, j]) for j in table.columns]
    uses = Counter(code for codes in used if len(codes) <= FEW_CODES for code in codes)
    shared = [
        code for code, n in uses.items() if n >= max(3, len(used) / 3) and kinds[code] == UNKNOWN
    ]
    if len(vote_columns(table, kinds)) >= max((uses[code] for code in shared), default=0) / 2:
        return kinds
    return np.where(np.isin(np.arange(len(kinds)), shared), NO_VOTE, kinds)


def answer_meaning(heading: str) -> str:
    return usual_meaning(heading) or usual_meaning(heading_key(heading).removeprefix("is "))


def answer_columns(table: Columns, draft: Draft) -> list[int]:
    """Return the columns, headed yes, no and so on, of which each row ticks one."""
    words = {j: answer_meaning(table.heading(j)) for j in draft.free(table)}
    columns = [j for j in words if words[j] in MEANINGS and not is_number(table.heading(j))]
    if not {"yes", "no"} <= {words[j] for j in columns}:
        return []
    marks = {value_key(cell) for j in columns for cell in distinct(table, j) if is_ticked(cell)}
    ticks = table.grid.map(is_ticked, np.s_[table.start :, columns], bool).sum(axis=1)
    return columns if len(marks) == 1 and np.mean(ticks > 1) < 0.1 else []


def likely_layout(table: Columns, member: int | None, kinds: np.ndarray, draft: Draft) -> str:
    options, body = draft.options, table.grid.codes[table.start :]
    if options.vote_column or answer_columns(table, draft):
        return "long"
    votes = vote_columns(table, kinds)
    sides = sorted(set(table.columns) - set(votes))
    has_vote = table.headed(VOTE_HEADINGS)
    if member is not None and (
        (has_vote and len(votes) < 3) or (member in sides and recurs(body[:, member]))
    ):
        return "long"
    # Flags may stand beside the one column of votes, but they are not most of the table.
    is_headed = any(
        len(distinct(table, j)) <= FEW_CODES
        for j in table.headed([key for key in VOTE_HEADINGS if key not in ("votes", "value")])
    )
    recurring = sum(recurs(body[:, j]) for j in sides[:SEARCHED])
    if is_headed and recurring > 1 and len(votes) <= len(sides):
        return "long"
    is_worded = len(worded_as_votes(table, votes)) == 1 and len(votes) <= len(sides)
    undated = [j for j in sides if not is_date(table.grid[table.start, j])]
    if is_worded and (len(votes) == 1 or crossed(table, undated)):
        return "long"
    if len(votes) < 2 and recurring:
        is_long = votes or has_vote or member is not None or crossed(table, undated)
        return "long" if is_long else "members_across"
    top = np.s_[header_top(table.grid, table.start - 1) : table.start + 2, votes]
    if table.grid.map(is_date, top, bool).sum() > len(votes) / 2:
        return "members_down"
    down = member in sides
    across = bool(table.headed([*ITEM_HEADINGS, *DATE_HEADINGS])) or not sides
    across = across or bool(options.item_column or options.date_column)
    # Members may be numbered too, as judge_1 and judge_2 are.
    stems = [re.sub(r" ?\d+$", "", heading_key(table.heading(j))) for j in votes]
    if stems and not down and np.mean([stem in VOTER_HEADINGS for stem in stems]) > 0.5:
        return "members_across"
    if not votes or not sides:
        return "members_down" if down else "members_across"
    # Items are mostly numbered, and members seldom are.
    names = member if member is not None and down else likely_names(table, sides)
    numbered_across = _numbered(table.grid[table.start - 1, votes])
    numbered_down = _numbered(table.grid[table.start :, names if down else sides[0]])
    down = down or (
        numbered_across and not across and heading_key(table.heading(names)).endswith("name")
    )
    if down != across and (down or numbered_down or not numbered_across):
        return "members_down" if down else "members_across"
    # Long numbers may be the members' own.
    are_ids = all(re.fullmatch(r"\d{3,}(\.0)?", table.heading(j)) for j in votes)
    if numbered_across != numbered_down and not (are_ids and across):
        if across and not down:
            draft.remarks.note("took the rows as the members; if they are the items, set `layout`")
        return "members_down" if numbered_across else "members_across"
    layouts = ["members_down", "members_across"]
    raise draft.remarks.fatal(
        f"the members may be {listing(map(table.title, votes), most=3)} (set `layout` to "
        f"members_across) or {listing(map(quoted, table.grid[table.start :, names]), most=3)} "
        "(members_down)",
        layout=layouts if numbered_across and not (are_ids and across) else layouts[::-1],
    )


def worded_as_votes(table: Columns, columns: list[int]) -> list[int]:
    """Return those whose heading starts as a vote's does, such as vote_type."""
    return [j for j in columns if heading_key(table.heading(j)).split(" ")[0] in VOTE_HEADINGS]


def likely_names(table: Columns, sides: list[int]) -> int:
    """Return the first column that gives most rows a name of their own, and not a number."""
    for j in sorted(sides[:SEARCHED], key=lambda j: "name" not in heading_key(table.heading(j))):
        cells = distinct(table, j)
        is_own = len(cells) > 0.8 * (len(table.grid) - table.start)
        if is_own and np.mean([bool(re.search(r"[^\W\d]", cell_text(c))) for c in cells]) > 0.5:
            return j
    return (sides or table.columns)[0]


def likely_dates(table: Columns, candidates: list[int], rows: Any) -> list[int]:
    for j in candidates:
        cells = [cell for cell in table.grid[rows, j] if not is_missing(cell)]
        test = readings if "date" in heading_key(table.heading(j)).split() else is_date
        if sum(bool(test(cell)) for cell in cells) > len(cells) / 2:
            return [j]
    return []


def _numbered(cells: np.ndarray) -> bool:
    return bool(np.mean([any(map(str.isdigit, cell_text(c))) for c in cells[:SEARCHED]]) > 0.5)
