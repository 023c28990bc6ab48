"""Intervals over repeats, windows or patients."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from steadytrace.seeds import stream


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


def over_subjects(
    rows: pd.DataFrame, score: str, seed: int, study: str, statistic: Callable[..., Any] = np.median
) -> Interval:
    """Return a statistic of one score over the subjects, with its 95% bootstrap interval.

    A subject's trials are not independent, so the rows of each `record` are averaged first. All of
    a study's intervals use the same draws, so that adding one changes no other.
    """
    subjects = rows.groupby("record", sort=False)[score].mean()
    return bootstrap(subjects, stream(seed, study, "interval"), statistic)


def bootstrap_groups(
    rows: pd.DataFrame,
    by: Sequence[str],
    scores: Sequence[str],
    seed: int,
    study: str,
    statistic: Callable[..., Any] = np.median,
) -> pd.DataFrame:
    """Return `over_subjects` for each group and score, as `score`, `score_low` and `score_high`."""
    summaries = []
    for key, group in rows.groupby(list(by), sort=False):
        summary = dict(zip(by, key, strict=True))
        for score in scores:
            value, low, high = over_subjects(group, score, seed, study, statistic)
            summary |= {score: value, f"{score}_low": low, f"{score}_high": high}
        summaries.append(summary)
    return pd.DataFrame(summaries)


def interval_in(row: pd.Series, score: str) -> Interval:
    """Return one score's interval from a row that `bootstrap_groups` made."""
    return Interval(row[score], row[f"{score}_low"], row[f"{score}_high"])
