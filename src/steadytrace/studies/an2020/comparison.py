"""Cleans and scores the windows, with the true noise as the reference and with worse ones."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from steadytrace.arrays import Floats
from steadytrace.cleaning import clean
from steadytrace.metrics import fidelity
from steadytrace.metrics.intervals import band
from steadytrace.registry import get_method
from steadytrace.studies.an2020.windows import Windows, draw_noise


def clean_windows(
    windows: Windows, method: str, parameters: Mapping[str, Any], references: Floats | None = None
) -> Floats:
    """As in the paper, a method that needs a reference gets the added noise, by default."""
    fs = float(windows.fs)
    if get_method(method).reference != "required":
        return np.array([clean(x, fs, method, **parameters) for x in windows.noisy_mv])
    pairs = zip(
        windows.noisy_mv, windows.noise_mv if references is None else references, strict=True
    )
    return np.array([clean(x, fs, method, reference, **parameters) for x, reference in pairs])


def score_windows(windows: Windows, cleaned: Mapping[str, Floats]) -> pd.DataFrame:
    """The paper's four scores (eqs 7-10), one row for each method and window."""
    truth = windows.truth_mv
    return pd.concat(
        pd.DataFrame(
            {
                "method": method,
                "kind": windows.kinds,
                "start_s": windows.start_s,
                "correlation": fidelity.correlation(truth, estimate),
                "mse_mv2": fidelity.mse(truth, estimate),
                "r_squared": fidelity.r_squared(truth, estimate),
                "snr_gain_db": fidelity.snr_gain_db(truth, windows.noisy_mv, estimate),
            }
        )
        for method, estimate in cleaned.items()
    )


def with_correlation(noise: Floats, stray: Floats, correlation: float) -> Floats:
    """Rows of `noise`, mixed with just enough of `stray` to have exactly that correlation."""
    stray = stray - stray.mean(axis=1, keepdims=True)
    noise_power = fidelity.power(noise)[:, None]
    stray = stray - noise * np.mean(stray * noise, axis=1, keepdims=True) / noise_power
    stray = stray * np.sqrt(noise_power / fidelity.power(stray)[:, None])
    return correlation * noise + np.sqrt(1 - correlation**2) * stray


def degrade_reference(
    windows: Windows,
    wander: Floats,
    correlations: Sequence[float],
    parameters: Mapping[str, Mapping[str, Any]],
    rng: np.random.Generator,
) -> pd.DataFrame:
    """RLS's gain as its reference takes up other motion or sensor noise, against the IIR filter."""

    def gain_db(method: str, references: Floats | None = None) -> Floats:
        cleaned = clean_windows(windows, method, parameters[method], references)
        return fidelity.snr_gain_db(windows.truth_mv, windows.noisy_mv, cleaned)

    count, length = windows.noise_mv.shape
    strays = {
        "unrelated wander": draw_noise(wander, (count, length), 1.0, rng),
        "white noise": rng.standard_normal((count, length)),
    }
    iir_db = gain_db("iir")
    rows = []
    for name, stray in strays.items():
        for correlation in sorted(correlations, reverse=True):
            rls_db = gain_db("rls", with_correlation(windows.noise_mv, stray, correlation))
            rows.append([name, correlation, *band(rls_db), *band(iir_db), np.mean(rls_db > iir_db)])
    bands = [f"{method}_{end}_db" for method in ("rls", "iir") for end in ("gain", "low", "high")]
    return pd.DataFrame(rows, columns=["spoiled_by", "correlation", *bands, "rls_ahead_share"])
