"""Lists the numbers that differ between two results."""

import filecmp
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

from committeenet.audit.chance import ERRORS_ALLOWED, SUFFIX, Chance, network_of
from committeenet.audit.entries import Cells, as_number, paired_cells, words_and_numbers
from committeenet.audit.folders import files_under, results_in
from committeenet.audit.manifest import CRATE, MANIFEST
from committeenet.audit.runs import Runs
from committeenet.audit.tolerances import (
    TOLERANCES,
    Place,
    Rules,
    Tolerance,
    read_expectations,
    workflow_rules,
)
from committeenet.errors import InputError

_SUFFIXES = (".csv", ".json")
# In a simulated row, the numbers that these quote are simulated too.
_SENTENCES = ("note", "objection", "reason")


@dataclass(frozen=True)
class Comparison:
    """`by_chance` counts the cells that differ within Monte Carlo error, or follow from those.

    `draws` names the files that differ, and are judged only by the tables that are made from them.
    """

    files: int
    numbers: int
    differences: list[str]
    by_chance: int = 0
    draws: tuple[str, ...] = ()


def compare(
    first: Path,
    second: Path,
    *,
    rtol: float | None = None,
    atol: float | None = None,
    exact: bool = False,
) -> Comparison:
    """Compare two CSV or JSON files, or all such files in two folders.

    Where `first` holds expected values, only those are compared. With `exact`, nothing is allowed
    for Monte Carlo error.
    """
    first, second = results_in(first), results_in(second)
    expected = (first / TOLERANCES).is_file()
    pairs, runs = _pairs(first, second, expected), Runs(first, second)
    tolerances = [
        *(read_expectations(first).tolerances if expected else []),
        *(workflow_rules().tolerances if runs.found else []),
        Tolerance(),
    ]
    given = {name: value for name, value in (("rtol", rtol), ("atol", atol)) if value is not None}
    rules = replace(
        Rules() if exact else workflow_rules(),
        tolerances=[replace(one, **given) for one in tolerances],  # type: ignore[arg-type]
    )
    numbers, by_chance, differences, draws = 0, 0, [], []
    for name, (a, b) in pairs.items():
        if not (a.is_file() and b.is_file()):
            differences.append(f"{name}: only in {first if a.is_file() else second}")
            continue
        table = _Table(name, (a, b), rules, None if exact else runs)
        is_draws = first.is_dir() and not (exact or expected) and any(map(runs.holds_draws, (a, b)))
        if is_draws and not filecmp.cmp(a, b, shallow=False):
            draws.append(name)
            continue
        differences += [f"{name}: {found}" for found in table.differences(first, second)]
        numbers, by_chance = numbers + table.numbers, by_chance + table.by_chance
    return Comparison(len(pairs), numbers, differences, by_chance, tuple(draws))


def _pairs(first: Path, second: Path, expected: bool) -> dict[str, tuple[Path, Path]]:
    if absent := [
        f"{path}: no such file or folder" for path in (first, second) if not path.exists()
    ]:
        raise InputError(absent)
    if first.is_dir() and second.is_dir():
        names = _tables(first) | (set() if expected else _tables(second))
        if not names:
            raise InputError(f"{first}: no CSV or JSON results to compare")
        return {name: (first / name, second / name) for name in sorted(names)}
    if first.suffix == second.suffix and first.suffix in _SUFFIXES:
        return {first.name: (first, second)}
    raise InputError(f"{first} and {second}: name two folders, two CSV files or two JSON files")


def _tables(folder: Path) -> set[str]:
    return {
        path.relative_to(folder).as_posix()
        for path in files_under(folder)
        if path.suffix in _SUFFIXES
        and path.parent.name != "provenance"
        and path.name not in (MANIFEST, CRATE)
        and not path.name.startswith(".")
    }


class _Table:
    """Two versions of one file. Without `runs`, nothing is put down to chance."""

    def __init__(
        self, name: str, paths: tuple[Path, Path], rules: Rules, runs: Runs | None
    ) -> None:
        self._name, self._paths, self._rules, self._runs = name, paths, rules, runs
        self._chance_in = cache(self._chance_of)
        self.numbers = self.by_chance = 0

    def differences(self, first: Path, second: Path) -> Iterator[str]:
        ours, theirs = cells = paired_cells(*self._paths)
        self.numbers = sum(as_number(cell) is not None for cell in ours.values())
        chance = self._chance(self._name, cells) if self._runs else None
        yield from _unmatched(ours, theirs, first, chance)
        yield from _unmatched(theirs, ours, second, chance)
        stragglers = defaultdict(list)
        for (row, column), a in ours.items():
            b = theirs.get((row, column), a)
            if a == b or self._among(self._rules.diagnostics, row, column):
                continue
            tolerance = next(t for t in self._rules.tolerances if t.covers(self._name, row, column))
            if _agree(a, b, tolerance):
                continue
            if chance and self._is_chance(chance, row, column, (a, b), tolerance):
                self.by_chance += 1
                continue
            error = chance.error(row, column) if chance else 0
            found = f"{row}: {column}: {_worded(a, b, error)}"
            if error and _agree(a, b, tolerance, 2 * ERRORS_ALLOWED * error):
                stragglers[column].append(found)
            else:
                yield found
        for column, lines in stragglers.items():
            if chance and chance.excuses_stragglers(column, len(lines)):
                self.by_chance += len(lines)
            else:
                yield from lines
        yield from chance.unequal_precision() if chance else ()

    def _is_chance(
        self, chance: Chance, row: str, column: str, cells: tuple[Any, Any], tolerance: Tolerance
    ) -> bool:
        a, b = cells
        if chance.excuses_row(row) or chance.excuses_verdict(row, column):
            return True
        if error := chance.error(row, column):
            # An infinite error marks a value that too few draws bear on, and that may be blank.
            return error == math.inf or _agree(a, b, tolerance, ERRORS_ALLOWED * error)
        for count in self._rules.counts:
            links = self._chance_in(count.of) if count.covers(self._name, row, column) else None
            if links and network_of(row) in links.close_networks:
                return True
        if not all(isinstance(cell, str) and as_number(cell) is None for cell in cells):
            return False
        a, b = map(chance.without_remarks, cells)
        quotes = self._among(self._rules.quotations, row, column) or (
            column in _SENTENCES and chance.is_simulated(row)
        )
        return (
            words_and_numbers(a)[0] == words_and_numbers(b)[0]
            if quotes
            else _agree(a, b, tolerance)
        )

    def _chance(self, name: str, cells: tuple[Cells, Cells]) -> Chance:
        def setting(key: str) -> float:
            return (self._runs or Runs()).setting(key, *self._paths)

        return Chance(name, cells, self._rules, setting)

    def _chance_of(self, neighbour: str) -> Chance | None:
        a, b = (path.with_name(neighbour) for path in self._paths)
        return self._chance(neighbour, paired_cells(a, b)) if a.is_file() and b.is_file() else None

    def _among(self, places: list[Place], row: str, column: str) -> bool:
        return any(place.covers(self._name, row, column) for place in places)


def _unmatched(cells: Cells, others: Cells, side: Path, chance: Chance | None) -> Iterator[str]:
    rows = {row for row, _ in others}
    lone = [key for key in cells if key not in others]
    for row in dict.fromkeys(row for row, _ in lone if row not in rows):
        if not (chance and chance.excuses_row(row)):
            yield f"{row}: only in {side}"
    for column in dict.fromkeys(column for row, column in lone if row in rows):
        # Earlier releases stated no errors.
        if not (chance and column.endswith(SUFFIX)):
            yield f"column {column}: only in {side}"


def _agree(a: Any, b: Any, tolerance: Tolerance, slack: float = 0.0) -> bool:
    (words, numbers), (other_words, others) = words_and_numbers(a), words_and_numbers(b)
    pairs = zip(numbers, others, strict=False)
    return words == other_words and all(tolerance.admits(x, y, slack) for x, y in pairs)


def _worded(a: Any, b: Any, error: float) -> str:
    x, y = as_number(a), as_number(b)
    if x is None or y is None:
        return f"{a!r} against {b!r}"
    errors = f", or {abs(y - x) / error:.1f} Monte Carlo errors" if error else ""
    return f"{x:.10g} against {y:.10g} ({y - x:+.2g}{errors})"
