"""Proposes how to read a table of yes-or-no votes."""

import numpy as np

from committeenet.ingest.ballot_words import POOLE, Codebook, usual_meaning
from committeenet.ingest.cells import VoteCells, ballot_table, headed_table
from committeenet.ingest.grid import SEARCHED, Grid, combined, value_key
from committeenet.ingest.headings import VOTER_HEADINGS
from committeenet.ingest.layout import Columns, given_header
from committeenet.ingest.propose import ballot_layout as layout
from committeenet.ingest.propose.draft import Draft
from committeenet.ingest.propose.impostors import leave_out_figures, suspects
from committeenet.ingest.propose.labels import certain_meanings, codebooks, guessed_meanings
from committeenet.ingest.propose.long_ballots import propose_long
from committeenet.ingest.propose.people import headed_member, tell_apart
from committeenet.ingest.propose.wide_ballots import propose_wide


def propose_ballots(grid: Grid, draft: Draft) -> Codebook | None:
    """Fill in where the votes stand. Return the publisher's codebook, if one fits."""
    header = given_header(grid, draft.options.header_row, draft.remarks)
    header = layout.likely_header(grid, draft.remarks) if header is None else header
    table = headed_table(grid, header, draft.remarks)
    if table.start == len(grid := table.grid):
        raise draft.remarks.fatal("the file has a row of headings, and no votes below it")
    draft.guess(header_row=grid.header_number(header))
    stated = draft.columns("member", table)
    member = stated[-1] if stated else headed_member(table, VOTER_HEADINGS, draft)
    if member is None and table.headed(["case id"]) and table.headed(["maj votes", "majvotes"]):
        raise draft.remarks.fatal(
            "this file of the Supreme Court Database is centred on cases, and does not say how "
            "each justice voted; download the one that is centred on justices"
        )
    codebook = POOLE if POOLE in codebooks(table).values() else None
    if codebook and not (draft.options.labels or _has_codes(table)):
        codebook = None
    signs = [np.mean(grid[:SEARCHED, :SEARCHED] == sign) for sign in "+-"]
    if signs[0] > 0.02 and signs[1] and "-" not in draft.options.labels:
        # Elsewhere a dash is an empty cell, and a row of them would be skipped.
        draft.amend(labels={"-": "no"} | draft.options.labels)
    kinds = layout.cell_kinds(table, draft, codebook)
    if draft.options.layout is None:
        shared = layout.with_shared_words(table, kinds)
        draft.guess(layout=layout.likely_layout(table, member, shared, draft))
    if draft.options.layout == "long":
        return propose_long(table, member, kinds, draft)
    kinds = layout.with_shared_words(table, kinds)
    if draft.options.layout == "members_down":
        if member is None:
            sides = set(draft.free(table)) - set(layout.vote_columns(table, kinds))
            member = layout.likely_names(table, sorted(sides))
        tell_apart(table, member, np.arange(table.start, len(grid)), draft)
    propose_wide(ballot_table(grid, draft.options, draft.remarks), kinds, draft)
    return codebook


def _has_codes(table: Columns) -> bool:
    """Other files borrow Poole's headings, but not his 6 for a nay."""
    return bool(
        table.grid.map(lambda cell: cell in (6, "6"), np.s_[:, table.find("v1")[0] :], bool).any()
    )


def propose_meanings(found: VoteCells, codebook: Codebook | None, draft: Draft) -> None:
    counts, stated = found.votes["cell"].value_counts(sort=False), draft.options.labels
    cells = found.table.grid.values[counts.index]
    draft.labels.note_unused(cells, draft.remarks)
    labels = certain_meanings(cells, stated, codebook)
    if len(found.roles.get("vote", [])) > 1:
        labels = {
            cell: word
            for cell in cells
            if cell
            and (word := layout.answer_meaning(cell))
            and value_key(cell) not in map(value_key, stated)
        }
    draft.amend(labels=labels | stated)
    draft.offer(labels=guessed_meanings(dict(zip(cells, counts, strict=True)), draft.labels))
    if codebook and stated.items() <= certain_meanings(cells, {}, codebook).items():
        draft.remarks.note(codebook.note)


def propose_figures(found: VoteCells, draft: Draft) -> None:
    """Find the totals and results that a long table lists among its members."""
    if draft.options.other_rows is None and suspects(found.people["name"].unique(), draft.options):
        grid, labels = found.table.grid, draft.labels
        worth = {"yes": 1, "no": 0, "": 9}
        numbers = np.array([worth.get(usual_meaning(labels(c)), np.nan) for c in grid.values])
        items = found.roles.get("item") or found.roles.get("date", [])
        when = combined(
            np.zeros(len(found.rows), bool), *(grid.codes[found.rows, j] for j in items)
        )
        leave_out_figures(found, numbers[found.votes["cell"]], when, draft)
    draft.guess(other_rows=[])
