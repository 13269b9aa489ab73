"""Where the votes and series are, and how to read them."""

import datetime
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, ValidationError, field_validator

from committeenet.config.base import Section
from committeenet.config.days import day_fault, typed_day
from committeenet.errors import InputError

Unit = Literal["percent", "fraction", "basis_points"]
CELL_RANGE = re.compile(r"([A-Z]{1,3})([1-9]\d{0,6})?:([A-Z]{1,3})([1-9]\d{0,6})?")
# The settings of `votes` that mean nothing for yes-or-no votes.
RATE_SETTINGS = (
    "direction_column", "previous_column", "values", "unit", "decision_unit", "initial_rate",
    "decision_values",
)  # fmt: skip


class FileSource(Section):
    """A table, in any format that is read. A setting that is left out is found from the file."""

    # A maturity such as 4.0, or a member called 7, is a name even without quotation marks.
    model_config = ConfigDict(coerce_numbers_to_str=True)

    path: str
    """The file, relative to the project folder; or a folder, or a pattern such as `data/*.csv`."""
    sheet: str | list[str] | None = None
    """The sheet of a workbook, or the table of a folder, an archive or an R file. Several, or a
    pattern such as `vote*`, are read one below another."""
    cell_range: str | None = None
    """The cells that hold the table and its headings, such as `A3:K40`. `A3:K` has no last row."""
    where: dict[str, str | list[str]] = Field(default={})
    """Read only the rows that have this value, or one of these, under each heading."""
    encoding: str | None = None
    """The code page of a text file that is not Unicode, such as `cp1250`."""
    separator: str | None = Field(default=None, min_length=1, max_length=1)
    """The character between the cells of a text file."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark."""
    header_row: int | None = Field(default=None, ge=1)
    """The number of the row that holds the headings."""
    date_column: str | list[str] | None = None
    """The heading of the dates, or those of their year, month and day."""
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    """The order of day, month and year in dates such as 01/02/03."""
    last_year: int | None = Field(default=None, ge=2000, le=2049)
    """The latest year that a year of two digits may stand for. The default is 2027."""

    @classmethod
    def checked(cls, path: object, options: Mapping[str, Any]) -> Self:
        """Return a reader's arguments as settings, or raise an InputError that lists each fault."""
        given = {name: _plain(name, value) for name, value in options.items()}
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"give the path of a file, not a {type(path).__name__}")
        given = {k: v for k, v in given.items() if v is not None or k not in cls.model_fields}
        try:
            return cls.model_validate(given | {"path": os.fspath(path)})
        except ValidationError as error:
            faults = dict(reversed(list(cls._faults(error))))
            raise InputError([f"{path}: {fault}" for fault in reversed(faults.values())]) from None

    @classmethod
    def _faults(cls, error: ValidationError) -> Iterator[tuple[object, str]]:
        for fault in error.errors():
            name, shown = fault["loc"][0], f"{fault['input']!r:.60}"
            if fault["type"] == "extra_forbidden":
                known = ", ".join(key for key in cls.model_fields if key != "path")
                yield name, f"there is no setting `{name}`; the settings are {known}"
            elif fault["type"] == "literal_error":
                choices = fault["ctx"]["expected"].replace(" or ", ", ")
                yield name, f"`{name}` is one of {choices}, not {shown}"
            elif fault["type"].startswith("date_"):
                yield name, f"`{name}`: {day_fault(fault['input'])}"
            elif fault["type"] == "value_error":
                yield name, f"`{name}`: {fault['ctx']['error']}"
            else:
                yield name, f"`{name}`: {fault['msg']}, not {shown}"

    @field_validator("cell_range")
    @classmethod
    def _two_corners(cls, text: str | None) -> str | None:
        corners = text and re.sub(r"[$\s]", "", text).upper()
        if corners is not None and not CELL_RANGE.fullmatch(corners):
            raise ValueError(f"write two corners, such as A3:K40, not {text!r:.60}")
        return corners

    @field_validator("where", "labels", "rename", mode="before", check_fields=False)
    @classmethod
    def _truth_values_as_words(cls, mapping: Any) -> Any:
        """Most readers of YAML make a bare yes or no a truth value."""

        def word(item: Any) -> Any:
            return ("yes" if item else "no") if isinstance(item, bool) else item

        is_mapping = isinstance(mapping, Mapping)
        return {word(k): word(v) for k, v in mapping.items()} if is_mapping else mapping


def several(setting: str | Sequence[str] | None) -> list[str]:
    """Return a setting that takes one heading or several as a list."""
    return [setting] if isinstance(setting, str) else list(setting or [])


def _plain(name: str, value: Any) -> Any:
    """Return a Python caller's argument as a config would hold it."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if hasattr(value, "to_dict") and name in ("labels", "rename", "where"):
        value = value.to_dict()
    if isinstance(value, Mapping):
        return {_plain("", key): _plain("", item) for key, item in value.items()}
    if name.endswith("_date") and re.fullmatch(r"\d{4}(-\d\d)?", str(value)):
        return f"{value}-01-01"[:10]
    if name.endswith("_date"):
        return value and str(value)
    return value.tolist() if hasattr(value, "tolist") else value


class VotesSource(FileSource):
    """The file of votes. A setting that is left out is found from the file."""

    kind: Literal["rates", "ballots"] = "rates"
    """Whether members vote on a rate, or vote yes or no on cases, motions or roll calls."""
    layout: Literal["long", "members_across", "members_down"] | None = None
    """A row for each vote, a column for each member, or a row for each member."""
    join: dict[str, str | tuple[str, str]] | None = None
    """Tables of people or items, each with the heading of the key that links it to the votes, or
    with the key's heading among the votes and its own. `{}` joins none."""
    item_column: str | list[str] | None = None
    """For ballots, the heading of the cases, motions or roll numbers, or several that together
    name an item."""
    part_columns: list[str] | None = None
    """For ballots, the headings under which an item is listed in parts, of which the lowest is
    read."""
    yes_means: str | None = Field(default=None, min_length=1, max_length=40)
    """For ballots, the report's word for a yes, such as `liberal`."""
    no_means: str | None = Field(default=None, min_length=1, max_length=40)
    """For ballots, the report's word for a no, such as `conservative`."""
    member_column: str | list[str] | None = None
    """The heading of the members' names, or several, such as `[first_name, surname]`."""
    id_column: str | None = None
    """The heading of the ids that tell members apart. Namesakes are shown as `Name (id)`."""
    vote_column: str | list[str] | None = None
    """The heading of the votes, in a long table. For ballots, several if each answer has a column
    in which it is ticked."""
    direction_column: str | None = None
    """The heading of the directions of votes that have no size, in a long table."""
    previous_column: str | None = None
    """The heading of the rate before each meeting. Without one, the last decision is used."""
    decided_column: str | None = None
    """The heading of the committee's decision. Without one, the median vote is used."""
    ignore: list[str] = Field(default=[])
    """Headings of further columns or rows that hold no member's votes, or members to leave out."""
    other_columns: list[str] | None = None
    """Every column that holds no votes and has no role. Once set, no column is left out or given a
    role on a guess. One with no heading is named like `column C`."""
    other_rows: list[str] | None = None
    """The same for rows, named by their first cell or like `row 7`."""
    values: Literal["levels", "changes"] | None = None
    """Whether a vote is the rate that the member wanted, or the change in it."""
    decision_values: Literal["levels", "changes"] | None = None
    """The same for the decision."""
    unit: Unit | None = None
    """The unit of the votes: a quarter of a point is 0.25, 0.0025 or 25."""
    decision_unit: Unit | None = None
    """The unit of the previous and decided rates, where it is not that of the votes."""
    initial_rate: float | None = Field(default=None, ge=-100, le=1e6)
    """The rate before the first meeting that is read, in per cent."""
    labels: dict[str, Annotated[float | str, Field(union_mode="left_to_right")]] = Field(default={})
    """The meaning of the file's own words or codes. For rates: a number in `unit`, or higher,
    lower, raise, cut, hold, agree or absent. For ballots: yes, no, abstain or absent."""
    rename: dict[str, str] = Field(default={})
    """For a name as the file spells it, the name to use."""
    roster: str | None = None
    """A table of `member` and, optionally, `id`, `full_name`, `first_meeting`, `last_meeting`
    and attributes such as party. A vote by anyone else, or outside a tenure, is an error."""
    first_date: datetime.date | None = None
    """Meetings before this day are left out."""
    last_date: datetime.date | None = None
    """Meetings after this day are left out."""

    @field_validator("first_date", "last_date", mode="before")
    @classmethod
    def _any_spelling(cls, value: Any) -> Any:
        return typed_day(value)

    @field_validator("ignore", "other_columns", "other_rows", "part_columns", mode="before")
    @classmethod
    def _one_or_several(cls, value: Any) -> Any:
        return [value] if isinstance(value, str) else value

    @field_validator("yes_means", "no_means", mode="before")
    @classmethod
    def _bare_yes_or_no(cls, value: Any) -> Any:
        return ("yes" if value else "no") if isinstance(value, bool) else value


class SeriesSource(FileSource):
    """A file that holds a time series. A setting that is left out is found from the file."""

    column: str | None = None
    """The heading, code or maturity of the series, where the file holds several."""
    frequency: Literal["day", "month", "quarter", "year"] | None = None
    """Which rows to read where a file mixes them, as the ONS does. The default is the finest."""
