"""Reads votes of either kind in three steps: load a table, propose settings, read by them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, cast

import pandas as pd

from committeenet.config.sources import RATE_SETTINGS, FileSource, VotesSource, several
from committeenet.core.plurals import listing
from committeenet.errors import InputError
from committeenet.ingest import cells, load, rates
from committeenet.ingest.ballot_record import ballot_frame
from committeenet.ingest.grid import Grid, map_cells
from committeenet.ingest.layout import Table
from committeenet.ingest.limits import check_limit
from committeenet.ingest.numbers import number_value
from committeenet.ingest.propose import impostors, kind
from committeenet.ingest.propose.ballots import propose_ballots, propose_figures, propose_meanings
from committeenet.ingest.propose.draft import Draft
from committeenet.ingest.propose.labels import guessed_moves, is_rate
from committeenet.ingest.propose.rates import propose_rates
from committeenet.ingest.propose.sheets import likely_joins, likely_sheet
from committeenet.ingest.propose.units import YES_OR_NO, propose_units
from committeenet.ingest.rate_record import named_votes, rate_frame
from committeenet.ingest.remarks import Remarks
from committeenet.ingest.roster import read_roster


@dataclass(frozen=True)
class Reading:
    votes: pd.DataFrame
    options: VotesSource
    """The settings that were stated, with those that were proposed."""
    remarks: Remarks


@dataclass(frozen=True)
class Loaded:
    """A table, which serves every reading that states the same `file_settings`."""

    grid: Grid
    remarks: Remarks


def file_settings(stated: VotesSource) -> dict[str, Any]:
    for_reading = {"decimal", "date_column", "date_order", "last_year"}
    return stated.model_dump(include={*FileSource.model_fields, "join"} - for_reading)


def read_source(settings: Mapping[str, Any]) -> pd.DataFrame:
    """Return what `read_votes` or `read_ballots` reads, given a config's `votes` section."""
    options = {key: value for key, value in settings.items() if key != "path"}
    return read_as(VotesSource.checked(settings["path"], options)).votes


def read_as(
    stated: VotesSource, loaded: Loaded | None = None, *, either_kind: bool = False
) -> Reading:
    """Read votes of the stated kind or, with `either_kind`, of the kind that they seem to be."""
    loaded = loaded or load_table(stated)
    grid, draft = loaded.grid, Draft(stated, loaded.remarks.copy())
    draft.amend(**loaded.remarks.inferred)

    def attempt(name: str) -> Reading:
        own = Draft(draft.options, draft.remarks.copy())
        own.amend(kind=name)
        votes = (_ballots if name == "ballots" else _rates)(grid, own)
        unstated = {k: v for k, v in own.remarks.inferred.items() if v != getattr(stated, k)}
        votes.attrs |= {"notes": own.remarks.notes, "inferred": unstated}
        return Reading(votes, own.options, own.remarks)

    name = "ballots" if either_kind and kind.plainly_ballots(grid, draft) else stated.kind
    try:
        return attempt(name)
    except InputError as error:
        if name == "rates" and either_kind and kind.likelier_ballots(grid, draft, error):
            return attempt("ballots")
        if name == "rates" and kind.holds_ballots(grid, draft):
            raise draft.remarks.afresh().fatal(YES_OR_NO, kind=["ballots"]) from None
        codes = [code for own in getattr(error, "answers", {}).get("labels", []) for code in own]
        if name == "ballots" and (not codes or any(map(is_rate, codes))) and kind.holds_rates(grid):
            raise draft.remarks.afresh().fatal(
                "these look like votes on a rate, not yes or no; read them with `read_votes`, or "
                "with `kind: rates` under `votes` in a config",
                kind=["rates"],
            ) from None
        raise


def load_table(stated: VotesSource) -> Loaded:
    draft = Draft(stated, Remarks(stated.path))
    remarks, source = draft.remarks, draft.remarks.source
    tables, are_files = load.open_tables(draft.options, remarks)
    if len(tables) > 1 and draft.options.sheet is None:
        draft.guess(sheet=likely_sheet(tables, are_files, remarks))
    names = load.named_tables(tables, several(draft.options.sheet) or ["*"], remarks)
    grid = load.stacked(tables, names, draft.options, remarks)
    if len(tables) > len(names) and draft.options.join is None:
        draft.guess(join=likely_joins(grid, tables, names))
    for name, keys in (draft.options.join or {}).items():
        own = remarks.afresh()
        own.source = source
        whole = draft.options.model_copy(update={"cell_range": None, "header_row": None})
        grid = load.joined(
            grid, name, load.stacked(tables, [name], whole, own), several(keys), remarks
        )
    # Each of several files may be written its own way.
    written = {"separator": grid.separator, "encoding": remarks.inferred.pop("encoding", None)}
    draft.guess(**written if len(tables) == 1 else {})
    return Loaded(load.chosen_rows(grid, draft.options, remarks), remarks)


def _ballots(grid: Grid, draft: Draft) -> pd.DataFrame:
    remarks = draft.remarks
    if unused := [f"`{key}`" for key in RATE_SETTINGS if getattr(draft.options, key) is not None]:
        remarks.note(f"did not use {listing(unused)}, since the votes are yes or no")
    codebook = propose_ballots(grid, draft)
    found = cells.ballot_cells(grid, draft.options, remarks)
    if not found.voters:
        propose_figures(found, draft)
        if remarks.inferred.get("other_rows"):
            found = cells.ballot_cells(grid, draft.options, remarks)
    propose_meanings(found, codebook, draft)
    votes = ballot_frame(found, read_roster(draft.options), draft.options, remarks)
    votes.attrs["settings"] = {"kind": "ballots", **(codebook.words if codebook else {})}
    return votes


def _rates(grid: Grid, draft: Draft) -> pd.DataFrame:
    remarks = draft.remarks
    if draft.options.item_column:
        raise remarks.fatal("`item_column` is for yes-or-no votes; a vote on a rate has a date")
    check_limit(remarks.source, grid.codes.size, "cells of rates or series")
    propose_rates(grid, draft)
    found, opening = rates.rate_cells(grid, draft.options, remarks)
    if not found.voters:
        numbers = map_cells(grid.values, lambda cell: number_value(cell, "."), float)
        when = cast(Table, found.table).dates[found.rows]
        impostors.leave_out_figures(found, numbers[found.votes["cell"]], when, draft)
        if remarks.inferred.get("other_rows"):
            found, opening = rates.rate_cells(grid, draft.options, remarks)
    written = rates.read_cells(found, opening, draft.options, remarks)
    roster = read_roster(draft.options)
    draft.offer(**guessed_moves(written))
    written = named_votes(written, roster, draft.options, remarks)
    propose_units(written, draft)
    return rate_frame(written, roster, draft.options, remarks)
