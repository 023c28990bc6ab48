"""Predicts each beat from the others of its family, never from itself."""

import numpy as np
from scipy import fft

from steadytrace.arrays import Floats
from steadytrace.dsp.beatwise import rhythm
from steadytrace.dsp.beatwise.bands import MODEL_FS, TINY
from steadytrace.dsp.beatwise.finding import UNIQUE, Beats
from steadytrace.dsp.beatwise.shapes import QRS_HALF, QRS_WIDTH
from steadytrace.dsp.beatwise.rows import cut, paste

_BEFORE = round(0.45 * MODEL_FS)
_WIDTH = 360
_SINCE_S = (np.arange(_WIDTH) - _BEFORE) / MODEL_FS
_HANDOVER_S = 0.06
_P_SHARE = 0.33
_P_MOST_S = 0.4
_DRIFT_S = 20.0
_RR_SCALE = 0.25
_W_RR = 1.0
_W_QRS = 2.5
_RATIOS = np.array([0.003, 0.01, 0.03, 0.1, 0.3, 1, 3])
_GROUP_EDGES_HZ = np.array([0, 2, 4, 8, 16, 32, 64])
_LEAST_RATIO = 0.01
_MOST_RATIO = 3.0
_SHRINK = 0.5


def predict(
    trace: Floats, white: Floats, beats: Beats, trust: Floats, follow_changes: bool
) -> Floats:
    """`trust` weighs each sample by the inverse of the noise's variance."""
    starts = beats.positions - _BEFORE
    times_s = beats.positions / MODEL_FS
    usual_s = rhythm.usual_interval_s(times_s, times_s)
    before_s = np.diff(times_s, prepend=times_s[:1] - usual_s[:1])
    after_s = np.diff(times_s, append=times_s[-1:] + usual_s[-1:])
    shares = _shares(before_s, after_s)
    rows = cut(trace, starts, _WIDTH)
    weights = shares * np.abs(cut(trust, starts, _WIDTH))
    complexes = cut(white, beats.positions - QRS_HALF, QRS_WIDTH)

    predicted = np.zeros_like(rows)
    for family in set(beats.families.tolist()) - {UNIQUE}:
        own = np.flatnonzero(beats.families == family)
        if len(own) < 2:
            continue
        predicted[own], mean = _means(rows[own], weights[own])
        if follow_changes:
            covariance = _covariance(times_s[own], before_s[own], after_s[own], complexes[own])
            predicted[own] += _predict_departures(rows[own] - mean, weights[own], covariance)
    return paste(predicted * shares, starts, len(trace))


def _shares(before_s: Floats, after_s: Floats) -> Floats:
    """How much of each sample belongs to each beat: neighbours hand over before the P wave."""
    begins_s = -np.minimum(_P_SHARE * before_s, _P_MOST_S)
    ends_s = np.minimum(after_s - np.minimum(_P_SHARE * after_s, _P_MOST_S), _SINCE_S[-1] - 0.05)
    inside_s = np.minimum(_SINCE_S - begins_s[:, None], ends_s[:, None] - _SINCE_S)
    return np.clip(inside_s / _HANDOVER_S + 0.5, 0, 1)


def _covariance(times_s: Floats, before_s: Floats, after_s: Floats, complexes: Floats) -> Floats:
    """How alike two beats' departures from the family's mean are expected to be."""

    def near(values: Floats, scale: float) -> Floats:
        return np.exp(-0.5 * np.minimum((np.subtract.outer(values, values) / scale) ** 2, 50))

    departures = complexes - np.median(complexes, axis=0)
    sizes = np.sum(departures**2, axis=1)
    departures /= np.sqrt(sizes + np.median(sizes) + TINY)[:, None]
    intervals = near(np.log(before_s), _RR_SCALE) + 0.5 * near(np.log(after_s), _RR_SCALE)
    return near(times_s, _DRIFT_S) + _W_RR * intervals + _W_QRS * departures @ departures.T


def _means(rows: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """For each row the weighted mean of the others, and the mean of all."""
    weighted = weights * rows
    # Where few beats reach, as late in a long interval, the mean fades to the baseline.
    total = weights.sum(axis=0) + 0.05 * np.median(weights.max(axis=1)) + TINY
    summed = weighted.sum(axis=0)
    return (summed - weighted) / (total - weights + TINY), summed / total


def _predict_departures(rows: Floats, weights: Floats, covariance: Floats) -> Floats:
    """Leave-one-out Gaussian-process regression across beats, one frequency at a time."""
    beat_weights = np.sum(weights**2, axis=1) / (weights.sum(axis=1) + TINY) + 1e-12
    root = np.sqrt(beat_weights / np.median(beat_weights))[:, None]
    usable = np.minimum(weights / beat_weights[:, None] * 1.3, 1)
    departures = fft.dct(rows * usable * root, norm="ortho")
    centred = covariance - covariance.mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    strengths, modes = np.linalg.eigh(root * centred * root.T)
    strengths = np.maximum(strengths, 0)
    scores = modes.T @ departures

    edges = (_GROUP_EDGES_HZ * 2 * _WIDTH / MODEL_FS).astype(int)
    powers = np.add.reduceat(scores**2, edges, axis=1)
    spreads = 1 + np.outer(_RATIOS, strengths)
    misfit = np.log((1 / spreads) @ powers + TINY) + np.log(spreads).mean(axis=1)[:, None]
    ratios = np.clip(_RATIOS[misfit.argmin(axis=0)] * _SHRINK, _LEAST_RATIO, _MOST_RATIO)
    kept = 1 - 1 / (1 + np.outer(strengths, ratios))
    widths = np.diff(edges, append=_WIDTH)
    leverage = np.repeat(modes**2 @ kept, widths, axis=1)
    fitted = modes @ (np.repeat(kept, widths, axis=1) * scores)
    return fft.idct((fitted - leverage * departures) / (1 - leverage), norm="ortho") / root
