"""Which columns name the members and tell them apart, where each has a row or several."""

import re
from itertools import combinations

import numpy as np
import pandas as pd

from committeenet.core.plurals import listing
from committeenet.ingest.dates import is_date
from committeenet.ingest.grid import SEARCHED, combined, firsts, quoted, repeats, value_key
from committeenet.ingest.headings import DATE_HEADINGS, ITEM_HEADINGS, VOTER_HEADINGS, heading_key
from committeenet.ingest.layout import Columns
from committeenet.ingest.limits import LIMITS
from committeenet.ingest.numbers import is_number
from committeenet.ingest.propose.draft import Draft
from committeenet.ingest.remarks import ReadingError

_GIVEN_NAME = re.compile(r"(first|given|fore|vor) ?name|prenom")


def headed_member(table: Columns, keys: tuple[str, ...], draft: Draft) -> int | None:
    """Return the column whose heading says that it holds the members, unless it is a flag."""
    joined, of_items = table.grid.joined, table.headed([*ITEM_HEADINGS, *DATE_HEADINGS])
    headed = draft.headed(table, keys)
    if all(heading_key(table.heading(j)).endswith(" id") for j in headed[:1]):
        headed = draft.headed(table, (f"{key} name" for key in keys)) + headed
    found = [
        j
        for j in headed
        if joined.get(j) not in of_items and not set(map(value_key, distinct(table, j))) <= {0, 1}
    ]
    # A key is there to be looked up.
    names = [j for j in found if joined.get(j) == found[0]]
    is_code = bool(names) and all(re.search(r"\d", str(c)) for c in distinct(table, found[0]))
    return names[0] if is_code else next(iter(found), None)


def distinct(table: Columns, column: int) -> np.ndarray:
    codes = pd.unique(table.grid.codes[table.start :, column])
    return table.grid.values[codes[codes != 0]]


def recurs(codes: np.ndarray) -> bool:
    filled = codes[codes != 0]
    return 1 < len(pd.unique(filled)) <= len(filled) / 2


def crossed(table: Columns, columns: list[int]) -> set[int]:
    """Return the columns that recur, and in pairs tell the rows apart, as members and items do."""
    body = table.grid.codes[table.start :][:5000]
    pairs = combinations([j for j in columns[:30] if recurs(body[:, j])], 2)
    return {j for pair in pairs if repeats(*body[:, pair].T) <= len(body) // 100 for j in pair}


def ask_for_member(table: Columns, draft: Draft) -> ReadingError:
    """Offer first the columns that cross the items, hold names, and change from row to row."""
    keys = crossed(table, list(range(table.grid.codes.shape[1])))

    def likelihood(j: int) -> tuple[bool, bool, bool, bool, int]:
        top = table.grid.codes[table.start :][:SEARCHED, j]
        is_named = "name" in heading_key(table.heading(j))
        is_text = not is_number(table.grid.values[top[0]])
        return j in keys, is_named, np.mean(top != np.roll(top, 1)) > 0.5, is_text, len(set(top))

    free = [j for j in draft.free(table) if j not in table.headed(ITEM_HEADINGS)]
    free = [j for j in free if not is_date(table.grid[table.start, j])]
    # A column of ids or remarks is slow to try. Twice the limit allows for spellings.
    few = [j for j in free if len(np.unique(table.grid.codes[:, j])) <= 2 * LIMITS["members"]]
    names = [table.names[j] for j in sorted(few, key=likelihood, reverse=True)]
    return draft.remarks.fatal(
        "found no column of members; set `member_column` to one of "
        + listing(map(table.title, free or table.columns), most=20),
        member_column=names,
    )


def tell_apart(table: Columns, member: int | None, rows: np.ndarray, draft: Draft) -> None:
    """Take `member` for the names, with the column of ids or given names that goes with it."""
    free, codes = draft.free(table), table.grid.codes
    names = draft.columns("member", table) or [member or 0]
    who = combined(*(codes[rows, j] for j in names))
    count, own = int(who.max()) + 1, heading_key(table.heading(names[-1])).removesuffix("name")
    keys = {j: heading_key(table.heading(j)) for j in free if j not in names}

    def kinds(*columns: np.ndarray) -> int:
        return int(combined(*columns).max()) + 1

    def is_id(j: int) -> bool:
        # An id has one name, short of a few changes of spelling, and a name has few ids.
        ids = kinds(codes[rows, j])
        return kinds(codes[rows, j], who) <= ids + (ids + 7) // 10 and ids <= 1.5 * count + 1

    stems = {j: key.removesuffix("icpsr").removesuffix("id").strip() for j, key in keys.items()}
    stems = {j: stem for j, stem in stems.items() if stem != keys[j]}
    of_people = ("", "people", own.strip(), *VOTER_HEADINGS)
    headed = [j for j in keys if stems.get(j) in of_people or table.grid.joined.get(names[-1]) == j]
    ids = draft.columns("id", table) or [j for j in headed if is_id(j)][:1]
    given = [j for j in keys if _GIVEN_NAME.fullmatch(keys[j])][:1]
    if given and draft.options.member_column is None and kinds(codes[rows, given[0]], who) > count:
        names = [*given, *names]
        who = combined(who, codes[rows, given[0]])
    # Another id may be that of a seat or a term, which one person can hold several of.
    for j in [] if ids else stems:
        if is_id(j) and kinds(who, codes[rows, j]) > kinds(who):
            first = firsts(combined(who, codes[rows, j]))
            shared = pd.unique(
                table.grid[rows[first[pd.Index(who[first]).duplicated()]], names[-1]]
            )
            draft.remarks.note(
                f"WARNING: {table.title(j)} has several values for {listing(map(quoted, shared))}; "
                "if these are different people, name that column in `id_column`"
            )
    draft.assign("member", table, names)
    draft.assign("id", table, ids)
