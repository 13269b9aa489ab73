"""Gives its role to each column of a table with a row for each yes-or-no vote."""

import re

import numpy as np

from committeenet.core.plurals import listing
from committeenet.ingest.ballot_words import Codebook
from committeenet.ingest.cells import long_rows
from committeenet.ingest.grid import SEARCHED, combined, firsts, repeats, value_key
from committeenet.ingest.headings import DATE_HEADINGS, ITEM_HEADINGS, VOTE_HEADINGS, heading_key
from committeenet.ingest.layout import Columns
from committeenet.ingest.numbers import is_number
from committeenet.ingest.propose.ballot_layout import (
    FEW_CODES,
    NO,
    answer_columns,
    likely_dates,
    worded_as_votes,
)
from committeenet.ingest.propose.draft import Draft, setting_for
from committeenet.ingest.propose.labels import codebooks
from committeenet.ingest.propose.people import ask_for_member, distinct, tell_apart

# Numbering may start again with each of these.
SERIES_HEADINGS = (
    "congress", "parliament", "legislature", "chamber", "house", "year", "term", "session",
    "sitting", "meeting", "meeting id", "meeting no", "meeting number",
)  # fmt: skip
_NO_ITEMS = "found no column that tells the items apart"
_ADD_ITEMS = "add a column 'item' that tells the cases or motions apart"
_SEARCHED_KEYS = 20


def propose_long(
    table: Columns, member: int | None, kinds: np.ndarray, draft: Draft
) -> Codebook | None:
    if draft.options.vote_column is None:
        draft.assign("vote", table, _likely_votes(table, member, kinds, draft))
    if member is None:
        raise ask_for_member(table, draft)
    if not (votes := draft.columns("vote", table)):
        few = [j for j in draft.free(table) if j != member and len(distinct(table, j)) <= FEW_CODES]
        titles = listing(map(table.title, table.columns), most=20)
        raise draft.remarks.fatal(
            f"found no column of votes; set `vote_column` to one of {titles}",
            vote_column=[table.names[j] for j in [*worded_as_votes(table, few), *reversed(few)]],
        )
    if not len(rows := long_rows(table, member, votes[0])):
        raise draft.remarks.fatal("found no yes-or-no votes")
    tell_apart(table, member, rows, draft)
    codebook = codebooks(table).get(heading_key(table.heading(votes[0])) or "?")
    _Items(table, rows, draft).propose(codebook)
    draft.guess(other_columns=[table.names[j] for j in draft.free(table)])
    return codebook


def _likely_votes(table: Columns, member: int | None, kinds: np.ndarray, draft: Draft) -> list[int]:
    """Of a column of codes and one of words that say the same, the words need no codebook."""
    if books := draft.headed(table, filter(None, codebooks(table))):
        return books[:1]
    headed, body = draft.headed(table, VOTE_HEADINGS), table.grid.codes[table.start :]
    words = [
        j
        for j in draft.free(table)
        if j != member and np.mean(kinds[body[:5000, j]] >= NO) > 0.3
        if not any(map(is_number, distinct(table, j)))
    ]
    if not headed:
        return answer_columns(table, draft) or (words if len(words) == 1 else [])
    # `ballot` may head the items, beside the votes under a later heading.
    vote = next(
        (j for j in headed if j in words or len(distinct(table, j)) <= FEW_CODES), headed[0]
    )
    cells, labelled = distinct(table, vote), set(map(value_key, draft.options.labels))
    if all(map(is_number, cells)) and labelled.isdisjoint(map(value_key, cells)):
        count = combined(body[:, vote]).max()
        for j in words:
            if count == combined(body[:, j]).max() == combined(body[:, vote], body[:, j]).max():
                return [j]
    return [vote]


class _Items:
    """Finds the columns under which no member votes twice."""

    def __init__(self, table: Columns, rows: np.ndarray, draft: Draft) -> None:
        self.table, self.rows, self.draft = table, rows, draft
        self.people = draft.columns("id", table) + draft.columns("member", table)
        self.who = self._codes(self.people)
        # What came with a member's name says nothing of the items.
        self.free = [j for j in draft.free(table) if table.grid.joined.get(j) not in self.people]

    def propose(self, codebook: Codebook | None) -> None:
        table, draft, stated = self.table, self.draft, self.draft.options.item_column
        own = sorted(self._headed(ITEM_HEADINGS), key=lambda j: j in table.grid.joined)
        items = draft.columns("item", table) or own[:1]
        if draft.options.date_column is None:
            dated = self._headed(DATE_HEADINGS) + [
                j for j in self.free if j in table.grid.joined or not items
            ]
            draft.assign("date", table, likely_dates(table, dated, self.rows[:SEARCHED]))
        dates = draft.columns("date", table)
        if codebook and items and items == table.headed(["case id"]):
            draft.guess(part_columns=[table.names[j] for j in self._headed(codebook.parts)] or None)
        if not (draft.options.part_columns or isinstance(stated, list)):
            items = self._qualified(items, dates) if items else []
            items = self._checked(items, dates, is_stated=stated is not None)
            if len(items) > 1:
                draft.amend(item_column=[table.names[j] for j in items])
            for j in reversed(items[:-1]):
                draft.remarks.note(
                    "some items recur on several dates, so each has its date"
                    if j in dates
                    else f"items are numbered within each {table.title(j)}"
                )
        draft.assign("item", table, items)

    def _headed(self, keys: tuple[str, ...]) -> list[int]:
        return [j for j in self.table.headed(keys) if j in self.free]

    def _codes(self, columns: list[int]) -> np.ndarray:
        own = [self.table.grid.codes[self.rows, j] for j in columns]
        return own[0] if len(own) == 1 else combined(np.zeros(len(self.rows), bool), *own)

    def _repeats(self, columns: list[int]) -> int:
        return repeats(self._codes(columns), self.who)

    def _qualified(self, items: list[int], dates: list[int]) -> list[int]:
        """Put the session or the date before item numbers that start again."""
        table, count = self.table, self._repeats(items)
        for j in reversed([j for j in self._headed(SERIES_HEADINGS) if j not in dates]):
            # Two chambers share their roll numbers, and no member.
            is_chamber = table.heading(j).lower() == "chamber" and table.headed(["rollnumber"])
            if (is_chamber or count) and self._codes([j, *items]).max() > combined(
                self._codes(items)
            ).max():
                items = [j, *items]
                count = self._repeats(items)
        if dates and count and count > self._repeats([*dates, *items]):
            return [*dates, *items]
        return items

    def _checked(self, items: list[int], dates: list[int], is_stated: bool) -> list[int]:
        """A few repeats are slips, which are reported by their rows. Many mean a wrong column."""
        table, draft, remarks = self.table, self.draft, self.draft.remarks
        is_filled = not items or self._codes(items[-1:]).all()
        if is_filled and not self._repeats(items or dates):
            return items
        file = table.grid.file_column
        # A row that is given twice is no sign of either.
        own = firsts(self._codes([j for j in table.columns if j != file or not items]))
        self.rows, self.who = self.rows[own], self.who[own]
        count = self._repeats(items or dates)
        if is_filled and not count:
            return items
        free = sorted(self.free, key=lambda j: j != file)
        free = [j for j in free if combined(self._codes([j])).max() < len(self.rows) / 2]
        keys = self._keys(items if items and is_filled else [], dates, free)
        answers = {"item_column": [setting_for(table, key) for key in keys]}
        if not is_filled:
            draft.offer(**answers)
        if not count:
            return items
        # An item that is voted on twice repeats most of the members.
        is_many = count > min(len(self.rows) / 10, max(combined(self.who).max() / 2, 2))
        apart = [key[0] for key in keys if len(key) == 1]
        sure = [j for j in apart if j == file or re.search(r"\bid$", heading_key(table.heading(j)))]
        if sure and is_many and not is_stated:
            remarks.note(f"took {table.title(sure[0])} as the items; `item_column` picks others")
            return sure[:1]
        traits = [
            j for j in free if self._is_trait(j) and not self._repeats([j, *(items or dates)])
        ]
        if traits and not (apart and is_many):
            names = [table.names[j] for j in draft.columns("member", table)]
            raise remarks.fatal(
                f"some names stand twice under one item, and {table.title(traits[0])} tells them "
                "apart; if these are different members, list both headings in `member_column`",
                member_column=[[table.names[j], *names] for j in traits],
            )
        is_copied = self._repeats([*items, *draft.columns("vote", table)]) == count
        if is_many and is_copied and items and keys and not apart:
            parts = [j for j in keys[0] if j not in items]
            raise remarks.fatal(
                f"some items stand twice with the same votes, and {table.title(parts[0])} tells "
                "the copies apart; to read each item once, list that heading in `part_columns`",
                part_columns=[[table.names[j] for j in parts]],
                item_column=[setting_for(table, items)],
            )
        if is_many and (keys or not items):
            cause = "members vote more than once on an item" if items or dates else _NO_ITEMS
            titles = " or ".join(" with ".join(map(table.title, key)) for key in keys[:5])
            advice = f"set `item_column` to {titles}" if keys else _ADD_ITEMS
            dated = dates[:1] or likely_dates(table, self.free, self.rows[:SEARCHED])
            is_open = draft.options.date_column is None or "date_column" in remarks.inferred
            days = [table.names[j] for j in dated] if is_open else []
            raise remarks.fatal(f"{cause}; {advice}", **answers, date_column=days)
        return items

    def _keys(self, items: list[int], dates: list[int], free: list[int]) -> list[list[int]]:
        """Return each column under which no one votes twice, or else some that do so together."""
        free = [j for j in free if j not in items]
        filled = [j for j in free if self._codes([j]).all()]
        if apart := [[j] for j in filled if not self._repeats([j])]:
            return apart
        key, left = items or dates, [j for j in free[:_SEARCHED_KEYS] if not self._is_trait(j)]
        while count := self._repeats(key):
            # The last column of an item's name may not be empty.
            trials = [[*key, j] if j in filled else [j, *key] for j in left if key or j in filled]
            key = min(trials, key=self._repeats, default=key)
            if self._repeats(key) == count:
                return []
        # With the wrong column of members, enough columns make each vote an item.
        return [key] if combined(self._codes(key)).max() < len(self.rows) / 2 else []

    def _is_trait(self, column: int) -> bool:
        count = combined(self.who).max() + 1
        return bool(combined(self.who, self._codes([column])).max() < 1.5 * count + 1)
