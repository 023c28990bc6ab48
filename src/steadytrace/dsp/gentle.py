"""Cautious cleaning for signals with no heart to model: EMG, EOG, EEG and respiration."""

import numpy as np

from steadytrace.arrays import Floats, Mask
from steadytrace.dsp.crossfade import faded_blocks
from steadytrace.dsp.whittaker import smooth


def remove_drift(signal: Floats, fs: float, cutoff_hz: float, gaps: Mask | None) -> Floats:
    """A zero-phase high-pass of order 2 that needs no run-in, however low the cut-off."""
    block, overlap = round(max(100 / cutoff_hz * fs, 2**17)), round(6 / cutoff_hz * fs)
    cleaned = np.zeros(len(signal))
    for span, share in faded_blocks(len(signal), block, overlap):
        samples = signal[span] - signal[span].mean()
        known = np.ones(len(samples)) if gaps is None else (~gaps[span]).astype(float)
        cleaned[span] += share * (samples - smooth(samples, known, fs, cutoff_hz))
    return cleaned
