"""Subtracts a centred moving median (An & Stylios 2020, section 2.3)."""

from scipy import ndimage

from steadytrace import checks
from steadytrace.arrays import Floats
from steadytrace.dsp.filters import odd_length

GRID = {"window_s": [0.4, 0.6, 0.8, 1.0, 1.5, 2.0]}


def clean(signal: Floats, fs: float, *, window_s: float = 1.0) -> Floats:
    """Take the local median as the baseline. The ends are mirrored.

    Args:
        window_s: shorter follows faster wander, and takes more of the T wave with it.
    """
    length = odd_length(checks.positive("window_s", window_s, most=600), fs)
    return signal - ndimage.median_filter(signal, length)
