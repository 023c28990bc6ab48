"""Fits how reference sensors couple into the residual: a filter each, and a gain that drifts."""

from itertools import pairwise

import numpy as np

from steadytrace.arrays import Floats, Ints
from steadytrace.dsp.beatwise.bands import TINY, Band, Complexes, Frame, power, smooth
from steadytrace.dsp.jit import kernel, vector_kernel
from steadytrace.reuse import reusable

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


@reusable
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
    sensors = np.concatenate([_regressors(frame, band, references) for band in bands], axis=2)
    steps = np.concatenate([band.times_s for band in bands]) * _GAIN_HZ
    nearest = np.round(steps).astype(np.int64)
    count = int(nearest.max()) + 1

    gains = np.ones((len(references), len(target)))
    weights, error = np.empty(len(target)), target
    for _ in range(_ROUNDS):
        for band, part in zip(bands, parts, strict=True):
            weights[part] = _weights(band, error[part])
        filtered = _filtered(sensors, gains, target, weights, parts)
        error = target.copy()
        for gain, column in zip(gains, filtered, strict=True):
            error -= gain * column
        for gain, column in zip(gains, filtered, strict=True):
            slow = _drifting_gain(*_sums_by_step(column, gain, error, weights, nearest, count))
            _change_gain(column, gain, error, steps, slow)
        if not gains.any():
            return np.zeros_like(residual), 0

    explained = np.zeros_like(residual)
    for band, part in zip(bands, parts, strict=True):
        band.add_to(explained, target[part] - error[part])
    return explained, int(gains.any(axis=1).sum())


def _regressors(frame: Frame, band: Band, references: list[Complexes]) -> Complexes:
    """Columns × 2 × times. The second of each pair lets gain and phase slope across the band."""
    slope = frame.frequencies_hz[: band.bins.stop] / band.centre_hz - 1
    return band.analyse(np.array([[r[: len(slope)], r[: len(slope)] * slope] for r in references]))


def _weights(band: Band, error: Complexes) -> Floats:
    level = smooth(power(error), max(_WEIGHT_S, 4 / band.centre_hz) * band.rate_hz)
    return 1 / (level + level.mean() + TINY)


def _filtered(
    sensors: Complexes, gains: Floats, target: Complexes, weights: Floats, parts: list[slice]
) -> Complexes:
    """Each column through the filter that fits best in each band, given the gains."""
    size = 2 * len(sensors)
    products = np.empty((len(parts), size, size + 1), complex)
    for part, own in zip(parts, products, strict=True):
        _normal_equations(sensors, gains, target, weights, part.start, part.stop, own)
    grams, diagonal = products[:, :, :-1], np.arange(size)
    grams[:, diagonal, diagonal] += _RIDGE * grams[:, diagonal, diagonal] + TINY
    taps = np.linalg.solve(grams, products[:, :, -1:]).reshape(len(parts), -1, 1, 2)
    filtered = np.empty(gains.shape, complex)
    for part, own in zip(parts, taps, strict=True):
        np.matmul(own, sensors[:, :, part], out=filtered[:, None, part])
    return filtered


@vector_kernel
def _normal_equations(
    sensors: Complexes,
    gains: Floats,
    target: Complexes,
    weights: Floats,
    start: int,
    stop: int,
    products: Complexes,
) -> None:
    """Fill in one band's weighted products of each regressor with each, and with the target."""
    size, weight = len(products), weights[start:stop]
    for i in range(size):
        own, own_gain = sensors[i // 2, i % 2, start:stop], gains[i // 2, start:stop]
        for j in range(i, size + 1):
            is_target, column = j == size, min(j, size - 1) // 2
            other = target[start:stop] if is_target else sensors[column, j % 2, start:stop]
            other_gain, total = gains[column, start:stop], 0j
            for t in range(len(weight)):
                factor = weight[t] * own_gain[t] * (1.0 if is_target else other_gain[t])
                product = own[t].conjugate() * other[t]
                total += complex(factor * product.real, factor * product.imag)
            products[i, j] = total
            if not is_target:
                products[j, i] = total.conjugate()


@kernel
def _sums_by_step(
    column: Complexes, gain: Floats, error: Complexes, weights: Floats, nearest: Ints, count: int
) -> Floats:
    """Three rows for `_drifting_gain`. The target is the error with this column's part put back."""
    sums = np.zeros((3, count))
    for t in range(len(column)):
        x, y, step = column[t].real, column[t].imag, np.uint64(nearest[t])
        real, imag = error[t].real + gain[t] * x, error[t].imag + gain[t] * y
        sums[0, step] += weights[t] * (x * x + y * y)
        sums[1, step] += weights[t] * (x * real + y * imag)
        sums[2, step] += weights[t] * (real * real + imag * imag)
    return sums


@kernel
def _change_gain(
    column: Complexes, gain: Floats, error: Complexes, steps: Floats, slow: Floats
) -> None:
    """Interpolate the slow gain into `gain`, and correct `error` for the change."""
    for t in range(len(column)):
        before = min(int(steps[t]), len(slow) - 1)
        rise = slow[min(before + 1, len(slow) - 1)] - slow[before]
        new = slow[before] + (steps[t] - before) * rise
        error[t] += (gain[t] - new) * column[t]
        gain[t] = new


def _drifting_gain(strength: Floats, agreement: Floats, total: Floats) -> Floats:
    """The smooth gain that best predicts held-out seconds, or zero if none predicts them.

    The arguments are weighted sums, for each step, of sensor², sensor × target and target².
    """
    count, usual = len(strength), strength.mean()
    if usual < 1e-9 * total.mean() + TINY:
        return np.zeros(count)
    folds = (np.arange(count) // int(_FOLD_S * _GAIN_HZ)) % _FOLDS
    # A row that leaves out each fold, and a last one that leaves out none.
    used = folds != np.arange(_FOLDS + 1)[:, None]
    stiffnesses = usual * (np.array(_SMOOTHING_S) * _GAIN_HZ) ** 4
    fits = _smoothed(used * strength + 1e-6 * usual, used * agreement, stiffnesses)
    held_out = fits[:, folds, np.arange(count)]
    shares = np.sum((2 * agreement - strength * held_out) * held_out, axis=1) / total.sum()
    best = shares.argmax()
    least = np.clip(_LEAST_EXPLAINED_S * _GAIN_HZ / count, *_LEAST_EXPLAINED)
    return fits[best, -1] if shares[best] > least else np.zeros(count)


@kernel
def _smoothed(weights: Floats, sums: Floats, stiffnesses: Floats) -> Floats:
    """Solve (diag(weights) + stiffness · DᵀD) z = sums, for D the second difference.

    The result is stiffnesses × rows × steps. Each matrix has five diagonals, and is factored as
    L · diag(pivots) · Lᵀ, where `near` and `far` are the two diagonals of L below its ones.
    """
    rows, count = weights.shape
    fits = np.empty((len(stiffnesses), rows, count))
    # Two zeros at the end stand for the steps before the first, and for those after the last.
    near, far = np.zeros(count + 2), np.zeros(count + 2)
    pivots, z = np.zeros(count + 2), np.zeros(count + 2)
    for k in range(len(stiffnesses)):
        for row in range(rows):
            for i in range(count):
                # Whether a second difference starts, is centred or ends at this step.
                starts, centred, ends = i < count - 2, 0 < i < count - 1, i > 1
                own = weights[row, i] + stiffnesses[k] * (starts + 4 * centred + ends)
                pivots[i] = own - near[i - 1] ** 2 * pivots[i - 1] - far[i - 2] ** 2 * pivots[i - 2]
                beside = -2 * stiffnesses[k] * (starts + centred)
                near[i] = (beside - far[i - 1] * near[i - 1] * pivots[i - 1]) / pivots[i]
                far[i] = stiffnesses[k] * starts / pivots[i]
                z[i] = sums[row, i] - near[i - 1] * z[i - 1] - far[i - 2] * z[i - 2]
            for i in range(count - 1, -1, -1):
                z[i] = z[i] / pivots[i] - near[i] * z[i + 1] - far[i] * z[i + 2]
                fits[k, row, i] = z[i]
    return fits
