"""Section 5's summaries, and the correlation below which RLS does harm."""

from typing import Any

import numpy as np
import pandas as pd

from steadytrace.arrays import Floats
from steadytrace.metrics.intervals import band, bootstrap
from steadytrace.studies.an2020.pressing import AS_PUBLISHED, CONTROLS


def summarise(scores: pd.DataFrame) -> pd.DataFrame:
    """For each level and method, the median SNR gain and the 5-95% band of trials."""
    correlations = ["correlation", "artefact_correlation"]
    rows = [
        [*where, *group[correlations].median(), name, *band(group[f"{name}_db"])]
        for where, group in scores.groupby(["sweep", "level"], sort=False)
        for name in ("rls", *CONTROLS)
    ]
    columns = ["sweep", "level", *correlations, "method", "gain_db", "low_db", "high_db"]
    return pd.DataFrame(rows, columns=columns)


def crossing(correlation: Floats, lead_db: Floats) -> float:
    """Coming from high correlations, where the lead turns negative: 1 if at once, 0 if never."""
    order = np.argsort(-correlation)
    correlation, lead_db = correlation[order], lead_db[order]
    first = int(np.argmax(lead_db < 0))
    if first == 0:
        return float(lead_db[0] < 0)
    return float(np.interp(0, lead_db[[first, first - 1]], correlation[[first, first - 1]]))


def thresholds(scores: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """Each sweep's crossing against each rival, with a 95% bootstrap interval over trials."""
    rows = []
    for name in scores["sweep"].unique()[1:]:
        swept = scores[scores["sweep"].isin([AS_PUBLISHED, name])]
        wide = swept.drop(columns="sweep").pivot_table(index="trial", columns="level")
        correlation, rls_db = wide["correlation"].to_numpy(), wide["rls_db"].to_numpy()
        leads_db = {"doing nothing": rls_db, "the high-pass": rls_db - wide["iir_db"].to_numpy()}
        span = np.sort(np.median(correlation, axis=0))[[0, -1]]
        for rival, lead_db in leads_db.items():
            rows.append([name, rival, *_crossing_interval(correlation, lead_db, rng), *span])
    columns = ["sweep", "against", "harm_below", "low", "high", "swept_from", "swept_to"]
    return pd.DataFrame(rows, columns=columns)


def _crossing_interval(
    correlation: Floats, lead_db: Floats, rng: np.random.Generator
) -> tuple[float, float, float]:
    def of_trials(trials: Floats, axis: int | None = None) -> Any:
        if axis is not None:
            return np.apply_along_axis(of_trials, axis, trials)
        rows = trials.astype(int)
        return crossing(np.median(correlation[rows], axis=0), np.median(lead_db[rows], axis=0))

    return bootstrap(np.arange(len(correlation)), rng, of_trials, draws=500)
