"""Linear-phase FIR high-pass, its delay removed (An & Stylios 2020, section 2.1)."""

from functools import lru_cache

import numpy as np
from scipy import signal as sps

from steadytrace import checks
from steadytrace.arrays import Floats
from steadytrace.dsp.filters import odd_length

GRID = {"cutoff_hz": [0.5, 0.67, 1.0, 2.0], "duration_s": [3.3, 6.6]}


def clean(signal: Floats, fs: float, *, cutoff_hz: float = 0.5, duration_s: float = 3.3) -> Floats:
    """Remove what lies below the cut-off with a Hamming-window filter. The ends are mirrored.

    Args:
        cutoff_hz: higher removes more wander, and bends the ST segment more.
        duration_s: of the filter; longer is steeper. The default is order 1188 at 360 Hz.
    """
    cutoff_hz = checks.below_nyquist("cutoff_hz", cutoff_hz, fs)
    length = odd_length(checks.positive("duration_s", duration_s, most=600), fs)
    padded = np.pad(signal, length // 2, mode="symmetric")
    # The filter passes a little of a constant, which matters beside a large offset.
    padded -= signal.mean()
    return sps.oaconvolve(padded, _high_pass(length, cutoff_hz, fs), mode="valid")


@lru_cache(maxsize=16)
def _high_pass(length: int, cutoff_hz: float, fs: float) -> Floats:
    return sps.firwin(length, cutoff_hz, pass_zero=False, fs=fs)
