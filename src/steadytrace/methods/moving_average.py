"""Subtracts a centred moving average (An & Stylios 2020, section 2.3)."""

import numpy as np
from scipy import ndimage

from steadytrace.arrays import Floats
from steadytrace.methods._windows import window_length

GRID = {"window_s": [0.1, 0.2, 0.4, 0.6, 0.8, 1.0, 1.5, 2.0]}


def clean(signal: Floats, fs: float, *, window_s: float = 1.0) -> Floats:
    """Take the local average as the baseline. The ends are mirrored.

    Args:
        window_s: shorter follows faster wander, and takes more of the T wave with it.
    """
    length = window_length("window_s", window_s, fs)
    baseline = ndimage.uniform_filter1d(signal, length)
    return np.subtract(signal, baseline, out=baseline)
