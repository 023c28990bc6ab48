"""Predicts each beat from the others of its family, never from itself."""

import numpy as np
from scipy import fft

from steadytrace.arrays import Floats
from steadytrace.dsp.beatwise import rhythm
from steadytrace.dsp.beatwise.bands import MODEL_FS, TINY
from steadytrace.dsp.beatwise.finding import UNIQUE, Beats
from steadytrace.dsp.beatwise.rows import cut, paste
from steadytrace.dsp.beatwise.shapes import QRS_HALF, QRS_WIDTH
from steadytrace.dsp.ranks import median

# A beat's row runs from 0.45 s before its QRS to 0.95 s after.
_BEFORE = round(0.45 * MODEL_FS)
_WIDTH = 360  # samples; holds a long PR and a long QT interval, and has a fast transform
_SINCE_S = (np.arange(_WIDTH) - _BEFORE) / MODEL_FS
# A beat takes over from the last before its P wave: this share of the interval before its QRS, and
# at most this long, which is beyond a long PR interval.
_P_SHARE, _P_MOST_S = 0.33, 0.4
_CROSSFADE_S = 0.06  # so that the joint is no step

# Beats depart from their mean alike if they are near in time, in intervals or in QRS shape. These
# are the scales and the weight of those three terms of the covariance; all are tuned.
_DRIFT_S = 20.0
_LOG_INTERVAL_SCALE = 0.25  # intervals that differ by 28%
_QRS_WEIGHT = 2.5
# The variance of those departures over the noise's is chosen among these by likelihood, in each
# octave. The octaves' edges are in bins of the cosine transform.
_VARIANCE_RATIOS = np.geomspace(0.01, 3, 6)
_OCTAVES = (np.array([0, 2, 4, 8, 16, 32, 64]) * 2 * _WIDTH / MODEL_FS).astype(int)
_SHRINKAGE = 0.4  # noise that keeps time with the heart for a while inflates that estimate; tuned
_MEAN_PRIOR = 0.05  # the weight of a flat line in a mean, in beats
_ST_PRIOR = 0.25  # the weight of no shift in an ST level, in beats
_FULL_WEIGHT = 1.3  # a sample within this factor of its beat's usual weight counts in full

# The ST level, early and late, is read against the PQ segment and followed with no shrinkage.
# The windows and shapes are in seconds after the QRS, around the usual points J+60 and J+150 ms.
_ST_FOLLOWED_S = 8.0  # a Gaussian this wide follows an ischaemic shift that takes 30 s
_PQ = np.abs(_SINCE_S + 0.08) < 0.02
_ST_WINDOWS = [np.abs(_SINCE_S - centre_s) < 0.03 for centre_s in (0.11, 0.2)]
_ST_READINGS = np.array([window / window.sum() - _PQ / _PQ.sum() for window in _ST_WINDOWS])
_ST_SHAPES = np.array(
    [
        np.interp(_SINCE_S, [0.03, 0.08, 0.13, 0.18], [0, 1, 1, 0]),
        np.interp(_SINCE_S, [0.13, 0.18, 0.22, 0.32], [0, 1, 1, 0]),
    ]
)


def predict(
    trace: Floats, white: Floats, beats: Beats, trust: Floats, follow_changes: bool
) -> Floats:
    """Predict each beat from the others of its family, leaving the beat itself out.

    The prediction is a weighted mean plus a Gaussian-process regression across the beats.

    Args:
        trace: The block without its wander.
        white: The whitened trace, in which the beats were found.
        beats: Those beats.
        trust: From 0 to 1 for each sample, in inverse proportion to the noise's variance.
        follow_changes: Whether to add the regression, or stop at the mean.

    Returns:
        The heart's trace, which is flat wherever no known beat was found.
    """
    starts = beats.positions - _BEFORE
    times_s = beats.positions / MODEL_FS
    before_s, after_s = _intervals_s(times_s)
    shares = _shares(before_s, after_s)
    rows = cut(trace, starts, _WIDTH)
    weights = shares * np.abs(cut(trust, starts, _WIDTH))
    complexes = cut(white, beats.positions - QRS_HALF, QRS_WIDTH)

    predicted = np.zeros_like(rows)
    for family in set(beats.families.tolist()) - {UNIQUE}:
        own = beats.families == family
        if own.sum() < 2:
            continue
        predicted[own], mean = _means(rows[own], weights[own])
        if follow_changes:
            covariance = _covariance(times_s[own], before_s[own], after_s[own], complexes[own])
            predicted[own] += _departures(rows[own] - mean, weights[own], covariance)
            predicted[own] += _st_shifts(rows[own] - predicted[own], weights[own], times_s[own])
    return paste(predicted * shares, starts, len(trace))


def next_beats(trace: Floats, beats: Beats, trust: Floats) -> Floats:
    """Predict a beat of each family at the block's end: its mean, with the latest ST level.

    The arguments are those of `predict`, and the families must be numbered without a gap.
    """
    starts, times_s = beats.positions - _BEFORE, beats.positions / MODEL_FS
    rows = cut(trace, starts, _WIDTH)
    weights = _shares(*_intervals_s(times_s)) * np.abs(cut(trust, starts, _WIDTH))
    predicted = np.zeros((beats.families.max(initial=UNIQUE) + 1, _WIDTH))
    for family, row in enumerate(predicted):
        own = beats.families == family
        if own.sum() >= 2:
            mean = _means(rows[own], weights[own])[1]
            row += mean + _last_st_shift(rows[own] - mean, weights[own], times_s[own], len(trace))
    return predicted


def next_st_shift(trace: Floats, positions: Floats, trust: Floats) -> Floats:
    """Return the row that `st_shift` would draw for a beat at the block's end."""
    starts = positions - _BEFORE
    rows, weights = cut(trace, starts, _WIDTH), np.abs(cut(trust, starts, _WIDTH))
    return _last_st_shift(rows, weights, positions / MODEL_FS, len(trace))


def draw(rows: Floats, beats: Beats, length: int) -> Floats:
    """Draw a trace of this length, in which each known beat is its family's of `next_beats`."""
    shares, known = _shares(*_intervals_s(beats.positions / MODEL_FS)), beats.families != UNIQUE
    return paste(rows[beats.families[known]] * shares[known], beats.known - _BEFORE, length)


def st_shift(trace: Floats, positions: Floats, trust: Floats) -> Floats:
    """Draw the slowly changing ST shift that a trace holds after these beats.

    Args:
        trace: Samples at the model's rate.
        positions: The beats, rising, in samples.
        trust: From 0 to 1 for each sample, in inverse proportion to the noise's variance.

    Returns:
        A trace that is zero outside the ST segments.
    """
    starts = positions - _BEFORE
    rows, weights = cut(trace, starts, _WIDTH), np.abs(cut(trust, starts, _WIDTH))
    return paste(_st_shifts(rows, weights, positions / MODEL_FS), starts, len(trace))


def _intervals_s(times_s: Floats) -> tuple[Floats, Floats]:
    """The interval before each beat and the one after it, which at the ends are the usual."""
    usual_s = rhythm.usual_interval_s(times_s, times_s)
    before_s = np.diff(times_s, prepend=times_s[:1] - usual_s[:1])
    return before_s, np.diff(times_s, append=times_s[-1:] + usual_s[-1:])


def _shares(before_s: Floats, after_s: Floats) -> Floats:
    """How much of each sample of its row belongs to a beat, and not to its neighbours."""
    begins_s = -np.minimum(_P_SHARE * before_s, _P_MOST_S)
    ends_s = np.minimum(after_s - np.minimum(_P_SHARE * after_s, _P_MOST_S), _SINCE_S[-1] - 0.05)
    inside_s = np.minimum(_SINCE_S - begins_s[:, None], ends_s[:, None] - _SINCE_S)
    return np.clip(inside_s / _CROSSFADE_S + 0.5, 0, 1)


def _means(rows: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """For each row the weighted mean of the others, and the mean of all."""
    weighted = weights * rows
    # Where few beats reach, as late in a long interval, the mean fades to the baseline.
    total = weights.sum(axis=0) + _MEAN_PRIOR * median(weights.max(axis=1)) + TINY
    summed = weighted.sum(axis=0)
    return (summed - weighted) / (total - weights + TINY), summed / total


def _gaussian_kernel(values: Floats, scale: float) -> Floats:
    # The cap keeps clear of subnormal numbers, which are slow.
    return np.exp(-0.5 * np.minimum((np.subtract.outer(values, values) / scale) ** 2, 50))


def _covariance(times_s: Floats, before_s: Floats, after_s: Floats, complexes: Floats) -> Floats:
    """The covariance of the beats' departures from their mean, but for a factor."""
    deviations = complexes - median(complexes, axis=0)
    sizes = np.sum(deviations**2, axis=1)
    deviations /= np.sqrt(sizes + median(sizes) + TINY)[:, None]
    covariance = (
        _gaussian_kernel(times_s, _DRIFT_S)
        + _gaussian_kernel(np.log(before_s), _LOG_INTERVAL_SCALE)
        + _gaussian_kernel(np.log(after_s), _LOG_INTERVAL_SCALE) / 2
        + _QRS_WEIGHT * deviations @ deviations.T
    )
    covariance -= covariance.mean(axis=0)
    return covariance - covariance.mean(axis=1, keepdims=True)


def _departures(rows: Floats, weights: Floats, covariance: Floats) -> Floats:
    """Leave-one-out Gaussian-process regression across the beats, one frequency at a time."""
    precision = np.sum(weights**2, axis=1) / (weights.sum(axis=1) + TINY) + 1e-12
    root = np.sqrt(precision / median(precision))[:, None]
    usable = np.minimum(_FULL_WEIGHT * weights / precision[:, None], 1)
    spectra = fft.dct(rows * usable * root, norm="ortho")
    eigenvalues, modes = np.linalg.eigh(root * covariance * root.T)
    eigenvalues = np.maximum(eigenvalues, 0)
    scores = modes.T @ spectra

    spreads = 1 + np.outer(_VARIANCE_RATIOS, eigenvalues)
    powers = np.add.reduceat(scores**2, _OCTAVES, axis=1)
    misfit = np.log((1 / spreads) @ powers + TINY) + np.log(spreads).mean(axis=1)[:, None]
    kept = 1 - 1 / (1 + np.outer(eigenvalues, _SHRINKAGE * _VARIANCE_RATIOS[misfit.argmin(axis=0)]))
    widths = np.diff(_OCTAVES, append=_WIDTH)
    leverage = np.repeat(modes**2 @ kept, widths, axis=1)
    fitted = modes @ (np.repeat(kept, widths, axis=1) * scores)
    return fft.idct((fitted - leverage * spectra) / (1 - leverage), norm="ortho") / root


def _last_st_shift(residuals: Floats, weights: Floats, times_s: Floats, length: int) -> Floats:
    """The shift of one more beat, of no weight, at the end of a trace of this length."""
    residuals, weights = (np.pad(x, [(0, 1), (0, 0)]) for x in (residuals, weights))
    return _st_shifts(residuals, weights, np.append(times_s, length / MODEL_FS))[-1]


def _st_shifts(residuals: Floats, weights: Floats, times_s: Floats) -> Floats:
    """Regression holds a slow change back when noise is strong. This gives the ST level its due."""
    trust = np.array([weights[:, window].min(axis=1) for window in _ST_WINDOWS]).T
    kernel = _gaussian_kernel(times_s, _ST_FOLLOWED_S) - np.eye(len(times_s))
    # A beat with few neighbours learns little from them.
    levels = kernel @ (trust * (residuals @ _ST_READINGS.T)) / (kernel @ trust + _ST_PRIOR)
    return levels @ _ST_SHAPES
