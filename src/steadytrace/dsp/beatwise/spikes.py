"""Spares pacing spikes and the tips of sharp R waves, which are too fast for the heart model."""

import numpy as np
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from steadytrace.arrays import Floats
from steadytrace.dsp.beatwise.bands import Complexes, Frame, highpass

_FAST_ABOVE_HZ = 40.0  # the model predicts a spike's slower part, and electrode motion lies there
_OVER_NOISE = 12.0  # times the median size of the fast part nearby; muscle noise stays below that
_NOISE_S = 0.25  # that median is the largest of three such pieces, so a burst's onset is no spike
_REACH_S = 0.012  # on each side of a spike, as far as the filter spreads it
_LEAST_FAST_SHARE = 0.4  # of the height of what was removed; a step has about a quarter


def spikes_in(artefact: Complexes, recorded: Complexes, frame: Frame) -> Floats:
    """Find the part of an estimated artefact that is a spike standing far above the noise.

    Args:
        artefact: The spectrum that is to be removed.
        recorded: The block's spectrum.
        frame: The block's transforms.

    Returns:
        The samples to put back: the artefact's fast part around each spike, and zero elsewhere.
    """
    fs = frame.length / frame.duration_s
    gains = highpass(frame.frequencies_hz, _FAST_ABOVE_HZ, 2)
    size = np.abs(frame.samples(recorded * gains))
    piece = round(_NOISE_S * fs)
    pieces = np.pad(size, (0, -len(size) % piece), "symmetric").reshape(-1, piece)
    noise = maximum_filter1d(np.partition(pieces, piece // 2)[:, piece // 2], 3)
    peaks = np.flatnonzero((pieces > _OVER_NOISE * noise[:, None]).ravel()[: len(size)])
    if not len(peaks):
        return np.zeros(frame.length)

    reach = max(round(_REACH_S * fs), 1)
    around = np.clip(peaks[:, None] + np.arange(-reach, reach + 1), 0, frame.length - 1)
    whole, fast = frame.samples(artefact), frame.samples(artefact * gains)
    is_spike = np.abs(fast[around]).max(axis=1) > _LEAST_FAST_SHARE * np.ptp(whole[around], axis=1)
    gate = np.zeros(frame.length)
    gate[around[is_spike]] = 1
    return fast * uniform_filter1d(gate, reach | 1)
