"""Fits how reference sensors couple into the residual: a filter each, and a gain that drifts."""

from itertools import pairwise

import numpy as np
from scipy.linalg import solveh_banded

from steadytrace.arrays import Floats
from steadytrace.dsp.beatwise.bands import TINY, Band, Complexes, Frame, power, smooth

_HIGHEST_HZ = 300.0  # no motion sensor explains anything faster
_ROUNDS = 3  # of fitting filters and gains in turn; tuned
_WEIGHT_S = 1.0  # samples are weighted by the error's power over this time, so bursts do not rule
_RIDGE = 1e-6  # of the diagonal, which keeps the system solvable for two alike references
_GAIN_HZ = 2.0  # the rate at which a gain is estimated, well above that at which a coupling drifts
_SMOOTHING_S = (0.7, 1.2, 2.0, 4.0, 10.0, 100.0)  # the gain's time scales; the last is a constant
_FOLDS, _FOLD_S = 5, 1.5  # cross-validation holds out pieces longer than the artefact's memory
# A reference must predict this much of the held-out residual, in seconds' worth of it, because the
# share that a useless one predicts by chance falls with the block's length. The residual is
# whitened, so even a perfect reference predicts only a few percent of it when the artefact
# is weak.
_LEAST_EXPLAINED_S = 0.3
_LEAST_EXPLAINED = (0.004, 0.05)  # bounds on that share


def explain(
    frame: Frame, residual: Complexes, references: list[Complexes]
) -> tuple[Complexes, int]:
    """Fit the references to the residual by alternating weighted least squares.

    Filters and gains are fitted in turn, on the envelopes of all bands laid end to end. Each gain
    is a Whittaker smoother whose stiffness is chosen by cross-validation.

    Args:
        frame: The block's transforms.
        residual: The spectrum that the predicted heart leaves over.
        references: The spectrum of each reference.

    Returns:
        The part of the residual's spectrum that they explain, and how many of them help.
    """
    bands = [band for band in frame.bands if band.centre_hz < _HIGHEST_HZ]
    edges = np.cumsum([0, *(len(band.times_s) for band in bands)])
    parts = [slice(*pair) for pair in pairwise(edges)]
    target = np.concatenate([band.analyse(residual) for band in bands])
    sensors = [_regressors(frame, band, references) for band in bands]
    steps = np.concatenate([band.times_s for band in bands]) * _GAIN_HZ
    nearest = np.round(steps).astype(np.int64)

    gains = np.ones((len(references), len(target)))
    filtered = np.empty(gains.shape, complex)
    weights, error = np.empty(len(target)), target
    for _ in range(_ROUNDS):
        for band, part, columns in zip(bands, parts, sensors, strict=True):
            weights[part] = _weights(band, error[part])
            filtered[:, part] = _filter(columns, gains[:, part], target[part], weights[part])
        error = target - np.sum(gains * filtered, axis=0)
        for gain, column in zip(gains, filtered, strict=True):
            error += gain * column
            products = power(column), (column.conj() * error).real, power(error)
            sums = np.array([np.bincount(nearest, weights * x) for x in products], dtype=float)
            slow = _drifting_gain(*sums)
            gain[:] = np.interp(steps, np.arange(len(slow)), slow)
            error -= gain * column
        if not gains.any():
            return np.zeros_like(residual), 0

    explained = np.zeros_like(residual)
    for band, part in zip(bands, parts, strict=True):
        band.add_to(explained, target[part] - error[part])
    return explained, int(gains.any(axis=1).sum())


def _regressors(frame: Frame, band: Band, references: list[Complexes]) -> Complexes:
    """Columns × 2 × times. The second of each pair lets gain and phase slope across the band."""
    slope = frame.frequencies_hz[: band.bins.stop] / band.centre_hz - 1
    return np.array([[band.analyse(r), band.analyse(r[: len(slope)] * slope)] for r in references])


def _weights(band: Band, error: Complexes) -> Floats:
    level = smooth(power(error), max(_WEIGHT_S, 4 / band.centre_hz) * band.rate_hz)
    return 1 / (level + level.mean() + TINY)


def _filter(sensors: Complexes, gains: Floats, target: Complexes, weights: Floats) -> Complexes:
    """Each column through the filter that fits best, given the gains."""
    design = (sensors * gains[:, None]).reshape(-1, len(target))
    weighted = design.conj() * weights
    gram = weighted @ design.T
    gram += np.diag(_RIDGE * gram.diagonal() + TINY)
    taps = np.linalg.solve(gram, weighted @ target)
    return np.sum(taps.reshape(-1, 2, 1) * sensors, axis=1)


def _drifting_gain(strength: Floats, agreement: Floats, total: Floats) -> Floats:
    """The smooth gain that best predicts held-out seconds, or zero if none predicts them.

    The arguments are weighted sums, for each step, of sensor², sensor × target and target².
    """
    count = len(strength)
    if strength.mean() < 1e-9 * total.mean() + TINY:
        return np.zeros(count)
    folds = (np.arange(count) // int(_FOLD_S * _GAIN_HZ)) % _FOLDS
    # The diagonals of DᵀD, for D the second difference.
    stiffness = np.array(
        [np.convolve(np.ones(count - 2), k) for k in ([1, 4, 1], [-2, -2, 0], [1, 0, 0])]
    )

    def fit(scale_s: float, used: Floats) -> Floats:
        system = stiffness * strength.mean() * (scale_s * _GAIN_HZ) ** 4
        system[0] += used * strength + 1e-6 * strength.mean()
        return solveh_banded(system, used * agreement, lower=True, check_finite=False)

    def explained(scale_s: float) -> float:
        fits = np.array([fit(scale_s, 1.0 * (folds != fold)) for fold in range(_FOLDS)])
        held_out = fits[folds, np.arange(count)]
        return float((2 * agreement - strength * held_out) @ held_out / total.sum())

    share, scale_s = max((explained(scale_s), scale_s) for scale_s in _SMOOTHING_S)
    least = np.clip(_LEAST_EXPLAINED_S * _GAIN_HZ / count, *_LEAST_EXPLAINED)
    return fit(scale_s, np.ones(count)) if share > least else np.zeros(count)
