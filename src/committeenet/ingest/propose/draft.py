"""Settings as they are filled in."""

from collections.abc import Iterable
from typing import Any

from committeenet.config.sources import VotesSource, several
from committeenet.ingest.ballot_words import MEANINGS, usual_meaning
from committeenet.ingest.cells import ROLES, role_setting
from committeenet.ingest.layout import Columns, Table
from committeenet.ingest.names import name_key
from committeenet.ingest.remarks import Remarks
from committeenet.ingest.words import Labels


class Draft:
    """Holds the settings so far. A guess never replaces one that is there."""

    def __init__(self, stated: VotesSource, remarks: Remarks) -> None:
        self.options, self.remarks = stated, remarks

    def guess(self, **found: Any) -> None:
        unset = {key for key in found if getattr(self.options, key) is None}
        self.amend(**{key: found[key] for key in found if key in unset and found[key] is not None})

    def amend(self, **found: Any) -> None:
        """Add to a setting that was stated in part, or to an earlier guess."""
        self.options = self.options.model_copy(update=found)
        self.remarks.inferred |= found

    def offer(self, **answers: list[Any]) -> None:
        """Name the values worth trying, likeliest first, should the reader refuse the file."""
        self.remarks.answers |= {key: values for key, values in answers.items() if values}

    @property
    def labels(self) -> Labels:
        """Return the meanings of ballots so far."""
        return Labels(self.options.labels, usual_meaning, MEANINGS, self.remarks)

    def assign(self, role: str, table: Columns, columns: Iterable[int]) -> None:
        self.guess(**{role_setting(role): setting_for(table, columns) or None})

    def columns(self, role: str, table: Columns) -> list[int]:
        setting = role_setting(role)
        names = several(getattr(self.options, setting) or None)
        return [table.named(name, setting, self.remarks) for name in names]

    def free(self, table: Columns) -> list[int]:
        """Return the columns that no setting names, and that a guess may therefore take."""
        options, turned = self.options, table.grid.turned
        others = set(map(name_key, (options.other_rows if turned else options.other_columns) or []))
        roles = [role for role in ROLES if not (turned and role in ("member", "id"))]
        # A table of rates keeps its dates apart from its columns.
        roles = [role for role in roles if role != "date" or not isinstance(table, Table)]
        names = [name for role in roles for name in several(getattr(options, role_setting(role)))]
        taken = {j for name in [*names, *options.ignore] if name for j in _exact(table, name)}
        return [
            j for j in table.columns if j not in taken and name_key(table.names[j]) not in others
        ]

    def headed(self, table: Columns, keys: Iterable[str]) -> list[int]:
        free = set(self.free(table))
        return [j for j in table.headed(tuple(keys)) if j in free]


def setting_for(table: Columns, columns: Iterable[int]) -> str | list[str]:
    names = [table.names[j] for j in columns]
    return names[0] if len(names) == 1 else names


def _exact(table: Columns, name: str) -> list[int]:
    found = table.find(name)
    return [j for j in found if table.names[j] == name] or found
