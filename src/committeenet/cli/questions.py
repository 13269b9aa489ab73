"""What `init` asks about a file: all its questions at once, and a command that it has tried."""

import json
import shlex
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from committeenet.cli.account import extent
from committeenet.config.sources import VotesSource
from committeenet.errors import InputError
from committeenet.ingest.source import Loaded, Reading, file_settings, load_table, read_as

Settings = dict[str, Any]
Answered = tuple[Settings, Reading, list[InputError]]
_MOST_TRIALS = 16
_GUESSED_COLUMNS = ("member_column", "vote_column")
_HOW_TO_SET = "Give a setting as --set KEY=VALUE, --set 'KEY=[A, B]' or --set 'KEY={A: B, C: D}'."


def read_or_ask(given: Settings, command: list[str]) -> Reading:
    """Read the votes, or raise the questions. `command` is that of `init`, without settings."""
    search = _Search()
    outcome = search.read(given)
    if isinstance(outcome, Reading):
        return outcome
    if not (found := search.answered(given, outcome, [outcome]) or _elsewhere(given, outcome)):
        raise InputError([*outcome.problems, *[_HOW_TO_SET] * ("`" in str(outcome))])
    settings, reading, errors = found
    settings = {"kind": reading.options.kind} | settings
    guesses = [key for key in settings if key != "kind" and settings[key] != given.get(key)]
    words = [
        f"--set {shlex.quote(f'{key}={_typed(value)}')}"
        for key, value in settings.items()
        if key not in ("path", "roster")
    ]
    doubt = f"It guesses at {', '.join(guesses)}, so check against the file's own notes. " * bool(
        guesses
    )
    advice = (
        f"This command reads {extent(reading.votes)}. {doubt}Mend it if need be, and run it:\n"
        f"  {' '.join([shlex.join(command), *words])}"
    )
    raise InputError([*dict.fromkeys(own for error in errors for own in error.problems), advice])


class _Search:
    """Tries the answers that the reader offers, likeliest first, until the file reads."""

    def __init__(self) -> None:
        self.tried: list[Settings] = []
        self._last: tuple[Settings, Loaded] | None = None

    def read(self, settings: Settings) -> Reading | InputError:
        self.tried.append(settings)
        options = {key: value for key, value in settings.items() if key != "path"}
        try:
            stated = VotesSource.checked(settings["path"], options)
            if self._last is None or self._last[0] != file_settings(stated):
                self._last = file_settings(stated), load_table(stated)
            return read_as(stated, self._last[1], either_kind="kind" not in settings)
        except InputError as error:
            return error.with_traceback(None)

    def answered(
        self, settings: Settings, error: InputError, errors: list[InputError]
    ) -> Answered | None:
        for answer in _answers(getattr(error, "answers", {})):
            trial = settings | {key: _added(key, settings, own) for key, own in answer.items()}
            if trial in self.tried or len(self.tried) >= _MOST_TRIALS:
                continue
            outcome = self.read(trial)
            if isinstance(outcome, InputError):
                if found := self.answered(trial, outcome, [*errors, outcome]):
                    return found
            elif self._is_credible(trial, outcome.votes):
                return trial, outcome, errors
        return None

    def _is_credible(self, trial: Settings, votes: pd.DataFrame) -> bool:
        """Some choice of columns reads almost any table. Votes differ by member and occasion."""
        if all(trial.get(key) == self.tried[0].get(key) for key in _GUESSED_COLUMNS):
            return True
        when = votes["item" if "item" in votes else "date"]
        choice = votes["vote"] if "item" in votes else votes["preferred_rate"].fillna(-1)
        if when.nunique() == 1:
            return True
        return all(choice.groupby(key).nunique().max() > 1 for key in (when, votes["member"]))


def _answers(offered: Mapping[str, list[Any]]) -> Iterator[Settings]:
    """Yield the likeliest answer to every question, and then others."""
    own = {key: values for key, values in offered.items() if values and key != "sheet"}
    likeliest = {key: values[0] for key, values in own.items()}
    yield likeliest
    for key, values in own.items():
        yield from (likeliest | {key: value} for value in values[1:4])


def _elsewhere(given: Settings, error: InputError) -> Answered | None:
    """Try other sheets, each with trials of its own."""
    for sheet in getattr(error, "answers", {}).get("sheet", [])[:3]:
        search, trial = _Search(), given | {"sheet": sheet}
        outcome = search.read(trial)
        if isinstance(outcome, Reading):
            return trial, outcome, [error]
        if found := search.answered(trial, outcome, [error, outcome]):
            return found
    return None


def _added(key: str, settings: Settings, value: Any) -> Any:
    if isinstance(value, dict):
        return value | settings.get(key, {})
    return list(dict.fromkeys([*settings.get(key, []), *value])) if key == "ignore" else value


def _typed(value: Any) -> str:
    is_plain = isinstance(value, str) and value[:1] not in ("[", "{")
    return (
        value
        if is_plain
        else json.dumps([value] if isinstance(value, str) else value, ensure_ascii=False)
    )
