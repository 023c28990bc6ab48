"""Fits how reference sensors couple into the residual: a filter each, and a gain that drifts."""

import numpy as np
from scipy.linalg import solveh_banded

from steadytrace.arrays import Floats
from steadytrace.dsp.beatwise.bands import TINY, Band, Complexes, Frame, power, smooth

_GRID_HZ = 2.0
_SMOOTHING_S = (0.7, 1.2, 2.0, 4.0, 10.0, 100.0)  # the gain's time scales to choose among
_FOLDS = 5
_FOLD_S = 1.5
_LEAST_EXPLAINED = 0.05
_ROUNDS = 3
_WEIGHT_S = 1.0
_RIDGE = 1e-6


def explain(
    frame: Frame, residual: Complexes, references: list[Complexes]
) -> tuple[Complexes, int]:
    """The part of the residual's spectrum that the references explain, and how many of them help."""
    grid_s = np.arange(int(frame.period_s * _GRID_HZ)) / _GRID_HZ
    targets = [band.analyse(residual) for band in frame.bands]
    sensors = [_regressors(frame, band, references) for band in frame.bands]
    errors = list(targets)
    gains = np.ones((len(references), len(grid_s)))
    for _ in range(_ROUNDS):
        weights = [_weights(band, error) for band, error in zip(frame.bands, errors, strict=True)]
        filtered = []
        for k, band in enumerate(frame.bands):
            drift = np.array([np.interp(band.times_s, grid_s, gain) for gain in gains])
            filtered.append(_filter(sensors[k], drift, targets[k], weights[k]))
            errors[k] = targets[k] - np.sum(drift * filtered[k], axis=0)
        for column, gain in enumerate(gains):
            sums = np.zeros((3, len(grid_s)))
            for band, own, error, weight in zip(
                frame.bands, filtered, errors, weights, strict=True
            ):
                error += np.interp(band.times_s, grid_s, gain) * own[column]
                products = power(own[column]), (own[column].conj() * error).real, power(error)
                sums += [band.on_grid(weight * x, grid_s) * band.rate_hz for x in products]
            gain[:] = _drifting_gain(*sums)
            for band, own, error in zip(frame.bands, filtered, errors, strict=True):
                error -= np.interp(band.times_s, grid_s, gain) * own[column]
        targets_left = gains.any(axis=1)
        if not targets_left.any():
            break

    explained = np.zeros_like(residual)
    for band, target, error in zip(frame.bands, targets, errors, strict=True):
        band.add_to(explained, target - error)
    return explained, int(gains.any(axis=1).sum())


def _regressors(frame: Frame, band: Band, references: list[Complexes]) -> Complexes:
    """Columns × 2 × times. The second of each pair lets gain and phase slope across the band."""
    slope = frame.frequencies_hz[: band.bins.stop] / band.centre_hz - 1
    return np.array([[band.analyse(r), band.analyse(r[: len(slope)] * slope)] for r in references])


def _weights(band: Band, error: Complexes) -> Floats:
    level = smooth(power(error), max(_WEIGHT_S, 4 / band.centre_hz) * band.rate_hz)
    return 1 / (level + level.mean() + TINY)


def _filter(sensors: Complexes, drift: Floats, target: Complexes, weights: Floats) -> Complexes:
    """Each column through the filter that fits best, given the gains' drift."""
    design = (sensors * drift[:, None]).reshape(-1, len(target))
    weighted = design.conj() * weights
    gram = weighted @ design.T
    gram += np.diag(_RIDGE * gram.diagonal() + TINY)
    taps = np.linalg.solve(gram, weighted @ target)
    return np.sum(taps.reshape(-1, 2, 1) * sensors, axis=1)


def _drifting_gain(strength: Floats, agreement: Floats, total: Floats) -> Floats:
    """The smooth gain that best predicts held-out seconds, or zero if none predicts them."""
    count = len(strength)
    if strength.mean() < 1e-9 * total.mean() + TINY:
        return np.zeros(count)
    folds = (np.arange(count) // int(_FOLD_S * _GRID_HZ)) % _FOLDS
    # The diagonals of DᵀD, for D the second difference.
    stiffness = np.array(
        [np.convolve(np.ones(count - 2), k) for k in ([1, 4, 1], [-2, -2, 0], [1, 0, 0])]
    )

    def fit(scale_s: float, used: Floats) -> Floats:
        system = stiffness * strength.mean() * (scale_s * _GRID_HZ) ** 4
        system[0] += used * strength + 1e-6 * strength.mean()
        return solveh_banded(system, used * agreement, lower=True, check_finite=False)

    def explained(scale_s: float) -> float:
        fits = np.array([fit(scale_s, 1.0 * (folds != fold)) for fold in range(_FOLDS)])
        held_out = fits[folds, np.arange(count)]
        return float((2 * agreement - strength * held_out) @ held_out / total.sum())

    share, scale_s = max((explained(scale_s), scale_s) for scale_s in _SMOOTHING_S)
    return fit(scale_s, np.ones(count)) if share > _LEAST_EXPLAINED else np.zeros(count)
