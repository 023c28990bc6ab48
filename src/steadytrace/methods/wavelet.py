"""Discrete wavelet transform with its approximation zeroed (An & Stylios 2020, section 2.4)."""

import math
import warnings

import pywt

from steadytrace import checks
from steadytrace.arrays import Floats

GRID = {"wavelet": ["db4", "db8", "sym8"], "levels": [7, 8, 9]}


def clean(signal: Floats, fs: float, *, wavelet: str = "db8", levels: int | None = None) -> Floats:
    """Remove the approximation, which holds 0 to fs / 2**(levels + 1) Hz.

    Args:
        wavelet: a discrete wavelet of PyWavelets; a longer one is steeper and rings longer.
        levels: one fewer doubles the band removed. None follows the rate: 9 at 360 Hz.
    """
    checks.one_of("wavelet", wavelet, pywt.wavelist(kind="discrete"))
    if levels is None:
        levels = max(1, 9 + round(math.log2(fs / 360)))
    with warnings.catch_warnings(action="ignore"):
        bands = pywt.wavedec(signal.copy(), wavelet, level=checks.whole("levels", levels, most=30))
    bands[0][:] = 0
    return pywt.waverec(bands, wavelet)[: len(signal)]
