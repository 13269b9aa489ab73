"""What the roster and the cells beside the votes say of each member."""

from typing import Any

import numpy as np
import pandas as pd

from committeenet.ingest.cells import VoteCells
from committeenet.ingest.grid import combined, firsts, map_cells, name_text
from committeenet.ingest.members import SPELL, Roster
from committeenet.ingest.names import name_key
from committeenet.ingest.numbers import is_missing


class SharedList(list[Any]):
    """A list that copies of a frame share: pandas deep-copies `attrs` at every operation."""

    def __deepcopy__(self, memo: object) -> "SharedList":
        return self


def known_members(
    found: VoteCells, votes: pd.DataFrame, days: np.ndarray, roster: Roster | None
) -> dict[str, list[Any]]:
    """Return a row for each voter's spell, as JSON would hold it. `days` dates each occasion."""
    has_spells = roster is not None and SPELL[0] in roster.table
    members = _traits(found, votes, None if has_spells or np.isnat(days).any() else days)
    if roster is not None:
        own = members.columns.difference(roster.table.columns, sort=False)
        members = roster.table.drop_duplicates().merge(members[["member", *own]])
    if SPELL[0] not in members:
        # Voteview has a row for each Congress, and no dates.
        members = members.drop_duplicates("member", keep="last")
    members = members.sort_values("member", kind="stable")
    ends = {end: members[end].dt.strftime("%Y-%m-%d") for end in SPELL if end in members}
    plain = members.assign(**ends).astype(object)
    return {str(name): SharedList(own.where(own.notna(), None)) for name, own in plain.items()}


def _traits(found: VoteCells, votes: pd.DataFrame, days: np.ndarray | None) -> pd.DataFrame:
    """A trait differs between members, and seldom changes for one. A change starts a spell."""
    table, grid = found.table, found.table.grid
    member, names = votes["member"].cat.codes.to_numpy(), votes["member"].cat.categories
    if found.voters:
        spare = np.setdiff1d(np.arange(len(grid)), [table.header, *found.rows])
        lines = {table.row_names[row]: grid.codes[row] for row in spare.tolist()}
        places, kept = votes["column"].to_numpy(), firsts(member)[np.unique(member)]
        lines = {
            name: own for name, own in lines.items() if not name.startswith(("row ", "column "))
        }
    else:
        columns = [
            j for j in [*found.roles.get("id", []), *found.spare_columns] if table.heading(j)
        ]
        lines = {table.names[j]: grid.codes[:, j] for j in columns if j != grid.file_column}
        places, when = votes["row"].to_numpy(), votes["occasion"].to_numpy()
        when = when if days is None else pd.factorize(days)[0].astype(np.int32)[when]
        kept = firsts(combined(member, when) if lines and days is not None else member)
        kept = np.arange(len(member)) if lines and days is None else kept
    kept = kept[np.argsort(member[kept], kind="stable")]
    who, occasion = member[kept], votes["occasion"].to_numpy()[kept]
    is_new = np.r_[True, who[1:] != who[:-1]]
    starts, traits = is_new.copy(), {}
    for name, line in lines.items():
        own = line[places[kept]]
        changes = np.r_[False, own[1:] != own[:-1]] & ~is_new
        differs = (own != own[firsts(occasion)[occasion] if changes.any() else 0]).any()
        if differs and changes.sum() <= is_new.sum() / 3 and name not in ("member", *SPELL):
            traits[name] = own
            starts |= changes
    # Without dates, a member keeps the latest value.
    starts = is_new if days is None else starts
    ends = np.r_[starts[1:], True]
    members = pd.DataFrame({"member": names[who[ends]]})
    members = members.assign(**{k: attribute(grid.values[own[ends]]) for k, own in traits.items()})
    if days is not None and (starts != is_new).any():
        members[SPELL[0]] = pd.Series(days[occasion[starts]]).mask(is_new[starts])
        members[SPELL[1]] = pd.Series(days[occasion[ends]]).mask(np.r_[is_new[1:], True][ends])
    return members


def attribute(cells: np.ndarray, decimal: str | None = None) -> pd.Series:
    """Return numbers if every cell is one, and else text. A code such as 007 stays text."""
    # "None" and "NA" may be parties, so they are missing only among numbers.
    texts = pd.Series(map_cells(cells, lambda cell: name_text(cell) or None), dtype=str)
    filled = texts[~map_cells(cells, is_missing, bool)]
    mark = decimal or ("," if filled.str.fullmatch(r"-?\d+,(\d\d?|\d{4,})").any() else ".")
    if not filled.str.fullmatch(rf"[-+]?(0|[1-9]\d{{0,14}})([{mark}]\d+)?(e[-+]\d+)?").all():
        # Labour and LABOUR are one party.
        usual = {name_key(text): text for text in texts.value_counts().index[::-1]}
        return texts.map(lambda text: usual[name_key(text)], na_action="ignore").astype(str)
    return pd.to_numeric(filled.str.replace(",", ".")).reindex(texts.index)
