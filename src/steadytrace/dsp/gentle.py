"""Cautious cleaning for signals with no heart to model: EMG, EOG, EEG and respiration."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from steadytrace.arrays import Floats, Mask
from steadytrace.dsp.crossfade import faded_blocks
from steadytrace.dsp.whittaker import smooth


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
    block, overlap = round(max(100 / cutoff_hz * fs, 2**17)), round(6 / cutoff_hz * fs)
    cleaned = np.zeros(len(signal))
    for span, share in faded_blocks(len(signal), block, overlap):
        samples = signal[span] - signal[span].mean()
        known = np.ones(len(samples)) if gaps is None else (~gaps[span]).astype(float)
        cleaned[span] += share * (samples - smooth(samples, known, fs, cutoff_hz))
    return cleaned
