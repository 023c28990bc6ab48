"""A vertical electro-oculogram: blinks on a wandering gaze, over EEG and muscle background."""

import numpy as np
from scipy import signal

from steadytrace import checks
from steadytrace.arrays import Floats
from steadytrace.dsp.filters import zero_phase

_RISE_S, _FALL_S = 0.06, 0.2  # a lid closes faster than it opens
_GAZE_MV, _GAZE_MEMORY_S = 0.02, 1.0
_BACKGROUND_MV2_PER_HZ, _BACKGROUND_EDGE_HZ = 4e-7, 100.0


def synthetic_eog(
    duration_s: float,
    fs: float,
    rng: np.random.Generator,
    blink_every_s: float = 2.0,
    blink_mv: float = 0.15,
) -> Floats:
    """One channel in mV. Blinks come as if on command: nearly regular, and nearly equal."""
    length = round(checks.positive("duration_s", duration_s) * checks.positive("fs", fs))
    checks.whole("the number of samples", length, least=2)
    checks.positive("blink_every_s", blink_every_s)
    time_s = np.arange(length) / fs
    eog = np.zeros(length)
    for cue_s in np.arange(blink_every_s / 2, duration_s, blink_every_s):
        peak_s = cue_s + rng.normal(0, 0.05)
        near = slice(*np.searchsorted(time_s, [peak_s - 5 * _RISE_S, peak_s + 5 * _FALL_S]))
        since_s = time_s[near] - peak_s
        width_s = np.where(since_s < 0, _RISE_S, _FALL_S)
        eog[near] += blink_mv * rng.lognormal(0, 0.1) * np.exp(-0.5 * (since_s / width_s) ** 2)

    memory = np.exp(-1 / (fs * _GAZE_MEMORY_S))
    shocks = rng.normal(0, _GAZE_MV, length)
    shocks[1:] *= np.sqrt(1 - memory**2)
    gaze = signal.lfilter([1], [1, -memory], shocks)
    background = rng.normal(0, np.sqrt(_BACKGROUND_MV2_PER_HZ * fs / 2), length)
    if fs > 2 * _BACKGROUND_EDGE_HZ:
        background = zero_phase(background, fs, _BACKGROUND_EDGE_HZ, "lowpass")
    return eog + gaze + background
