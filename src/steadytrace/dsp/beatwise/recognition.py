"""Tells an ECG from other signals."""

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.dsp.beatwise import finding
from steadytrace.dsp.beatwise.bands import frame_for
from steadytrace.dsp.beatwise.shapes import learn_shapes


def is_ecg(signal: Floats, fs: float) -> bool:
    """Whether sharp complexes of one shape recur at a heart's rate."""
    part = signal[: round(30 * fs)]
    if fs < 50 or len(part) < 1.5 * fs or np.ptp(part) == 0:
        return False
    frame = frame_for(len(part), fs)
    f = frame.frequencies_hz
    part = (part - np.linspace(part[0], part[-1], len(part))) / np.ptp(part)
    white = frame.trace(frame.spectrum(part) * f**2 / (f**2 + 14**2) / (1 + (f / 40) ** 4))
    guess = finding.first_guess(white)
    shapes = learn_shapes(white, guess, 1)
    return bool(shapes) and len(shapes[0].members) > 0.4 * len(part) / fs
