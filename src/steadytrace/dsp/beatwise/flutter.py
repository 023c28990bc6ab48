"""Finds ventricular flutter, whose waves would pass for artefact and some of them for beats."""

import numpy as np
from scipy.ndimage import binary_propagation, maximum_filter1d, uniform_filter1d

from steadytrace.arrays import Floats, Mask
from steadytrace.dsp.beatwise.bands import MODEL_FS, TINY, Complexes, Frame, highpass
from steadytrace.dsp.beatwise.rhythm import LONGEST_USUAL_S

_STEP = 4
_RATE_HZ = MODEL_FS / _STEP
_BAND_HZ = (2.0, 25.0)
_HALF_PERIODS = range(4, 15)  # in steps: waves of 2.3 to 8 Hz
_WINDOW = int(3 * _RATE_HZ)
_STARTS, _GOES_ON = 0.48, 0.28
_NO_BEAT_S = 2.0
_NO_BEAT_INTERVALS = 1.4  # and so many usual intervals, which a slow heart needs
_MARGIN = int(2 * _RATE_HZ)


def find_flutter(frame: Frame, spectrum: Complexes, sure_beats: Floats) -> Mask:
    """For each sample of a trace: does it swing like a sine, with no sure beat for seconds?

    A runner's steps swing so too, but the beats go on through them.
    """
    edges = np.concatenate([[0], sure_beats, [frame.model_length]]).astype(int) // _STEP
    edges[-1] += 1
    lengths = np.diff(np.clip(edges, 0, edges[-1]))
    usual_s = np.median(lengths[1:-1]) / _RATE_HZ if len(lengths) > 3 else 0.0
    slow_s = _NO_BEAT_INTERVALS * usual_s if usual_s < LONGEST_USUAL_S else 0.0
    beatless = np.repeat(lengths > max(_NO_BEAT_S, slow_s) * _RATE_HZ, lengths)
    if not beatless.any():
        return np.zeros(frame.model_length, bool)
    low, high = (highpass(frame.model_frequencies_hz, hz, 3) for hz in _BAND_HZ)
    swing = _swing(frame.trace(spectrum[: len(low)] * (low - high))[::_STEP])
    beatless = beatless[: len(swing)]
    found = binary_propagation(beatless & (swing > _STARTS), mask=beatless & (swing > _GOES_ON))
    return np.repeat(maximum_filter1d(found, _MARGIN) & beatless, _STEP)[: frame.model_length]


def _swing(trace: Floats) -> Floats:
    """The lesser of the correlation at one period and minus that at half of it: 1 for a sine."""
    best = np.zeros(len(trace))
    for lag in _HALF_PERIODS:
        before, after = np.roll(trace, lag), np.roll(trace, -lag)
        products = [before * after, -trace * (before + after) / 2, (before**2 + after**2) / 2]
        whole, half, energy = uniform_filter1d(products, _WINDOW)
        best = np.maximum(best, np.minimum(whole, half) / (np.abs(energy) + TINY))
    return best
