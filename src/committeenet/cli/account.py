"""What `init` says of a file that it has read, so that a misread column or cell shows."""

import textwrap
from collections.abc import Iterable

import pandas as pd

from committeenet.config.sources import several
from committeenet.core.plurals import counted, listing
from committeenet.ingest.cells import ROLES, role_setting
from committeenet.ingest.grid import quoted
from committeenet.ingest.numbers import is_number
from committeenet.ingest.source import Reading

_LAYOUTS = {
    "long": "a row for each vote",
    "members_across": "a column for each member",
    "members_down": "a row for each member",
}
_MOST_MEMBERS, _MOST_CELLS, _ROWS = 60, 12, 3


def extent(votes: pd.DataFrame) -> str:
    dates, members = votes["date"].dropna(), counted(votes["member"].nunique(), "member")
    span = f", {dates.min():%Y-%m-%d} to {dates.max():%Y-%m-%d}" if len(dates) else ""
    if "item" in votes:
        items = counted(votes["item"].nunique(), "item")
        return f"{counted(len(votes), 'yes-or-no vote')} by {members} on {items}{span}"
    return (
        f"{counted(len(votes), 'vote')} by {members} at {counted(dates.nunique(), 'meeting')}{span}"
    )


def account(reading: Reading) -> list[str]:
    votes, options = reading.votes, reading.options
    roles = [
        f"{role} {' + '.join(map(quoted, names))}"
        for role in ROLES
        if (names := several(getattr(options, role_setting(role))))
    ]
    traits = [name for name in votes.attrs["members"] if name != "member"]
    aside = [*options.ignore, *(options.other_columns or []), *(options.other_rows or [])]
    aside = [name for name in aside if name not in traits]
    cells = sorted(reading.remarks.cells, key=lambda own: -own[1])
    # Every word or code is shown, though not every number that stands for itself.
    rare = {cell for cell, _, word in cells[_MOST_CELLS:] if is_number(cell) and word == cell}
    meanings = [
        f"{quoted(cell) if cell else 'empty'} ({count:,})"
        + f" {word}" * (word != cell or not is_number(cell))
        for cell, count, word in cells
        if cell not in rare
    ] + [counted(len(rare), "other number")] * bool(rare)
    counts = votes["member"].value_counts().sort_index()
    members = [f"{name} ({count:,})" for name, count in counts.items()]
    if len(members) > _MOST_MEMBERS:
        fewest = f"fewest: {counts.idxmin()} ({counts.min():,})"
        members = [*members[:10], f"{len(members) - 10:,} more", fewest]
    joins = [
        f"joined to {name!r} by {several(key)[0]!r}" for name, key in (options.join or {}).items()
    ]
    tables = [f"read from {listing(map(repr, several(options.sheet)))}"] * bool(options.sheet)
    return [
        f"Read {extent(votes)}.",
        *_wrapped("Table", [_LAYOUTS[str(options.layout)], *tables, *joins]),
        *_wrapped("Roles", roles),
        *_wrapped("Known of members", map(quoted, traits)),
        *_wrapped(
            "Left aside",
            [*map(quoted, aside[:15]), *[f"{len(aside) - 15:,} more"] * (len(aside) > 15)],
        ),
        *_wrapped("Cells (count) and meanings", meanings),
        *_wrapped("Members (votes)", members),
        "First rows as read:",
        *textwrap.indent(votes.head(_ROWS).to_string(index=False, na_rep=""), "  ").splitlines(),
        *(f"- {note}" for note in votes.attrs["notes"]),
    ]


def _wrapped(title: str, parts: Iterable[str]) -> list[str]:
    """Lines break between the parts, and not within one."""
    if not (text := "; ".join(part.replace(" ", "\xa0") for part in parts if part)):
        return []
    lines = textwrap.wrap(
        f"{title}: {text}.",
        100,
        subsequent_indent="  ",
        break_on_hyphens=False,
        break_long_words=False,
    )
    return [line.replace("\xa0", " ") for line in lines]
