"""What is known of members, such as party, state or office, and when it held."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from committeenet.core.options import as_instance
from committeenet.core.plurals import listing
from committeenet.errors import InputError
from committeenet.ingest.names import name_key
from committeenet.panel.record import VoteRecord

SPELL = ("first_meeting", "last_meeting")
# These tell people apart, and so describe no kind of member.
IDENTIFIERS = ("member", "id", "full_name")
# A figure can tell no more colours apart.
MOST_COLOURS = 12


def member_table(votes: pd.DataFrame, members: pd.DataFrame | None = None) -> pd.DataFrame:
    """Return `members`, or else what the reader kept, with both dates of each spell."""
    if members is None:
        members = pd.DataFrame(votes.attrs.get("members") or {"member": []})
    return with_spells(members, "members", ["member"])


def with_spells(table: Any, name: str, keys: list[str]) -> pd.DataFrame:
    """Check a table whose rows name members, and may hold only between two dates."""
    as_instance(table, name, pd.DataFrame)
    if len(twice := table.columns[table.columns.duplicated()]):
        raise InputError(f"{name} has two columns named {twice[0]}")
    table = table.copy()
    table.attrs = {}
    for key in keys:
        if key not in table:
            raise InputError(f"{name} must have a column named {key}; it has {listing(table)}")
        if (gaps := table[key].isna()).any():
            raise InputError(f"{name}, row {gaps.idxmax()}: the {key} is missing")
    for end in SPELL:
        given = table[end] if end in table else pd.Series(pd.NaT, table.index)
        table[end] = pd.to_datetime(given, errors="coerce", format="ISO8601")
        if (odd := table[end].isna() & given.notna() & (given != "")).any():
            raise InputError(f"{name}, row {odd.idxmax()}: {end} is no date such as 2001-12-31")
    if (odd := table[SPELL[0]] > table[SPELL[1]]).any():
        raise InputError(f"{name}, row {odd.idxmax()}: the first meeting is after the last")
    return table


def attribute_names(table: pd.DataFrame) -> list[str]:
    return [name for name in table if name not in (*IDENTIFIERS, *SPELL)]


def require_attribute(table: pd.DataFrame, name: Any, place: str = "") -> None:
    known = attribute_names(table)
    if not isinstance(name, str) or name not in known:
        raise InputError(
            f"{place}the members have no attribute {name!r:.60}; "
            + (f"they have {listing(known, 20)}" if known else "give `members`, or a roster")
        )


def numbers(members: pd.Index, names: pd.Series) -> NDArray[np.int64]:
    """Return where each name stands among `members`, or -1, matching as the readers do."""
    exact = {str(name): number for number, name in enumerate(members)}
    loose = {name_key(name): number for name, number in exact.items()}
    codes, distinct = pd.factorize(names.astype(str))
    found = [exact.get(name, loose.get(name_key(name), -1)) for name in distinct]
    return np.array(found, np.int64)[codes]


def attribute_spells(record: VoteRecord, table: pd.DataFrame, name: str) -> pd.DataFrame:
    """Return `number, value, first_meeting, last_meeting` for the voters with a known value."""
    require_attribute(table, name)
    spells = table[list(SPELL)].assign(
        number=numbers(record.members, table["member"]), value=table[name]
    )
    spells = spells[(spells["number"] >= 0) & spells["value"].notna() & (spells["value"] != "")]
    if spells.empty:
        raise InputError(f"no member who voted has a value of {name}; check the members' names")
    if record.dates.hasnans and spells.groupby("number")["value"].nunique().max() == 1:
        # Nothing changes, so votes without dates are no obstacle.
        spells = spells.assign(**dict.fromkeys(SPELL, pd.NaT))
    return spells.drop_duplicates()


def during(dates: pd.DatetimeIndex, first: Any, last: Any, name: str) -> NDArray[np.bool_]:
    """Say which dates fall in a spell. A spell with no first or last date is open at that end."""
    if dates.hasnans and not (pd.isna(first) and pd.isna(last)):
        raise InputError(f"{name} changes with the date, so every item needs a date")
    return np.asarray(~(dates < pd.Timestamp(first)) & ~(dates > pd.Timestamp(last)))


def attribute_by_day(
    record: VoteRecord, table: pd.DataFrame, name: str, days: pd.DatetimeIndex
) -> tuple[NDArray[np.int32], pd.Index]:
    """Return days × members codes of an attribute, -1 where it is unknown, and its values."""
    spells = attribute_spells(record, table, name)
    codes, values = pd.factorize(spells["value"])
    held = np.full((len(days), len(record.members)), -1, np.int32)
    for code, spell in zip(codes, spells.itertuples(), strict=True):
        inside = during(days, spell.first_meeting, spell.last_meeting, name)
        if not np.isin(held[inside, spell.number], (-1, code)).all():
            raise InputError(
                f"members, row {spell.Index}: {record.members[spell.number]} has two values of "
                f"{name} at once; give each row its first_meeting and last_meeting"
            )
        held[inside, spell.number] = code
    return held, pd.Index(values)


def attribute_by_vote(record: VoteRecord, table: pd.DataFrame, name: str) -> pd.Categorical:
    """Return the value that the voter had at each vote; missing where it is unknown."""
    day, days = pd.factorize(record.dates, use_na_sentinel=False)
    held, values = attribute_by_day(record, table, name, days)
    return pd.Categorical.from_codes(held[day[record.item], record.member], values)


def latest_attributes(members: pd.Index, table: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each of `members`, with the attributes of their last spell."""
    ordered = table.sort_values(SPELL[0], kind="stable", na_position="first")
    last = ordered.drop(columns=["member", *SPELL]).groupby(numbers(members, ordered["member"]))
    return last.last().reindex(range(len(members))).set_axis(members.rename("member")).reset_index()


def colour_attribute(table: pd.DataFrame) -> str | None:
    """Choose the attribute that colours the figures: the first with a few shared values."""
    for name in attribute_names(table):
        sizes = table.drop_duplicates(["member", name])[name].replace("", None).value_counts()
        if 2 <= len(sizes) <= MOST_COLOURS and sizes.max() > 1:
            return name
    return None


def beside(rows: pd.DataFrame, table: pd.DataFrame) -> pd.DataFrame:
    """Add each member's latest attributes to `rows`. One whose name is taken gets `member_`."""
    latest = latest_attributes(pd.Index(rows["member"]), table).drop(columns="member")
    latest = latest.rename(columns=lambda name: f"member_{name}" if name in rows else name)
    return pd.concat([rows, latest.set_axis(rows.index)], axis=1)
