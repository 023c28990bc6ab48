"""LMS on the trials, always beside its controls, and the sweeps around the paper's setting."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from steadytrace.arrays import Floats, Ints
from steadytrace.cleaning import clean
from steadytrace.io.corpus import FS
from steadytrace.metrics.beats import detect_beats, match_beats
from steadytrace.metrics.fidelity import mse, snr_db
from steadytrace.metrics.intervals import bootstrap_groups
from steadytrace.outcome import DivergenceError
from steadytrace.studies.ko2012.model import MOTIONS
from steadytrace.studies.ko2012.trials import MARGIN_S, SCORED, Trials

Setting = Mapping[str, Any]  # parameters of `lms`
SCORES = ["correlation", "snr_db", "arp_percent", "diverged_percent"]


def outputs(trials: Trials, setting: Setting) -> dict[str, Floats]:
    """The noisy ECG, LMS with the HCP reference, and the three controls."""
    noisy, hcp = trials.noisy_mv, trials.reference_mv()

    def lms(references: Floats, center: bool = True) -> Floats:
        pairs = zip(noisy, references, strict=True)
        return np.array([_lms(x, ref, center=center, **setting) for x, ref in pairs])

    return {
        "unfiltered": noisy,
        "hcp": lms(hcp),
        "constant": lms(np.ones_like(hcp), center=False),
        "other_trial": lms(np.roll(hcp, len(MOTIONS), axis=0)),  # the same motion, done earlier
        "high_pass": clean(noisy.T, FS, "iir").T,
    }


def _lms(noisy: Floats, reference: Floats, **parameters: Any) -> Floats:
    """Where LMS diverges, a user is left with the input; `score` counts those trials."""
    try:
        return clean(noisy, FS, "lms", reference, **parameters)
    except DivergenceError:
        return noisy


def arp_percent(truth: Floats, noisy: Floats, estimate: Floats) -> Floats:
    """Artefact reduction, which the paper does not define: 1 − ‖error after‖ / ‖error before‖."""
    return 100 * (1 - np.sqrt(mse(truth, estimate) / mse(truth, noisy)))


def arp_limit_percent(correlations: Floats) -> Floats:
    """The most that one fixed weight can remove."""
    return 100 * (1 - np.sqrt(1 - np.square(correlations)))


def score(trials: Trials, setting: Setting) -> pd.DataFrame:
    """One row for each trial and each of `outputs`."""
    truth, noisy = trials.ecg_mv[SCORED], trials.noisy_mv[SCORED]
    labels = trials.labels.assign(delay_ms=1e3 * trials.delay_s, correlation=trials.correlations())
    return pd.concat(
        labels.assign(
            filter=name,
            snr_db=snr_db(truth, y[SCORED]),
            arp_percent=arp_percent(truth, noisy, y[SCORED]),
            diverged_percent=100.0 * (name != "unfiltered") * (y[SCORED] == noisy).all(axis=1),
        )
        for name, y in outputs(trials, setting).items()
    )


def summarise(
    scores: pd.DataFrame, by: list[str], seed: int, columns: Sequence[str] = tuple(SCORES)
) -> pd.DataFrame:
    """Each column's mean, with its 95% bootstrap interval over the subjects."""
    return bootstrap_groups(scores, by, columns, seed, "ko2012", np.mean)


def score_settings(trials: Trials, settings: Mapping[str, Setting]) -> pd.DataFrame:
    return pd.concat(score(trials, one).assign(setting=name) for name, one in settings.items())


def over_grid(trials: Trials, steps: Iterable[float], taps: Iterable[int]) -> pd.DataFrame:
    grid = [{"step": step, "taps": count} for step, count in product(steps, taps)]
    return pd.concat(score(trials, setting).assign(**setting) for setting in grid)


def over_delays(
    trials: Trials, settings: Mapping[str, Setting], delays_ms: Iterable[float]
) -> pd.DataFrame:
    """Every trial with the same delay. A positive one makes the reference late."""
    return pd.concat(
        score_settings(
            replace(trials, delay_s=np.full_like(trials.delay_s, delay_ms / 1e3)), settings
        ).assign(delay_ms=delay_ms)
        for delay_ms in delays_ms
    )


def r_peaks(trials: Trials, setting: Setting, levels_db: Iterable[float]) -> pd.DataFrame:
    """Found beats over found, missed and false ones, with every trial brought to each SNR."""
    own_db = trials.snrs_db()[:, None]
    frames = []
    for level_db in levels_db:
        scaled = replace(trials, artefact_mv=trials.artefact_mv * 10 ** ((own_db - level_db) / 20))
        for name, signals in outputs(scaled, setting).items():
            accuracy = [_accuracy(x, beats) for x, beats in zip(signals, trials.beats, strict=True)]
            frames.append(
                trials.labels.assign(input_snr_db=level_db, filter=name, accuracy_percent=accuracy)
            )
    return pd.concat(frames)


def _accuracy(ecg: Floats, labelled: Ints) -> float:
    first, last = MARGIN_S * FS, len(ecg) - MARGIN_S * FS
    truths, found = (b[(b > first) & (b < last)] for b in (labelled, detect_beats(ecg, FS)))
    counts = match_beats(truths, found, FS)
    return 100 * counts.matched / max(counts.matched + counts.errors, 1)
