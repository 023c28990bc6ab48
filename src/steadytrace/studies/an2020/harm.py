"""Section 5's summaries: the correlation below which RLS does harm, and the verdicts."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from steadytrace.arrays import Floats
from steadytrace.claims import Claim
from steadytrace.metrics.intervals import band, bootstrap
from steadytrace.studies.an2020.pressing import AS_PUBLISHED, CONTROLS

_MEDIAN = "Simulated. Median and 5-95% band of trials;"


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


def judge_pressing(scores: pd.DataFrame, published: Mapping[str, Any]) -> Iterator[Claim]:
    tolerances = published["tolerances"]
    trials = scores[scores["sweep"] == AS_PUBLISHED]
    yield Claim(
        "Section 5: |r| of the noisy ECG and the impedance pneumography (IP)",
        "calibration",
        None,
        published["pressing_correlation"],
        *band(trials["correlation"]),
        f"{_MEDIAN} the skin potential was fitted to it ({trials['potential_mv'].iloc[0]:.2f} mV).",
    )
    controls_db = trials[["constant_db", "other_trial_db"]].max(axis=1)
    tests = {
        "RLS with the IP removes most of the artefact (SNR gain, dB)": (
            trials["rls_db"],
            tolerances["most_removed_db"],
        ),
        "it leaves the ECG undistorted (correlation with the truth)": (
            trials["rls_truth_correlation"],
            tolerances["undistorted_correlation"],
        ),
        "the IP is a good reference (dB over a constant or another trial's IP)": (
            trials["rls_db"] - controls_db,
            tolerances["most_removed_db"],
        ),
        "RLS with the IP does better than the 0.5 Hz high-pass (dB)": (
            trials["rls_db"] - trials["iir_db"],
            0,
        ),
    }
    for statement, (values, least) in tests.items():
        spread = band(values)
        note = f"{_MEDIAN} holds if the median is above {least:g}."
        yield Claim(
            f"Section 5: {statement}", "simulation", spread.value > least, "yes", *spread, note
        )
    rank = scores["correlation"].corr(scores["rls_db"], method="spearman")
    yield Claim(
        "Section 6: |r| of the noisy ECG and the IP tells how well RLS will do",
        "simulation",
        rank > tolerances["telling_rank_correlation"],
        "yes",
        rank,
        note="Simulated. Rank correlation of |r| and SNR gain over all trials of both sweeps; "
        f"holds above {tolerances['telling_rank_correlation']:g}.",
    )


def pressing_finding(scores: pd.DataFrame, limits: pd.DataFrame) -> str:
    gain_db = scores[scores["sweep"] == AS_PUBLISHED][["rls_db", "iir_db"]].median()
    lighter = limits[limits["sweep"] == "lighter pressing"]
    harms = " and ".join(
        f"to {row.against} "
        + {0: "nowhere in the sweep", 1: "from the start"}.get(
            row.harm_below, f"below |r| = {row.harm_below:.2f}"
        )
        for row in lighter.itertuples()
    )
    return (
        f"With simulated impedance pneumography as its reference RLS gains {gain_db['rls_db']:.1f} "
        f"dB (the high-pass {gain_db['iir_db']:.1f} dB); as pressing gets lighter it loses {harms}."
    )
