"""Intervals over repeats, windows or patients."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike


class Interval(NamedTuple):
    value: float
    low: float
    high: float


def band(values: ArrayLike) -> Interval:
    """The median with the 5th and 95th percentiles: the spread of the values themselves."""
    return Interval(*map(float, np.percentile(np.asarray(values, dtype=float), [50, 5, 95])))


def bootstrap(
    values: ArrayLike,
    rng: np.random.Generator,
    statistic: Callable[..., Any] = np.median,
    draws: int = 2000,
) -> Interval:
    """A statistic with its 95% percentile-bootstrap interval. Pass one value for each subject."""
    sample = np.asarray(values, dtype=float)
    redrawn = statistic(rng.choice(sample, (draws, len(sample))), axis=1)
    low, high = np.percentile(redrawn, [2.5, 97.5], method="nearest")
    return Interval(float(statistic(sample)), float(low), float(high))
