"""Sample-by-sample agreement with the truth. Each works along the last axis."""

import numpy as np

from steadytrace.arrays import Floats


def power(samples: Floats) -> Floats:
    return np.mean(np.square(samples), axis=-1)


def mse(truth: Floats, estimate: Floats) -> Floats:
    return power(estimate - truth)


def correlation(truth: Floats, estimate: Floats) -> Floats:
    """Pearson's r; NaN if either is constant."""
    x = truth - truth.mean(axis=-1, keepdims=True)
    y = estimate - estimate.mean(axis=-1, keepdims=True)
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.mean(x * y, axis=-1) / np.sqrt(power(x) * power(y))


def r_squared(truth: Floats, estimate: Floats) -> Floats:
    return 1 - mse(truth, estimate) / np.var(truth, axis=-1)


def snr_db(truth: Floats, estimate: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return 10 * np.log10(power(truth) / mse(truth, estimate))


def snr_gain_db(truth: Floats, noisy: Floats, estimate: Floats) -> Floats:
    """How far the error's power fell (An & Stylios 2020, eq. 10)."""
    with np.errstate(invalid="ignore", divide="ignore"):
        return 10 * np.log10(mse(truth, noisy) / mse(truth, estimate))


def prd_percent(truth: Floats, estimate: Floats) -> Floats:
    """Percentage root-mean-square difference."""
    return 100 * np.sqrt(mse(truth, estimate) / power(truth))


def max_error(truth: Floats, estimate: Floats) -> Floats:
    return np.max(np.abs(estimate - truth), axis=-1)
