"""What a reader inferred, assumed or skipped, and what stops it."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from copy import deepcopy
from pathlib import Path
from typing import Any

import pandas as pd

from committeenet.errors import InputError

PROBLEMS_OF_A_KIND = 10


class ReadingError(InputError):
    """A file that cannot be read as it is.

    `answers` gives, for each setting that may settle it, the values worth trying, likeliest first.
    """

    def __init__(self, problems: str | Sequence[str], answers: Mapping[str, Any] = {}) -> None:
        super().__init__(problems)
        self.answers = dict(answers)


class Remarks:
    """Collects a file's notes and problems, so that the user sees them all at once."""

    def __init__(self, path: Path | str) -> None:
        self.source = str(path)
        self.notes: list[str] = []
        self.inferred: dict[str, Any] = {}
        """The settings that were left out, as they were found."""
        self.cells: list[tuple[str, int, str]] = []
        """Each distinct vote as written, with its count and its meaning."""
        self.answers: dict[str, Sequence[Any]] = {}
        self._name = Path(path).name
        self._problems: list[str] = []
        self._counts: Counter[str] = Counter()

    def note(self, text: str) -> None:
        # The name alone: notes end up in results, which must not depend on the folder.
        sentence = f"{self._name}: {text}."
        if sentence not in self.notes:
            self.notes.append(sentence)

    def problem(self, kind: str, place: str, text: str, /, **answers: Sequence[Any]) -> None:
        """Record a problem. Past the first few of a `kind` (a plural noun), only count it."""
        message = f"{self.source}{', ' if place else ''}{place}: {text}"
        self.answers = answers | self.answers
        if message not in self._problems:
            self._counts[kind] += 1
            if self._counts[kind] <= PROBLEMS_OF_A_KIND:
                self._problems.append(message)

    def first_few(self, kind: str, faults: pd.DataFrame) -> Iterable[Any]:
        """Yield the rows of `faults` that are worth a message each, and count the rest."""
        yield from faults.head(PROBLEMS_OF_A_KIND).itertuples()
        self._counts[kind] += max(len(faults) - PROBLEMS_OF_A_KIND, 0)

    def fatal(self, text: str, place: str = "", /, **answers: Sequence[Any]) -> ReadingError:
        """Return the error for a problem that ends the reading, with those found before."""
        self.problem("problems", place, text, **answers)
        return self._error()

    def afresh(self) -> "Remarks":
        """Return empty remarks on the same file, for a trial reading."""
        other = Remarks(self._name)
        other.source = self.source
        return other

    def copy(self) -> "Remarks":
        return deepcopy(self)

    def raise_problems(self) -> None:
        if self._problems:
            raise self._error()

    def _error(self) -> ReadingError:
        unlisted = [
            f"{self.source}: and {count - PROBLEMS_OF_A_KIND:,} more {kind}"
            for kind, count in self._counts.items()
            if count > PROBLEMS_OF_A_KIND
        ]
        return ReadingError(self._problems + unlisted, self.answers)
