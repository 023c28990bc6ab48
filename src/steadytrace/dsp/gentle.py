"""Cautious cleaning for signals with no heart to model: EMG, EOG, EEG and respiration."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from steadytrace.arrays import Floats, Mask
from steadytrace.dsp.crossfade import faded_blocks
from steadytrace.dsp.whittaker import smooth

_COUPLING_BLOCK_S = 20.0
_LAGS_S = np.array([-0.1, -0.04, -0.01, 0.0, 0.01, 0.04, 0.1])
_LEAST_EXPLAINED = 0.1


def is_emg(signal: Floats, fs: float) -> bool:
    """Whether the spectrum rises from 4-12 Hz to 40-100 Hz, as only a muscle's does."""
    size = round(fs)
    if fs < 200 or len(signal) < 2 * size:
        return False
    seconds = sliding_window_view(signal, size)[:: max(size // 2, len(signal) // 200)]
    centred = seconds - seconds.mean(axis=1, keepdims=True)
    density = np.mean(np.abs(fft.rfft(centred * np.hanning(size))) ** 2, axis=0)
    chance = 1 + 3 / np.sqrt(len(seconds))
    return bool(np.median(density[40:100]) > 1.3 * chance * np.median(density[4:13]))


def remove_drift(signal: Floats, fs: float, cutoff_hz: float, gaps: Mask | None) -> Floats:
    """A zero-phase high-pass of order 2 that needs no run-in, however low the cut-off."""
    pool = max(1, int(fs / (100 * cutoff_hz)))
    block, overlap = round(max(200 / cutoff_hz * fs, 2**17)), round(10 / cutoff_hz * fs)
    cleaned = np.zeros(len(signal))
    for span, share in faded_blocks(len(signal), block, overlap):
        samples = signal[span] - signal[span].mean()
        starts = np.arange(0, len(samples), pool)
        sizes = np.diff(starts, append=len(samples))
        known = sizes if gaps is None else np.add.reduceat(~gaps[span], starts, dtype=int)
        drift = smooth(np.add.reduceat(samples, starts) / sizes, known / pool, fs / pool, cutoff_hz)
        drift = np.interp(np.arange(len(samples)), starts + (sizes - 1) / 2, drift)
        cleaned[span] += share * (samples - drift)
    return cleaned


def cancel_reference(signal: Floats, fs: float, reference: Floats) -> Floats:
    """Subtract, block by block, what delayed copies of a drift-free reference predict.

    Each half of a block is first predicted from a fit to the other half. A reference that fails
    this test is not used there, so a useless one does no harm.
    """
    lags = np.unique(np.round(_LAGS_S * fs).astype(int))
    block = max(100, round(_COUPLING_BLOCK_S * fs))
    cleaned = signal.copy()
    for span, share in faded_blocks(len(signal), block, block // 2):
        rows = np.clip(np.arange(span.start, span.stop)[:, None] - lags, 0, len(signal) - 1)
        design = reference[rows].reshape(len(rows), -1)
        design /= np.linalg.norm(design, axis=0) + 1e-300
        target = signal[span]
        halves = slice(len(target) // 2), slice(len(target) // 2, None)
        missed = sum(
            np.sum((target[test] - design[test] @ _ridge(design[train], target[train])) ** 2)
            for train, test in (halves, halves[::-1])
        )
        if missed < (1 - _LEAST_EXPLAINED) * (target @ target):
            cleaned[span] -= share * (design @ _ridge(design, target))
    return cleaned


def _ridge(design: Floats, target: Floats) -> Floats:
    return np.linalg.solve(design.T @ design + 1e-4 * np.eye(design.shape[1]), design.T @ target)
