"""Each member's own fit, which sets the units and the penalty of every joint estimate."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from committeenet.core.arrays import Array, Labels, as_bounds, column_labels
from committeenet.core.options import as_number, require_room
from committeenet.core.plurals import listing
from committeenet.errors import InputError
from committeenet.reaction.interval import IntervalRegression, interval_regression

# Notes name this many members or pairs, and count the rest.
NAMED = 5
MOST_PENALTY = 1e12


@dataclass(frozen=True)
class Margins:
    """`lower` and `upper` are bounds less the member's own fitted value, over their own sigma."""

    fits: list[IntervalRegression]
    lower: Array
    upper: Array
    scale: Array
    present: Any
    names: list[str]

    @property
    def penalised(self) -> Any:
        return np.array([fit.penalised for fit in self.fits])

    @property
    def log_jacobian(self) -> float:
        """Return what a log-likelihood in standard units gains in the data's own."""
        return -float((self.lower == self.upper).sum(axis=0) @ np.log(self.scale))

    def caveats(self) -> list[str]:
        """Say which parts of a joint estimate the data cannot determine."""
        together = self.present.T.astype(float) @ self.present
        first, second = np.nonzero(np.triu(together == 0))
        causes = {
            "no maximum exists for {} alone, so that variance rests on the penalty": [
                self.names[i] for i in np.flatnonzero(self.penalised)
            ],
            "{} never sat together, so that correlation is not identified": [
                f"({self.names[i]}, {self.names[j]})" for i, j in zip(first, second, strict=True)
            ],
            "no meeting contradicts a correlation of 1 for {}, so the penalty matters there": (
                self._never_apart(self.lower, self.upper)
            ),
            "no meeting contradicts a correlation of -1 for {}, so the penalty matters there": (
                self._never_apart(-self.upper, -self.lower)
            ),
        }
        return [text.format(listing(names, NAMED)) for text, names in causes.items() if names]

    def _never_apart(self, lower: Array, upper: Array) -> list[str]:
        """Find pairs where one's standardised interval meets the other's given bounds at every
        meeting: they always agree, or differ no more than their fitted values do."""
        pairs = []
        for i in range(len(self.names) - 1):
            gap = np.maximum(self.lower[:, [i]], lower[:, i + 1 :]) - np.minimum(
                self.upper[:, [i]], upper[:, i + 1 :]
            )
            exact = self.lower[:, [i]] == self.upper[:, [i]]
            meet = np.where(exact, gap <= 1e-9, gap < -1e-9).all(axis=0)
            meet &= (self.present[:, [i]] & self.present[:, i + 1 :]).any(axis=0)
            pairs += [f"({self.names[i]}, {self.names[i + 1 + j]})" for j in np.flatnonzero(meet)]
        return pairs


def as_penalty(value: Any) -> float:
    return as_number(value, "penalty, a number of observations,", 0, MOST_PENALTY)


def checked_panel(lower: Any, upper: Any) -> tuple[Array, Array, Labels]:
    """Return T × n bounds and the members' labels, or say what is wrong with them."""
    low, high = as_bounds(lower, upper, 2)
    labels = column_labels(lower)
    require_room(members=low.shape[1], peers=low.shape[1])
    if low.shape[1] < 2:
        raise InputError(f"a covariance needs two members or more, not {low.shape[1]}")
    present = np.isfinite(low) | np.isfinite(high)
    names = _names(labels, low.shape[1])
    if absent := [names[i] for i in np.flatnonzero(~present.any(axis=0))]:
        raise InputError(f"there is no vote by {listing(absent, NAMED)}: every bound is infinite")
    if present.any(axis=1).sum() < 2:
        raise InputError("a covariance needs two meetings or more")
    return low, high, labels


def fit_margins(
    low: Array, high: Array, labels: Labels, exog: list[Array] | None = None
) -> Margins:
    """Fit every member alone, on a constant unless `exog` gives their regressors."""
    rows, members = low.shape
    designs = exog or [np.ones((rows, 1))] * members
    fits = [
        interval_regression(low[:, i], high[:, i], design, deficient="penalise")
        for i, design in enumerate(designs)
    ]
    fitted = np.column_stack([x @ fit.params for x, fit in zip(designs, fits, strict=True)])
    scale = np.array([fit.sigma for fit in fits])
    present = np.isfinite(low) | np.isfinite(high)
    lower, upper = (low - fitted) / scale, (high - fitted) / scale
    return Margins(fits, lower, upper, scale, present, _names(labels, members))


def _names(labels: Labels, members: int) -> list[str]:
    return [f"member {i}" for i in range(members)] if labels is None else [str(x) for x in labels]
